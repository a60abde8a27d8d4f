"""Ranks that are exact under ties."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcde._arguments import choice
from mcde._types import Booleans, Floats, Integers
from mcde.numerics._compiled import HEAVY_VALUES, aside_if, compiled, run_in_threads


class Ranks(NamedTuple):
    """The highest and lowest rank of each value among its ties, as (dim, n) arrays from 1."""

    high: Integers
    low: Integers

    @classmethod
    @aside_if(lambda cls, columns, *_, **__: len(columns[0]) > HEAVY_VALUES)
    def of(cls, columns: Sequence[NDArray[Any]] | NDArray[Any]) -> Ranks:
        size = len(columns[0])
        high = np.empty((len(columns), size), dtype=np.int32)
        places = np.arange(1, size + 1, dtype=np.int32)
        tied: dict[int, Integers] = {}

        def fill(start: int, stop: int) -> None:
            for j in range(start, stop):
                order = np.ascontiguousarray(columns[j]).argsort()
                ordered = columns[j][order]
                distinct = ordered[1:] != ordered[:-1]
                if distinct.all():
                    high[j][order] = places
                    continue
                ends = np.append(np.flatnonzero(distinct) + 1, size)
                lengths = np.diff(ends, prepend=0)
                tied[j] = np.empty_like(places)
                high[j][order] = np.repeat(ends, lengths)
                tied[j][order] = np.repeat(ends - lengths + 1, lengths)

        run_in_threads(fill, len(columns), smallest=1 + 30_000 // (size + 1))
        if not tied:
            return cls(high, high)
        return cls(high, np.array([tied.get(j, ranks) for j, ranks in enumerate(high)]))

    @property
    def dim(self) -> int:
        return self.high.shape[0]

    @property
    def size(self) -> int:
        return self.high.shape[1]

    @property
    def average(self) -> Floats:
        return (self.high + self.low) / 2

    def scaled(self, ties: str) -> Floats:
        """The pseudo-observations, one a row."""
        ties = choice("ties", ties, ("max", "average", "min"))
        chosen = self.average if ties == "average" else self.high if ties == "max" else self.low
        return np.ascontiguousarray(chosen.T, dtype=float) / (self.size + 1)

    def take(self, rows: Integers | Booleans) -> Ranks:
        """These rows, ranked again among themselves."""
        return Ranks.of(self.high[:, rows])

    def margin(self, columns: list[int]) -> Ranks:
        return Ranks(self.high[columns], self.low[columns])

    def flipped(self, flip: Booleans) -> Ranks:
        """The ranks of the data with these columns negated."""
        if not flip.any():
            return self
        flip, top = flip[:, None], self.size + 1
        return Ranks(
            np.where(flip, top - self.low, self.high), np.where(flip, top - self.high, self.low)
        )

    def pattern(self) -> Ranks:
        """Each column sorted, which leaves only the places of its ties."""
        return Ranks(np.sort(self.high), np.sort(self.low))

    def tied_share(self) -> Floats:
        """For each column, the share of rows whose value occurs more than once."""
        return (self.high > self.low).mean(axis=1)

    def tie_probability(self) -> Floats:
        """For each column, the chance that two different rows have the same value."""
        return (self.high - self.low).mean(axis=1) / (self.size - 1)


def with_ties_of(pattern: Ranks, draws: Floats) -> Ranks:
    """The ranks of (n, dim) ``draws``, tied at the places where the sorted ``pattern`` is."""
    high, low = np.empty_like(pattern.high), np.empty_like(pattern.low)
    for j, column in enumerate(draws.T):
        order = np.argsort(column)
        high[j][order], low[j][order] = pattern.high[j], pattern.low[j]
    return Ranks(high, low)


@compiled
def add_sums_from_rank_up(
    ranks: Integers, weights: Floats, thresholds: Integers, sums: Floats
) -> None:
    """For each threshold, add the weights whose rank is at least that."""
    totals = np.zeros(ranks.size + 2)
    for i in range(ranks.size):
        totals[ranks[i]] += weights[i]
    for rank in range(ranks.size, 0, -1):
        totals[rank] += totals[rank + 1]
    for i in range(thresholds.size):
        sums[i] += totals[thresholds[i]]


def rank_order(keys: Integers, largest: int) -> Integers:
    """The stable `argsort` of whole numbers from 0 to ``largest``, in linear time."""
    order = np.empty(keys.size, dtype=np.int32)
    _counting_sort(keys, np.zeros(largest + 2, dtype=np.int32), order)
    return order


@compiled
def _counting_sort(keys: Integers, starts: Integers, order: Integers) -> None:
    for key in keys:
        starts[key + 1] += 1
    for key in range(starts.size - 1):
        starts[key + 1] += starts[key]
    for i in range(keys.size):
        order[starts[keys[i]]] = i
        starts[keys[i]] += 1
