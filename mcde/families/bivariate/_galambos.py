"""The Galambos family: l = x + y - N, with N = (x^-theta + y^-theta)^(-1/theta)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.families._parameters import (
    TailScale,
)
from mcde.families.bivariate._copula import BivariateCopula
from mcde.families.bivariate._extreme_value import SlowToStart, off_zero, slow_to_start
from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import (
    exp,
    expm1,
    log,
    log1p,
    log_inverse_cloglog,
    log_softplus,
    logaddexp,
    softplus,
)


class _Scale(TailScale):
    def tail(self, value: Floats) -> Floats:
        return np.exp2(-1 / value)

    def _tail_slope(self, value: Floats) -> Floats:
        return self.tail(value) * math.log(2) / value**2

    def _with_tail(self, tail: Floats) -> Floats:
        return -1 / np.log2(tail)


class GalambosFamily(SlowToStart):
    name, label, r_class = "galambos", "Galambos", "galambosCopula"
    scale = _Scale()
    kinds = (slow_to_start(scale, 0.06),)

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        (theta,) = params
        return u * v * mp.exp(sum((-mp.log(x)) ** -theta for x in (u, v)) ** (-1 / theta))

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        return u.log + v.log * -expm1(-_Side(v, u, params[0]).rise)

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        first, second = _Side(u, v, params[0]), _Side(v, u, params[0])
        return v.log * -expm1(-second.rise) + first.log_slope()

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (theta,), first, second = params, _Side(u, v, params[0]), _Side(v, u, params[0])
        log_norm = log(-u.log) - first.rise
        bend = log1p(theta) - (1 + theta) * (first.rise + second.rise) - log_norm
        return exp(log_norm) + logaddexp(first.log_slope() + second.log_slope(), bend)


class _Side:
    """``rise`` is the log of x / N, for the x of the first coordinate given."""

    def __init__(self, own: Coordinate, other: Coordinate, theta: Any) -> None:
        self.theta = off_zero(theta)
        self.logit = self.theta * (log(-own.log) - log(-other.log))
        self.rise = softplus(self.logit) / self.theta

    def log_slope(self) -> Any:
        """log(dl / dx), also where the rise underflows."""
        return log_inverse_cloglog(log1p(1 / self.theta) + log_softplus(self.logit))


class Galambos(BivariateCopula, family=GalambosFamily):
    """The Galambos copula of two columns, an extreme-value copula close to Gumbel's.

    Parameters
    ----------
    theta : float
        At least 0, which gives independence. The upper tail dependence is 2^(-1/theta).

    Examples
    --------
    >>> import mcde
    >>> mcde.Galambos(1.0).tail_dependence().upper
    0.5
    """

    theta: float

    def __init__(self, theta: float) -> None:
        super().__init__(theta)
