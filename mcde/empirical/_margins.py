"""The sets of columns that a loss is summed over, with the counts of each."""

from functools import cached_property
from itertools import combinations

import numpy as np

from mcde._progress import counted
from mcde._types import Floats, Integers
from mcde.empirical._dominance import count_below
from mcde.empirical._quadrants import Tables, tied_tables, untied_tables
from mcde.empirical._ranks import Ranks


class Margins:
    """All the columns at once, or ``by_pairs`` every pair in the order of ``np.triu_indices``."""

    def __init__(self, ranks: Ranks, by_pairs: bool) -> None:
        self.ranks, self.by_pairs = ranks, by_pairs
        size = 2 if by_pairs else ranks.dim
        self.columns = [list(columns) for columns in combinations(range(ranks.dim), size)]

    def ranks_of(self, margin: int) -> Ranks:
        return self.ranks.margin(self.columns[margin]) if self.by_pairs else self.ranks

    @cached_property
    def counts(self) -> list[Integers]:
        """In each margin, the number of rows at or below each row."""
        high = self.ranks.high
        if not self.by_pairs:
            return [count_below(high).astype(np.int32)]
        return counted(lambda pair: count_below(high[pair]).astype(np.int32), self.columns)

    @cached_property
    def masses(self) -> list[Integers] | list[Floats]:
        """In each margin, the weight of those rows."""
        high, weights = self.ranks.high, self.ranks.weights
        if weights is None:
            return self.counts
        return counted(lambda columns: count_below(high[columns], None, weights), self.columns)

    @cached_property
    def _tied_tables(self) -> dict[int, Tables]:
        if self.ranks.high is self.ranks.low:
            return {}
        is_tied = (self.ranks.high != self.ranks.low).any(axis=1)
        tied = [i for i, columns in enumerate(self.columns) if is_tied[columns].any()]
        return dict(zip(tied, counted(lambda i: tied_tables(self.ranks_of(i)), tied), strict=True))

    def tables(self, pair: int) -> Tables:
        """Those without ties are made anew each time, which spares memory."""
        if pair in self._tied_tables:
            return self._tied_tables[pair]
        return untied_tables(self.ranks_of(pair), self.masses[pair])
