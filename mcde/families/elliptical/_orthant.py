"""Orthant probabilities of a Gaussian or t copula with their errors, smooth in the coordinates."""

import numpy as np

from mcde._types import Floats
from mcde.families._law import ROUNDING, Estimate
from mcde.families._points import Points
from mcde.families.elliptical._cdf import elliptical_log_cdf
from mcde.families.elliptical._near_singular import checked_log_cdf
from mcde.families.elliptical.probability._lattice import log_lattice_probability
from mcde.families.elliptical.probability._path import log_path_probability

# Relative errors, from the accuracy study.
_OF_PATH = 1e-7
_NEAR_SINGULAR, _NEAR_SINGULAR_AND_WIDE = 1e-3, 5e-3

_SAMPLES, _CHECKS = 65521, (16381, 8191, 4093)
_FEW_SAMPLES = 251


def elliptical_orthant(points: Points, corr: Floats, inverse_df: float, is_rough: bool) -> Estimate:
    """The CDF. A rough one is for use at many points, over which its errors average out."""
    if len(corr) == 2:
        value = np.exp(elliptical_log_cdf(points, corr, inverse_df, False, False).value)
        return Estimate(value, ROUNDING * value)
    limits, (value, trust) = points.quantiles(inverse_df), np.zeros((2, points.size))
    if len(corr) <= 4:
        log_value, trust = log_path_probability(limits, corr, inverse_df)
        value = np.where(trust > 0, trust * np.exp(log_value), 0.0)
    error = _OF_PATH * value
    if (rows := trust < 1).any():
        # The order is coarse, so that moving one of several equal coordinates leaves it alone.
        order = np.floor(points.log_u[:, rows] + 0.123)
        best, *checks = (
            np.exp(log_lattice_probability(limits[:, rows], corr, inverse_df, order, size))
            for size in ((_FEW_SAMPLES,) if is_rough else (_SAMPLES, *_CHECKS))
        )
        spread = np.abs(np.array(checks) - best).sum(axis=0) if checks else best / 100
        value[rows] += (1 - trust[rows]) * best
        error[rows] += (1 - trust[rows]) * spread
    return Estimate(value, error)


def nearly_singular_orthant(points: Points, corr: Floats, inverse_df: float) -> Estimate:
    value = np.exp(checked_log_cdf(points, corr, inverse_df, False).value)
    return Estimate(value, value * (_NEAR_SINGULAR if len(corr) <= 4 else _NEAR_SINGULAR_AND_WIDE))
