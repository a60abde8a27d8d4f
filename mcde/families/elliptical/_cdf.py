"""The log-CDF of an elliptical copula, with its derivatives by correlation and by coordinate."""

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.families._law import NOTHING, Evaluation
from mcde.families._points import Points
from mcde.families.elliptical.probability import _multivariate as multivariate
from mcde.families.elliptical.probability._bivariate import log_bivariate_probability
from mcde.numerics._student import student_cdf
from mcde.numerics._vector_math import exp, log, log1p


def elliptical_log_cdf(
    points: Points, corr: Floats, inverse_df: float, gradient: bool, slopes: bool
) -> Evaluation:
    """The gradient has one row for each pair of coordinates."""
    limits = points.quantiles(inverse_df)
    by_pair = by_u = NOTHING
    if len(corr) == 2:
        rho = corr[0, 1]
        value = log_bivariate_probability(limits, points.log_tail, rho, inverse_df)
        if gradient:
            by_pair = exp(_log_slope_by_rho(limits, rho, inverse_df) - value)[None]
        if slopes:
            by_u = exp(_log_conditionals(limits, rho, inverse_df) - value)
        return Evaluation(value, by_pair, by_u)
    value = multivariate.log_probability(limits, corr, inverse_df)
    if gradient:
        by_pair = multivariate.log_probability_correlation_gradient(limits, corr, inverse_df, value)
    if slopes:
        by_u = exp(multivariate.log_conditional_probabilities(limits, corr, inverse_df) - value)
    return Evaluation(value, by_pair, by_u)


def _log_slope_by_rho(limits: Floats, rho: float, inverse_df: float) -> Floats:
    """Plackett's identity, and its like for the t."""
    variance = (1 - rho) * (1 + rho)
    form = limits[0] ** 2 + (limits[1] - rho * limits[0]) ** 2 / variance
    decay = log1p(inverse_df * form) / inverse_df if inverse_df else form
    return -0.5 * (decay + np.log(variance)) - np.log(2 * np.pi)


def _log_conditionals(limits: Floats, rho: float, inverse_df: float) -> Floats:
    """log P(the other coordinate is below its limit | this one is at its limit)."""
    variance = (1 - rho) * (1 + rho) * (1 + inverse_df * limits**2) / (1 + inverse_df)
    standard = (limits[::-1] - rho * limits) / np.sqrt(variance)
    if inverse_df:
        return log(student_cdf(standard, inverse_df / (1 + inverse_df)))
    return special.log_ndtr(standard)
