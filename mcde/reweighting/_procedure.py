"""The course of a reweighted fit: a core of rows, then rounds of judging and refitting."""

from __future__ import annotations

from itertools import count

import numpy as np

from mcde._types import Booleans, Floats
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks, rows_at
from mcde.estimation._adjustment import solve_by_pairs
from mcde.estimation._criterion import Criterion
from mcde.estimation._likelihood_criterion import LikelihoodCriterion
from mcde.estimation._places import average_rank_points, placed_among, places_of
from mcde.estimation._solver import Solution, refine, solve
from mcde.estimation._space import Space
from mcde.estimation._verdicts import Rows
from mcde.reweighting._mixture import MixtureCriterion, belonging, best_background
from mcde.reweighting._rarity import Rarity, of_whole_rows, typicality

_CENTRAL_SHARE, _CORE_SHARE = 0.5, 0.7
_TIED_CENTRAL_SHARE, _TIED_CORE_SHARE = 0.8, 0.9
_CORE_STEPS = 2
_STRICT_ROUNDS, _FREE_ROUNDS = 2, 6


class Procedure:
    """With ``boxes`` tied values are intervals, and more than two columns are fitted by pairs."""

    def __init__(self, space: Space, boxes: bool, maxiter: int) -> None:
        self.space, self.boxes, self.maxiter = space, boxes, maxiter
        self.by_pairs = boxes and space.template.dim > 2

    def run(self, ranks: Ranks, barred: Booleans | None = None) -> tuple[Solution, Rows]:
        """The rows that are ``barred`` are set aside from the start."""
        with np.errstate(all="ignore"):
            if barred is None or not barred.any():
                solution, kept, rarity = self._settle(ranks)
            else:
                kept = ~barred
                solution, kept[~barred], _ = self._settle(ranks.take(kept))
                rarity = self._rarity(solution, ranks, kept)
            lines = rarity.places.lines(self.space.template.with_params(solution.params))[:, kept]
            share = best_background(lines, None if ranks.weights is None else ranks.weights[kept])
            weights = np.zeros(ranks.size)
            weights[kept] = belonging(of_whole_rows(lines, ranks.dim), share)
        return solution, Rows(kept, weights, rarity.scores)

    def mixture(self, ranks: Ranks) -> Criterion:
        return MixtureCriterion.over(Margins(ranks, self.by_pairs), self.boxes)

    def refit(self, ranks: Ranks, start: Floats, criterion: Criterion | None = None) -> Solution:
        chosen = self.mixture(ranks) if criterion is None else criterion
        if not self.by_pairs:
            return refine(chosen, self.space, start, self.maxiter)
        return solve_by_pairs(
            lambda space: refine(chosen, space, start, self.maxiter), chosen, self.space, ranks
        )

    def _settle(self, ranks: Ranks) -> tuple[Solution, Booleans, Rarity]:
        """Set aside the gross rows and fit the mixture to the rest, until the two agree."""
        kept, solution = self._core(ranks)
        for done in count():
            rarity = self._rarity(solution, ranks, kept)
            # The core overstates the dependence. Until that wears off, the background would come
            # out so large that it excused gross rows, which mask each other once they are back.
            is_strict = done < _STRICT_ROUNDS
            plausible = ~(rarity.beyond_copula() if is_strict else rarity.beyond_mixture())
            if done >= _FREE_ROUNDS:  # from here rows can only return, so no cycle lasts
                plausible |= kept
            if not done or not np.array_equal(plausible, kept):
                kept, solution = plausible, self.refit(ranks.take(plausible), solution.params)
            elif not is_strict or kept.all():
                break
        return solution, kept, rarity

    def _rarity(self, solution: Solution, ranks: Ranks, kept: Booleans) -> Rarity:
        return Rarity(self.space.template.with_params(solution.params), ranks, kept, self.boxes)

    def _core(self, ranks: Ranks) -> tuple[Booleans, Solution]:
        """Rows that are very likely clean, and their fit.

        Rows in a corner can drag a fit of all rows to the wrong sign, under which they look
        typical. They cannot reach the rows nearest the centre, so those give the first direction.
        """
        space, ranks = self.space, ranks._replace(uniform=None)  # a part of uniforms is not uniform
        central_share, core_share = (
            (_TIED_CENTRAL_SHARE, _TIED_CORE_SHARE) if self.boxes else (_CENTRAL_SHARE, _CORE_SHARE)
        )
        distances = ((2 * ranks.average - ranks.total - 1) ** 2).sum(axis=0)
        central = ranks.take(_highest(-distances, central_share, ranks.weights))
        rough = space.template.rough_estimate(average_rank_points(central))
        solution = solve(self._likelihood(central), space, rough, costly=True, maxiter=self.maxiter)
        places = places_of(ranks, self.boxes)
        for _ in range(_CORE_STEPS):
            values = typicality(space.template.with_params(solution.params), places)
            kept = _highest(values, core_share, ranks.weights)
            core = ranks.take(kept)
            solution = self.refit(core, solution.params, self._likelihood(core))
            places = placed_among(ranks, kept, self.boxes)
        return kept, solution

    def _likelihood(self, ranks: Ranks) -> Criterion:
        return LikelihoodCriterion.over(Margins(ranks, self.by_pairs), self.boxes)


def _highest(values: Floats, share: float, weights: Floats | None) -> Booleans:
    if weights is None:
        return values >= np.quantile(values, 1 - share, method="lower")
    order = np.argsort(values)
    return values >= values[order[rows_at(np.array(1 - share), order.size, weights[order])]]
