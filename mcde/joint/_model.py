"""One copula with one margin for each column, and the events on its scale."""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from mcde._types import Floats
from mcde.families._conditioning import Event, Span, conditional_draws, probability
from mcde.families._law import Law
from mcde.margins._margin import Margin, Split


class Range(NamedTuple):
    """Above ``low`` and at most ``high``. If the two are equal, that value."""

    low: float = -np.inf
    high: float = np.inf

    @property
    def is_value(self) -> bool:
        return self.low == self.high


Ranges: TypeAlias = dict[int, Range]


class ImpossibleError(ValueError):
    """A condition cannot happen in this model."""


class Model(NamedTuple):
    """Its methods check no argument, and expect NumPy to be silenced."""

    law: Law
    names: tuple[str, ...]
    margins: dict[int, Margin]  # a replicate has only those that its question needs

    def event(self, ranges: Ranges) -> Event:
        return {j: span_of(self.margins[j], each) for j, each in ranges.items()}

    def condition(self, given: Ranges) -> Event:
        event = self.event(given)
        for j, span in event.items():
            has_density = given[j].is_value and not self.margins[j].is_counted
            if is_empty(span) and not (has_density and span.low > 0 and span.above_high > 0):
                raise ImpossibleError(
                    f"The condition on {self.names[j]!r} cannot happen under its margin, "
                    f"{self.margins[j].label}, or is too rare for floating point. Give a value or "
                    "a range that the margin can reach."
                )
        return event

    def chance(self, ranges: Ranges, given: Event) -> tuple[float, float]:
        """A probability and its numerical error."""
        return chance_of(self.law, self.event(ranges), given)

    def unit_draws(self, size: int, given: Ranges, rng: np.random.Generator, quasi: bool) -> Split:
        """One draw a column."""
        if given or quasi:
            draws = conditional_draws(self.law, size, self.condition(given), rng, quasi)
        else:
            draws = self.law.draws(size, rng).T
        return Split(draws, 1 - draws)

    def frame(self, unit: Split, given: Ranges, rough: bool = False) -> pd.DataFrame:
        columns = {}
        for j, name in enumerate(self.names):
            margin, within = self.margins[j], given.get(j)
            if within and within.is_value:
                values = np.full(unit.below.shape[1], within.low)
            else:
                at = Split(np.ascontiguousarray(unit.below[j]), np.ascontiguousarray(unit.above[j]))
                values = (margin.rough_values if rough else margin.values)(at)
                if within:  # which rounding could leave
                    values = np.clip(values, np.nextafter(within.low, np.inf), within.high)
            columns[name] = values if margin.levels is None else _labelled(margin, values)
        return pd.DataFrame(columns, copy=False)


def span_of(margin: Margin, within: Range) -> Span:
    low, above_low = _sides(margin, within.low, strict=within.is_value)
    high, above_high = _sides(margin, within.high, strict=False)
    return Span(low, high, above_low, above_high)


def _sides(margin: Margin, x: float, strict: bool) -> tuple[float, float]:
    if math.isinf(x):
        return float(x > 0), float(x < 0)
    below, above = margin.split(np.array([x]), strict)
    return below.item(), above.item()


def is_empty(span: Span) -> bool:
    return not span.width > 0


def chance_of(law: Law, event: Event, given: Event) -> tuple[float, float]:
    if any(map(is_empty, event.values())):
        return 0.0, 0.0
    try:
        return probability(law, event, given)
    except ValueError as error:
        raise (ImpossibleError(error) if given else error) from None


def _labelled(margin: Margin, codes: Floats) -> pd.Categorical:
    return pd.Categorical.from_codes(np.ceil(codes).astype(int), margin.levels, ordered=True)
