"""The course of a fit by minimum divergence, and the doubts that only it can raise."""

from dataclasses import replace

import numpy as np

from mcde._types import Seed
from mcde._warnings import CovarianceWarning, Finding, SmallSampleWarning
from mcde.estimation._covariance import Covariance
from mcde.estimation._dependence import Dependence
from mcde.estimation._dependent_fit import allowing_for, with_dependence
from mcde.estimation._diagnosis import FEW_ROWS, diagnose
from mcde.estimation._disagreement import disagreement
from mcde.estimation._fit import Fit
from mcde.estimation._known_margins import known_margins
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Problem
from mcde.estimation._self_counting import (
    is_plainly_negligible,
    self_counting,
    unmeasured_self_counting,
)
from mcde.estimation._stochastic_gradient import solve_by_sgd

_FEW_ROWS_FOR_GAMMA = 150
_ROWS_THAT_DETERMINE_SHAPE = 10_000  # so many spare a fit the covariance that this check takes


def fit_divergence(
    problem: Problem,
    maxiter: int,
    cov_type: str = "rank",
    by_sgd: bool = False,
    rng: Seed = None,
    dependence: Dependence | None = None,
) -> Fit:
    estimator = problem.estimator
    assert isinstance(estimator, MinimumDivergence)
    if cov_type == "known-margins" and estimator.quadrants == "all":
        raise ValueError(
            "cov_type='known-margins' is the paper's formula for its own estimator. Leave it out, "
            "or use quadrants='lower'."
        )
    if by_sgd:
        fit = Fit(problem, estimator.doubted(problem, solve_by_sgd(problem, maxiter, rng)))
    else:
        fit = Fit(problem, problem.solve(maxiter))
    if problem.space.free.any() and (flatness := estimator.flatness(problem)):
        return with_dependence(_flat(fit, flatness), dependence)
    fit = with_dependence(fit, dependence)
    findings = diagnose(fit) + _diagnose_loss(fit, estimator)  # never by known margins
    if estimator.quadrants == "lower":
        findings += disagreement(fit, estimator)
    fit = fit.noting(findings)
    if cov_type == "known-margins":
        return replace(fit, given_covariance=known_margins(fit))
    return allowing_for(fit, dependence)


def _flat(fit: Fit, trouble: str) -> Fit:
    """The estimate means nothing, so it gets no error, and no advice that rests on its value."""
    solution = fit.solution._replace(trouble=trouble, at_bound=np.zeros_like(fit.space.free))
    none = Covariance("rank sandwich", np.full((fit.params.size, 1), np.nan))
    flat = Fit(fit.problem, solution, given_covariance=none)
    findings = [each for each in diagnose(flat) if each.category is not CovarianceWarning]
    return replace(flat, solution=fit.solution._replace(trouble=trouble)).noting(findings)


def _diagnose_loss(fit: Fit, estimator: MinimumDivergence) -> list[Finding]:
    if not fit.solution.converged:
        return []
    findings, divergence, margins = _uncertain_shape(fit), estimator.divergence, fit.problem.margins
    if divergence.is_ruled_by_lowest_rows:
        return findings + _ruled_by_lowest_rows(divergence.label)
    if estimator.quadrants == "all":
        return findings
    if divergence.scale_free and not estimator.leave_one_out:
        findings += _small_gamma_sample(fit.problem)
    is_adjusted = fit.solution.unadjusted is not None  # so not a minimum to compare with another
    if estimator.leave_one_out or is_adjusted or is_plainly_negligible(fit):
        return findings
    if obstacle := estimator.obstacle_to_leaving_out(margins):
        if fit.problem.dim > 2:
            findings += unmeasured_self_counting(margins.counts, obstacle)
        return findings
    return findings + self_counting(estimator.criterion_for(margins, True), fit)


def _uncertain_shape(fit: Fit) -> list[Finding]:
    problem, is_shape = fit.problem, fit.estimated & fit.space.is_shape
    is_large = problem.effective_rows * (problem.dim - 1) >= _ROWS_THAT_DETERMINE_SHAPE
    if not is_shape.any() or is_large:
        return []
    message = fit.plain.doubt_of_shape(fit.errors[is_shape].item())
    return [Finding(message, SmallSampleWarning)] if message else []


def _small_gamma_sample(problem: Problem) -> list[Finding]:
    """The standard error rises with the estimate, so far that too few intervals miss."""
    is_small_pair = problem.dim == 2 and FEW_ROWS <= problem.effective_rows < _FEW_ROWS_FOR_GAMMA
    if not (is_small_pair and problem.family.has_gamma_bias):
        return []
    message = (
        f"With {problem.rows_label} the gamma divergence tends to overstate the dependence, and "
        "its interval can be too wide. Use divergence='beta', or at least "
        f"{_FEW_ROWS_FOR_GAMMA} rows."
    )
    return [Finding(message, SmallSampleWarning)]


def _ruled_by_lowest_rows(label: str) -> list[Finding]:
    """The empirical copula is too high at its lowest rows, however large the sample."""
    message = (
        f"Under this divergence ({label}) the few lowest rows dominate the loss, so the estimate "
        "can be far too high and its interval unreliable, even in a large sample. Use 'beta' with "
        "a power between 0 and 1."
    )
    return [Finding(message, SmallSampleWarning)]
