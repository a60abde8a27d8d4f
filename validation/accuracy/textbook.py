"""Rotated CDFs, densities and conditional distributions, from each family's textbook CDF alone.

mpmath takes sums and differences of that CDF, in as many digits as they need to settle.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import product
from typing import Any

import mpmath

from mcde import Mixture, Rotated

mp = mpmath.mp.clone()

_DIGITS = [150 * 2**k for k in range(7)]


@lru_cache(maxsize=256)
def _power(x: Any, theta: Any, digits: int) -> Any:
    """The corners of a box share their coordinates, and long powers are costly."""
    return x**theta


def _clayton(params: list[Any], u: list[Any]) -> Any:
    (theta,) = params
    base = 1 + mp.fsum(_power(x, -theta, mp.dps) - 1 for x in u)
    return base ** (-1 / theta) if base > 0 else mp.zero


def _gumbel(params: list[Any], u: list[Any]) -> Any:
    (theta,) = params
    return mp.exp(-(mp.fsum(_power(-mp.log(x), theta, mp.dps) for x in u) ** (1 / theta)))


def _frank(params: list[Any], u: list[Any]) -> Any:
    (theta,) = params
    drops = mp.fprod(mp.exp(-theta * x) - 1 for x in u)
    return -mp.log(1 + drops / (mp.exp(-theta) - 1) ** (len(u) - 1)) / theta


def _joe(params: list[Any], u: list[Any]) -> Any:
    (theta,) = params
    # Expanded term by term, because 1 - prod(1 - p) would round to 0 in every precision tried.
    union = mp.zero
    for x in u:
        union += _power(1 - x, theta, mp.dps) * (1 - union)
    return 1 - union ** (1 / theta)


def _amh(params: list[Any], u: list[Any]) -> Any:
    (theta,) = params
    return (1 - theta) / (mp.fprod((1 - theta * (1 - x)) / x for x in u) - theta)


def _bb1(params: list[Any], u: list[Any]) -> Any:
    theta, delta = params
    powers = (_power(_power(x, -theta, mp.dps) - 1, delta, mp.dps) for x in u)
    return (1 + mp.fsum(powers) ** (1 / delta)) ** (-1 / theta)


CDFS = {
    "Clayton": _clayton,
    "Gumbel": _gumbel,
    "Frank": _frank,
    "Joe": _joe,
    "AMH": _amh,
    "BB1": _bb1,
}


def _mass(copula: Any, sides: Sequence[tuple[Any, Any]]) -> Any:
    """The probability of a box in the leading coordinates."""
    if isinstance(copula, Mixture):
        # The weights are floats, whose sum need not be exactly 1.
        parts = zip(copula.weights, copula.copulas, strict=True)
        return mp.fsum(weight * _mass(each, sides) for weight, each in parts) / mp.fsum(
            copula.weights
        )
    if isinstance(copula, Rotated):
        turned = zip(sides, copula.flip, strict=False)
        return _mass(copula.copula, [(1 - b, 1 - a) if flip else (a, b) for (a, b), flip in turned])
    # The textbook forms are 0 / 0 at the ends of some ranges.
    nudge = mp.mpf(10) ** -70
    params = [value + nudge * (value == 0) for value in map(mp.mpf, copula.params.tolist())]
    if type(copula).__name__ == "AMH" and params[0] == 1:
        params[0] -= nudge
    total = mp.zero
    for corner in product((0, 1), repeat=len(sides)):
        point = [side[end] for side, end in zip(sides, corner, strict=True)]
        if min(point) > 0:
            total += (-1) ** corner.count(0) * CDFS[type(copula).__name__](params, point)
    return total


def _around(x: float) -> tuple[Any, Any]:
    half = mp.mpf(min(x, 1 - x)) / 10**20
    return x - half, x + half


def _settled(value: Callable[[], Any], can_vanish: bool) -> Any:
    previous = mp.nan
    for mp.dps in _DIGITS:
        try:
            current = value()
        except ZeroDivisionError:
            current = mp.nan
        if abs(current - previous) < 1e-20 * abs(current) or (can_vanish and current == previous):
            return current
        previous = current
    raise ArithmeticError("The reference did not settle.")


def _has_edge(copula: Any) -> bool:
    plain = getattr(copula, "copula", copula)
    return type(plain).__name__ == "Clayton" and plain.theta < 0


def log_cdf(copula: Any, u: Sequence[float]) -> float:
    def value() -> Any:
        return _mass(copula, [(mp.zero, mp.mpf(x)) for x in u])

    return float(mp.log(_settled(value, _has_edge(copula))))


def box(copula: Any, sides: Sequence[tuple[float, float]]) -> float:
    """The chance of the ranges, given the coordinates whose two ends are equal."""

    def value() -> Any:
        ends = [_around(a) if a == b else (mp.mpf(a), mp.mpf(b)) for a, b in sides]
        known = [_around(a) if a == b else (mp.zero, mp.one) for a, b in sides]
        return _mass(copula, ends) / _mass(copula, known)

    return float(_settled(value, _has_edge(copula)))


def log_pdf(copula: Any, u: Sequence[float]) -> float:
    def value() -> Any:
        sides = [_around(x) for x in u]
        return _mass(copula, sides) / mp.fprod(high - low for low, high in sides)

    return float(mp.log(_settled(value, _has_edge(copula))))


def conditional(copula: Any, u: Sequence[float], upper: bool = False) -> Any:
    """The chance that the last of these coordinates is below its value, given the others."""

    def value() -> Any:
        given, last = [_around(x) for x in u[:-1]], mp.mpf(u[-1])
        side = (last, mp.one) if upper else (mp.zero, last)
        return _mass(copula, [*given, side]) / _mass(copula, given)

    return _settled(value, _has_edge(copula))
