"""Archimedean copulas from their definitions, in high precision, to settle a disagreement."""

from collections.abc import Callable
from itertools import product
from typing import Any

import mpmath

import mcde
from mcde._types import Floats
from mcde_rpy2._conversion import unrotated

_mp = mpmath.mp.clone()
_DIGITS = 600

_Function = Callable[[Any, Any], Any]

# The generator and its inverse, each of (argument, theta).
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


def precise_value(quantity: str, copula: mcde.Copula, point: Floats) -> float:
    """The "cdf" or "logpdf" at an interior point; NaN for a copula that is not defined here."""
    plain = unrotated(copula)
    if type(plain) not in _GENERATORS or plain.params[0] == 0:
        return float("nan")
    # Frank's generator tells 1 - exp(-theta) from 1.
    _mp.dps = _DIGITS + int(abs(plain.params[0])) * isinstance(plain, mcde.Frank)
    phi, psi = _GENERATORS[type(plain)]
    theta = _mp.mpf(float(plain.params[0]))
    flips = getattr(copula, "flip", [False] * copula.dim)
    u = [1 - _mp.mpf(x) if flip else _mp.mpf(x) for x, flip in zip(point, flips, strict=True)]
    terms = [phi(x, theta) for x in u]
    if quantity == "cdf":
        # P(U > x) is the probability without that coordinate, less the one with U <= x.
        ways = [[(1, 0), (-1, t)] if f else [(1, t)] for t, f in zip(terms, flips, strict=True)]
        corners = (zip(*way, strict=True) for way in product(*ways))
        return float(sum(_mp.fprod(signs) * psi(_mp.fsum(ts), theta) for signs, ts in corners))
    density = _derivative(psi, sum(terms), theta, copula.dim)
    return float(_mp.log(abs(density * _mp.fprod(_derivative(phi, x, theta, 1) for x in u))))


def _derivative(function: _Function, at: Any, theta: Any, order: int) -> Any:
    return _mp.diff(lambda x: function(x, theta), at, order, h=at * _mp.mpf("1e-20"))
