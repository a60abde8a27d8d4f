"""Elementary functions arranged to keep their accuracy at both ends of their range.

Branches that ``np.where`` discards may overflow, so callers silence NumPy's floating-point
warnings for the duration of a call.
"""

import numpy as np
from numpy.typing import ArrayLike

from mcde._types import Floats

LOG_HALF = float(np.log(0.5))


def softplus(x: Floats) -> Floats:
    """log(1 + e^x)."""
    return np.maximum(x, 0.0) + np.log1p(np.exp(-np.abs(x)))


def log_sum(x: Floats) -> Floats:
    """log(sum(e^x)) over the first axis."""
    top = x.max(axis=0)
    top = np.where(np.isfinite(top), top, 0.0)
    return top + np.log(np.exp(x - top).sum(axis=0))


def log_exprel(x: ArrayLike) -> Floats:
    """log((e^x - 1) / x)."""
    falling = np.minimum(-np.abs(x), -1e-300)
    return np.maximum(x, 0.0) + np.log(np.expm1(falling) / falling)


def log_exprel_slope(x: Floats | float) -> Floats:
    """The derivative of `log_exprel`."""
    x = np.asarray(x)
    square = x * x
    series = x * (1 / 12 - square * (1 / 720 - square * (1 / 30240 - square / 1209600)))
    return 0.5 + np.where(square < 0.01, series, 0.5 / np.tanh(0.5 * x) - 1 / x)


def log_one_minus_exp(x: Floats) -> Floats:
    """log(1 - e^x) for x <= 0."""
    return np.where(x < LOG_HALF, np.log1p(-np.exp(x)), np.log(-np.expm1(x)))


def cloglog_of_exp(x: Floats) -> Floats:
    """log(-log(1 - e^x)) for x <= 0, also where e^x underflows."""
    return np.where(x < -37.0, x, np.log(-log_one_minus_exp(x)))


def log_inverse_cloglog(x: Floats) -> Floats:
    """log(1 - exp(-e^x)), the inverse of `cloglog_of_exp`."""
    return np.where(x < -37.0, x, log_one_minus_exp(-np.exp(x)))
