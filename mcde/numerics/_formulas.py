"""Arithmetic for formulas that are written once and evaluated in three ways.

On arrays they give values. On `Dual` numbers they give exact derivatives too, which standard errors
need because they difference them again. On mpmath's numbers they give any number of digits.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.numerics import _special, _vector_math


class Dual:
    """A value, and its derivative by each of the numbered variables that it depends on."""

    __array_ufunc__ = None  # so that an array leaves its arithmetic with these to them

    def __init__(self, value: Any, slopes: dict[int, Any]) -> None:
        self.value, self.slopes = value, slopes

    def __neg__(self) -> Any:
        return chained(-self.value, (self, -1.0))

    def __add__(self, other: Any) -> Any:
        return chained(self.value + value_of(other), (self, 1.0), (other, 1.0))

    def __sub__(self, other: Any) -> Any:
        return chained(self.value - value_of(other), (self, 1.0), (other, -1.0))

    def __rsub__(self, other: Any) -> Any:
        return chained(other - self.value, (self, -1.0))

    def __mul__(self, other: Any) -> Any:
        return chained(self.value * value_of(other), (self, value_of(other)), (other, self.value))

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / other)

    def __rtruediv__(self, other: Any) -> Any:
        ratio = other / self.value
        return chained(ratio, (self, -ratio / self.value))

    __radd__, __rmul__ = __add__, __mul__


def variable(value: Any, number: int, is_wanted: bool, slope: Any = 1.0) -> Any:
    """``value``, as variable ``number`` or a function of it, if that derivative is wanted."""
    return Dual(value, {number: slope}) if is_wanted else value


def value_of(x: Any) -> Any:
    return x.value if isinstance(x, Dual) else x


def derivatives(x: Dual, numbers: range) -> Floats:
    """One line for each of these variables."""
    return np.array([np.broadcast_to(x.slopes.get(n, 0.0), np.shape(x.value)) for n in numbers])


def chained(value: Any, *arguments: tuple[Any, Any]) -> Any:
    """The result of a function, given each argument with the partial derivative by it."""
    slopes: dict[int, Any] = {}
    for argument, partial in arguments:
        if isinstance(argument, Dual):
            for number, slope in argument.slopes.items():
                term = partial * slope
                slopes[number] = slopes[number] + term if number in slopes else term
    return Dual(value, slopes) if slopes else value


def _function(
    on_arrays: Callable[[Any], Floats],
    slope: Callable[[Any, Any], Any],
    precise: Callable[[Any, Any], Any],
) -> Callable[[Any], Any]:
    """``slope`` takes the argument and the value; ``precise``, an mpmath context and a number."""

    def apply(x: Any) -> Any:
        if isinstance(x, Dual):
            value = on_arrays(x.value)
            return chained(value, (x, slope(x.value, value)))
        return precise(x.context, x) if hasattr(x, "context") else on_arrays(x)

    return apply


exp = _function(_vector_math.exp, lambda _, y: y, lambda mp, x: mp.exp(x))
expm1 = _function(_vector_math.expm1, lambda x, _: _vector_math.exp(x), lambda mp, x: mp.expm1(x))
log = _function(_vector_math.log, lambda x, _: 1 / x, lambda mp, x: mp.log(x))
log_exprel = _function(
    _special.log_exprel,
    lambda x, _: _special.log_exprel_slope(x),
    lambda mp, x: mp.log(mp.expm1(x) / x) if x else x,
)
log1p = _function(_vector_math.log1p, lambda x, _: 1 / (1 + x), lambda mp, x: mp.log1p(x))
asinh = _function(np.arcsinh, lambda x, _: 1 / np.hypot(1, x), lambda mp, x: mp.asinh(x))
softplus = _function(
    _special.softplus, lambda x, y: _vector_math.exp(x - y), lambda mp, x: mp.log1p(mp.exp(x))
)
log_softplus = _function(
    lambda x: np.where(x < -37.0, x, _vector_math.log(_special.softplus(x))),
    lambda x, y: exp(-softplus(-x) - y),
    lambda mp, x: mp.log(softplus(x)),
)
log_one_minus_exp = _function(
    _special.log_one_minus_exp,
    lambda x, y: -exp(x - y),
    lambda mp, x: mp.log(-mp.expm1(x)) if x > -1 else mp.log1p(-mp.exp(x)),
)
cloglog_of_exp = _function(
    _special.cloglog_of_exp,
    lambda x, y: exp(x - y + exp(y)),
    lambda mp, x: mp.log(-log_one_minus_exp(x)),
)
log_inverse_cloglog = _function(
    _special.log_inverse_cloglog,
    lambda x, y: exp(x - y - exp(x)),
    lambda mp, x: log_one_minus_exp(-mp.exp(x)),
)
log_ndtr = _function(
    special.log_ndtr,
    lambda x, _: math.sqrt(2 / math.pi) / special.erfcx(-x / math.sqrt(2)),
    lambda mp, x: mp.log(mp.ncdf(x)),
)


def logaddexp(first: Any, second: Any) -> Any:
    if hasattr(first, "context"):
        return log(exp(first) + exp(second))
    a, b = value_of(first), value_of(second)
    value = np.maximum(a, b) + _special.softplus(-np.abs(a - b))
    if a is first and b is second:
        return value
    return chained(value, (first, exp(a - value)), (second, exp(b - value)))


def log1p_times(factor: Any, log_x: Any) -> Any:
    """log(1 + factor x) for one number ``factor``. It may be 0, and x too large for a float."""
    if hasattr(factor, "context"):
        return factor.context.log1p(factor * exp(log_x))
    a, b = value_of(factor), value_of(log_x)
    if a < 0:
        value = _vector_math.log1p(a * exp(b))
    else:
        value = _special.softplus(b + (math.log(a) if a else -math.inf))
    if a is factor and b is log_x:
        return value
    return chained(value, (factor, exp(b - value)), (log_x, -expm1(-value)))
