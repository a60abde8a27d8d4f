"""Normal probabilities and quantiles without branches or library calls, so loops vectorise.

The polynomials interpolate at Chebyshev extrema. These include the end at which the two tails
meet, so the functions are continuous there. exp and log give up digits for
speed, since a lattice could not use them.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.numerics._compiled import compiled

_LOG_2 = math.log(2)
_MEDIAN_RADIUS = math.sqrt(2 * _LOG_2)


def _interpolate(function: Callable[[Floats], Floats], terms: int) -> tuple[float, ...]:
    """Coefficients in x, highest first, of function((x + 1) / 2) on [-1, 1]."""
    x = np.polynomial.chebyshev.chebpts2(terms)
    return tuple(np.linalg.solve(np.vander(x), function(np.maximum((x + 1) / 2, 1e-12))).tolist())


def _scaled_tail(v: Floats) -> Floats:
    return special.erfcx(4 * (1 / v - 1) / math.sqrt(2)) / (2 * v)


def _quantile_gap(v: Floats) -> Floats:
    radius = _MEDIAN_RADIUS / np.maximum(v, 1e-3) ** 2
    return (radius + special.ndtri_exp(-(radius**2) / 2)) / np.maximum(v, 1e-3)


_EXP = tuple(1 / math.factorial(k) for k in range(10, -1, -1))
_LOG = tuple(2 / k for k in range(15, 0, -2))
_TAIL = _interpolate(_scaled_tail, 14)
_QUANTILE = _interpolate(_quantile_gap, 14)


@compiled
def exp(x: float) -> float:
    """exp(x) to 1e-12 relative for x < 700; stops falling at exp(-700)."""
    x = max(x, -700.0)
    power = np.floor(x * (1 / _LOG_2) + 0.5)
    rest = x - power * _LOG_2
    value = 0.0
    for coefficient in _EXP:
        value = value * rest + coefficient
    return value * np.int64((np.int64(np.int32(power)) + 1023) << 52).view(np.float64)


@compiled
def log(x: float) -> float:
    """log(x) to 1e-13 absolute for positive normal numbers."""
    bits = np.float64(x).view(np.int64)
    power = (bits - 0x3FE6A09E667F3BCD) >> 52  # leaves a mantissa within a factor sqrt(2) of 1
    mantissa = np.int64(bits - (power << 52)).view(np.float64)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    value = 0.0
    for coefficient in _LOG:
        value = value * (ratio * ratio) + coefficient
    return float(np.int32(power)) * _LOG_2 + ratio * value


@compiled
def scaled_tail(h: float) -> float:
    """Phi(-h) exp(h^2 / 2) for h >= 0, to 1e-9 relative."""
    v = 4.0 / (4.0 + h)
    x = 2.0 * v - 1.0
    value = 0.0
    for coefficient in _TAIL:
        value = value * x + coefficient
    return v * value


@compiled
def tail_quantile(log_p: float) -> float:
    """The h with log Phi(-h) = log_p, for p <= 1/2, to 1e-6 and far better for h < 10."""
    radius = math.sqrt(-2.0 * log_p)
    v = math.sqrt(_MEDIAN_RADIUS / radius)
    x = 2.0 * v - 1.0
    value = 0.0
    for coefficient in _QUANTILE:
        value = value * x + coefficient
    return radius - v * value
