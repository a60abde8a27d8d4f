"""A logarithmic score of a fit that neither outliers nor ties mislead."""

from __future__ import annotations

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks
from mcde.estimation._likelihood import NOTABLE_BIAS, bias_of_ties, has_heavy_ties
from mcde.estimation._limits import check_box_work
from mcde.estimation._places import places_of
from mcde.estimation._problem import Problem
from mcde.estimation._sample import Sample
from mcde.estimation._solver import DEFAULT_MAXITER, Solution
from mcde.reweighting._estimator import MixtureLikelihood, Reweighted, reweighted
from mcde.reweighting._mixture import best_background, log_mixed
from mcde.reweighting._procedure import Procedure
from mcde.selection._candidates import Candidate


def scored_problem(candidate: Candidate, sample: Sample) -> Problem:
    """The estimator that does best by the score, so that families are judged and not their fits."""
    family = candidate.problem(sample).family  # first, so that bad options are refused
    estimator = MixtureLikelihood()
    if _needs_boxes(sample.ranks):
        check_box_work(family, sample.size)
        estimator = estimator.on_boxes(family.dim)
    return candidate.problem_under(sample, estimator)


def gross_outliers(sample: Sample, structure: str) -> Booleans:
    """The rows that a screened and reweighted t copula sets aside, or else the screen alone.

    A cluster of them shifts the ranks of all the others, which no bounded score undoes. The t
    family excuses the most rows, and one verdict for all candidates keeps their scores comparable.
    """
    estimator = Reweighted(screen=True)
    try:
        problem = reweighted(Problem.pose(sample, estimator, family="t", structure=structure), True)
        kept = problem.estimator.rows_used(problem)
    except ValueError:
        kept = None
    return estimator.barred(sample) if kept is None else ~kept


def held_out_scores(problem: Problem, training: list[Sample], labels: Integers) -> Floats:
    """For each row, -2 log((1 - a) c + a), with c and a fitted to the other folds."""
    start, scores = _confirmed(problem.solve()), np.empty(problem.nobs)
    procedure = Procedure(problem.space, "ties" in problem.options, DEFAULT_MAXITER)
    places = places_of(problem.ranks, procedure.boxes)
    for fold, sample in enumerate(training):
        other, held_out = problem.on(sample), labels == fold
        solution = start
        if problem.space.free.any():
            solution = procedure.refit(other.ranks, start.minimum, final=not procedure.by_pairs)
        params = _confirmed(solution if solution.converged else other.solve()).params
        with np.errstate(all="ignore"):
            logs = places.lines(problem.family.with_params(params))
            share = best_background(logs[:, ~held_out], sample.ranks.weights)
            # The floor bounds the harm of one row, even if the other folds hold none like it.
            mixed = log_mixed(logs[:, held_out], max(share, 1 / sample.effective_size))
        scores[held_out] = -2 * mixed.sum(axis=0)
    if not np.isfinite(scores).all():
        raise ValueError("Its density is not finite at every row.")
    return scores


def _needs_boxes(ranks: Ranks) -> bool:
    return has_heavy_ties(ranks) and (ranks.dim == 2 or bias_of_ties(ranks) >= NOTABLE_BIAS)


def _confirmed(solution: Solution) -> Solution:
    if not solution.converged:
        raise ValueError(f"The solver did not confirm a minimum: {solution.trouble}.")
    return solution
