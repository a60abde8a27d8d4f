"""Draws from a model that are tied, weighted and scaled as a given table is."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mcde._types import Floats
from mcde.empirical._ranks import Ranks, rows_covering, with_ties_of

Sampler = Callable[[int, np.random.Generator], Floats]  # gives one point a row

_NEIGHBOURS = 30
_MOST_DRAWS_A_ROW = 20


def imitator_of(ranks: Ranks) -> Imitator:
    return Imitator(ranks) if ranks.weights is None else _WeightedImitator(ranks)


class Imitator:
    def __init__(self, ranks: Ranks) -> None:
        self.ranks, self._pattern = ranks, ranks.pattern()

    def draw(self, sampler: Sampler, rng: np.random.Generator) -> Ranks:
        draws = sampler(self.ranks.size, rng)
        return self._scaled(with_ties_of(self._pattern, draws), draws.T)

    def _scaled(self, ranks: Ranks, u: Floats) -> Ranks:
        return ranks if self.ranks.uniform is None else ranks.at_values(u)


class _WeightedImitator(Imitator):
    """Weights may depend on the values, so the sampling that gave them is imitated too.

    A draw takes the weight of one of the rows around it, and is kept with a chance that is inverse
    to their mean weight. Weighted, the draws then follow the model exactly.
    """

    def __init__(self, ranks: Ranks) -> None:
        from scipy.spatial import KDTree

        assert ranks.weights is not None
        self.ranks = ranks
        below, up_to = ranks.weight_up_to(ranks.low - 1), ranks.weight_up_to(ranks.high)
        within = np.random.default_rng(0).random(below.shape)  # so that tied rows have neighbours
        self._middles = (below + up_to) / (2 * ranks.total)
        self._tree = KDTree(((below + within * (up_to - below)) / ranks.total).T)
        around = self._tree.query(self._tree.data, min(_NEIGHBOURS, ranks.size))[1]
        self._around = ranks.weights[around]
        means = self._around.mean(axis=1)
        self._chances = np.minimum(means.mean() / _MOST_DRAWS_A_ROW / means, 1.0)
        self._chances /= self._chances.max()

    def draw(self, sampler: Sampler, rng: np.random.Generator) -> Ranks:
        size, batches, weights = self.ranks.size, [], np.empty(0)
        while weights.size < size:
            draws = sampler(2 * size, rng)
            nearest = self._tree.query(draws)[1]
            is_kept = rng.random(nearest.size) < self._chances[nearest]
            around = self._around[nearest[is_kept]]
            chosen = around[np.arange(len(around)), rng.integers(around.shape[1], size=len(around))]
            chosen /= around.mean(axis=1) * self._chances[nearest[is_kept]]
            batches.append(draws[is_kept])
            weights = np.append(weights, chosen)
        u = np.vstack(batches)[:size].T
        rows = rows_covering(self.ranks, u)
        is_tied = np.take_along_axis(self.ranks.high > self.ranks.low, rows, axis=1)
        tied = np.where(is_tied, np.take_along_axis(self._middles, rows, axis=1), u)
        return self._scaled(Ranks.of(tied).weighted(weights[:size]), u)
