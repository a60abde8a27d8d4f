"""Reasons to doubt a fit, each with its cause and its remedy."""

import math

import numpy as np

from mcde._warnings import BoundaryWarning, ConvergenceWarning, Finding, SmallSampleWarning
from mcde.estimation._fit import Fit
from mcde.estimation._limits import STRUCTURES_ADVICE
from mcde.estimation._problem import Problem

FEW_ROWS = 30
_ROWS_PER_COLUMN = 5


def diagnose(fit: Fit) -> list[Finding]:
    problem, solution, findings = fit.problem, fit.solution, list(fit.problem.sample.findings)
    if solution.trouble:
        message = f"The solver did not confirm a global minimum: {solution.trouble}."
        findings.append(Finding(message, ConvergenceWarning))
    findings += [Finding(message, BoundaryWarning) for message in _bounds(fit)]
    if problem.family.has_parameter_per_pair and problem.nobs < _ROWS_PER_COLUMN * problem.dim:
        message = (
            f"{math.comb(problem.dim, 2):,} correlations are more than {problem.nobs} rows "
            f"can support well, and their standard errors are unreliable. Use {STRUCTURES_ADVICE}."
        )
        findings.append(Finding(message, SmallSampleWarning))
    elif problem.nobs < _least_rows(problem):
        message = (
            f"With {problem.nobs} rows the estimate is biased and its interval can be too short. "
            f"Use at least {_least_rows(problem)} rows for inference."
        )
        findings.append(Finding(message, SmallSampleWarning))
    return findings


def _least_rows(problem: Problem) -> int:
    """More columns shrink the standard error but not the bias that ranking brings."""
    if problem.dim == 2 or not problem.estimator.has_rank_bias(problem.family):
        return FEW_ROWS
    return 25 * min(problem.dim, 5)


def _bounds(fit: Fit) -> list[str]:
    space, solution, messages = fit.space, fit.solution, []
    flagged = solution.at_bound
    if solution.singular:
        flagged = flagged & space.is_shape
        messages.append(
            "The best correlation matrix lies at the bound where it turns singular, so the "
            "correlations get no standard errors: there are more of them than the data can "
            f"support. Use {STRUCTURES_ADVICE}, or drop columns that others nearly determine."
        )
    places = np.flatnonzero(flagged)
    for i in places[:5]:
        value, more = solution.params[i], places.size - 5 if i == places[:5][-1] else 0
        messages.append(
            f"{space.names[i]} is at its bound, {value:.7g}, so it gets no standard error or "
            f"interval. {_advice(fit, int(i))}"
            + f" {more} more parameters are at a bound."
            * (more > 0)
        )
    return messages


def _advice(fit: Fit, place: int) -> str:
    problem, is_upper = fit.problem, bool(fit.params[place] >= fit.space.most[place])
    if advice := fit.plain.advice_at_bound(place, is_upper):
        return advice
    other = "rotation=0 or 180" if problem.rotation in (90, 270) else "rotation=90 or 270"
    if problem.dim > 2:
        other = "a rotation, negate the columns that oppose the others"
    return (
        "That is independence: the data show none of the positive dependence that this family "
        f"describes. For negative dependence, try {other}, or the Gaussian family."
    )
