"""The course of a reweighted fit: a core of rows, then rounds of judging and refitting."""

from __future__ import annotations

from itertools import combinations, count

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks, rows_at, times
from mcde.estimation._adjustment import solve_by_pairs
from mcde.estimation._criterion import Criterion
from mcde.estimation._descent import TOLERANCE
from mcde.estimation._likelihood_criterion import LikelihoodCriterion
from mcde.estimation._places import average_rank_points, placed_among, places_of
from mcde.estimation._solver import Solution, refine, solve
from mcde.estimation._space import Space
from mcde.estimation._verdicts import Rows
from mcde.families._family import Family
from mcde.reweighting._mixture import (
    FEW_ROWS,
    MixtureCriterion,
    belonging,
    best_background,
    log_mixed,
)
from mcde.reweighting._rarity import Rarity, of_whole_rows, typicality

# The shares of the rows that are nearest the centre, and most typical. Tied rows go a whole cell
# at a time, and a core without its outer cells would never let them back.
_SHARES, _TIED_SHARES = (0.5, 0.7), (0.8, 0.9)
_DOUBT = 6.0
_STRONGEST_SEEN = 0.8  # the Kendall's tau beyond which few ranks cannot tell
_ROUGH = 0.1  # about that share of a standard error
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
            if self.boxes:
                solution = self.refit(ranks.take(kept), solution.minimum, final=True)
            lines = rarity.places.lines(self.space.template.with_params(solution.params))[:, kept]
            share = best_background(lines, None if ranks.weights is None else ranks.weights[kept])
            weights = np.zeros(ranks.size)
            weights[kept] = belonging(of_whole_rows(lines, ranks.dim), share)
        return solution, Rows(kept, weights, rarity.scores)

    def mixture(self, ranks: Ranks) -> Criterion:
        return MixtureCriterion.over(Margins(ranks, self.by_pairs), self.boxes)

    def fit_of(self, ranks: Ranks, copula: Family) -> float:
        """The mean log-likelihood of the rows, with a background."""
        lines = places_of(ranks, self.boxes).lines(copula)
        logs = log_mixed(of_whole_rows(lines, ranks.dim), best_background(lines, ranks.weights))
        return float(times(logs, ranks.relative).mean())

    def refit(
        self, ranks: Ranks, start: Floats, criterion: Criterion | None = None, final: bool = False
    ) -> Solution:
        """Boxes are costly, so only a ``final`` fit of them gets all its digits."""
        chosen = self.mixture(ranks) if criterion is None else criterion
        tolerance = _ROUGH / ranks.total**0.5 if self.boxes and not final else TOLERANCE

        def search(space: Space) -> Solution:
            return refine(chosen, space, start, self.maxiter, tolerance)

        return (
            solve_by_pairs(search, chosen, self.space, ranks)
            if self.by_pairs
            else search(self.space)
        )

    def _settle(self, ranks: Ranks) -> tuple[Solution, Booleans, Rarity]:
        """Set aside the gross rows and fit the mixture to the rest, until the two agree."""
        space, shapes = self.space, self.space.free & self.space.is_shape
        if ranks.total < FEW_ROWS and shapes.any():
            # So few rows cannot tell heavy tails from outliers: any would be excused.
            lightest = space.template.gauge().params.clip(space.least, space.most)
            held = space.fixed | {space.names[i]: lightest[i] for i in np.flatnonzero(shapes)}
            plain = Procedure(Space(space.template, held), self.boxes, self.maxiter)
            solution, kept, rarity = plain._settle(ranks)
            return self.refit(ranks.take(kept), solution.params), kept, rarity
        kept, solution = self._core(ranks)
        for done in count():
            rarity = self._rarity(solution, ranks, kept)
            # The core overstates the dependence. Until that wears off, the background would come
            # out so large that it excused gross rows, which mask each other once they are back.
            is_strict = done < _STRICT_ROUNDS
            plausible = ~(rarity.beyond_copula() if is_strict else rarity.beyond_mixture())
            plausible = self._unless_degenerate(ranks, plausible)
            if done >= _FREE_ROUNDS:  # from here rows can only return, so no cycle lasts
                plausible |= kept
            if not done or not np.array_equal(plausible, kept):
                start = self._cautious(solution, ranks).params
                kept, solution = plausible, self.refit(ranks.take(plausible), start)
            elif not is_strict or kept.all():
                break
        return solution, kept, rarity

    def _rarity(self, solution: Solution, ranks: Ranks, kept: Booleans) -> Rarity:
        return Rarity(self._cautious(solution, ranks), ranks, kept, self.boxes)

    def _cautious(self, solution: Solution, ranks: Ranks) -> Family:
        """The copula that judges the rows, and that the next fit starts from."""
        space = self.space
        if ranks.total >= FEW_ROWS:
            return space.template.with_params(solution.params)
        weaker = _weakened(space, solution.params, ranks.total)
        return space.template.with_params(weaker).made_proper(space.free)

    def _core(self, ranks: Ranks) -> tuple[Booleans, Solution]:
        """Rows that are very likely clean, and their fit.

        Rows in a corner can drag a fit of all rows to the wrong sign, under which they look
        typical. They cannot reach the rows nearest the centre, so those give the first direction.
        """
        space, ranks = self.space, ranks._replace(uniform=None)  # a part of uniforms is not uniform
        central_share, core_share = _TIED_SHARES if self.boxes else _SHARES
        distances = ((2 * ranks.average - ranks.total - 1) ** 2).sum(axis=0)
        central = ranks.take(
            self._unless_degenerate(ranks, _highest(-distances, central_share, ranks.weights))
        )
        rough = space.template.rough_estimate(average_rank_points(central))
        solution = solve(self.likelihood(central), space, rough, costly=True, maxiter=self.maxiter)
        places = places_of(ranks, self.boxes)
        for _ in range(_CORE_STEPS):
            values = typicality(space.template.with_params(solution.params), places)
            kept = self._unless_degenerate(ranks, _highest(values, core_share, ranks.weights))
            core = ranks.take(kept)
            solution = self.refit(core, solution.params, self.likelihood(core))
            places = placed_among(ranks, kept, self.boxes)
        return kept, solution

    def _unless_degenerate(self, ranks: Ranks, kept: Booleans) -> Booleans:
        """All rows, if the cells that are left make a staircase, as perfect dependence does."""
        if self.boxes and not kept.all():
            for pair in combinations(ranks.high, 2):
                is_new = _is_staircase(*(each[kept] for each in pair)) and not _is_staircase(*pair)
                if is_new:
                    return np.ones_like(kept)
        return kept

    def likelihood(self, ranks: Ranks) -> Criterion:
        return LikelihoodCriterion.over(Margins(ranks, self.by_pairs), self.boxes)


def _weakened(space: Space, params: Floats, rows: float) -> Floats:
    """The fit of a few chosen rows is far too sure of itself to judge the others."""
    independence = space.coordinates(np.where(np.isnan(space.null), params, space.null))
    away = space.coordinates(params) - independence
    size = np.abs(away) - _DOUBT * (rows**-0.5 - FEW_ROWS**-0.5)
    if _STRONGEST_SEEN in space.template.taus:
        strongest = space.coordinates(space.template.with_tau(_STRONGEST_SEEN).params)
        size = np.minimum(size, np.abs(strongest - independence)[~space.is_shape].max())
    return space.params(independence + np.sign(away) * np.maximum(size, 0.0))


def _highest(values: Floats, share: float, weights: Floats | None) -> Booleans:
    if weights is None:
        return values >= np.quantile(values, 1 - share, method="lower")
    order = np.argsort(values)
    return values >= values[order[rows_at(np.array(1 - share), order.size, weights[order])]]


def _is_staircase(first: Integers, second: Integers) -> bool:
    """Whether the second column never falls, or never rises, as the first rises."""
    return any(np.all(np.diff(each[np.lexsort([each, first])]) >= 0) for each in (second, -second))
