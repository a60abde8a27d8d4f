"""A quantile of one column under conditions on any."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import logit

from mcde.families._conditioning import Event, Span
from mcde.families._law import Law
from mcde.joint._answers import Numbers
from mcde.joint._model import Model, Ranges, chance_of
from mcde.joint._questions import TAIL_MODELS, unseen
from mcde.joint._replicates import COUNT, FEW, FEWEST
from mcde.joint._uncertainty import Spread, Uncertainty
from mcde.margins._margin import Split

_LARGEST_LOGIT = 600.0


def quantile(
    fitted: Model, uncertainty: Uncertainty, j: int, level: float, given: Ranges
) -> Numbers:
    if j in given and given[j].is_value:
        raise ValueError(f"given fixes {fitted.names[j]!r} itself. Ask for another column.")
    margin, condition = fitted.margins[j], fitted.condition(given)
    centre = _unit_quantile(fitted.law, j, level, condition, float(logit(level)), 1e-11)
    at = Split.of_logit(np.array([centre]))
    if not margin.resolved[0] <= at.below[0] <= margin.resolved[1]:
        raise ValueError(f"{unseen(fitted, j)} This quantile lies beyond them. {TAIL_MODELS}")

    def in_model(model: Model) -> object:
        found = _unit_quantile(model.law, j, level, model.condition(given), centre, 1e-3)
        return model.margins[j].values(Split.of_logit(np.array([found])))

    cut = f"{unseen(fitted, j)} The interval is cut off there. {TAIL_MODELS}"
    is_open = margin.resolved[0] > 0, margin.resolved[1] < 1
    limits = tuple((end, cut) for end, ok in zip(margin.seen, is_open, strict=True) if ok)
    error = _error(fitted, j, level, condition, centre) if given else 0.0
    count = COUNT if not given else FEWEST if error else FEW
    spread = Spread(fitted, uncertainty, in_model, [j, *given], count)
    return Numbers(margin.values(at), np.array([error]), spread, limits=limits)


def increasing_root(function: Callable[[float], float], start: float, tolerance: float) -> float:
    """The zero of an increasing function of a logit, or the end of their range if it has none."""
    function = cache(function)
    step = -0.5 if function(start) > 0 else 0.5
    while (function(start + step) > 0) == (function(start) > 0):
        start, step = start + step, 2 * step
        if abs(start + step) > _LARGEST_LOGIT:
            return start
    return brentq(function, *sorted((start, start + step)), xtol=tolerance)


def _unit_quantile(
    law: Law, j: int, level: float, given: Event, start: float, tolerance: float
) -> float:
    if not given:
        return float(logit(level))

    def excess(at: float) -> float:
        """On the scale of logits, where it is nearly straight."""
        found = np.clip(_tail(law, j, level, given, at)[0], 1e-300, 1 - 1e-16)
        return float((-1 if level > 0.5 else 1) * logit(found) - logit(level))

    return increasing_root(excess, start, tolerance)


def _tail(law: Law, j: int, level: float, given: Event, at: float) -> tuple[float, float]:
    """The chance of the smaller side, which keeps its digits."""
    below, above = map(float, Split.of_logit(np.array(at)))
    span = Span(below, 1.0, above, 0.0) if level > 0.5 else Span(0.0, below, 1.0, above)
    return chance_of(law, {j: span}, given)


def _error(model: Model, j: int, level: float, given: Event, centre: float) -> float:
    """What the error of the probability comes to on the scale of the column."""
    around = centre + np.array([-0.01, 0.01])
    (first, error), (second, _) = (_tail(model.law, j, level, given, at) for at in around)
    width = np.ptp(model.margins[j].values(Split.of_logit(around)))
    return float(error * width / abs(second - first)) if second != first else 0.0
