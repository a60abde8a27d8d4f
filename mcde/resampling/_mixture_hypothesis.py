"""What the goodness-of-fit test of a reweighted fit assumes."""

from __future__ import annotations

import numpy as np

from mcde.divergences._divergence import Divergence
from mcde.empirical._ranks import Ranks, with_ties_of
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood_criterion import average_rank_points
from mcde.estimation._solver import DEFAULT_MAXITER
from mcde.families._family import Family
from mcde.resampling._comparison import compares_pairs
from mcde.resampling._hypothesis import Hypothesis, statistic
from mcde.resampling._replicates import Replicate
from mcde.reweighting._mixture import best_background
from mcde.reweighting._procedure import reweighted_fit


class MixtureHypothesis(Hypothesis):
    """Apart from the gross rows, each comes from a copula of the family or is independent."""

    def __init__(self, fit: Fit, divergence: Divergence) -> None:
        super().__init__(fit, divergence)
        self.plain, self.ranks = fit.plain, fit.kept_ranks
        self.pattern = self.ranks.pattern()
        self.background = _background(self.plain, self.ranks)

    def observed(self) -> float:
        return self._against_mixture(self.plain, self.ranks)

    def replicate(self, rng: np.random.Generator) -> Replicate | str:
        draws, space = self.plain.draws(self.pattern.size, rng), self.problem.space
        independent = rng.random(len(draws)) < self.background
        draws[independent] = rng.random(draws[independent].shape)
        ranks = with_ties_of(self.pattern, draws)
        solution, rows = reweighted_fit(ranks, space, DEFAULT_MAXITER)
        if not solution.converged:
            return f"The solver did not confirm a minimum: {solution.trouble}."
        value = self._against_mixture(
            space.template.with_params(solution.params), ranks.take(rows.kept)
        )
        if np.isnan(value):
            return "The statistic is not a number."
        return Replicate(np.array([value]), solution.at_bound)

    def _against_mixture(self, copula: Family, ranks: Ranks) -> float:
        by_pairs, background = compares_pairs(self.problem), _background(copula, ranks)
        return statistic(copula, ranks, self.divergence, by_pairs=by_pairs, background=background)


def _background(copula: Family, ranks: Ranks) -> float:
    with np.errstate(all="ignore"):
        return best_background(copula.log_pdf(average_rank_points(ranks)).value)
