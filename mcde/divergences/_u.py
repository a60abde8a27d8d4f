"""The U divergence of a user's function: U(xi(C)) - c xi(C), where xi inverts U'.

U enters only through s xi'(s) = U' / U'' at s = U', which is tabulated once. Between the nodes it
is a power of s, so xi and U(xi) are exact integrals of it and no fit has to invert anything.
"""

import numpy as np
from scipy.special import exprel

from mcde._types import Floats
from mcde.divergences._calculus import (
    Function,
    check_convex,
    derivatives,
    evaluate,
    not_convex,
    on_arrays,
)
from mcde.divergences._divergence import Scoring
from mcde.divergences._user import UserDivergence, UserLoss

_SLOPES = (1e-20, 1.1)  # the range of U' that is tabulated, as far as rounding allows
_STRIDE = 0.1  # in log U'
_MOST_STRIDES = 2000
_NODES_PER_STRIDE = 16
_RANGE_ADVICE = (
    "U must be smooth and strictly convex, with a slope that takes every value between 0 and 1, "
    "as np.exp has"
)


class UDivergence(UserDivergence):
    """The divergence with integrand U(x1) - U(x0) - C0 (x1 - x0), to pass as ``divergence``.

    Here x0 and x1 are where the slope of U equals C0 and C1.

    Parameters
    ----------
    u : callable
        The function U. It works on NumPy arrays, and is smooth and strictly convex over a stretch
        where its slope rises from 0 to 1. Elsewhere it may be anything, or NaN.

    Examples
    --------
    >>> import numpy as np
    >>> import mcde
    >>> logistic = mcde.UDivergence(lambda x: np.logaddexp(0, x))
    >>> mcde.MCDE(mcde.Clayton(2.0).rvs(500, rng=0), "clayton", logistic).fit().converged
    True
    """

    def __init__(self, u: Function) -> None:
        on_arrays("U", u)
        with np.errstate(all="ignore"):
            self._loss = _U(self, u)


class _U(UserLoss):
    name = "U"

    def __init__(self, owner: UserDivergence, u: Function) -> None:
        super().__init__(owner, u)
        log_slope, log_scale, tail_power = _tabulate(u)
        self._xi = _PowerLaws(log_slope, log_scale, tail_power)
        self._u_of_xi = _PowerLaws(log_slope, log_scale + log_slope, tail_power + 1)

    @property
    def admits_zero(self) -> bool:
        return self._u_of_xi.tail_power > 0

    def integrand(self, log_first: Floats, log_second: Floats) -> Floats:
        gap = self._terms(log_first, log_second) - self._terms(log_first, log_first)
        return np.where(log_second == -np.inf, np.where(gap >= 0, gap, np.inf), np.maximum(gap, 0))

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        return self._terms(np.log(empirical), log_model)

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        weight = self._u_of_xi.value(log_model)
        residual = weight - empirical * self._xi.value(log_model)
        return Scoring(self.loss(log_model, empirical), residual, weight)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        return -self._xi.integral(log_model)

    def _terms(self, log_first: Floats, log_second: Floats) -> Floats:
        return self._u_of_xi.integral(log_second) - self._xi.integral(log_second, log_first)


