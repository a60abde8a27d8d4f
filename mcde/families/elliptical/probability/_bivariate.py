"""Bivariate normal and Student-t probabilities with full relative accuracy in the tails.

A ray from the origin through the corner (h, k) cuts the quadrant into two wedges, as in Owen
(1956). A wedge is the region beyond a line at distance ``h`` from the origin, and beyond the ray
that meets this line at offset ``y``:

    wedge(h, y) = 1/(2 pi) * integral over t > y of  h g(h^2 + t^2) / (h^2 + t^2) dt

where g is the survival function of the squared radius. Its integrand is positive, so nothing
cancels in the lower tail. The normal is the case ``inverse_df = 0``.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh_tridiagonal

from mcde._types import Floats
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import compiled, run_in_threads

_TAIL_ORDER = 72
_HEAD_NODES, _HEAD_WEIGHTS = (part[8:].copy() for part in np.polynomial.legendre.leggauss(16))


@lru_cache(maxsize=512)
def tail_rule(inverse_df: float) -> tuple[Floats, Floats]:
    """Gauss rule for df * Beta(1, (df + 1) / 2), which tends to Gauss-Laguerre as df grows."""
    k = np.arange(_TAIL_ORDER, dtype=float)
    shape = (1 - inverse_df) / 2  # the Jacobi exponent, divided by df like every term below
    step = k * inverse_df
    odd = (k + 1) * (shape + step + inverse_df)
    odd /= (shape + 2 * step + inverse_df) * (shape + 2 * step + 2 * inverse_df)
    even = np.zeros(_TAIL_ORDER)
    even[1:] = (k * (shape + step))[1:] / (shape + 2 * step)[1:]
    even[1:] /= (shape + 2 * step + inverse_df)[1:]
    nodes, vectors = eigh_tridiagonal(odd + even, np.sqrt(odd[:-1] * even[1:]))
    weights = vectors[0] ** 2
    matters = weights > 1e-18
    return nodes[matters], weights[matters]


@compiled
def log_radial_survival(radius_squared: float, inverse_df: float) -> float:
    """log P(R^2 > radius_squared) for the spherical bivariate law."""
    if inverse_df == 0.0:
        return -0.5 * radius_squared
    return -0.5 * math.log1p(radius_squared * inverse_df) / inverse_df


@compiled
def _head(h: float, y: float, inverse_df: float) -> float:
    """The integral over 0 < t < y, divided by g(h^2), for short y."""
    stretch = math.sqrt(1.0 + h * h * inverse_df)
    pole, end = h / stretch, y / stretch
    # A pole close to the path is subtracted and integrated exactly.
    residue = math.exp(-log_radial_survival(h * h, inverse_df)) if pole < 1.5 * end else 0.0
    total = 0.0
    if inverse_df:  # a loop for each case, so that both use vector instructions
        for i in range(_HEAD_NODES.size):
            t2 = (end * _HEAD_NODES[i]) ** 2
            height = scalar.exp(-0.5 / inverse_df * scalar.log1p(t2 * inverse_df))
            total += _HEAD_WEIGHTS[i] * (height - residue) / (pole * pole + t2)
    else:
        for i in range(_HEAD_NODES.size):
            t2 = (end * _HEAD_NODES[i]) ** 2
            total += _HEAD_WEIGHTS[i] * (scalar.exp(-0.5 * t2) - residue) / (pole * pole + t2)
    return (pole * end * total + (residue * math.atan2(y, h) if residue else 0.0)) / (2 * math.pi)


@compiled
def _wedge(
    h: float, y: float, log_tail: float, inverse_df: float, nodes: Floats, weights: Floats
) -> tuple[float, float]:
    """The wedge as (log of a scale, multiple of that scale); ``log_tail`` is log F(-h)."""
    stretch = 1.0 + h * h * inverse_df
    if h < 1e-100:
        return log_tail, 1.0 if y < 0 else 0.0
    if y * y < stretch * 2.25 / (1.0 + 5.0 * inverse_df):
        ratio = math.exp(log_radial_survival(h * h, inverse_df) - log_tail)
        return log_tail, 0.5 - math.copysign(ratio * _head(h, abs(y), inverse_df), y)
    radius_squared = h * h + y * y
    total = 0.0
    for i in range(nodes.size):
        total += weights[i] / (
            (1.0 + nodes[i] / radius_squared) * math.sqrt(y * y + stretch * nodes[i])
        )
    total *= h * (1.0 / radius_squared + inverse_df) / (2 * math.pi * (1.0 + inverse_df))
    log_scale = log_radial_survival(radius_squared, inverse_df)
    if y > 0:
        return log_scale, total
    return log_tail, 1.0 - total * math.exp(log_scale - log_tail)


@compiled
def log_quadrant(
    h: float,
    k: float,
    log_tail_h: float,
    log_tail_k: float,
    rho: float,
    inverse_df: float,
    nodes: Floats,
    weights: Floats,
) -> float:
    """log P(X <= h, Y <= k) for finite limits, given log F(-|h|) and log F(-|k|)."""
    if h > k:
        h, k, log_tail_h, log_tail_k = k, h, log_tail_k, log_tail_h
    if abs(h) < 1e-100 and abs(k) < 1e-100:
        return math.log(math.acos(-rho) / (2 * math.pi))
    spread = math.sqrt((1.0 - rho) * (1.0 + rho))
    y_h, y_k = (rho * h - k) / spread, (rho * k - h) / spread
    if h > 0:
        y_h, y_k = -y_h, -y_k
    scale_h, wedge_h = _wedge(abs(h), y_h, log_tail_h, inverse_df, nodes, weights)
    scale_k, wedge_k = _wedge(abs(k), y_k, log_tail_k, inverse_df, nodes, weights)
    if wedge_k == 0.0:
        scale_k = scale_h
    elif wedge_h == 0.0:
        scale_h = scale_k
    scale = max(scale_h, scale_k)
    wedge_h *= math.exp(scale_h - scale)
    wedge_k *= math.exp(scale_k - scale)
    if h > 0:
        opposite = (wedge_h + wedge_k) * math.exp(scale)
        return math.log1p(opposite - math.exp(log_tail_h) - math.exp(log_tail_k))
    return scale + math.log(wedge_h - wedge_k if k > 0 else wedge_h + wedge_k)


@compiled
def _fill(
    limits: Floats,
    log_tails: Floats,
    rho: float,
    inverse_df: float,
    nodes: Floats,
    weights: Floats,
    out: Floats,
    start: int,
    stop: int,
) -> None:
    for i in range(start, stop):
        h, k = limits[0, i], limits[1, i]
        out[i] = log_quadrant(
            h, k, log_tails[0, i], log_tails[1, i], rho, inverse_df, nodes, weights
        )


def log_bivariate_probability(
    limits: Floats, log_tails: Floats, rho: float, inverse_df: float
) -> Floats:
    """`log_quadrant` for each column of the (2, n) arrays ``limits`` and ``log_tails``."""
    out = np.empty(limits.shape[1])
    arguments = (
        np.ascontiguousarray(limits),
        np.ascontiguousarray(log_tails),
        float(rho),
        float(inverse_df),
        *tail_rule(inverse_df),
        out,
    )
    run_in_threads(lambda start, stop: _fill(*arguments, start, stop), out.size, smallest=4000)
    return out
