"""Polynomials with positive coefficients that give high derivatives of Archimedean generators.

The usual closed forms alternate in sign and cancel. These recurrences only add positive terms,
and run on logarithms, so they hold in any dimension.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mcde._types import Floats
from mcde.numerics._formulas import chained, expm1, log, value_of
from mcde.numerics._special import log_sum
from mcde.numerics._vector_math import exp


class PolynomialValue(NamedTuple):
    log: Floats
    elasticity: Floats  # d log P / d log x
    by_shape: Floats  # d log P / d shape


class Polynomial(NamedTuple):
    """Logs of the coefficients, from degree 0 up, and of their derivatives by a shape."""

    coefficients: Floats
    derivatives: Floats

    def at(self, log_x: Floats, partials: bool) -> PolynomialValue:
        zero = np.zeros(())
        if self.coefficients.size == 1:
            return PolynomialValue(zero, zero, zero)
        degrees = np.arange(self.coefficients.size, dtype=float)
        powers = np.outer(degrees, log_x)
        terms = self.coefficients[:, None] + powers
        total = log_sum(terms)
        if not partials:
            return PolynomialValue(total, zero, zero)
        by_shape = exp(self.derivatives[:, None] + powers - total).sum(axis=0)
        return PolynomialValue(total, degrees @ exp(terms - total), by_shape)


def _recur(size: int, factors: Callable[[int, Floats], tuple[Floats, ...]]) -> Polynomial:
    """Grow b[j] <- stay[j] b[j] + rise[j-1] b[j-1] from b = [1] until it has ``size`` terms.

    ``factors(k, j)`` gives stay, rise and their derivatives by the shape, for a row of k terms.
    """
    value, derivative = np.zeros(1), np.full(1, -np.inf)

    def merge(stayed: Floats, risen: Floats) -> Floats:
        return np.logaddexp(np.append(stayed, -np.inf), np.append(-np.inf, risen))

    for k in range(1, size):
        stay, rise, stay_slope, rise_slope = np.log(factors(k, np.arange(1.0, k + 1)))
        derivative = merge(
            np.logaddexp(derivative + stay, value + stay_slope),
            np.logaddexp(derivative + rise, value + rise_slope),
        )
        value = merge(value + stay, value + rise)
    return Polynomial(value, derivative)


@lru_cache(maxsize=256)
def stable_polynomial(order: int, shape: float) -> Polynomial:
    """Q in |d^order exp(-t^a)| = exp(-t^a) t^-order x Q(x), with x = a t^a and shape = 1 - a."""
    return _recur(order, lambda k, j: (k - j + j * shape, np.ones(k), j, np.zeros(k)))


@lru_cache(maxsize=256)
def sibuya_polynomial(order: int, shape: float) -> Polynomial:
    """Q in |d^order (1 - z)^a| = a (1 - z)^a x Q(x), with z = c e^-t and x = z / (1 - z).

    The shape is 1 - a. At a = 0, x Q(x) is the like derivative of log(1 - z).
    """
    return _recur(order, lambda k, j: (j, j - 1 + shape, np.zeros(k), np.ones(k)))


@lru_cache(maxsize=256)
def _eulerian_polynomial(order: int) -> Polynomial:
    return _recur(order, lambda k, j: (j, k + 1 - j, np.zeros(k), np.zeros(k)))


def log_eulerian(order: int, factor: Any, log_z: Any) -> Any:
    """log A(x) at x = factor z, where k^order x^k sums to x A(x) / (1 - x)^(order + 1)."""
    if order < 2:
        return 0.0
    if order == 2:  # 1 + x, which cancels near -1
        return log(1 + factor + factor * expm1(log_z))
    # The slope of A at 0 is about 2^order, so what stands for 0 must shrink as fast.
    positive, logs = max(value_of(factor), 1e-30 * 0.5**order, 1e-320), value_of(log_z)
    found = _eulerian_polynomial(order).at(math.log(positive) + logs, True)
    return chained(found.log, (factor, found.elasticity / positive), (log_z, found.elasticity))