class _PowerLaws:
    """A function of y = log s that is a power of s between nodes, and s^``tail_power`` below."""

    def __init__(self, nodes: Floats, logs: Floats, tail_power: float) -> None:
        self._nodes, self._logs = nodes, logs
        self.tail_power = 0.0 if abs(tail_power) < 1e-5 else tail_power
        self._powers = np.diff(logs) / np.diff(nodes)
        pieces = np.exp(logs[:-1]) * np.diff(nodes) * exprel(np.diff(logs))
        # Summing from the small end keeps the integral accurate where it is small.
        self._from_zero = tail_power >= 0.01
        if self._from_zero:
            self._sums = np.cumsum([np.exp(logs[0]) / tail_power, *pieces])
        else:
            self._sums = -np.cumsum(pieces[::-1])[::-1]

    def value(self, y: Floats) -> Floats:
        node, offset, power = self._locate(y)
        return np.exp(self._logs[node] + power * offset)

    def integral(self, y: Floats, log_factor: Floats | float = 0.0) -> Floats:
        """The integral over y, up to a constant, times a factor that may offset its overflow."""
        node, offset, power = self._locate(y)
        growth = power * offset
        rise = np.where(power == 0, offset, np.copysign(np.expm1(-np.abs(growth)) / power, offset))
        rise *= np.exp(self._logs[node] + np.fmax(growth, 0) + log_factor)
        values = self._sums[node] * np.exp(log_factor) + rise
        if self._from_zero:
            return np.where(offset < 0, self._sums[0] * np.exp(growth + log_factor), values)
        return values

    def _locate(self, y: Floats) -> tuple[np.ndarray, Floats, Floats]:
        node = np.searchsorted(self._nodes[1:-1], y)
        offset = y - self._nodes[node]
        return node, offset, np.where(offset < 0, self.tail_power, self._powers[node])


def _tabulate(u: Function) -> tuple[Floats, Floats, float]:
    """log U' and log(U' / U'') at many points, and the power that continues them to U' = 0."""
    start = _start(u)
    coarse = np.array([*_walk(u, start, -1)[::-1], start, *_walk(u, start, 1)])
    x = np.interp(np.arange(0, coarse.size - 1, 1 / _NODES_PER_STRIDE), range(coarse.size), coarse)
    slope, curvature, is_accurate = derivatives(u, x)
    if np.any(is_accurate & (curvature < 0)):
        raise not_convex("U", x[is_accurate & (curvature < 0)][0])
    x, slope, curvature = x[is_accurate], slope[is_accurate], curvature[is_accurate]
    if x.size < 2 or slope[-1] < 0.999:
        raise ValueError(f"{_RANGE_ADVICE}; that of this U could not be followed from 0 to 1.")
    if slope[-1] < 1.0001:  # it may level off at 1, but not turn back
        beyond = x[-1] + np.linspace(0, 1 + abs(x[-1]), 50)
        check_convex("U", beyond, evaluate(u, beyond))
    log_slope, places = np.unique(np.log(slope), return_index=True)
    log_scale = np.log(slope / curvature)[places]
    powers = np.diff(np.interp(log_slope[0] + np.array([0, 0.5, 1]), log_slope, log_scale)) / 0.5
    if not (slope[0] < 1e-8 or abs(powers[1] - powers[0]) < 1e-3):
        raise ValueError(
            f"{_RANGE_ADVICE}; that of this U could not be followed below {slope[0]:.3g}."
        )
    return log_slope, log_scale, float(powers.mean())


def _start(u: Function) -> float:
    """A point where U rises and curves upwards, with a slope as near 1/2 as can be found."""
    sizes = 2.0 ** np.arange(-10, 20, 0.125)
    x = np.concatenate([[0.0], np.column_stack([sizes, -sizes]).ravel()])
    slope, curvature, is_accurate = derivatives(u, x)
    usable = is_accurate & (slope > 0) & (curvature > 0)
    if usable.any():
        return x[usable][np.abs(np.log(2 * slope[usable])).argmin()]
    if np.any(is_accurate & (curvature < 0)):
        raise not_convex("U", x[is_accurate & (curvature < 0)][0])
    raise ValueError(f"{_RANGE_ADVICE}; this U nowhere both rises and curves upwards.")


def _walk(u: Function, x: float, direction: int) -> list[float]:
    """Points from ``x`` on, until U' leaves its range or rounding hides U''."""
    points, stride = [x], np.inf
    for _ in range(_MOST_STRIDES):
        (slope,), (curvature,), (is_accurate,) = derivatives(u, np.array(points[-1:]))
        if is_accurate and curvature < 0 < slope < 1:
            raise not_convex("U", points[-1])
        if not (is_accurate and slope > 0 and curvature > 0):
            return points[1:-1]
        if slope < _SLOPES[0] if direction < 0 else slope > _SLOPES[1]:
            break
        stride = min(_STRIDE * slope / curvature, 1.1 * stride)
        points.append(points[-1] + direction * stride)
    return points[1:]
