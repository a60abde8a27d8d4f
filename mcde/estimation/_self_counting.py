"""How far the paper's estimator is moved by each row counting itself."""

import numpy as np

from mcde._types import Integers
from mcde._warnings import Finding, SelfCountingWarning
from mcde.estimation._criterion import Criterion
from mcde.estimation._descent import Objective, newton_step
from mcde.estimation._divergence_criterion import DivergenceCriterion
from mcde.estimation._fit import Fit
from mcde.estimation._solver import refine

_SAMPLED_ROWS = 1024
_TOLERATED_SHARE_ALONE = 0.1  # of the rows; alpha 1 is then biased by about half a standard error


def is_plainly_negligible(fit: Fit) -> bool:
    """Whether a sample of many rows shows that the gap is far below a standard error."""
    criterion, space = fit.problem.criterion, fit.space
    if not (isinstance(criterion, DivergenceCriterion) and criterion.is_tame):
        return False
    if criterion.nobs < 4 * _SAMPLED_ROWS or not criterion.ranks.is_plain:
        return False
    here, sample = space.coordinates(fit.params), criterion.thinned(_SAMPLED_ROWS)
    assert isinstance(sample, DivergenceCriterion)
    with np.errstate(all="ignore"):
        forms = (sample, sample.leaving_one_out())
        paper, other = (Objective(form, space).slope(here) for form in forms)
        assert paper is not None and other is not None
        change = other._replace(gradient=other.gradient - paper.gradient)
        step = np.abs(newton_step(space, here, change, []))
    return bool(other.value < np.inf and step.max() < 0.25 * _least_error(fit))


def _tolerated_shift(fit: Fit) -> float:
    """In standard errors. A bias of a half brings the coverage of a 95% interval down to 92%.

    With two columns such a shift needs a small sample, whose wider intervals make up for it.
    """
    return 1.0 if fit.problem.dim == 2 else 0.5


def _least_error(fit: Fit) -> float:
    """In the solver's coordinates a standard error is no smaller than about this."""
    return 1 / (fit.problem.dim * fit.problem.effective_rows**0.5)


def self_counting(leave_one_out: Criterion, fit: Fit) -> list[Finding]:
    """Compare with the leave-one-out estimate, as soon as cheaper bounds cannot rule out a gap."""
    space, params, estimated = fit.space, fit.params, fit.estimated
    if not estimated.any():
        return []
    here = space.coordinates(params)
    with np.errstate(all="ignore"):
        slope = Objective(leave_one_out, space).slope(here)
        assert slope is not None
        step = np.abs(newton_step(space, here, slope, []))
    tolerated = _tolerated_shift(fit)
    if step.max() < 0.5 * tolerated * _least_error(fit):
        return []
    errors = fit.errors
    if not np.any(step * space.slopes(params) > min(0.7 * tolerated, 0.5) * errors):
        return []
    other = refine(
        leave_one_out, space, params, tolerance=0.05 * _least_error(fit) * fit.problem.dim
    ).params
    # A change in df is measured on its reciprocal, where its standard error is meaningful.
    change = np.where(
        space.is_shape, (space.coordinates(other) - here) * space.slopes(params), other - params
    )
    shifts = np.nan_to_num(np.abs(change) / errors)
    worst = shifts.argmax()
    if shifts[worst] <= tolerated:
        return []
    message = (
        f"Rows that count themselves in the empirical copula move {space.names[worst]} by "
        f"{shifts[worst]:.1f} standard errors, from {other[worst]:.4g} to {params[worst]:.4g}. "
        "Pass leave_one_out=True to remove this bias."
    )
    return [Finding(message, SelfCountingWarning)]


def unmeasured_self_counting(counts: list[Integers], obstacle: str) -> list[Finding]:
    """With no leave-one-out estimate to compare, judge by the rows that count only themselves."""
    alone = np.mean([np.mean(of_margin == 1) for of_margin in counts])
    if alone <= _TOLERATED_SHARE_ALONE:
        return []
    message = (
        f"{alone:.0%} of the rows count only themselves in the empirical copula, which can bias "
        f"the estimate upwards. leave_one_out=True cannot remove that here: {obstacle}."
    )
    return [Finding(message, SelfCountingWarning)]
