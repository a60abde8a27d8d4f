"""Arithmetic for formulas that are written once and evaluated in four ways.

On arrays they give values. On `Dual` numbers they give exact derivatives too, which standard errors
need because they difference them again. On mpmath's numbers they give any number of digits.
On `Traced` numbers, bare or inside `Dual` ones, they give a `Program` that does all that quickly.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.numerics._program import FUNCTIONS
from mcde.numerics._traced import Traced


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
    on_arrays: Callable[[Any], Any],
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


def _kernel(name: str) -> Callable[[Any], Any]:
    return lambda x: x.trace.step(name, x) if isinstance(x, Traced) else FUNCTIONS[name](x)


def _maximum(x: Any, y: Any) -> Any:
    traced = x if isinstance(x, Traced) else y
    return traced.trace.step("maximum", x, y) if isinstance(traced, Traced) else np.maximum(x, y)


def _where_negative(x: Any, if_so: Any, otherwise: Any) -> Any:
    if isinstance(x, Traced):
        return x.trace.step("where_negative", x, if_so, otherwise)
    return np.where(x < 0, if_so, otherwise)


def _near_identity(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """For a function that is x to every digit where e^x is small, and so might underflow."""
    return lambda x: _where_negative(x + 37.0, x, function(x))


def _asinh(x: Any) -> Any:
    size = _maximum(x, -x)
    # The root of 1 + x^2, over 1 + |x| so that it cannot overflow.
    rest = 1 / (1 + size)
    root = exp(0.5 * log1p(-2 * (size * rest) * rest))
    found = log1p(size + size * (size * rest / (rest + root)))
    return _where_negative(x, -found, found)


exp = _function(_kernel("exp"), lambda _, y: y, lambda mp, x: mp.exp(x))
expm1 = _function(_kernel("expm1"), lambda x, _: exp(x), lambda mp, x: mp.expm1(x))
log = _function(_kernel("log"), lambda x, _: 1 / x, lambda mp, x: mp.log(x))
log1p = _function(_kernel("log1p"), lambda x, _: 1 / (1 + x), lambda mp, x: mp.log1p(x))
asinh = _function(_asinh, lambda _, y: 2 / (exp(y) + exp(-y)), lambda mp, x: mp.asinh(x))
softplus = _function(
    _kernel("softplus"), lambda x, y: exp(x - y), lambda mp, x: mp.log1p(mp.exp(x))
)
log_exprel = _function(
    _kernel("log_exprel"),
    lambda x, _: _kernel("log_exprel_slope")(x),
    lambda mp, x: mp.log(mp.expm1(x) / x) if x else x,
)
exprel = _function(  # for x <= 0
    lambda x: expm1(x - 1e-300) / (x - 1e-300),
    lambda x, y: y * _kernel("log_exprel_slope")(x),
    lambda mp, x: mp.expm1(x) / x if x else mp.one,
)
log_one_minus_exp = _function(
    _kernel("log_one_minus_exp"),
    lambda x, y: -exp(x - y),
    lambda mp, x: mp.log(-mp.expm1(x)) if x > -1 else mp.log1p(-mp.exp(x)),
)
log_ndtr = _function(
    _kernel("log_ndtr"), lambda x, _: _kernel("log_ndtr_slope")(x), lambda mp, x: mp.log(mp.ncdf(x))
)
log_softplus = _function(
    _near_identity(lambda x: log(softplus(x))),
    lambda x, y: exp(x - softplus(x) - y),
    lambda mp, x: mp.log(softplus(x)),
)
# log(-log(1 - e^x)), and its inverse.
cloglog_of_exp = _function(
    _near_identity(lambda x: log(-log_one_minus_exp(x))),
    lambda x, y: exp(x - y - log_one_minus_exp(x)),
    lambda mp, x: mp.log(-log_one_minus_exp(x)),
)
log_inverse_cloglog = _function(
    _near_identity(lambda x: log_one_minus_exp(-exp(x))),
    lambda x, y: exp(x - y - exp(x)),
    lambda mp, x: log_one_minus_exp(-mp.exp(x)),
)


def ordered(first: Any, second: Any) -> tuple[Any, Any]:
    """The smaller and the larger."""
    a, b = value_of(first), value_of(second)
    is_first, is_second = _where_negative(a - b, 1.0, 0.0), _where_negative(a - b, 0.0, 1.0)
    return (
        chained(_where_negative(a - b, a, b), (first, is_first), (second, is_second)),
        chained(_where_negative(a - b, b, a), (first, is_second), (second, is_first)),
    )


def logaddexp(first: Any, second: Any) -> Any:
    if hasattr(first, "context"):
        return log(exp(first) + exp(second))
    a, b = value_of(first), value_of(second)
    value = _maximum(a, b) + softplus(-_maximum(a - b, -(a - b)))
    if a is first and b is second:
        return value
    return chained(value, (first, exp(a - value)), (second, exp(b - value)))


def log1p_ratio(top: Any, bottom: Any) -> Any:
    """log(1 + top / bottom), whose derivatives stay finite where those of the ratio overflow."""
    a, b = value_of(top), value_of(bottom)
    return chained(log1p(a / b), (top, 1 / (a + b)), (bottom, -(a / (a + b)) / b))


def log_plus_exp(term: Any, log_x: Any) -> Any:
    """log(term + x). The term may be 0, and x too small for a float."""
    value = logaddexp(log(value_of(term)), value_of(log_x))
    return chained(value, (term, exp(-value)), (log_x, exp(value_of(log_x) - value)))


def log1p_times(factor: Any, log_x: Any) -> Any:
    """log(1 + factor x) for one number ``factor``. It may be 0, and x too large for a float.

    A factor that is traced may not be negative.
    """
    if hasattr(factor, "context"):
        return factor.context.log1p(factor * exp(log_x))
    a, b = value_of(factor), value_of(log_x)
    if isinstance(a, Traced):
        value = softplus(b + log(a))
    elif a < 0:
        value = log1p(a * exp(b))
    else:
        value = softplus(b + (math.log(a) if a else -math.inf))
    if a is factor and b is log_x:
        return value
    return chained(value, (factor, exp(b - value)), (log_x, -expm1(-value)))
