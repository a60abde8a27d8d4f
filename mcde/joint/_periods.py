"""Probabilities of events, and the three kinds of return period."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mcde._arguments import choice, real_number
from mcde._warnings import AccuracyWarning, warn
from mcde.families._conditioning import kendall_tail
from mcde.joint._answers import Numbers
from mcde.joint._model import Model, Range, Ranges
from mcde.joint._replicates import COUNT, FEW, FEWEST
from mcde.joint._uncertainty import Spread, Uncertainty

_DOUBTFUL = 0.02  # a relative error


class Hazard(NamedTuple):
    """What counts as an event, and how many rows come in a unit of time."""

    kind: str
    rate: float

    @classmethod
    def of(cls, kind: Any, rate: Any) -> Hazard:
        if real_number("rate", rate) <= 0:
            raise ValueError(f"rate is the number of rows a year, so it is positive; got {rate}.")
        return cls(choice("kind", kind, ("and", "or", "kendall")), float(rate))

    @property
    def label(self) -> str:
        return "Kendall" if self.kind == "kendall" else self.kind.upper()

    def chance_of(self, period: Any) -> float:
        """The probability, for one row, of an event with this return period."""
        if not 1 < real_number("period", period) * self.rate <= 1e9:
            raise ValueError(
                f"period must lie between 1 / rate = {1 / self.rate:g}, the mean time between two "
                f"rows, and 1e9 times that; got {period}."
            )
        return 1 / (period * self.rate)


def probability(fitted: Model, uncertainty: Uncertainty, event: Ranges, given: Ranges) -> Numbers:
    def in_model(model: Model) -> list[float]:
        return [model.chance(event, model.condition(given))[0]]

    value, error = fitted.chance(event, fitted.condition(given))
    _check_error(value, error)
    columns = event | given
    count = FEWEST if error and fitted.law.dim > 2 else COUNT
    spread = Spread(fitted, uncertainty, in_model, columns, count)
    return Numbers(np.array([value]), np.array([error]), spread)


def return_period(
    fitted: Model, uncertainty: Uncertainty, above: Ranges, hazard: Hazard
) -> Numbers:
    def in_model(model: Model) -> Any:
        return 1 / (hazard.rate * np.array(_exceedance(model, above, hazard.kind)[:1]))

    chance, error = _exceedance(fitted, above, hazard.kind)
    _check_error(chance, error)
    value = 1 / (hazard.rate * np.array([chance]))
    count = FEW if hazard.kind == "kendall" else COUNT
    count = FEWEST if error and fitted.law.dim > 2 else count
    spread = Spread(fitted, uncertainty, in_model, above, count)
    return Numbers(value, value * error / chance if chance else np.zeros(1), spread)


def _check_error(chance: float, error: float) -> None:
    if error > _DOUBTFUL * chance:
        warn(
            f"This rests on a numerical integral, {chance:.3g}, that may be off by {error:.2g}. "
            "Leave out the columns that matter least.",
            AccuracyWarning,
        )


def _exceedance(model: Model, above: Ranges, kind: str) -> tuple[float, float]:
    if kind == "and" or len(above) == 1:
        return model.chance(above, {})
    # By the first column that is exceeded, so that nothing cancels.
    earlier: Ranges = {}
    chance = error = 0.0
    for j, within in above.items():
        term, slack = model.chance(earlier | {j: within}, {})
        chance, error, earlier[j] = min(chance + term, 1.0), error + slack, Range(high=within.low)
    if kind == "or" or not chance:
        return chance, error
    found, slack = kendall_tail(model.law.margin(sorted(above)), 1 - chance, chance)
    return found, slack + found * error / chance
