"""The course of a reweighted fit: a core of rows, then rounds of judging and refitting."""

from __future__ import annotations

from itertools import count

import numpy as np

from mcde._types import Booleans, Floats
from mcde.empirical._ranks import Ranks
from mcde.estimation._likelihood_criterion import LikelihoodCriterion, average_rank_points
from mcde.estimation._limits import is_heavy
from mcde.estimation._solver import Solution, refine, solve
from mcde.estimation._space import Space
from mcde.estimation._verdicts import Rows
from mcde.families._points import Points
from mcde.numerics._compiled import aside_if
from mcde.reweighting._mixture import MixedDensity, MixtureCriterion
from mcde.reweighting._rarity import Rarity, typicality

_CENTRAL_SHARE, _CORE_SHARE = 0.5, 0.7
_CORE_STEPS = 2
_STRICT_ROUNDS, _FREE_ROUNDS = 2, 6


@aside_if(lambda ranks, space, *_, **__: is_heavy(space, ranks.size))
def reweighted_fit(ranks: Ranks, space: Space, maxiter: int) -> tuple[Solution, Rows]:
    """Set aside the gross rows and fit the mixture to the rest, until the two agree."""
    with np.errstate(all="ignore"):
        kept, solution = _core(ranks, space, maxiter)
        for done in count():
            copula, points = space.template.with_params(solution.params), placed_among(ranks, kept)
            rarity = Rarity(copula, points)
            # The core overstates the dependence. Until that wears off, the background would come
            # out so large that it excused gross rows, which mask each other once they are back.
            is_strict = done < _STRICT_ROUNDS
            plausible = ~(rarity.beyond_copula() if is_strict else rarity.beyond_mixture())
            if done >= _FREE_ROUNDS:  # from here rows can only return, so no cycle lasts
                plausible |= kept
            if not done or not np.array_equal(plausible, kept):
                kept, criterion = plausible, MixtureCriterion.of(ranks.take(plausible))
                solution = refine(criterion, space, solution.params, maxiter)
            elif not is_strict or kept.all():
                break
        weights = np.zeros(ranks.size)
        weights[kept] = MixedDensity.of(copula.log_pdf(points).value[kept]).weights
    return solution, Rows(kept, weights, rarity.scores)


def placed_among(ranks: Ranks, kept: Booleans) -> Points:
    """Every row at its rank among the kept rows, which a row that is not kept joins alone."""
    average = np.empty(ranks.high.shape)
    for j, (high, low) in enumerate(zip(*ranks, strict=True)):
        up_to = np.cumsum(np.bincount(high[kept], minlength=ranks.size + 1))
        average[j] = (up_to[low - 1] + 1 + up_to[high] + ~kept) / 2
    top = kept.sum() + 1 + ~kept
    return Points(average / top, (top - average) / top)


def _core(ranks: Ranks, space: Space, maxiter: int) -> tuple[Booleans, Solution]:
    """Rows that are very likely clean, and their fit.

    Rows in a corner can drag a fit of all rows to the wrong sign, under which they look typical.
    They cannot reach the rows nearest the centre, so those give the first direction.
    """
    points = average_rank_points(ranks)
    distances = ((2 * ranks.average - ranks.size - 1) ** 2).sum(axis=0)
    criterion = _likelihood(ranks.take(_highest(-distances, _CENTRAL_SHARE)))
    rough = space.template.rough_estimate(criterion.points)
    solution = solve(criterion, space, rough, costly=True, maxiter=maxiter)
    for _ in range(_CORE_STEPS):
        copula = space.template.with_params(solution.params)
        kept = _highest(typicality(copula, points), _CORE_SHARE)
        solution = refine(_likelihood(ranks.take(kept)), space, solution.params, maxiter)
        points = placed_among(ranks, kept)
    return kept, solution


def _likelihood(ranks: Ranks) -> LikelihoodCriterion:
    return LikelihoodCriterion(ranks, average_rank_points(ranks))


def _highest(values: Floats, share: float) -> Booleans:
    return values >= np.quantile(values, 1 - share, method="lower")
