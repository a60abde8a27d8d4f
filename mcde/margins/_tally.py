"""A weighted column as its distinct values."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import logit

from mcde._types import Floats, Integers

_CELL_WIDTH = 0.15  # in logits; interpolating over one loses at most 4% of a variance


class Tally(NamedTuple):
    """Increasing values, with the weight and the number of the rows at each."""

    values: Floats
    weights: Floats
    counts: Integers

    @classmethod
    def of(cls, x: Floats, weights: Floats) -> Tally:
        values, places, counts = np.unique(x, return_inverse=True, return_counts=True)
        return cls(values, np.bincount(places, weights).astype(float), counts)

    @property
    def total(self) -> float:
        return float(self.weights.sum())

    @property
    def is_whole(self) -> bool:
        return bool(np.all(self.values % 1 == 0) and np.abs(self.values).max() < 2**51)

    def cumulative(self) -> Floats:
        sums = np.cumsum(self.weights)
        return sums / sums[-1]

    def quantile(self, levels: Floats) -> Floats:
        return np.interp(levels, self.cumulative() - self.weights / self.total / 2, self.values)

    def cuts(self) -> Integers:
        """The last value of each cell but the top one. Cells narrow to one value in the tails."""
        levels = np.minimum(self.cumulative()[:-1], 1 - 1e-15)
        cells = np.floor(logit(levels) / _CELL_WIDTH)
        return np.flatnonzero(np.diff(cells, prepend=-np.inf))

    def coarse(self) -> Tally:
        """A few hundred values with nearly the same likelihood."""
        starts = np.append(0, self.cuts() + 1)
        weights = np.add.reduceat(self.weights, starts)
        means = np.add.reduceat(self.weights * self.values, starts) / weights
        return Tally(means, weights, np.add.reduceat(self.counts, starts))
