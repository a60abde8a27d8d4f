"""The course of a reweighted fit: a core of rows, then rounds of judging and refitting."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mcde._types import Booleans, Floats
from mcde.empirical._ranks import Ranks
from mcde.estimation._likelihood_criterion import LikelihoodCriterion, average_rank_points
from mcde.estimation._solver import Solution, refine, solve
from mcde.estimation._space import Space
from mcde.families._clayton import Clayton
from mcde.families._family import Family
from mcde.families._points import Points
from mcde.reweighting._mixture import MixtureCriterion, best_background, penalty
from mcde.reweighting._tails import in_excess, log_tail

CENTRAL = 0.5
CORE = 0.7
STEPS = 2
_FREE_ROUNDS = 5


class Rows(NamedTuple):
    """What a fit concludes about each row."""

    kept: Booleans  # whether it takes part in the ranks and the likelihood
    weights: Floats
    scores: Floats

    @property
    def outliers(self) -> Booleans:
        return self.weights < 0.5

    @property
    def contamination(self) -> float:
        return float(1 - self.weights.mean())


def reweighted_fit(ranks: Ranks, space: Space, maxiter: int) -> tuple[Solution, Rows]:
    with np.errstate(all="ignore"):
        kept, solution = _core(ranks, space, maxiter)
        rounds = 0
        while True:
            copula = space.template._with(solution.params)
            log_density = copula._log_pdf(_placed_among(ranks, kept)).value
            log_chance = log_tail(log_density, copula, copula)
            plausible = ~_is_gross(log_density, log_chance, copula)
            if rounds > _FREE_ROUNDS:  # from here rows can only return, so no cycle lasts
                plausible |= kept
            if rounds and np.array_equal(plausible, kept):
                break
            kept, rounds = plausible, rounds + 1
            criterion = MixtureCriterion.of(ranks.take(kept))
            solution = refine(criterion, space, solution.params, maxiter)
        weights = np.zeros(ranks.size)
        weights[kept] = criterion.mixture(log_density[kept]).weights
    return solution, Rows(kept, weights, -log_chance / np.log(10))


def _core(ranks: Ranks, space: Space, maxiter: int) -> tuple[Booleans, Solution]:
    points = average_rank_points(ranks)
    central = _highest(-((points.u - 0.5) ** 2).sum(axis=0), CENTRAL)
    criterion = _likelihood(ranks.take(central))
    rough = space.template._rough_estimate(criterion.points)
    solution = solve(criterion, space, rough, costly=True, maxiter=maxiter)
    for _ in range(STEPS):
        kept = _highest(space.template._with(solution.params)._log_pdf(points).value, CORE)
        solution = refine(_likelihood(ranks.take(kept)), space, solution.params, maxiter)
        points = _placed_among(ranks, kept)
    return kept, solution


def _likelihood(ranks: Ranks) -> LikelihoodCriterion:
    return LikelihoodCriterion(ranks, average_rank_points(ranks))


def _highest(values: Floats, share: float) -> Booleans:
    values = values.round(10)
    return values >= np.quantile(values, 1 - share, method="lower")


def _placed_among(ranks: Ranks, kept: Booleans) -> Points:
    """Every row at its rank among the kept rows, which a row that is not kept joins alone."""
    average = np.empty(ranks.high.shape)
    for j, (high, low) in enumerate(zip(*ranks, strict=True)):
        up_to = np.cumsum(np.bincount(high[kept], minlength=ranks.size + 1))
        average[j] = (up_to[low - 1] + 1 + up_to[high] + ~kept) / 2
    top = kept.sum() + 1 + ~kept
    return Points(average / top, (top - average) / top)


def _is_gross(log_density: Floats, log_chance: Floats, copula: Family) -> Booleans:
    """The rows that neither the copula nor a background of independent rows accounts for."""
    chances = np.exp(log_chance)
    share = best_background(log_density, penalty(log_density.size))
    if share:
        by_background = np.exp(log_tail(log_density, copula, Clayton(0.0, copula.dim)))
        chances = (1 - share) * chances + share * by_background
    return in_excess(chances)
