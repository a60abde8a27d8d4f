"""What the goodness-of-fit test assumes, and its statistic for the data and for draws."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mcde._types import Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._ranks import Ranks
from mcde.families._family import Family
from mcde.resampling._comparison import compares_pairs, comparisons
from mcde.resampling._replicates import Replicate, refit

if TYPE_CHECKING:
    from mcde.estimation._model import CopulaModel
    from mcde.results._results import CopulaResults


class Hypothesis:
    """All rows come from a copula of the family. Workers receive this object."""

    def __init__(self, results: CopulaResults, divergence: Divergence) -> None:
        self.model, self.copula, self.divergence = results.model, results.copula, divergence
        self.params = results._solution.params
        self.pattern = Ranks(*(np.sort(ranks) for ranks in self.model._sample.ranks))

    def observed(self) -> float:
        return self._statistic(self.model, self.params)

    def replicate(self, rng: np.random.Generator) -> Replicate | str:
        draws = self.copula.rvs(self.pattern.size, rng)
        fitted = refit(self.model, with_ties_of(self.pattern, draws))
        if isinstance(fitted, str):
            return fitted
        other, solution = fitted
        value = self._statistic(other, solution.params)
        if np.isnan(value):
            return "The statistic is not a number."
        return Replicate(np.array([value]), solution.at_bound)

    def _statistic(self, model: CopulaModel, params: Floats) -> float:
        copula = model._space.template._with(params)
        return statistic(copula, model._ranks, self.divergence, by_pairs=compares_pairs(model))


def statistic(
    copula: Family, ranks: Ranks, divergence: Divergence, *, by_pairs: bool, background: float = 0.0
) -> float:
    """Twice the divergence summed over the rows, for a copula and ranks that are not rotated."""
    found = comparisons(copula, ranks.high, by_pairs=by_pairs, background=background)
    with np.errstate(all="ignore"):
        excess = sum(divergence.loss(log, c) - divergence.loss(np.log(c), c) for log, c in found)
    return 2 * ranks.size * excess


def with_ties_of(pattern: Ranks, draws: Floats) -> Ranks:
    """The ranks of (n, dim) ``draws``, tied at the places where the sorted ``pattern`` is."""
    high, low = np.empty_like(pattern.high), np.empty_like(pattern.low)
    for j, column in enumerate(draws.T):
        order = np.argsort(column)
        high[j][order], low[j][order] = pattern.high[j], pattern.low[j]
    return Ranks(high, low)
