"""Events on the unit scale: a value or a range for each of some columns."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mcde._arguments import real_number, whole_number
from mcde._types import Floats
from mcde.families._points import Points


class Span(NamedTuple):
    """low < U <= high, or U at a value if the two are equal.

    Each end comes with 1 less itself, so that it keeps its digits near 1.
    """

    low: float
    high: float
    above_low: float
    above_high: float

    @classmethod
    def of(cls, low: float, high: float) -> Span:
        return cls(low, high, 1 - low, 1 - high)

    @property
    def width(self) -> float:
        return self.high - self.low if self.low < 0.5 else self.above_low - self.above_high

    @property
    def is_value(self) -> bool:
        return self.width == 0

    @property
    def is_whole(self) -> bool:
        return self.low == 0 and self.above_high == 0

    @property
    def start(self) -> Points:
        return Points(np.array([self.low], dtype=float), np.array([self.above_low], dtype=float))

    @property
    def end(self) -> Points:
        return Points(np.array([self.high], dtype=float), np.array([self.above_high], dtype=float))

    def within(self, other: Span) -> Span:
        """What two ranges share. Its width is not positive if that is nothing."""
        return Span(
            max(self.low, other.low),
            min(self.high, other.high),
            min(self.above_low, other.above_low),
            max(self.above_high, other.above_high),
        )

    def holds(self, value: Span) -> bool:
        if self.is_value:
            return self.within(value).is_value
        if value.low < 0.5:
            return self.low < value.low <= self.high
        return self.above_high <= value.above_low < self.above_low


Event: TypeAlias = dict[int, Span]


def widths(low: Points, high: Points) -> Floats:
    """high - low, from whichever tails have the digits."""
    return np.maximum(np.where(low.u < 0.5, high.u - low.u, low.complement - high.complement), 0.0)


def read_given(given: Any, dim: int) -> Event:
    """A user's ``given``, checked."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise TypeError(
            "given must be a dict from a column's number to a value or a range, as "
            f"{{1: 0.05, 0: (0.9, 1.0)}}; got {given!r}."
        )
    name = "each column in given"
    columns = [whole_number(name, column, least=0, most=dim - 1) for column in given]
    return {j: _read_span(f"given[{j}]", at) for j, at in zip(columns, given.values(), strict=True)}


def _read_span(name: str, at: Any) -> Span:
    if not (isinstance(at, tuple | list | np.ndarray) and np.iterable(at)):
        value = real_number(name, at)
        if not 0 < value < 1:
            raise ValueError(
                f"{name} must lie strictly between 0 and 1; got {value:g}. For a tail, give a "
                "range, as (0.99, 1.0)."
            )
        return Span.of(value, value)
    if len(at) != 2:
        raise ValueError(f"{name} must be one value, or a range as (low, high); got {at!r}.")
    low, high = (real_number(f"each end of {name}", end) for end in at)
    if not (0 <= low <= 1 and 0 <= high <= 1):
        raise ValueError(f"The range {name} must lie between 0 and 1; got ({low}, {high}).")
    if low >= high:
        raise ValueError(
            f"The range {name} is empty: ({low}, {high}). Put the lower end first, or give one "
            "number for a value."
        )
    return Span.of(low, high)
