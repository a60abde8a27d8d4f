"""What cannot be reweighted, and reasons to doubt a reweighted fit."""

from __future__ import annotations

from mcde._warnings import ContaminationWarning, Finding, TiesWarning
from mcde.empirical._ranks import with_ties_of
from mcde.estimation._likelihood_criterion import LikelihoodCriterion, average_rank_points
from mcde.estimation._limits import MOST_JOINT_COLUMNS, STRUCTURES_ADVICE
from mcde.estimation._problem import Problem
from mcde.estimation._solver import DEFAULT_MAXITER, Solution, solve
from mcde.estimation._verdicts import Rows
from mcde.reweighting._procedure import reweighted_fit
from mcde.reweighting._ties import ties_matter

_LEAST_ROWS = 20
_LEAST_ROWS_PER_COLUMN = 10  # with fewer, an unstructured fit flags many clean rows
_MOST_CONTAMINATION = 0.25
_COARSE_TIES = 0.25  # under four levels, the MCDE does better even with outliers
_TRIAL_ROWS, _MOST_TRIALS = 400, 4  # a small table needs several trials to show what ties can do

_ALL_ROWS = "MCDE with quadrants='all' on all the rows, without reweighting"


def check_reweighting(problem: Problem) -> None:
    unstructured = problem.family.has_parameter_per_pair
    if unstructured and problem.dim > MOST_JOINT_COLUMNS:
        raise ValueError(
            f"reweight fits an unstructured matrix jointly, for up to {MOST_JOINT_COLUMNS} "
            f"columns; got {problem.dim}. Use {STRUCTURES_ADVICE}."
        )
    least = max(_LEAST_ROWS, _LEAST_ROWS_PER_COLUMN * problem.dim * unstructured)
    if problem.nobs < least:
        raise ValueError(
            f"reweight needs at least {least} rows to tell outliers from the rest; got "
            f"{problem.nobs}. Use more rows" + f", or {STRUCTURES_ADVICE}" * unstructured + "."
        )


def diagnose_rows(problem: Problem, solution: Solution, rows: Rows) -> list[Finding]:
    """The MCDE cures the bias of ties but not that of outliers, so the advice weighs the two."""
    findings, is_excessive = [], rows.contamination > _MOST_CONTAMINATION
    kept = problem.ranks.take(rows.kept)
    has_ties = ties_matter(kept, problem.space, solution.params)
    blames_ties = has_ties and (is_excessive or _ties_explain(problem, rows.contamination))
    if is_excessive:
        message = (
            f"reweight takes {rows.contamination:.0%} of the rows for contamination, and is "
            f"unreliable above {_MOST_CONTAMINATION:.0%}. {_cause_of_excess(problem, blames_ties)}"
        )
        findings.append(Finding(message, ContaminationWarning))
    if has_ties:
        chances = kept.tie_probability()
        ties = (
            f"in column {problem.sample.names[chances.argmax()]!r}, {chances.max():.1%} of the "
            "pairs of rows are equal"
        )
        if blames_ties:
            message = (
                f"Ties bias this fit: {ties}. reweight rests on the density, so it can then also "
                f"flag clean rows. Use {_ALL_ROWS}. It stays consistent under ties, but resists "
                "outliers little, so first remove any rows that you know to be bad."
            )
        else:
            message = (
                f"Ties may bias this fit: {ties}. But it takes {rows.contamination:.1%} of the "
                "rows for contamination, more than the ties explain, and those rows would bias a "
                "fit without reweighting. Keep this fit, and take its intervals as approximate. "
                "If the values were rounded, fit the unrounded ones."
            )
        findings.append(Finding(message, TiesWarning))
    return findings


def _cause_of_excess(problem: Problem, blames_ties: bool) -> str:
    if blames_ties:
        return f"Ties can cause that: use {_ALL_ROWS}."
    if problem.dim > 2 and not problem.family.has_parameter_per_pair:
        return (
            "The pairs of columns may differ more than this model allows: use family='gaussian' "
            "or 't', with an unstructured matrix."
        )
    return (
        "Do not rely on this fit or its flags. Remove the rows that you know to be bad, or split "
        "the table if it holds separate groups, and fit again without reweighting."
    )


def _ties_explain(problem: Problem, contamination: float) -> bool:
    """Whether reweighting finds half as much contamination in clean samples with these ties."""
    ranks, space = problem.ranks, problem.space
    if not contamination or ranks.tie_probability().max() > _COARSE_TIES:
        return True
    # Not the reweighted estimate: ties can drive that to where they look harmless.
    criterion = LikelihoodCriterion(ranks, average_rank_points(ranks))
    start = space.template.rough_estimate(criterion.points)
    plain = solve(criterion, space, start, costly=True, maxiter=DEFAULT_MAXITER)
    copula = space.template.with_params(plain.params)
    for seed in range(min(1 + _TRIAL_ROWS // ranks.size, _MOST_TRIALS)):
        trial = with_ties_of(ranks.pattern(), copula.draws(ranks.size, seed))
        if reweighted_fit(trial, space, DEFAULT_MAXITER)[1].contamination > contamination / 2:
            return True
    return False
