"""Reasons to doubt a fit, each with its cause and its remedy."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mcde._warnings import BoundaryWarning, ConvergenceWarning, MCDEWarning, SmallSampleWarning
from mcde.estimation._limits import STRUCTURES_ADVICE, is_unstructured
from mcde.estimation._solver import Solution
from mcde.families._elliptical import Elliptical

if TYPE_CHECKING:
    from mcde.estimation._model import CopulaModel
    from mcde.results._results import CopulaResults

_FEW_ROWS = 30
_ROWS_PER_COLUMN = 5
_FEW_ROWS_FOR_GAMMA = 150
_LARGE_ERROR_OF_INVERSE_DF = 0.15  # an interval is then wider than from df = 2 to the Gaussian
_ROWS_THAT_DETERMINE_DF = 10_000  # so many spare a fit the covariance that this check takes


class Finding(NamedTuple):
    message: str
    category: type[MCDEWarning]


def diagnose(model: CopulaModel, solution: Solution) -> list[Finding]:
    findings = []
    if solution.trouble:
        message = f"The solver did not confirm a global minimum: {solution.trouble}."
        findings.append(Finding(message, ConvergenceWarning))
    findings += [Finding(message, BoundaryWarning) for message in _bounds(model, solution)]
    if is_unstructured(model._space.template) and model.nobs < _ROWS_PER_COLUMN * model.dim:
        message = (
            f"{model.dim * (model.dim - 1) // 2:,} correlations are more than {model.nobs} rows "
            f"can support well, and their standard errors are unreliable. Use {STRUCTURES_ADVICE}."
        )
        findings.append(Finding(message, SmallSampleWarning))
    elif model.nobs < _least_rows(model):
        message = (
            f"With {model.nobs} rows the estimate is biased and its interval can be too short. "
            f"Use at least {_least_rows(model)} rows for inference."
        )
        findings.append(Finding(message, SmallSampleWarning))
    return findings


def uncertain_df(results: CopulaResults) -> list[Finding]:
    """A CDF says much less of the tails than a density does, and least under ties."""
    model, is_df = results.model, results._estimated & results.model._space.is_shape
    if not is_df.any() or model.nobs * (model.dim - 1) >= _ROWS_THAT_DETERMINE_DF:
        return []
    df = results._solution.params[is_df].item()
    error = results._covariance.standard_errors()[is_df].item() / df**2
    if not error > max(_LARGE_ERROR_OF_INVERSE_DF, 1 / (3 * df)):
        return []
    message = (
        "The data barely determine df under this loss: 1 / df has a standard error of "
        f"{error:.2f}, and its interval is a rough guide only. Fix df, use more rows, or take df "
        "from PseudoMLE if the data are clean and have few ties."
    )
    return [Finding(message, SmallSampleWarning)]


def small_gamma_sample(model: CopulaModel) -> list[Finding]:
    """The standard error of theta rises with its estimate, so far that too few intervals miss."""
    is_small_pair = model.dim == 2 and _FEW_ROWS <= model.nobs < _FEW_ROWS_FOR_GAMMA
    if not is_small_pair or isinstance(model._space.template, Elliptical):
        return []
    message = (
        f"With {model.nobs} rows the gamma divergence tends to overstate the dependence, and its "
        f"interval can be too wide. Use divergence='beta', or at least {_FEW_ROWS_FOR_GAMMA} rows."
    )
    return [Finding(message, SmallSampleWarning)]


def ruled_by_lowest_rows(label: str) -> list[Finding]:
    """The empirical copula is too high at its lowest rows, however large the sample."""
    message = (
        f"Under this divergence ({label}) the few lowest rows dominate the loss, so the estimate "
        "can be far too high and its interval unreliable, even in a large sample. Use 'beta' with "
        "a power between 0 and 1."
    )
    return [Finding(message, SmallSampleWarning)]


def _least_rows(model: CopulaModel) -> int:
    """More columns shrink the standard error but not the bias that ranking brings."""
    if model.dim == 2 or not model._has_rank_bias:
        return _FEW_ROWS
    return 25 * min(model.dim, 5)


def _bounds(model: CopulaModel, solution: Solution) -> list[str]:
    space, messages = model._space, []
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
            f"interval. {_advice(model, value, space.null[i])}"
            + f" {more} more parameters are at a bound."
            * (more > 0)
        )
    return messages


def _advice(model: CopulaModel, value: float, null: float) -> str:
    if own := model._space.template._advice_at_bound(value):
        return own
    if np.isnan(null):
        if value > 1:
            return "The Gaussian copula, its limit, fits as well: use family='gaussian'."
        return "No t copula in range has tails heavy enough: fix df, or try another family."
    if value != null:
        return (
            "The dependence is as strong as the family allows, or the loss cannot tell it from "
            "that. Drop near-duplicate columns, or try another family or divergence."
        )
    other = "rotation=0 or 180" if model.rotation in (90, 270) else "rotation=90 or 270"
    if model.dim > 2:
        other = "a rotation, negate the columns that oppose the others"
    return (
        "That is independence: the data show none of the positive dependence that this family "
        f"describes. For negative dependence, try {other}, or the Gaussian family."
    )
