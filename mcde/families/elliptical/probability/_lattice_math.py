"""Normal probabilities and quantiles without branches or library calls, so loops vectorise.

The polynomials interpolate at Chebyshev extrema. These include the end at which the two tails
meet, so the functions are continuous there.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.numerics._compiled import compiled

_MEDIAN_RADIUS = math.sqrt(2 * math.log(2))


def _interpolate(function: Callable[[Floats], Floats], terms: int) -> tuple[float, ...]:
    """Coefficients in x, highest first, of function((x + 1) / 2) on [-1, 1]."""
    x = np.polynomial.chebyshev.chebpts2(terms)
    return tuple(np.linalg.solve(np.vander(x), function(np.maximum((x + 1) / 2, 1e-12))).tolist())


def _scaled_tail(v: Floats) -> Floats:
    return special.erfcx(4 * (1 / v - 1) / math.sqrt(2)) / (2 * v)


def _quantile_gap(v: Floats) -> Floats:
    radius = _MEDIAN_RADIUS / np.maximum(v, 1e-3) ** 2
    return (radius + special.ndtri_exp(-(radius**2) / 2)) / np.maximum(v, 1e-3)


_TAIL = _interpolate(_scaled_tail, 14)
_QUANTILE = _interpolate(_quantile_gap, 14)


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
