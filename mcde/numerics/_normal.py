"""The normal quantile, for arrays."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import ndtri

from mcde._types import Floats, Integers
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import by_slices, compiled

_REACH, _TERMS = 4.0, 24  # of -log(4 p (1 - p)), which leaves one value in 100 beyond it
_LEAST_PRODUCT = np.exp(-_REACH) / 4


def normal_quantile(p: Floats, complement: Floats) -> Floats:
    """Each tail keeps the relative accuracy that it is given with."""
    lower, upper, out = np.ravel(p), np.ravel(complement), np.empty(np.size(p))
    far = np.empty(out.size, dtype=np.intp)
    far = far[: _fill_middle(_middle_terms(), lower, upper, out, far)]
    lower, upper = lower[far], upper[far]
    out[far] = np.copysign(by_slices(ndtri, np.minimum(lower, upper)), lower - upper)
    return out.reshape(np.shape(p))


@cache
def _middle_terms() -> tuple[float, ...]:
    """A polynomial through SciPy's values, which unlike its branches uses vector instructions."""
    p = (1 - np.sqrt(-np.expm1(-_REACH * (1 + chebyshev.chebpts1(8 * _TERMS)) / 2))) / 2
    nodes, terms = -2 / _REACH * np.log(4 * p * (1 - p)) - 1, np.zeros(_TERMS)
    for _ in range(2):  # the second round takes out the rounding of the first
        left = ndtri(p) / (2 * p - 1) - np.polyval(terms, nodes)
        terms += chebyshev.cheb2poly(chebyshev.chebfit(nodes, left, _TERMS - 1))[::-1]
    return tuple(terms.tolist())


@compiled
def _fill_middle(
    terms: tuple[float, ...], lower: Floats, upper: Floats, out: Floats, far: Integers
) -> int:
    """It lists the places that are too far out, and says how many they are."""
    for i in range(out.size):
        out[i] = -2 / _REACH * scalar.log(4 * lower[i] * upper[i]) - 1
    for i in range(out.size):
        span = 2 * lower[i] - 1 if lower[i] < upper[i] else 1 - 2 * upper[i]
        out[i] = span * scalar.polynomial(terms, out[i])
    count = 0
    for i in range(out.size):
        if lower[i] * upper[i] < _LEAST_PRODUCT:
            far[count] = i
            count += 1
    return count
