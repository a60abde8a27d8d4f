"""A user's generator, run on numbers of any length, for tails that floats cannot resolve."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from mcde._types import Floats
from mcde.families.archimedean.own._generator import OwnGenerator

_DIGITS = tuple(40 * 2**k for k in range(8))
_DIGITS_FOR_ZERO = 1000  # enough to tell that a difference is below every float
_BESIDE_HOLE = 1e-40
_DEEPEST_LOGIT = 1e4

_OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "float_power": operator.pow,
    "negative": operator.neg,
    "absolute": abs,
    "maximum": max,
    "minimum": min,
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1 / x,
}
_COMPARISONS = {
    "equal": operator.eq,
    "not_equal": operator.ne,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
}


class _Long(NDArrayOperatorsMixin):
    """An mpmath number that NumPy's functions accept. Whatever would round it raises an error."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **_: Any) -> Any:
        mp, name = self.value.context, ufunc.__name__
        values = [_unwrapped(mp, each) for each in inputs]
        if name in _COMPARISONS:
            return _COMPARISONS[name](*values)
        # mpmath has NumPy's names for the elementary functions, but asin for arcsin.
        return _Long((_OPERATORS.get(name) or getattr(mp, name.replace("arc", "a")))(*values))


def _unwrapped(mp: Any, number: Any) -> Any:
    number = number.item() if isinstance(number, np.ndarray | np.generic) else number
    return number.value if isinstance(number, _Long) else mp.mpf(number)


