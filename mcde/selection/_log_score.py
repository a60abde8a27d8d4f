"""A logarithmic score of a fit that neither outliers nor ties mislead."""

from __future__ import annotations

from itertools import combinations, product

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks
from mcde.estimation._likelihood import HEAVY_TIES
from mcde.estimation._likelihood_criterion import average_rank_points
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Problem
from mcde.estimation._sample import Sample
from mcde.estimation._solver import Solution, refine
from mcde.families._family import Family
from mcde.reweighting._diagnosis import check_reweighting
from mcde.reweighting._estimator import MixtureLikelihood, Reweighted
from mcde.reweighting._mixture import best_background
from mcde.selection._candidates import Candidate


def scored_problem(candidate: Candidate, sample: Sample) -> Problem:
    """The estimator that does best by the score, so that families are judged and not their fits.

    Under heavy ties that estimator is biased, and the MCDE takes its place.
    """
    problem = candidate.problem(sample)  # first, so that bad options are refused in either case
    if _has_heavy_ties(sample.ranks):
        estimator = problem.estimator
        assert isinstance(estimator, MinimumDivergence)
        is_flat = estimator.flatness(problem)
        return problem.under(estimator.on_all_quadrants()) if is_flat else problem
    return candidate.joint_problem(sample, MixtureLikelihood())


def gross_outliers(sample: Sample, structure: str) -> Booleans:
    """The rows that a reweighted t copula gives no weight; none where it cannot be fitted.

    A cluster of them shifts the ranks of all the others, which no bounded score undoes. The t
    family excuses the most rows, and one verdict for all candidates keeps their scores comparable.
    """
    none = np.zeros(sample.size, dtype=bool)
    if _has_heavy_ties(sample.ranks):
        return none
    estimator = Reweighted()
    problem = Problem.pose(sample, estimator, family="t", structure=structure)
    try:
        check_reweighting(problem)
        kept = estimator.rows_used(problem)
    except ValueError:
        return none
    return ~kept


def held_out_scores(problem: Problem, training: list[Sample], labels: Integers) -> Floats:
    """For each row, -2 log((1 - a) c + a), with c and a fitted to the other folds."""
    start, scores = _confirmed(problem.solve()), np.empty(problem.nobs)
    for fold, sample in enumerate(training):
        other, held_out = problem.on(sample), labels == fold
        solution = start
        if problem.space.free.any():
            solution = refine(other.criterion, problem.space, start.params)
        params = _confirmed(solution if solution.converged else other.solve()).params
        with np.errstate(all="ignore"):
            logs = log_densities(problem.family.with_params(params), problem.ranks)
            # The floor bounds the harm of one row, even if the other folds hold none like it.
            share = max(best_background(logs[:, ~held_out].ravel()), 1 / sample.size)
            mixed = np.logaddexp(np.log1p(-share) + logs[:, held_out], np.log(share))
        scores[held_out] = -2 * mixed.sum(axis=0)
    if not np.isfinite(scores).all():
        raise ValueError("Its density is not finite at every row.")
    return scores


def log_densities(copula: Family, ranks: Ranks) -> Floats:
    """One line for all columns together; under heavy ties, one for each pair of columns."""
    if not _has_heavy_ties(ranks):
        return copula.log_pdf(average_rank_points(ranks)).value[None]
    margins, pairs = copula.bivariate_margins(), map(list, combinations(range(ranks.dim), 2))
    return np.array([_over_ties(margins.pair(i), ranks.margin(at)) for i, at in enumerate(pairs)])


def _over_ties(copula: Family, ranks: Ranks) -> Floats:
    """A tied row gets the mean density over the rectangle of ranks that it could have."""
    logs = copula.log_pdf(average_rank_points(ranks)).value
    tied = (ranks.high > ranks.low).any(axis=0)
    if not tied.any():
        return logs
    cells, places = np.unique(
        np.vstack([ranks.low[:, tied] - 1, ranks.high[:, tied]]), axis=1, return_inverse=True
    )
    edges = cells.reshape(2, 2, -1) / ranks.size
    mass = sum(
        (-1) ** (i + j) * np.exp(copula.log_cdf_on_cube(np.array([edges[i, 0], edges[j, 1]])).value)
        for i, j in product((0, 1), repeat=2)
    )
    area = (edges[1] - edges[0]).prod(axis=0)
    logs[tied] = np.log(np.maximum(mass, 0.0) / area)[places.ravel()]
    return logs


def _has_heavy_ties(ranks: Ranks) -> bool:
    return bool(ranks.tie_probability().max() > HEAVY_TIES)


def _confirmed(solution: Solution) -> Solution:
    if not solution.converged:
        raise ValueError(f"The solver did not confirm a minimum: {solution.trouble}.")
    return solution
