"""Parameters that the data cannot identify, because other values of them fit just as well.

A loss can have a sharp minimum even so. On a coarse table, ranks over n + 1 and densities at
average ranks both tell apart copulas that give the very same table. So the table itself is asked.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from mcde._types import Booleans, Floats
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Criterion
from mcde.estimation._linear import Matrix, restricted, solver_for
from mcde.estimation._problem import Problem
from mcde.estimation._sample import Sample
from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde.families._points import Points

_MOST_CELLS = 36  # of a coarse table
_FLAT = 1e-10  # a curvature that is this share of the others is rounding
_LEAST_INFORMATION = 1e-6


def unidentified(
    problem: Problem, params: Floats, by_any_loss: bool = False, kept: Booleans | None = None
) -> Booleans:
    """The free parameters that a flat ridge through ``params`` moves.

    ``kept`` are the rows of the loss, for an estimator that would take long to find them again.
    """
    space, sample = problem.space, problem.sample
    found = np.zeros_like(space.free)
    if moot := list(problem.family.with_params(params).moot):
        found[moot] = space.free[moot]
        return found
    if not isinstance(sample, Sample) or not found.size:
        return found
    if sample.ranks.low is not sample.ranks.high:
        sees_empty_cells = by_any_loss or problem.estimator.sees_empty_cells
        with np.errstate(all="ignore"):
            found |= _hidden_by_table(problem, params, sees_empty_cells)
    if sum(not kind.is_shape for kind in space.kinds) > 1:
        with np.errstate(all="ignore"):
            criterion = problem.criterion if kept is None else problem.criterion_on(kept)
            found |= _hidden_by_loss(criterion, space, params)
    return found


def _hidden_by_table(problem: Problem, params: Floats, sees_empty_cells: bool) -> Booleans:
    """By the information in the counts of cells, which no estimator can exceed."""
    space, margins, copula = problem.space, problem.margins, problem.family.with_params(params)
    levels = [int(np.count_nonzero(np.bincount(high))) for high in margins.ranks.high]
    is_coarse = np.array([math.prod(levels[j] for j in c) <= _MOST_CELLS for c in margins.columns])
    if not is_coarse.any():
        return np.zeros_like(space.free)
    pairs = copula.bivariate_margins() if margins.by_pairs else None
    sources = np.arange(params.size)[None] if pairs is None else pairs.sources
    # A unit is the whole range of the search, so an information under 1 rules out none of it.
    units = space.slopes(params) * (space.upper - space.lower)
    blocks = np.zeros((*sources.shape, sources.shape[1]))
    for i in np.flatnonzero(is_coarse).tolist():
        member, slopes = (copula, 1.0) if pairs is None else (pairs.pair(i), pairs.slopes[i])
        scales = slopes * units[sources[i]]
        block = _information(member, margins.ranks_of(i), sees_empty_cells)
        blocks[i] = block * np.outer(scales, scales)
    rows, columns = np.broadcast_arrays(sources[:, :, None], sources[:, None, :])
    information = sparse.csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())))
    doubtful = space.free.copy()
    doubtful[sources[~is_coarse]] = False
    return _on_ridges(information, space, doubtful)


def _information(copula: Family, ranks: Ranks, sees_empty_cells: bool) -> Floats:
    """The Fisher information of the counts at the corners of a table, given its margins."""
    cuts, places = zip(*(np.unique(high, return_inverse=True) for high in ranks.high), strict=True)
    shape = tuple(map(len, cuts))
    corners = np.indices(shape).reshape(ranks.dim, -1)
    u = ranks.weight_up_to(np.array([each[at] for each, at in zip(cuts, corners, strict=True)]))
    u = u / u.max(axis=1, keepdims=True)
    log_cdf, gradient, _ = copula.log_cdf(Points(u), gradient=True)
    is_margin, cdf = (u < 1).sum(axis=0) < 2, np.exp(log_cdf)
    slopes = np.where(is_margin | (cdf == 0), 0.0, cdf * gradient)
    is_seen = is_margin | sees_empty_cells
    is_seen[np.ravel_multi_index(places, shape)] = True
    below = (corners[:, None, :] <= corners[:, :, None]).all(axis=0).astype(float)
    # A cell that would hold less than a row tells no more than one row does.
    chances = np.maximum(np.linalg.solve(below, cdf), 1 / ranks.total)
    below, slopes = below[is_seen], slopes[:, is_seen]
    return ranks.total * slopes @ np.linalg.solve((below * chances) @ below.T, slopes.T)


def _hidden_by_loss(criterion: Criterion, space: Space, params: Floats) -> Booleans:
    """Where several parameters govern the dependence, some may do the work of others."""
    curvature = criterion.slope(space.template.with_params(params)).curvature
    units = space.slopes(params) * (space.upper - space.lower)
    curvature = curvature * np.outer(units, units)
    information = curvature / (_FLAT * curvature.diagonal().max())
    return _on_ridges(information, space, space.free)


def _on_ridges(information: Matrix, space: Space, doubtful: Booleans) -> Booleans:
    """Those of the ``doubtful`` parameters whose values the information leaves open."""
    found, own = np.zeros_like(doubtful), information.diagonal()[doubtful]
    if not doubtful.any():
        return found
    least = sparse.diags_array(_LEAST_INFORMATION + 1e-13 * own)
    solve = solver_for(restricted(information, doubtful) + least)
    is_open = own < 1
    # Parameters of one kind belong to different pairs, so a ridge moves one that pairs share.
    is_shared = space.spread(lambda kind: len(kind.names) == 1)[doubtful]
    for place in np.flatnonzero(is_shared):
        covariances = solve(1.0 * (np.arange(own.size) == place)) if solve else own * 0
        if covariances[place] > 1:
            is_open |= covariances**2 / covariances[place] * own > 1  # it doubles their variance
    found[doubtful] = is_open
    return found
