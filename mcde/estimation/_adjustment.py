"""The second step of a pairwise fit, which turns its correlations into a usable matrix.

Each pair has an error of its own, and together they swamp the small eigenvalues, on which
densities and conditional draws depend. The eigenvectors suffer far less. So the variance along
each is estimated again from the scores, robustly, as in Maronna and Zamar's OGK estimator.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import compress
from typing import Any, cast

import numpy as np
from scipy import sparse

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Criterion, Linearization, Slope
from mcde.estimation._linear import Matrix, restricted, solver_for
from mcde.estimation._places import average_rank_points
from mcde.estimation._score_variances import ScoreVariances, variance_lost_to_ties
from mcde.estimation._solver import Solution
from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde.families._points import Points
from mcde.families.elliptical._correlation import HeldEntries
from mcde.families.elliptical._elliptical import Elliptical

_SMALL = 0.1  # a matrix whose eigenvalues all exceed this is never adjusted
_TOLERATED_SHARE = 0.5  # nor one whose eigenvalues reach this share of what the scores show
_MOST_SLACK = 0.5  # of a variance, for the scores to stand in for the pairs in spite of ties
_MOST_TURNED = 10  # each costs a pass over all pairs and rows in the covariance
_LEAST_VARIANCE = 1e-7


def solve_by_pairs(
    search: Callable[[Space], Solution], criterion: Criterion, space: Space, ranks: Ranks
) -> Solution:
    """Search with no regard to the matrix as a whole, and then adjust it if it needs that."""
    if not (space.template.has_parameter_per_pair and (space.free & ~space.is_shape).any()):
        return search(space)
    found = search(_of_pairs(space, space.fixed))
    step = _Step(space, ranks, found.params)
    if not step.is_needed:
        return found
    if not space.free[~space.is_shape].all():
        # The eigenvectors must be those of the data, whatever the fixed correlations say.
        shapes = set(compress(space.names, space.is_shape))
        found = search(_of_pairs(space, {k: v for k, v in space.fixed.items() if k in shapes}))
        step = _Step(space, ranks, found.params)
    with np.errstate(all="ignore"):
        value = criterion.value(space.template.with_params(step.params))
    return found._replace(
        params=step.params,
        value=value,
        at_bound=found.at_bound & space.free,
        unadjusted=found.params,
    )


def with_adjustment(criterion: Criterion, ranks: Ranks, solution: Solution) -> Criterion:
    """The criterion whose linearization gives the covariance of ``solution``."""
    if solution.unadjusted is None:
        return criterion
    return _Adjusted(criterion, ranks, solution.unadjusted)


def _of_pairs(space: Space, fixed: dict[str, float]) -> Space:
    return Space(cast(Family, _Pairs(space.template)), fixed)


class _Pairs:
    """A family for a loss that sees only pairs, which are copulas even where the whole is none."""

    def __init__(self, family: Family) -> None:
        self._family = family

    def __getattr__(self, name: str) -> Any:
        return getattr(self._family, name)

    def with_params(self, params: Floats) -> _Pairs:
        return _Pairs(self._family.with_params(params))

    def is_proper(self) -> bool:
        return True


class _Step:
    """The adjustment of the parameters ``unadjusted``, and its derivative."""

    def __init__(self, space: Space, ranks: Ranks, unadjusted: Floats) -> None:
        self.space, self.ranks, self.is_rho = space, ranks, ~space.is_shape
        self.copula = cast(Elliptical, space.template.with_params(unadjusted))
        self.pairs = self.copula.layout.pairs
        self.values, self.vectors = np.linalg.eigh(self.copula.corr)

    @property
    def is_needed(self) -> bool:
        if self.values[0] >= _SMALL:
            return False
        wanted = _TOLERATED_SHARE * self._variances(self._first_look)
        return bool(np.any(self.values < np.minimum(_SMALL, wanted)))

    @cached_property
    def params(self) -> Floats:
        matrix = self._correlations if self._held is None else self._held.matrix
        params = self.copula.params
        params[self.is_rho] = matrix[self.pairs]
        return np.where(self.space.free, params, self.space.base)

    def moves(self, unadjusted: Floats) -> Floats:
        """How far each row moves the parameters, from how far it moves the unadjusted ones.

        In the basis of the eigenvectors, to first order, an entry of the matrix moves with the
        scores if they gave it, and as before if not.
        """
        (first, second), vectors, scores = self.pairs, self.vectors, self._second_look
        by_rho, by_shape = unadjusted[self.is_rho], unadjusted[~self.is_rho]
        products = vectors[first] * vectors[second]
        change = scores.variance_moves() + self._variances_by_shape() @ by_shape
        change = (change - 2 * products.T @ by_rho) * self._is_measured[:, None]
        by_pair, by_column = by_rho + products @ change, vectors**2 @ change
        for k in self._turned:
            spread = self._times(vectors[:, k])
            change = scores.covariance_moves(k) - vectors.T @ (spread @ by_rho)
            change = vectors[:, k + 1 :] @ change[k + 1 :]
            by_pair += spread.T @ change
            by_column += 2 * vectors[:, k, None] * change
        diagonal, rho = self._scatter.diagonal(), self._correlations[self.pairs]
        by_column /= diagonal[:, None]
        by_pair /= np.sqrt(diagonal[first] * diagonal[second])[:, None]
        by_pair -= rho[:, None] / 2 * (by_column[first] + by_column[second])
        return np.vstack([by_pair if self._held is None else self._held.moves(by_pair), by_shape])

    def _times(self, vector: Floats) -> Matrix:
        """The map from the pairs of a symmetric matrix to its product with ``vector``."""
        (first, second), places = self.pairs, np.tile(np.arange(self.pairs[0].size), 2)
        return sparse.csr_array((vector[np.r_[second, first]], (np.r_[first, second], places)))

    def _look(self, copula: Family, directions: Floats) -> ScoreVariances:
        inverse_df = cast(Elliptical, copula).inverse_df
        return ScoreVariances(self.ranks, self._points, inverse_df, directions)

    @cached_property
    def _points(self) -> Points:
        return average_rank_points(self.ranks)

    @cached_property
    def _first_look(self) -> ScoreVariances:
        return self._look(self.copula, self.vectors)

    @cached_property
    def _second_look(self) -> ScoreVariances:
        return self._look(self.copula, self._directions)

    @cached_property
    def _lost(self) -> Floats:
        return variance_lost_to_ties(self.ranks) @ self.vectors**2

    @cached_property
    def _slack(self) -> Floats:
        """How far ties can have moved each variance of the scores; the pairs have no such bias."""
        return self._lost * np.maximum(self._first_look.variances, 1.0)

    @cached_property
    def _is_measured(self) -> Booleans:
        return self._slack < _MOST_SLACK * self._first_look.variances

    @cached_property
    def _turned(self) -> Integers:
        return np.flatnonzero(self._is_measured & (self.values < _SMALL))[:_MOST_TURNED]

    @cached_property
    def _directions(self) -> Floats:
        """The eigenvectors, with the smallest turned until larger ones do not leak into them."""
        scores, directions = self._first_look, self.vectors.copy()
        for k in self._turned:
            slopes = scores.covariances(k) / scores.variances
            directions[:, k] -= self.vectors[:, k + 1 :] @ slopes[k + 1 :]
        return directions

    def _variances(self, scores: ScoreVariances) -> Floats:
        shown = scores.variances
        # Where ties hide a variance, it is not taken to be less than its own sampling error.
        least = np.sqrt(2 / self.ranks.total) * np.maximum(shown, self._lost)
        nearest = self.values.clip(shown - self._slack, shown + self._slack)
        return np.maximum(nearest, np.maximum(least, _LEAST_VARIANCE))

    def _variances_by_shape(self) -> Floats:
        places = np.flatnonzero(~self.is_rho)
        slopes, params = np.zeros((self.values.size, places.size)), self.copula.params
        for column, place in enumerate(places):
            below, above = self.space.neighbours(params, np.arange(params.size) == place, False)
            if step := above.params[place] - below.params[place]:
                low, high = (self._look(each, self._directions) for each in (below, above))
                slopes[:, column] = (high.variances - low.variances) / step
        return slopes

    @cached_property
    def _scatter(self) -> Floats:
        back = np.linalg.inv(self._directions)
        return (back.T * self._variances(self._second_look)) @ back

    @cached_property
    def _correlations(self) -> Floats:
        sizes = np.sqrt(self._scatter.diagonal())
        return self._scatter / np.outer(sizes, sizes)

    @cached_property
    def _held(self) -> HeldEntries | None:
        fixed, given = ~self.space.free[self.is_rho], self.space.base[self.is_rho]
        if not fixed.any():
            return None
        return HeldEntries(self._correlations, fixed, self.copula.layout.matrix(given))


class _Adjusted(Criterion):
    """A criterion whose rows act on the estimate through the adjustment too."""

    def __init__(self, criterion: Criterion, ranks: Ranks, unadjusted: Floats) -> None:
        self.criterion, self.ranks, self.unadjusted = criterion, ranks, unadjusted
        self.nobs, self.width, self.is_tame = criterion.nobs, criterion.width, criterion.is_tame

    def value(self, copula: Family) -> float:
        return self.criterion.value(copula)

    def slope(self, copula: Family) -> Slope:
        return self.criterion.slope(copula)

    def thinned(self, size: int) -> Criterion:
        return self.criterion.thinned(size)

    def linearize(self, space: Space, params: Floats, estimated: Booleans) -> Linearization:
        before = self.unadjusted
        is_inside = (space.least < before) & (before < space.most)
        moved = np.where(space.is_shape, estimated, is_inside)  # each pair moves all the others
        hessian, effects = self.criterion.linearize(_of_pairs(space, {}), before, moved)
        solve, moves = solver_for(hessian), np.zeros((params.size, self.nobs))
        moves[moved] = -solve(effects - effects.mean(axis=1, keepdims=True)) if solve else np.nan
        moves = _Step(space, self.ranks, before).moves(moves)
        hessian = restricted(hessian, estimated[moved])
        return Linearization(hessian, -(hessian @ moves[estimated]))
