"""Copulas from their definitions, in high precision, to settle a disagreement.

A family whose generator is not written here is judged by its own `Family.precise_cdf`, if any.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import mpmath
import numpy as np

import mcde
from mcde._types import Floats
from mcde.families._copula import public_class
from mcde.families._family import Family
from mcde_rpy2._conversion import member_of

_mp = mpmath.mp.clone()
_DIGITS, _MOST_ADDED_DIGITS = 600, 10_000
_STEP = "1e-20"
_MOST_DIFFERENCES = 10  # each doubles the number of terms

_Function = Callable[..., Any]

# The generator and its inverse, each of its argument and then the parameters.
_GENERATORS: dict[type, tuple[_Function, _Function]] = {
    mcde.Clayton: (lambda u, a: (u**-a - 1) / a, lambda t, a: max(1 + a * t, 0) ** (-1 / a)),
    mcde.Gumbel: (lambda u, a: (-_mp.log(u)) ** a, lambda t, a: _mp.exp(-(t ** (1 / a)))),
    mcde.Frank: (
        lambda u, a: -_mp.log(_mp.expm1(-a * u) / _mp.expm1(-a)),
        lambda t, a: -_mp.log1p(_mp.exp(-t) * _mp.expm1(-a)) / a,
    ),
    mcde.Joe: (
        lambda u, a: -_mp.log1p(-((1 - u) ** a)),
        lambda t, a: 1 - (-_mp.expm1(-t)) ** (1 / a),
    ),
}


def has_referee(member: Family) -> bool:
    if public_class(type(member)) in _GENERATORS:
        return bool(member.params[0] != 0)
    return member.precise_cdf(_mp, [_mp.mpf(0.5)] * member.dim) is not None


def precise_value(quantity: str, copula: mcde.Copula, point: Floats) -> float:
    """The "cdf" or "logpdf" at an interior point; NaN where there is no referee."""
    member = member_of(copula)
    if not has_referee(member):
        return float("nan")
    # A generator may have to tell 1 - exp(-theta) from 1.
    _mp.dps = _DIGITS + min(int(np.abs(member.params).prod()), _MOST_ADDED_DIGITS)
    flips = getattr(copula, "flip", [False] * copula.dim)
    u = [1 - _mp.mpf(x) if flip else _mp.mpf(x) for x, flip in zip(point, flips, strict=True)]
    by = _by_generator if public_class(type(member)) in _GENERATORS else _by_cdf
    return float(by(quantity, member, u, flips))


def _by_generator(quantity: str, member: Family, u: list[Any], flips: Any) -> Any:
    phi, psi = _GENERATORS[public_class(type(member))]
    params = [_mp.mpf(value) for value in member.params.tolist()]
    terms = [phi(x, *params) for x in u]
    if quantity == "cdf":
        return _signed_sum(lambda ts: psi(_mp.fsum(ts), *params), _sides(terms, flips, 0))
    density = _derivative(psi, sum(terms), params, member.dim)
    return _mp.log(abs(density * _mp.fprod(_derivative(phi, x, params, 1) for x in u)))


def _by_cdf(quantity: str, member: Family, u: list[Any], flips: Any) -> Any:
    def cdf(corner: list[Any]) -> Any:
        return member.precise_cdf(_mp, corner)

    if quantity == "cdf":
        return _signed_sum(cdf, _sides(u, flips, _mp.one))
    if member.dim > _MOST_DIFFERENCES:
        return _mp.nan
    steps = [min(x, 1 - x) * _mp.mpf(_STEP) for x in u]
    box = [[(1 / (2 * h), x + h), (-1 / (2 * h), x - h)] for x, h in zip(u, steps, strict=True)]
    return _mp.log(abs(_signed_sum(cdf, box)))


def _sides(values: list[Any], flips: Any, absent: Any) -> list[Any]:
    """P(U > x) is the probability without that coordinate, less the one with U <= x."""
    return [[(1, absent), (-1, x)] if f else [(1, x)] for x, f in zip(values, flips, strict=True)]


def _signed_sum(function: _Function, sides: list[Any]) -> Any:
    """Over the corners that take one (weight, value) from each side."""
    corners = (zip(*corner, strict=True) for corner in product(*sides))
    return sum(_mp.fprod(weights) * function(list(values)) for weights, values in corners)


def _derivative(function: _Function, at: Any, params: list[Any], order: int) -> Any:
    return _mp.diff(lambda x: function(x, *params), at, order, h=at * _mp.mpf(_STEP))
