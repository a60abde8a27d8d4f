"""What a `Joint` answers with: numbers that carry their intervals."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mcde._types import Floats
from mcde._warnings import AccuracyWarning, announce, warn
from mcde.joint._uncertainty import Spread

_FIXED = "No sampling error: the copula and the margins that this depends on are fixed."
_NEGLIGIBLE = 1e-6


class Bounds(NamedTuple):
    """The two ends of an interval, as `Answer.conf_int` gives them.

    Attributes
    ----------
    low, high : float
        For a column of ordered levels, their labels.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> joint = results.joint(data)
    >>> low, high = joint.quantile("x1", 0.5).conf_int()
    >>> low < 0.5 < high
    True
    """

    low: Any
    high: Any


class Numbers(NamedTuple):
    """Estimates that share their replicates.

    ``limits`` holds values that an interval cannot pass for want of data, each with a message.
    """

    values: Floats
    errors: Floats
    spread: Spread
    is_simulated: bool = False
    limits: tuple[tuple[float, str], ...] = ()

    def ends(self, alpha: float) -> tuple[Floats, Floats]:
        ends = self.spread.ends(self.values, alpha)
        for limit, message in self.limits:
            if np.any(np.array(ends) == limit):
                warn(message, AccuracyWarning)
        return ends

    def notes(self) -> list[str]:
        return [_FIXED] if self.spread.is_fixed else [text for text, _ in self.spread.doubts]


class Answer:
    """A number with its interval. ``float(answer)`` is its `value`, and printing shows both.

    Attributes
    ----------
    question : str
        What was asked, in words.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> joint = results.joint(data)
    >>> answer = joint.probability(above={"x1": 0.9, "x2": 0.9})
    >>> print("{:.2f} in [{:.2f}, {:.2f}]".format(answer.value, *answer.conf_int()))
    0.08 in [0.06, 0.10]
    """

    def __init__(
        self, question: str, numbers: Numbers, place: int = 0, levels: tuple[Any, ...] | None = None
    ) -> None:
        self.question, self._numbers, self._place, self._levels = question, numbers, place, levels

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)

    def __repr__(self) -> str:
        numbers = self._numbers
        text = f"{self.question}: {_shown(self.value)}"
        if self.has_sampling_error:
            text += ", 95% interval [{}, {}]".format(*map(_shown, self._bounds(0.05)))
        if numbers.is_simulated:
            text += f", Monte Carlo error {self.numerical_error:.2g}"
        elif self.numerical_error > _NEGLIGIBLE * abs(numbers.values[self._place]):
            text += f", numerical error {self.numerical_error:.2g}"
        return "\n".join([text, *numbers.notes()])

    @property
    def value(self) -> Any:
        """The estimate: a float, or the label of an ordered level."""
        return self._own(self._numbers.values)

    @property
    def numerical_error(self) -> float:
        """The Monte Carlo standard error of a simulated value, or the error of an integral."""
        return float(self._numbers.errors[self._place])

    @property
    def has_sampling_error(self) -> bool:
        """False if nothing that the answer depends on was estimated."""
        return not self._numbers.spread.is_fixed

    def conf_int(self, alpha: float = 0.05) -> Bounds:
        """The interval ``(low, high)`` of level 1 - ``alpha``, computed on first use.

        It allows for the estimation of the margins and of the copula, and takes their families to
        be right. Without sampling error, both ends are the value.
        """
        announce(self._numbers.spread.doubts)
        return self._bounds(alpha)

    def _bounds(self, alpha: float) -> Bounds:
        return Bounds(*map(self._own, self._numbers.ends(alpha)))

    def _own(self, values: Floats) -> Any:
        value = float(values[self._place])
        return value if self._levels is None or math.isnan(value) else self._levels[int(value)]


class Answers:
    """Several numbers with their intervals. ``answers[name]`` is one of them, as an `Answer`.

    Examples
    --------
    >>> from scipy import stats
    >>> import mcde
    >>> joint = mcde.Joint(mcde.Gumbel(2.0), {"peak": stats.expon(), "volume": stats.expon()})
    >>> event = joint.design_event(100, kind="or")
    >>> print(f"{event['peak'].value:.2f}")
    4.95
    """

    def __init__(self, question: str, names: list[str], numbers: Numbers) -> None:
        self.question, self._names, self._numbers = question, names, numbers

    def __getitem__(self, name: Any) -> Answer:
        if str(name) not in self._names:
            raise KeyError(f"{name!r} is not among {self._names}.")
        return Answer(f"{self.question}, {name}", self._numbers, self._names.index(str(name)))

    def __repr__(self) -> str:
        numbers, columns = self._numbers, {"value": self._numbers.values}
        if self.has_sampling_error:
            columns |= zip(("[0.025", "0.975]"), numbers.ends(0.05), strict=True)
        table = pd.DataFrame(columns, self._names).map(_shown)
        if numbers.is_simulated:
            table["Monte Carlo error"] = [f"{error:.2g}" for error in numbers.errors]
        return "\n".join([self.question, table.to_string(), *numbers.notes()])

    @property
    def value(self) -> pd.Series:
        """The estimates."""
        return pd.Series(self._numbers.values, self._names, copy=True)

    @property
    def numerical_error(self) -> pd.Series:
        """As `Answer.numerical_error`."""
        return pd.Series(self._numbers.errors, self._names, copy=True)

    @property
    def has_sampling_error(self) -> bool:
        """As `Answer.has_sampling_error`."""
        return not self._numbers.spread.is_fixed

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Intervals of level 1 - ``alpha``, in the columns ``low`` and ``high``.

        See `Answer.conf_int`.
        """
        announce(self._numbers.spread.doubts)
        return pd.DataFrame(np.transpose(self._numbers.ends(alpha)), self._names, Bounds._fields)


class ReturnPeriod(Answer):
    """A mean time between events, as `Joint.return_period` gives it.

    Examples
    --------
    >>> from scipy import stats
    >>> import mcde
    >>> joint = mcde.Joint(mcde.Gumbel(2.0), {"peak": stats.expon(), "volume": stats.expon()})
    >>> period = joint.return_period({"peak": 4, "volume": 4})
    >>> print(f"{period.value:.1f}")
    92.4
    """

    def __init__(self, question: str, numbers: Numbers, design: Callable[[], Answers]) -> None:
        super().__init__(question, numbers)
        self._design = design

    @cached_property
    def design_event(self) -> Answers:
        """The most likely event with this return period. See `Joint.design_event`."""
        return self._design()


class Risk(Answers):
    """Measures of a loss, as `Joint.risk` gives them. Each is an `Answer`.

    Examples
    --------
    >>> from scipy import stats
    >>> import mcde
    >>> joint = mcde.Joint(mcde.Gumbel(2.0), {"peak": stats.expon(), "volume": stats.expon()})
    >>> risk = joint.risk(lambda x: x["peak"] + x["volume"], level=0.99, rng=0)
    >>> print(f"{risk.mean:.1f}, {risk.value_at_risk:.1f}")
    2.0, 8.9
    """

    @property
    def value_at_risk(self) -> Answer:
        """The quantile of the loss at the level."""
        return self["value_at_risk"]

    @property
    def expected_shortfall(self) -> Answer:
        """The mean of the quantiles beyond the level."""
        return self["expected_shortfall"]

    @property
    def mean(self) -> Answer:
        """The expected loss, such as the pure premium of a layer."""
        return self["mean"]


def _shown(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
