"""Reasons to doubt a fit, each with its cause and its remedy."""

import math

import numpy as np

from mcde._types import Booleans
from mcde._warnings import (
    BoundaryWarning,
    ConvergenceWarning,
    CovarianceWarning,
    Finding,
    SmallSampleWarning,
)
from mcde.estimation._fit import Fit
from mcde.estimation._identification import unidentified
from mcde.estimation._limits import STRUCTURES_ADVICE
from mcde.estimation._problem import Problem
from mcde.estimation._strong_dependence import strong_dependence

FEW_ROWS = 30
HEAVY_TIES = 0.03  # the chance that two rows of a column are equal
_ROWS_PER_COLUMN = 5
_MOST_ERROR_ON_RIDGE = 0.4  # in the solver's coordinates; from validation.calibration.pairs


def diagnose(fit: Fit) -> list[Finding]:
    problem, solution, findings = fit.problem, fit.solution, list(fit.problem.sample.findings)
    if solution.trouble:
        message = f"The solver did not confirm a global minimum: {solution.trouble}."
        findings.append(Finding(message, ConvergenceWarning))
    findings += [Finding(message, BoundaryWarning) for message in _bounds(fit)]
    findings += _unidentified(fit) or _barely_identified(fit)
    rows = problem.effective_rows
    if problem.family.has_parameter_per_pair and rows < _ROWS_PER_COLUMN * problem.dim:
        message = (
            f"{math.comb(problem.dim, 2):,} correlations are more than {problem.rows_label} "
            f"can support well, and their standard errors are unreliable. Use {STRUCTURES_ADVICE}."
        )
        findings.append(Finding(message, SmallSampleWarning))
    elif rows < _least_rows(problem) and fit.params.size:
        message = (
            f"With {problem.rows_label} the estimate is biased and its interval can be too short. "
            f"Use at least {_least_rows(problem)} rows for inference."
        )
        findings.append(Finding(message, SmallSampleWarning))
    return findings + strong_dependence(fit, HEAVY_TIES)


def _least_rows(problem: Problem) -> int:
    """More columns shrink the standard error but not the bias that ranking brings."""
    if problem.dim == 2 or not problem.estimator.has_rank_bias(problem.family):
        return FEW_ROWS
    return 25 * min(problem.dim, 5)


def _on_ridge(fit: Fit) -> Booleans:
    """An end of a ridge says nothing of the data, but the bound of a lone parameter does."""
    if fit.plain.moot:
        return fit.unidentified & _is_moot(fit)
    return fit.unidentified & ~(fit.solution.at_bound & (fit.space.free.sum() == 1))


def _is_moot(fit: Fit) -> Booleans:
    return np.isin(np.arange(fit.params.size), fit.plain.moot)


def _unidentified(fit: Fit) -> list[Finding]:
    space, places = fit.space, np.flatnonzero(_on_ridge(fit))
    if not places.size:
        return []
    names = [space.names[i] for i in places[:5]]
    if places.size > 5:
        names = [*names[:3], f"{places.size - 4} more", space.names[places[-1]]]
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    if fit.plain.moot:
        remedy = "At independence the values shown mean nothing. Use family='independence'."
    elif not unidentified(fit.problem, fit.params, by_any_loss=True).any():
        remedy = "The paper's form overlooks the empty cells of a table: use quadrants='all'."
    elif space.free.sum() == 1:
        remedy = "Use more rows, or columns with more distinct values."
    else:
        remedy = (
            f"Fix one, as in fixed={{{names[-1]!r}: ...}}, or use a family with fewer parameters."
        )
    message = (
        f"{listed} {'are' if places.size > 1 else 'is'} not identified: quite different values "
        f"fit these data equally well, so there is no standard error, test or interval. {remedy}"
    )
    return [Finding(message, CovarianceWarning)]


def _barely_identified(fit: Fit) -> list[Finding]:
    """Along a long, curved valley of the loss, Wald intervals miss."""
    if not fit.plain.ridge_ends or fit.estimated.sum() < 2:
        return []
    if not np.any(fit.errors / fit.space.slopes(fit.params) > _MOST_ERROR_ON_RIDGE):
        return []
    message = (
        f"With {fit.problem.rows_label} the parameters of the {fit.plain.label} family can stand "
        "in for each other, so their intervals can miss, though the copula may fit well. For "
        f"inference on parameters, use more rows, or use {fit.plain.ridge_ends}."
    )
    return [Finding(message, SmallSampleWarning)]


def _bounds(fit: Fit) -> list[str]:
    space, solution, messages = fit.space, fit.solution, []
    if not (solution.singular or solution.at_bound.any()):
        return []
    flagged = solution.at_bound & ~_on_ridge(fit)
    if solution.singular:
        flagged = flagged & space.is_shape
        cause = (
            "fitted pair by pair, they do not agree. Use structure='unstructured', or PseudoMLE "
            "without pairwise."
            if fit.problem.by_pairs
            else f"there are more of them than the data can support. Use {STRUCTURES_ADVICE}, or "
            "drop columns that others nearly determine."
        )
        messages.append(
            "The best correlation matrix lies at the bound where it turns singular, so the "
            f"correlations get no standard errors: {cause}"
        )
    places = np.flatnonzero(flagged)
    found = solution.minimum
    for i in places[:5]:
        more, bound = places.size - 5 if i == places[:5][-1] else 0, f"at its bound, {found[i]:.7g}"
        state = f"is {bound}" if found[i] == fit.params[i] else f"was {bound}, before adjustment"
        advice = _advice(fit, int(i), is_upper=bool(found[i] >= space.most[i]))
        messages.append(
            f"{space.names[i]} {state}, so it gets no standard error or interval. {advice}"
            + f" {more} more parameters are at a bound." * (more > 0)
        )
    return messages


def _advice(fit: Fit, place: int, is_upper: bool) -> str:
    problem = fit.problem
    if advice := fit.plain.advice_at_bound(place, is_upper):
        return advice
    other = "rotation=0 or 180" if problem.rotation in (90, 270) else "rotation=90 or 270"
    if problem.dim > 2:
        other = "a rotation, negate the columns that oppose the others"
    return (
        "That is independence: the data show none of the positive dependence that this family "
        f"describes. For negative dependence, try {other}, or the Gaussian family."
    )
