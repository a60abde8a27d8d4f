"""The curve of the events with one return period, and the most likely event on it."""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit

from mcde._types import Floats, Integers
from mcde._warnings import AccuracyWarning, warn
from mcde.families._conditioning import kendall_tail
from mcde.families._law import Law
from mcde.families._points import Points
from mcde.joint._answers import Numbers
from mcde.joint._model import Model
from mcde.joint._periods import Hazard
from mcde.joint._quantile import increasing_root
from mcde.joint._questions import TAIL_MODELS, unseen
from mcde.joint._replicates import FEW
from mcde.joint._uncertainty import Spread, Uncertainty
from mcde.margins._margin import Split
from mcde.numerics._roots import rising_root

_FLOOR = 1e-30
_WIDEST_TILT = 7.0  # beyond the logit of the probability, where one column is near its least value


class Curve:
    """Where both columns are exceeded with the probability ``level``; or either, unless "and"."""

    def __init__(self, law: Law, kind: str, chance: float, near: Curve | None = None) -> None:
        self.law, self.kind, self.level = law, kind, chance
        if kind == "kendall":
            self.level = _kendall_level(law, chance, near)

    def exceedance(self, at: Split) -> Floats:
        """At points that come one a column. It is quick, and accurate to about 1e-15."""
        inside = Points(np.maximum(at.below, _FLOOR), np.maximum(at.above, _FLOOR))
        total = at.above.sum(axis=0)
        either = np.clip(-np.expm1(self.law.log_cdf(inside).value), at.above.max(axis=0), total)
        return total - either if self.kind == "and" else either

    def points(self, tilts: Floats) -> Split:
        """Those whose two logits differ by ``tilts``."""
        offsets = np.array([tilts, -tilts]).clip(max=0.0)
        offsets += np.abs(tilts) * (self.kind != "and")

        def excess(centre: Floats, rows: Integers) -> Floats:
            found = self.exceedance(Split.of_logit(centre + offsets[:, rows]))
            return np.log(self.level / np.maximum(found, 1e-300))

        start = np.full(tilts.size, -logit(self.level))
        tolerance = max(1e-9, 1e-14 / self.level)
        return Split.of_logit(rising_root(excess, start, tolerance) + offsets)


def check_reach(model: Model, pair: list[int], chance: float) -> None:
    for j in pair:
        if chance < 1 - model.margins[j].resolved[1]:
            raise ValueError(f"{unseen(model, j)} This return period lies beyond. {TAIL_MODELS}")


def design_event(
    fitted: Model, uncertainty: Uncertainty, pair: list[int], chance: float, hazard: Hazard
) -> Numbers:
    for j in pair:
        if fitted.margins[j].is_discrete:
            raise ValueError(
                f"The most likely event needs a density, and {fitted.names[j]!r} is discrete. Fit "
                "it a continuous SciPy distribution, or compare return_period at its values."
            )
    curve = Curve(fitted.law.margin(pair), hazard.kind, chance)
    check_reach(fitted, pair, curve.level)
    values, is_inside = _peak(fitted, pair, curve, passes=4)
    if not is_inside:
        warn(
            "The density rises towards an end of the curve, so the most likely event has one "
            "column at an extreme. Choose an event from plot_return_periods() instead.",
            AccuracyWarning,
        )

    def in_model(model: Model) -> Floats:
        own = Curve(model.law.margin(pair), hazard.kind, chance, near=curve)
        return _peak(model, pair, own, passes=2)[0]

    return Numbers(values, np.zeros(2), Spread(fitted, uncertainty, in_model, pair, FEW))


def _peak(model: Model, pair: list[int], curve: Curve, passes: int) -> tuple[Floats, bool]:
    """By grids that close in on it. The first is finest where strong dependence makes a corner."""
    widest = np.arcsinh(10 * (_WIDEST_TILT + abs(logit(curve.level))))
    tilts, is_inside = np.sinh(np.linspace(-widest, widest, 61)) / 10, True
    for turn in range(passes):
        at = curve.points(tilts)
        x = np.array([model.margins[j].values(Split(*p)) for j, *p in zip(pair, *at, strict=True)])
        heights = curve.law.log_pdf(Points(*at)).value
        for j, values in zip(pair, x, strict=True):
            heights += model.margins[j].smooth_log_density(values)
        best = int(np.nan_to_num(heights, nan=-np.inf).argmax())
        is_inside &= turn > 0 or 0 < best < tilts.size - 1
        tilts = np.linspace(tilts[max(best - 1, 0)], tilts[min(best + 1, tilts.size - 1)], 61)
    return x[:, best], is_inside


def _kendall_level(law: Law, chance: float, near: Curve | None) -> float:
    """1 - t for the level t of the copula that is passed with this probability."""

    def excess(at: float) -> float:
        found = kendall_tail(law, float(expit(-at)), float(expit(at)))[0]
        return float(logit(np.clip(found, 1e-300, 1 - 1e-16)) - logit(chance))

    if near is None:
        return float(expit(increasing_root(excess, float(logit(chance)), 1e-9)))
    # The slope lies between 1 and 2, so one step and one secant serve a replicate.
    start = float(logit(near.level))
    first = excess(start)
    second = excess(start - first / 1.3)
    return float(expit(start - first / 1.3 * (first / (first - second) if first != second else 1)))