class PreciseGenerator:
    """Coordinates are held as logits. With too few digits a step gives NaN, and is done again."""

    def __init__(self, generator: OwnGenerator, theta: float) -> None:
        import mpmath

        self._generator, self._theta, self._mp = generator, theta, mpmath.mp.clone()
        self._is_bounded = generator.log_at_zero(theta) < np.inf
        self._nudge = _BESIDE_HOLE * (theta in generator.holes)
        self._nudge *= -1 if theta == generator.bounds[1] else 1

    def is_usable(self) -> bool:
        """Whether the formula takes long numbers, agrees with itself, and is exactly 0 at 1."""
        mp, at = self._mp, np.array([0.3, 0.5])
        mp.dps = 400
        theta = mp.mpf(self._theta)
        try:
            first, second, last = (self._log_phi(theta, mp.mpf(u)) for u in (*at, 1))
        except Exception:  # a user's code can fail in any way on what is not an array
            return False
        expected = self._generator.log(at, self._theta)[0]
        return bool(abs(first - second - expected) < 1e-4 and last < second - 700)

    def cdf(self, mp: Any, params: list[Any], u: list[Any]) -> Any:
        self._mp.dps = mp.dps
        theta, *point = map(self._mp.mpf, (*params, *u))
        logits = [self._mp.log(x) - self._mp.log1p(-x) for x in point]
        return mp.mpf(self._mp.sigmoid(self._logit_of_cdf(theta, logits)))

    def conditional(self, tails: Floats, upper: bool) -> float:
        """P(V <= v | u), or the other tail. A line of ``tails`` is a coordinate and 1 less it."""

        def value(theta: Any, first: Any, second: Any) -> Any:
            joint = self._logit_of_cdf(theta, [first, second])
            if joint == -self._mp.inf:
                return self._mp.mpf(int(upper))
            log_p = self._log_slope(theta, first) - self._log_slope(theta, joint)
            return -self._mp.expm1(log_p) if upper else self._mp.exp(log_p)

        return self._settled(value, tails)

    def quantile(self, tails: Floats, upper: bool) -> float:
        """The inverse of `conditional`: v, or 1 - v."""
        mp = self._mp

        def value(theta: Any, first: Any, level: Any) -> Any:
            target = self._log_slope(theta, first) + mp.log1p(mp.exp(-level))
            # The slope of a bounded generator may never get there: that mass lies on the edge.
            depth = mp.dps / 2 if self._is_bounded else _DEEPEST_LOGIT
            joint = self._root(lambda x: self._log_slope(theta, x) - target, first, depth)
            whole, part = (self._log_phi(theta, mp.sigmoid(x)) for x in (joint, first))
            if not whole > part:
                return mp.nan
            rest = whole + mp.log(-mp.expm1(part - whole))
            second = self._root(lambda x: self._log_phi(theta, mp.sigmoid(x)) - rest, first)
            return mp.sigmoid(-second if upper else second)

        return self._settled(value, tails)

    def kendall_tail(self, tails: Floats) -> float:
        """P(C(U, V) > t) = 1 - t + phi(t) / phi'(t)."""
        mp = self._mp

        def value(theta: Any, logit: Any) -> Any:
            log_ratio = self._log_phi(theta, mp.sigmoid(logit)) - self._log_slope(theta, logit)
            return mp.sigmoid(-logit) - mp.exp(log_ratio)

        return self._settled(value, tails)

    def _settled(self, value: Callable[..., Any], tails: Floats) -> float:
        mp = self._mp
        previous = mp.nan
        for mp.dps in _DIGITS:
            # Only the smaller of a coordinate and its complement is exact.
            logits = [mp.log(p / (1 - p)) for p in map(mp.mpf, tails.min(axis=1))]
            signs = np.where(tails[:, 0] < tails[:, 1], 1, -1).tolist()
            current = value(mp.mpf(self._theta), *map(operator.mul, signs, logits))
            if abs(current - previous) < 1e-10 * current:
                return float(current)
            if mp.dps > _DIGITS_FOR_ZERO and float(current) == 0:
                return 0.0
            previous = current
        return np.nan

    def _log_phi(self, theta: Any, u: Any) -> Any:
        mp, given = self._mp, self._generator
        arguments: Any = _Long(u), _Long(theta + self._nudge)
        try:
            value = _unwrapped(mp, given.function(*arguments))
        except ZeroDivisionError:
            return mp.nan
        if not isinstance(value, mp.mpf):  # complex, from a difference that rounded below 0
            return mp.nan
        return value if given.is_log else mp.log(abs(value))

    def _log_slope(self, theta: Any, logit: Any) -> Any:
        """log(-phi'(u))."""
        mp = self._mp
        step = mp.ldexp(1, -mp.prec // 3)
        low, high = mp.sigmoid(logit - step), mp.sigmoid(logit + step)
        above, below = self._log_phi(theta, low), self._log_phi(theta, high)
        if not above > below > -mp.inf:
            return mp.nan
        return above + mp.log(-mp.expm1(below - above) / (high - low))

    def _logit_of_cdf(self, theta: Any, logits: list[Any]) -> Any:
        mp = self._mp
        logs = [self._log_phi(theta, mp.sigmoid(x)) for x in logits]
        log_t = mp.log(mp.fsum(map(mp.exp, logs)))
        if self._is_bounded and log_t >= self._log_phi(theta, mp.zero):
            return -mp.inf
        return self._root(lambda x: self._log_phi(theta, mp.sigmoid(x)) - log_t, min(logits))

    def _root(
        self, falling: Callable[[Any], Any], start: Any, depth: float = _DEEPEST_LOGIT
    ) -> Any:
        """Where ``falling`` is 0, or how far the search got if that lies deeper than ``depth``."""
        mp = self._mp
        near, excess = start, falling(start)
        if not (excess and mp.isfinite(excess)):
            return mp.nan if excess else start
        step = mp.sign(excess) / 8
        while (beyond := falling(near + step) / excess) > 0 and mp.isfinite(beyond):
            near, step = near + step, 2 * step
            if near < min(start, 0) - depth:
                return near
            if near > _DEEPEST_LOGIT:
                return mp.nan
        if not mp.isfinite(beyond):
            return mp.nan
        tolerance, ends = mp.ldexp(1, -3 * mp.prec // 5), (near, near + step)
        try:
            root = mp.findroot(falling, ends, "pegasus", tolerance, verify=False, maxsteps=80)
        except ZeroDivisionError:
            return mp.nan
        return root if abs(falling(root)) < mp.ldexp(1, -mp.prec // 3) else mp.nan
