"""A dominance sum of many rows, as the total of smaller ones (Bentley, 1980).

Halve the rows by one column. The upper half lies below none of the lower queries, and the lower
half needs that column no more for the upper queries. So three parts of four remain.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats, Integers
from mcde.numerics._compiled import compiled

_FEW_ROWS, _FEW_PAIRS = 2048, 2**26  # bit sets compare so many faster than they can be halved


class Part(NamedTuple):
    """Ranks run from 1 to the number of its own rows, which keeps every table in the cache."""

    ranks: Integers
    weights: Floats  # empty if the rows are counted
    queries: Integers
    places: Integers  # of its queries among all
    share: float = 1.0  # of the whole work, roughly

    def pieces(self) -> Iterator[Part]:
        """Those that are small, or have two columns."""
        (dim, size), asked = self.ranks.shape, self.places.size
        if dim <= 2 or size <= _FEW_ROWS or size * asked <= _FEW_PAIRS:
            yield self
            return
        # Ties can put half of the rows at the least rank, or all of them below the middle.
        least, most = self.ranks.min(axis=1), self.ranks.max(axis=1)
        cuts = np.minimum(np.maximum(least, size // 2), most - 1)
        is_lower = self.queries <= cuts[:, None]
        column = int(np.count_nonzero(is_lower, axis=1).argmax())  # it spares the most pairs
        if (is_constant := least == most).any():
            column = int(is_constant.argmax())
        below, lower = self.ranks[column] <= cuts[column], is_lower[column]
        every, others = np.arange(dim), np.delete(np.arange(dim), column)
        parts = [(below, lower, every), (below, ~lower, others), (~below, ~lower, every)]
        if is_constant[column]:
            parts = [(~below, ~lower, others)]
        parts = [each for each in parts if each[1].any()]
        for rows, queries, columns in parts:
            checkpoint()
            yield from self._part(rows, queries, columns, self.share / len(parts)).pieces()

    def _part(self, rows: Booleans, asked: Booleans, columns: Integers, share: float) -> Part:
        kept, chosen = np.flatnonzero(rows), np.flatnonzero(asked)
        ranks = np.empty((columns.size, kept.size), dtype=np.int32)
        queries = np.empty((columns.size, chosen.size), dtype=np.int32)
        table = np.empty(rows.size + 2, dtype=np.int32)
        for j, column in enumerate(columns):
            old = self.ranks[column], kept, self.queries[column], chosen
            _rank_again(*old, table, ranks[j], queries[j])
        weights = self.weights[kept] if self.weights.size else self.weights
        return Part(ranks, weights, queries, self.places[chosen], share)


@compiled
def _rank_again(
    ranks: Integers,
    rows: Integers,
    queries: Integers,
    asked: Integers,
    table: Integers,
    new_ranks: Integers,
    new_queries: Integers,
) -> None:
    """The number of the ``rows`` at or below each of them, and each query that is ``asked``."""
    for rank in range(table.size):
        table[rank] = 0
    for i in range(rows.size):
        new_ranks[i] = ranks[np.uint64(rows[i])]
        table[np.uint32(new_ranks[i])] += 1
    total = 0
    for rank in range(table.size):
        total += table[rank]
        table[rank] = total
    for i in range(rows.size):
        new_ranks[i] = table[np.uint32(new_ranks[i])]
    for i in range(asked.size):
        new_queries[i] = table[np.uint32(queries[np.uint64(asked[i])])]
