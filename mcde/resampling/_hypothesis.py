"""What the goodness-of-fit test assumes, and its statistic for the data and for draws."""

from __future__ import annotations

import numpy as np

from mcde._types import Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Problem
from mcde.families._family import Family
from mcde.resampling._comparison import compares_pairs, comparisons
from mcde.resampling._imitation import imitator_of
from mcde.resampling._replicates import Replicate, refit


class Hypothesis:
    """All rows come from a copula of the family. Workers receive this object."""

    def __init__(self, fit: Fit, divergence: Divergence) -> None:
        self.problem, self.params, self.divergence = fit.problem, fit.params, divergence
        self.imitator = imitator_of(fit.problem.sample.ranks)

    def observed(self) -> float:
        return self._statistic(self.problem, self.params)

    def replicate(self, rng: np.random.Generator) -> Replicate | str:
        ranks = self.imitator.draw(self.problem.law(self.params).draws, rng)
        fit = refit(self.problem, self.problem.sample._replace(ranks=ranks))
        if isinstance(fit, str):
            return fit
        value = self._statistic(fit.problem, fit.params)
        if np.isnan(value):
            return "The statistic is not a number."
        return Replicate(np.array([value]), fit.solution.at_bound)

    def _statistic(self, problem: Problem, params: Floats) -> float:
        copula = problem.family.with_params(params)
        return statistic(copula, problem.ranks, self.divergence, by_pairs=compares_pairs(problem))


def statistic(
    copula: Family, ranks: Ranks, divergence: Divergence, *, by_pairs: bool, background: float = 0.0
) -> float:
    """Twice the divergence summed over the rows, for a copula and ranks that are not rotated."""
    found = comparisons(copula, ranks, by_pairs=by_pairs, background=background)
    terms = (divergence if ranks.weights is None else divergence.over(ranks.weights)).terms
    with np.errstate(all="ignore"):
        excesses = (terms(log, c) - terms(np.log(c), c) for log, c in found)
        return 2 * float(sum(times(each, ranks.weights).sum() for each in excesses))
