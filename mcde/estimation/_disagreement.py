"""Whether the paper's estimator, which weighs one tail alone, is far from the four-quadrant one."""

import math
from functools import cached_property

import numpy as np

from mcde._types import Floats
from mcde._warnings import DisagreementWarning, Finding
from mcde.estimation._adjustment import with_adjustment
from mcde.estimation._criterion import Criterion
from mcde.estimation._dependence import Dependence
from mcde.estimation._descent import Objective, descend, newton_step
from mcde.estimation._diagnosis import HEAVY_TIES
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._linear import solver_for
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Problem
from mcde.estimation._quadrant_criterion import SampledQuadrants
from mcde.estimation._solver import DEFAULT_MAXITER, Solution, solve
from mcde.estimation._strong_dependence import strong_dependence

_TOLERATED = 2.0  # standard errors of the four-quadrant form
_SCREEN = 1.5  # the same, of a lower bound for them, against a step that is only approximate
_TABLES, _TABLES_OF_ALL_PAIRS, _ROWS = 512, 2048, 128  # the sizes of the samples in the screen
_SHORT_STEP, _FEW_STEPS = 0.5, 12
_MOST_PAIR_ROWS = 20_000_000

_PREFER_ALL = (
    "The paper's form weighs one tail alone, so few rows, ties or a family that does not fit can "
    "mislead it. Use quadrants='all', and test the family with goodness_of_fit."
)
_NEITHER = (
    "Dependence this strong biases both, to opposite sides. Use more rows, or fit both and span "
    "their intervals."
)


class _Rival:
    """The four-quadrant form of a fit's problem."""

    def __init__(self, problem: Problem, estimator: MinimumDivergence) -> None:
        self.problem = problem.under(estimator.on_all_quadrants())
        self.divergence, self.ranks = estimator.divergence, problem.ranks
        self.is_sampled = problem.dim > 2 and problem.family.is_exchangeable

    @cached_property
    def criterion(self) -> Criterion:
        if self.is_sampled:
            return SampledQuadrants(self.divergence, self.ranks, _TABLES_OF_ALL_PAIRS)
        return self.problem.criterion

    def step(self, params: Floats) -> Floats:
        """One scoring step on a sample of the tables, in the solver's coordinates."""
        space, ranks = self.problem.space, self.ranks
        criterion: Criterion
        if ranks.dim == 2 and ranks.high is not ranks.low and ranks.size > _TABLES:
            criterion = SampledQuadrants(self.divergence, ranks, _TABLES)  # all would take long
        else:
            criterion = self.criterion if self.is_sampled else self.criterion.thinned(_TABLES)
        here = space.coordinates(params)
        slope = Objective(criterion, space).slope(here)
        if slope is None or slope.value == np.inf:
            return np.full(here.size, np.inf)
        return newton_step(space, here, slope, [])

    def solution(self, fit: Fit, step: Floats) -> Solution:
        """After a short ``step`` a few more are enough, and no search is needed."""
        space, tolerance = self.problem.space, 0.02 / self.problem.effective_rows**0.5
        if np.abs(step).max() < _SHORT_STEP and fit.solution.unadjusted is None:
            objective = Objective(self.criterion, space)
            found = descend(objective, space.coordinates(fit.params), _FEW_STEPS, tolerance)
            if found.converged and not found.blocked:
                params = space.params(found.coordinates)
                return Solution(params, found.value, found.iterations, space.at_bound(params))
        if self.is_sampled:
            return solve(self.criterion, space, fit.params, costly=True, maxiter=DEFAULT_MAXITER)
        return self.problem.solve()

    def errors(self, solution: Solution, dependence: Dependence | None) -> Floats:
        """NaN where there is none, with no warning: this is not the user's fit."""
        space, params = self.problem.space, solution.params
        errors = np.full(params.size, np.nan)
        estimated = space.free & ~solution.at_bound
        if estimated.any():
            criterion = with_adjustment(self.criterion, self.ranks, solution)
            hessian, effects = criterion.linearize(space, params, estimated)
            if solver := solver_for(hessian):
                root = solver(effects - effects.mean(axis=1, keepdims=True)) / self.problem.nobs
                root = root if dependence is None else dependence.root(root)[0]
                errors[estimated] = np.linalg.norm(root, axis=1)
        return errors


def disagreement(fit: Fit, estimator: MinimumDivergence) -> list[Finding]:
    problem, space = fit.problem, fit.space
    pair_rows = problem.nobs * problem.dim * (problem.dim - 1) // 2
    if not space.free.any() or (pair_rows > _MOST_PAIR_ROWS and not problem.family.is_exchangeable):
        return []
    with np.errstate(all="ignore"):
        rival = _Rival(problem, estimator)
        step = rival.step(fit.params)
        if _is_plainly_short(np.abs(step), fit):
            return []
        other = rival.solution(fit, step)
        shifts = _shifts(fit, other.params, rival.errors(other, fit.dependence))
    worst = shifts.argmax()
    if shifts[worst] <= _TOLERATED:
        return []
    apart = f", {shifts[worst]:.1f} of its standard errors away" * bool(shifts[worst] < 1e3)
    own, others = _told_apart(fit.params[worst], other.params[worst])
    # Under negative dependence the paper's form is by far the worse, however strong that is.
    is_positive = other.params[worst] > space.null[worst]
    is_too_strong = is_positive and strong_dependence(Fit(rival.problem, other), HEAVY_TIES)
    message = (
        f"The estimators disagree: {space.names[worst]} is {own} by the paper's form and about "
        f"{others} with quadrants='all'{apart}. {_NEITHER if is_too_strong else _PREFER_ALL}"
    )
    return [Finding(message, DisagreementWarning)]


def _told_apart(*values: float) -> list[str]:
    """Two different numbers, to three digits of their difference."""
    decimals = max(0, 2 - math.floor(math.log10(abs(values[0] - values[1]))))
    return [f"{value:.{decimals}f}" for value in values]


def _is_plainly_short(step: Floats, fit: Fit) -> bool:
    """Judge by bounds for the standard error: first a crude one, then the likelihood's."""
    problem, space = fit.problem, fit.space
    if step.max() < _SCREEN / (problem.dim * problem.effective_rows**0.5):
        return True
    if not problem.family.has_density:
        return False
    likelihood = problem.under(Likelihood(pairwise=not problem.family.is_exchangeable)).criterion
    sample = likelihood.thinned(_ROWS) if problem.nobs > 3 * _ROWS else likelihood
    information = sample.slope(fit.plain).curvature.diagonal() * problem.effective_rows
    return bool(np.all(step * np.abs(space.slopes(fit.params)) * np.sqrt(information) < _SCREEN))


def _shifts(fit: Fit, other: Floats, errors: Floats) -> Floats:
    """The distance of each estimate from the ``other``, in standard errors."""
    space, params = fit.space, fit.params
    moves = np.abs(space.coordinates(other) - space.coordinates(params))
    # A change in a shape is measured on the solver's scale, where its error is meaningful.
    change = np.where(space.is_shape, moves * np.abs(space.slopes(other)), np.abs(other - params))
    shifts = change / errors
    if np.isnan(shifts[moves > 0]).any():  # at a bound, where the fit's own error has to serve
        by_own = moves * np.abs(space.slopes(params)) / fit.errors
        by_own = np.where(np.isnan(by_own) & (moves > 1) & ~space.is_shape, np.inf, by_own)
        shifts = np.where(np.isnan(shifts), by_own, shifts)
    return np.where(np.isnan(shifts), 0.0, shifts)
