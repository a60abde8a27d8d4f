"""The CDF at a nearly singular matrix, where the usual rules can lose every digit.

Three columns have an integral of their own. With more, lattices must confirm each other.
"""

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families._law import Evaluation
from mcde.families._points import Points
from mcde.families.elliptical._correlation import smallest_eigenvalue
from mcde.families.elliptical._trivariate import log_trivariate_probability
from mcde.families.elliptical.probability import _multivariate as multivariate
from mcde.families.elliptical.probability._lattice import log_lattice_probability

_NEARLY_SINGULAR = 1e-4
_LEAST_FOR_INTEGRAL = 1e-12  # below it, rounding alone can move a probability by 1e-3
_LEAST_FOR_LATTICES = 1e-5  # below it, they can all miss the same thin layer
_LATTICES = 16381, 65521, 262139
_LOG_SMALLEST = np.log(np.finfo(float).tiny)
_BATCH = 32  # few enough for Ctrl-C to get through


def is_nearly_singular(corr: Floats) -> bool:
    return len(corr) > 2 and smallest_eigenvalue(corr) < _NEARLY_SINGULAR


def checked_log_cdf(points: Points, corr: Floats, inverse_df: float, gradient: bool) -> Evaluation:
    """`elliptical_log_cdf`, with a warning where its digits cannot be confirmed."""
    limits, value = points.quantiles(inverse_df), np.empty(points.size)
    is_sure = np.empty(points.size, dtype=bool)
    method, least = _by_lattices, _LEAST_FOR_LATTICES
    if len(corr) == 3:
        method, least = _by_integral, _LEAST_FOR_INTEGRAL
    for start in range(0, points.size, _BATCH):
        checkpoint()
        rows = slice(start, start + _BATCH)
        value[rows], is_sure[rows] = method(limits[:, rows], corr, inverse_df)
    smallest = smallest_eigenvalue(corr)
    if smallest < least or not is_sure.all():
        warn(
            f"The correlation matrix is so nearly singular, with an eigenvalue of {smallest:.1e}, "
            "that some of these values of the CDF may be wrong. Drop a column that the others "
            "nearly determine, or take the share of rvs below a point if it is not tiny.",
            AccuracyWarning,
        )
    if not gradient:
        return Evaluation(value)
    by_pair = multivariate.log_probability_correlation_gradient(limits, corr, inverse_df, value)
    return Evaluation(value, by_pair)


def _by_integral(limits: Floats, corr: Floats, inverse_df: float) -> tuple[Floats, Booleans]:
    value, error = log_trivariate_probability(limits, corr, inverse_df)
    return value, error < _allowed(value, 1e-4)


def _by_lattices(limits: Floats, corr: Floats, inverse_df: float) -> tuple[Floats, Booleans]:
    """Larger ones, each with the columns in another order, until one agrees with an earlier one."""
    tolerance = 3e-4 if len(corr) == 4 else 3e-3
    found = np.full((1 + len(_LATTICES), limits.shape[1]), np.nan)
    found[0] = multivariate.log_probability(limits, corr, inverse_df)
    value, rows = found[0].copy(), np.arange(limits.shape[1])
    for step, size in enumerate(_LATTICES, 1):
        part = limits[:, rows]
        places = (part.argsort(axis=0).argsort(axis=0) + len(_LATTICES) - step) % len(corr)
        priority = np.asarray(places, dtype=float)
        latest = np.minimum(log_lattice_probability(part, corr, inverse_df, priority, size), 0.0)
        agrees = np.abs(found[:step, rows] - latest) < _allowed(latest, tolerance)
        found[step, rows], value[rows] = latest, np.where(agrees[0], found[0, rows], latest)
        rows = rows[~agrees.any(axis=0)]
        if not rows.size:
            break
    return value, ~np.isin(np.arange(value.size), rows)


def _allowed(log_p: Floats, tolerance: float) -> Floats:
    """The error of a log. Where the probability underflows, it is relative to that log."""
    return np.where(log_p < _LOG_SMALLEST, -1e-3 * log_p, tolerance)
