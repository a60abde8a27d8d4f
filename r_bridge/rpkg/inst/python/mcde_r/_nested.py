"""Wald's test of a fit against a larger one that holds it as a special case."""

from typing import Any

import numpy as np
from scipy.stats import chi2

import mcde
from mcde._types import Floats
from mcde.api._estimates import fit_of
from mcde.estimation._fit import Fit
from mcde.families._structures import Structure

_STEP = 1e-6
_MOST_ERRORS = 1e4  # a distance, in standard errors, beyond which every p-value is 0
_NO_TEST = "so anova() has no valid test. Compare them with select_family() or goodness_of_fit()."


def wald_test(small: mcde.CopulaResults, large: mcde.CopulaResults) -> dict[str, Any]:
    """The least distance from the larger estimate to the smaller model, in its standard errors."""
    inner, outer = fit_of(small), fit_of(large)
    _check_same_rows(small, large)
    if (small.model.family, small.model.rotation) != (large.model.family, large.model.rotation):
        raise ValueError(f"The fits are of different families or rotations, {_NO_TEST}")
    df, free = large.df_model - small.df_model, outer.space.free
    # Away from the estimate too, where the smaller model cannot agree with the larger by chance.
    nearby = inner.params + inner.space.free * 1e-3 * np.sqrt(2 + np.arange(inner.params.size))
    if df <= 0 or not all(_is_member(inner, outer, each) for each in (inner.params, nearby)):
        raise ValueError(f"Neither fit is a special case of the other, {_NO_TEST}")
    if np.isnan(outer.errors[free]).any() or small.at_bound.any():
        raise ValueError(f"An estimate is at a bound or has no standard error, {_NO_TEST}")

    null = _embedded(inner, outer, inner.params)
    least, most = outer.space.spread(lambda kind: kind.limits).T
    is_at_edge = bool(np.any(free & ((null <= least) | (null >= most))))
    if is_at_edge and df > 1:
        raise ValueError(
            "A fixed value is at the edge of its range, where only one parameter at a time can be "
            "tested. Compare fits that differ in that one alone."
        )

    root = np.linalg.cholesky(outer.covariance.matrix()[np.ix_(free, free)])

    def gap(params: Floats) -> Floats:
        return np.linalg.solve(root, _margins(outer, _embedded(inner, outer, params))[free])

    left = gap(inner.params)
    steps = _STEP * np.eye(inner.params.size)[inner.space.free]
    if steps.size:
        slopes = np.transpose([gap(inner.params + step) - left for step in steps])
        left = left - slopes @ np.linalg.lstsq(slopes, left, rcond=None)[0]
    statistic = float(left @ left)
    p = chi2.sf(statistic, df) / (1 + is_at_edge)
    return {"df": df, "statistic": statistic, "p": p, "is_at_edge": is_at_edge}


def _check_same_rows(small: mcde.CopulaResults, large: mcde.CopulaResults) -> None:
    first, second = (fit.model.pseudo_observations().to_numpy() for fit in (small, large))
    if not np.array_equal(first, second):
        raise ValueError(
            "The fits differ in their rows, columns, weights or margins. Fit one table."
        )


def _structure(fit: Fit) -> Structure:
    return Structure(fit.problem.structure, fit.problem.dim)


def _embedded(inner: Fit, outer: Fit, params: Floats) -> Floats:
    """The parameters of the larger model that come nearest to these of the smaller."""
    if inner.problem.structure == outer.problem.structure:
        return params
    source = _structure(inner)
    matrix = source.matrix(source.correlations(params))
    return np.concatenate([_structure(outer).nearest(matrix), params[len(source.param_names) :]])


def _is_member(inner: Fit, outer: Fit, params: Floats) -> bool:
    embedded, held = _embedded(inner, outer, params), ~outer.space.free
    pairs = [(embedded[held], outer.params[held])]
    if inner.problem.structure != outer.problem.structure:
        pairs += [
            (_structure(outer).correlations(embedded), _structure(inner).correlations(params))
        ]
    return all(np.allclose(*pair, rtol=0, atol=1e-12) for pair in pairs)


def _margins(fit: Fit, ends: Floats) -> Floats:
    """The margins at which the intervals just reach ``ends``, so that test and interval agree."""
    signs = np.sign(ends - fit.params)
    short, long = np.zeros_like(ends), _MOST_ERRORS * np.nan_to_num(fit.errors)
    for _ in range(70):
        middle = (short + long) / 2
        reaches = signs * (fit.space.interval(fit.params, signs * middle) - ends) >= 0
        short, long = np.where(reaches, short, middle), np.where(reaches, middle, long)
    return signs * long
