"""Ranks that are exact under ties."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcde._arguments import choice
from mcde._types import Booleans, Floats, Integers
from mcde.numerics._compiled import HEAVY_VALUES, aside_if, compiled, run_in_threads

_MANY_ROWS = 3000
_LEAST_WEIGHT = 1e-20  # of the largest, so that no place on the unit scale underflows


class Ranks(NamedTuple):
    """The highest and lowest rank of each value among its ties, as (dim, n) arrays from 1.

    Ranks give the order alone. A value's place on the unit scale follows from the weight of the
    rows below it, unless the table was on that scale already.
    """

    high: Integers
    low: Integers
    weights: Floats | None = None  # their sum, and that of their squares, is `total`
    uniform: Floats | None = None  # (2, dim, n): the values as given, and 1 less each

    @classmethod
    @aside_if(lambda cls, columns, *_, **__: len(columns[0]) > HEAVY_VALUES)
    def of(cls, columns: Sequence[NDArray[Any]] | NDArray[Any]) -> Ranks:
        size = len(columns[0])
        high = np.empty((len(columns), size), dtype=np.int32)
        places = np.arange(1, size + 1, dtype=np.int32)
        tied: dict[int, Integers] = {}

        def fill(start: int, stop: int) -> None:
            for j in range(start, stop):
                order, distinct = _sorting(np.ascontiguousarray(columns[j]))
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

    def weighted(self, weights: Floats | None) -> Ranks:
        """With positive ``weights`` of any scale. Equal ones are as none."""
        if weights is None or weights.min() == weights.max():
            return self._replace(weights=None)
        weights = np.maximum(weights / weights.max(), _LEAST_WEIGHT)
        return self._replace(weights=weights * (weights.sum() / (weights @ weights)))

    def at_values(self, u: Floats) -> Ranks:
        """With these (dim, n) values as the places on the unit scale."""
        return self._replace(uniform=np.array([u, 1 - u]))

    def carrying(self, source: Ranks, rows: Integers | Booleans) -> Ranks:
        """With the weights and the given values of these rows of ``source``."""
        uniform = None if source.uniform is None else source.uniform[:, :, rows]
        weights = None if source.weights is None else source.weights[rows]
        return self._replace(uniform=uniform).weighted(weights)

    @property
    def dim(self) -> int:
        return self.high.shape[0]

    @property
    def size(self) -> int:
        return self.high.shape[1]

    @property
    def total(self) -> float:
        """Kish's effective number of rows, which is their number if they have no weights."""
        return self.size if self.weights is None else float(self.weights.sum())

    @property
    def relative(self) -> Floats | None:
        """The weights with a mean of 1, as a mean over the rows takes them."""
        return None if self.weights is None else self.weights / self.weights.mean()

    @property
    def is_plain(self) -> bool:
        """Whether the ranks alone give the places on the unit scale."""
        return self.weights is None and self.uniform is None

    def weight_up_to(self, ranks: Integers) -> Any:
        """In each column, the weight of the rows whose highest rank is at most each of these."""
        return ranks if self.weights is None else weight_up_to(self.high, self.weights, ranks)

    @property
    def average(self) -> Floats:
        return (self.weight_up_to(self.high) + self.weight_up_to(self.low - 1) + 1) / 2

    def scaled(self, ties: str) -> Floats:
        """The pseudo-observations, one a row."""
        ties = choice("ties", ties, ("max", "average", "min"))
        if self.uniform is not None:
            return self.uniform[0].T.copy()
        if ties == "average":
            chosen = self.average
        elif ties == "max":
            chosen = self.weight_up_to(self.high)
        else:
            chosen = self.weight_up_to(self.low - 1) + (1 if self.weights is None else self.weights)
        return np.ascontiguousarray(chosen.T, dtype=float) / (self.total + 1)

    def take(self, rows: Integers | Booleans) -> Ranks:
        """These rows, ranked again among themselves."""
        return Ranks.of(self.high[:, rows]).carrying(self, rows)

    def margin(self, columns: list[int]) -> Ranks:
        uniform = None if self.uniform is None else self.uniform[:, columns]
        return Ranks(self.high[columns], self.low[columns], self.weights, uniform)

    def flipped(self, flip: Booleans) -> Ranks:
        """The ranks of the data with these columns negated."""
        if not flip.any():
            return self
        flip, top, uniform = flip[:, None], self.size + 1, self.uniform
        return Ranks(
            np.where(flip, top - self.low, self.high),
            np.where(flip, top - self.high, self.low),
            self.weights,
            None if uniform is None else np.where(flip, uniform[::-1], uniform),
        )

    def pattern(self) -> Ranks:
        """Each column sorted, which leaves only the places of its ties."""
        return Ranks(np.sort(self.high), np.sort(self.low))

    def weighed(self, effects: Floats) -> Floats:
        """What each row does with its weight, from what a unit of weight does in its place."""
        if (relative := self.relative) is None:
            return effects
        return relative * (effects - (effects @ relative)[..., None] / self.size)

    def tied_share(self) -> Floats:
        """For each column, the share of rows whose value occurs more than once."""
        return (self.high > self.low).mean(axis=1)

    def tie_probability(self) -> Floats:
        """For each column, the chance that two different rows have the same value."""
        return (self.high - self.low).mean(axis=1) / (self.size - 1)


def _sorting(column: NDArray[Any]) -> tuple[Integers, Booleans]:
    """The order that sorts a column, and whether each value then differs from the next."""
    if column.dtype == np.float64 and column.size > _MANY_ROWS:
        # NumPy sorts values twice as fast as places, so each place rides in its value's last bits.
        mask = np.int64(2 ** column.size.bit_length() - 1)
        bits = column.view(np.int64)
        keys = bits >> 63  # the bits of a negative number fall as it rises
        keys &= np.iinfo(np.int64).max
        keys ^= bits
        keys &= ~mask
        keys |= np.arange(column.size)
        keys.sort()
        order = np.bitwise_and(keys, mask, out=keys)
        ordered = column[order]
        if not (ordered[1:] >= ordered[:-1]).all():  # some values differ only in those bits
            again = ordered.argsort(kind="stable")
            order, ordered = order[again], ordered[again]
    else:
        order = column.argsort()
        ordered = column[order]
    return order, ordered[1:] != ordered[:-1]


def weight_up_to(high: Integers, weights: Floats | None, ranks: Integers) -> Floats:
    """In each column, the weight of the rows whose highest rank is at most each of ``ranks``."""
    totals = [np.bincount(column, weights, minlength=column.size + 1) for column in high]
    return np.take_along_axis(np.cumsum(totals, axis=1, dtype=float), ranks, axis=1)


def times(values: Any, weights: Floats | None) -> Any:
    return values if weights is None else values * weights


def rows_at(fractions: Floats, size: int, weights: Floats | None) -> Integers:
    """The rows at these fractions of the whole weight."""
    if weights is None:
        return (fractions * size).astype(np.intp)
    reached = np.cumsum(weights)
    return np.searchsorted(reached, fractions * reached[-1])


def rows_covering(ranks: Ranks, u: Floats) -> Integers:
    """In each column, the rows whose share of the unit scale holds these (dim, m) values."""
    found = []
    for high, fractions in zip(ranks.high, u, strict=True):
        order = rank_order(high, ranks.size)
        weights = None if ranks.weights is None else ranks.weights[order]
        found.append(order[np.minimum(rows_at(fractions, ranks.size, weights), ranks.size - 1)])
    return np.array(found)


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
