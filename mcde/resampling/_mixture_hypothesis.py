"""What the goodness-of-fit test of a reweighted fit assumes."""

from __future__ import annotations

import numpy as np

from mcde._types import Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._ranks import Ranks
from mcde.estimation._fit import Fit
from mcde.estimation._places import places_of
from mcde.families._family import Family
from mcde.resampling._comparison import compares_pairs
from mcde.resampling._hypothesis import Hypothesis, statistic
from mcde.resampling._imitation import imitator_of
from mcde.resampling._replicates import Replicate
from mcde.reweighting._estimator import Reweighted
from mcde.reweighting._mixture import best_background


class MixtureHypothesis(Hypothesis):
    """Apart from the gross rows, each comes from a copula of the family or is independent."""

    def __init__(self, fit: Fit, divergence: Divergence) -> None:
        super().__init__(fit, divergence)
        assert isinstance(fit.problem.estimator, Reweighted)
        self.procedure = fit.problem.estimator.procedure(fit.problem)
        self.plain, self.imitator = fit.plain, imitator_of(fit.kept_ranks)
        self.background = background_of(fit)

    def observed(self) -> float:
        return self._against_mixture(self.plain, self.imitator.ranks)

    def replicate(self, rng: np.random.Generator) -> Replicate | str:
        ranks = self.imitator.draw(self._draws, rng)
        solution, rows = self.procedure.run(ranks)
        if not solution.converged:
            return f"The solver did not confirm a minimum: {solution.trouble}."
        copula = self.plain.with_params(solution.params)
        value = self._against_mixture(copula, ranks.take(rows.kept))
        if np.isnan(value):
            return "The statistic is not a number."
        return Replicate(np.array([value]), solution.at_bound)

    def _draws(self, size: int, rng: np.random.Generator) -> Floats:
        draws = self.plain.draws(size, rng)
        independent = rng.random(size) < self.background
        draws[independent] = rng.random(draws[independent].shape)
        return draws

    def _against_mixture(self, copula: Family, ranks: Ranks) -> float:
        by_pairs = compares_pairs(self.problem)
        background = _background(copula, ranks, self.procedure.boxes)
        return statistic(copula, ranks, self.divergence, by_pairs=by_pairs, background=background)


def has_background(fit: Fit) -> bool:
    return isinstance(estimator := fit.problem.estimator, Reweighted) and estimator.has_background


def background_of(fit: Fit) -> float:
    """The share of independent rows among those that a reweighted fit keeps."""
    if not has_background(fit):
        return 0.0
    return _background(fit.plain, fit.kept_ranks, fit.problem.options.get("ties") == "interval")


def _background(copula: Family, ranks: Ranks, boxes: bool) -> float:
    with np.errstate(all="ignore"):
        return best_background(places_of(ranks, boxes).lines(copula), ranks.weights)
