"""A tight cluster in a corner, which passes for dependence as long as it is fitted."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._problem import Problem
from mcde.estimation._solver import Solution
from mcde.estimation._verdicts import Rows
from mcde.reweighting._corners import Corner, crowded_corners, reference_draws
from mcde.reweighting._procedure import Procedure
from mcde.reweighting._rivals import Rival, best_rival

CONVINCING = 10.0  # a log-likelihood ratio, high enough for a search over many boxes
_MOST_TRIED, _MOST_CLUSTERS = 3, 4
_GRID = 7
_ISOLATED, _CONTRARY = 0.9, 0.7
_FORMLESS = 3.0  # standard errors
_LARGEST_SET_ASIDE = 0.22


class Cluster(NamedTuple):
    corner: Corner
    excess: int  # how many of its rows the copula of the others does not expect
    lean: float  # the chance of its box under that copula, over that under independence
    params: Floats  # of that copula
    gain: float  # in log-likelihood, from taking it as a block of its own
    is_formless: bool  # its rows show no dependence among themselves, as a real tail would
    is_tied: bool  # most of its rows repeat another, as real zeros or top ratings do

    def is_tail_of(self, rival: Rival | None) -> bool:
        """Whether another family explains its rows nearly as well."""
        return rival is not None and rival.gain >= self.gain - CONVINCING

    def is_set_aside(self, screen: bool) -> bool:
        """One that agrees with the dependence must stand alone, with nothing real to explain it."""
        is_plain_error = self.corner.purity >= _ISOLATED and self.is_formless and not self.is_tied
        is_wrong = self.lean < _CONTRARY or (screen and is_plain_error)
        return is_wrong and self.corner.share <= _LARGEST_SET_ASIDE


def run_without_clusters(
    procedure: Procedure, problem: Problem, barred: Booleans, screen: bool
) -> tuple[Solution, Rows]:
    """The procedure, again without each cluster that it should not have kept.

    Under ties, one that contradicts the dependence can hide in a large cell. One that agrees with
    it is set aside on request only.
    """
    ranks = problem.ranks
    solution, rows = procedure.run(ranks, barred)
    clustered, belonging = np.zeros_like(barred), np.ones(ranks.size)
    for _ in range(_MOST_CLUSTERS if screen or procedure.boxes else 0):
        kept = np.flatnonzero(rows.kept)
        found = find_cluster(procedure, ranks.take(kept), solution.params)
        if found is None or not found.is_set_aside(screen):
            break
        if found.lean >= _CONTRARY and found.is_tail_of(
            best_rival(problem, procedure, solution.params, rows)
        ):
            break
        members = kept[found.corner.rows]
        clustered[members[: found.excess]] = True
        if found.is_tied:  # which of the equal rows stay is arbitrary, so all get one verdict
            belonging[members] = 1 - found.excess / members.size
        solution, rows = procedure.run(ranks, barred | clustered)
    if not clustered.any():
        return solution, rows
    weights = np.where(belonging < 1, belonging, rows.weights)
    return solution, rows._replace(weights=weights, clustered=clustered | (belonging < 1))


def find_cluster(procedure: Procedure, ranks: Ranks, params: Floats) -> Cluster | None:
    """One whose rows are much likelier as a block of their own than as part of this fit."""
    copula, ranks = procedure.space.template.with_params(params), ranks._replace(uniform=None)
    with np.errstate(all="ignore"):
        for corner in crowded_corners(copula, ranks)[:_MOST_TRIED]:
            found = _examined(procedure, ranks, params, corner)
            if found is not None and 2 * found.excess > corner.rows.size:
                return found
    return None


def _examined(procedure: Procedure, ranks: Ranks, params: Floats, corner: Corner) -> Cluster | None:
    member = procedure.space.template.with_params
    with_all = procedure.fit_of(ranks, member(params))

    def without_box(box: Corner) -> Ranks:
        return ranks.take(np.delete(np.arange(ranks.size), box.rows))

    def gain(box: Corner, params: Floats) -> float:
        of_others = (1 - box.share) * procedure.fit_of(without_box(box), member(params))
        return ranks.total * (box.gain() + of_others - with_all)

    if not gain(corner, params) > -CONVINCING:
        return None
    # The most crowded box can reach beyond the cluster, into a real tail.
    corner = corner.of_size(_best(corner.sizes, lambda size: gain(corner.of_size(size), params)))
    without = procedure.refit(without_box(corner), params).params
    if not (gained := gain(corner, without)) > CONVINCING:
        return None
    draws = reference_draws(member(without))
    reached = np.cumsum(times(np.ones(ranks.size), ranks.weights)[corner.rows])
    excess = int(np.sum(reached <= (corner.share - corner.expected(draws)) * ranks.total + 0.5))
    lean = corner.chance(draws, corner.sides) / corner.sides.prod()
    inside = Ranks.of(ranks.flipped(corner.is_upper).high[:, corner.rows])
    is_tied = 2 * np.unique(inside.high, axis=1).shape[1] < inside.size
    return Cluster(corner, excess, lean, without, gained, _is_formless(inside.average), is_tied)


def _best(sizes: Integers, merit: Callable[[int], float]) -> int:
    """By ever finer grids."""
    merit = cache(merit)
    while True:
        grid = np.unique(np.linspace(0, sizes.size - 1, _GRID).round().astype(int))
        best = int(np.argmax([merit(int(size)) for size in sizes[grid]]))
        if grid.size == sizes.size:
            return int(sizes[best])
        sizes = sizes[grid[max(best - 1, 0)] : grid[min(best + 1, grid.size - 1)] + 1]


def _is_formless(ranks: Floats | Integers) -> bool:
    """Whether the mean rank correlation of the pairs of columns is within chance of 0."""
    dim, size = ranks.shape
    centred = ranks - ranks.mean(axis=1, keepdims=True)
    scaled = centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-300)
    total = (scaled @ scaled.T)[np.triu_indices(dim, 1)].sum()
    return bool(total * np.sqrt(2 * (size - 1) / (dim * (dim - 1))) < _FORMLESS)
