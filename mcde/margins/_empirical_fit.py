"""Estimating an empirical margin and its generalised Pareto tails."""

from __future__ import annotations

from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.margins._empirical import ROWS_OF_A_BOUND, Empirical, Tail
from mcde.margins._likelihood import fit_family
from mcde.margins._margin import Estimate, widened_together
from mcde.margins._parametric import Parametric
from mcde.margins._tally import Tally

LARGEST_SHARE = 0.45
_USUAL_SHARE, _USUAL_ROWS = 0.1, 20
_LEAST_ROWS, _LEAST_VALUES = 10, 5
_LEAST_REGULAR_SHAPE = -0.5


class EmpiricalEstimate(Estimate):
    margin: Empirical

    def __init__(self, margin: Empirical, excesses: list[Estimate], notes: tuple[str, ...]) -> None:
        super().__init__(margin, notes)
        self._excesses = excesses

    def influence(self, x: Floats) -> Floats:
        margin = self.margin
        levels = margin.knot_levels[:, None]
        is_below = x <= margin.knots[:, None]
        parts = [(is_below - levels) / (margin.tally.total * levels * (1 - levels))]
        for tail, excess in zip(margin.tails, self._excesses, strict=True):
            rows = tail.holds(x)
            parts.append(np.zeros((excess.margin.size, x.size)))
            parts[-1][:, rows] = excess.influence(tail.distance(x[rows]))
        return np.vstack(parts)

    def widened(self, root: Floats) -> tuple[Floats, Floats]:
        return widened_together(self._excesses, root)

    def bent(self, shifts: Floats) -> Floats:
        own, *rest = self.margin.parts()
        pairs = zip(self._excesses, rest, strict=True)
        return np.hstack([shifts[:, own], *(each.bent(shifts[:, part]) for each, part in pairs)])


def fit_empirical(tally: Tally, levels: tuple[Any, ...] | None) -> Estimate:
    return EmpiricalEstimate(Empirical(tally, (), levels), [], ())


def fit_pareto_tails(tally: Tally, share: float | None) -> Estimate:
    """An end where the values pile up, or that has few of them, gets no tail."""
    from scipy.stats import genpareto

    if share is None:
        share = min(max(_USUAL_SHARE, _USUAL_ROWS / tally.total), LARGEST_SHARE)
    if share * tally.total < _LEAST_ROWS:
        raise ValueError(
            f"A Pareto tail needs {_LEAST_ROWS} rows, and a share of {share:g} holds only "
            f"{share * tally.total:.0f}. Raise tail_share, or fit a SciPy distribution."
        )
    tails, excesses = [], []
    for is_upper in (False, True):
        inward = slice(None, None, -1 if is_upper else 1)
        values, weights, counts = tally.values[inward], tally.weights[inward], tally.counts[inward]
        count = int(np.searchsorted(np.cumsum(weights), share * tally.total + 1e-9, "right"))
        is_floor = not is_upper and values[0] == 0
        if count < _LEAST_VALUES or counts[0] >= ROWS_OF_A_BOUND or is_floor:
            continue
        start = values[count] + (0.5 if is_upper else -0.5) * tally.is_whole
        # On the scale of their logs, positive values stay positive.
        is_logged = bool(not is_upper and values[0] > 0)
        tail = Tail(is_upper, float(start), is_logged, Parametric(genpareto, {}))
        outward = slice(count - 1, None, -1)
        beyond = Tally(tail.distance(values[outward]), weights[outward], counts[outward])
        excesses.append(_fit_excesses(beyond))
        assert isinstance(excesses[-1].margin, Parametric)
        tails.append(Tail(is_upper, tail.start, is_logged, excesses[-1].margin))
    notes = tuple(
        f"Its {tail.side} tail looks cut off, so that tail's fit and intervals are rough. "
        "Raise tail_share, or fit a SciPy distribution to the whole column."
        for tail, excess in zip(tails, excesses, strict=True)
        if excess.notes
    )
    return EmpiricalEstimate(Empirical(tally, tuple(tails)), excesses, notes)


def _fit_excesses(tally: Tally) -> Estimate:
    from scipy.stats import genpareto

    try:
        return fit_family(genpareto, {}, tally)
    except ValueError:  # the values crowd towards their end
        found = fit_family(genpareto, {"c": _LEAST_REGULAR_SHAPE}, tally)
        found.notes += ("The shape is held.",)
        return found
