"""The Husler-Reiss family: l = x Phi(a) + y Phi(b), a and b = 1/theta +- theta log(x/y) / 2."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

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
    log_ndtr,
    logaddexp,
)


class _Scale(TailScale):
    def tail(self, value: Floats) -> Floats:
        return 2 * special.ndtr(-1 / value)

    def _tail_slope(self, value: Floats) -> Floats:
        return math.sqrt(2 / math.pi) * np.exp(-0.5 / value**2) / value**2

    def _with_tail(self, tail: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return -1 / special.ndtri(tail / 2)


class HuslerReissFamily(SlowToStart):
    name, label, aliases = "husler-reiss", "Husler-Reiss", ("hüsler-reiss", "huslerreiss")
    r_class, scale = "huslerReissCopula", _Scale()
    kinds = (slow_to_start(scale, 0.22),)

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        (theta,), shift = params, params[0] / 2 * mp.log(mp.log(u) / mp.log(v))
        return u ** mp.ncdf(1 / theta + shift) * v ** mp.ncdf(1 / theta - shift)

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        a, b = _scores(u, v, params[0])
        return u.log * exp(log_ndtr(a)) + v.log * exp(log_ndtr(b))

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        first, second = map(log_ndtr, _scores(u, v, params[0]))
        return first + u.log * expm1(first) + v.log * exp(second)

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        a, b = _scores(u, v, params[0])
        first, second = log_ndtr(a), log_ndtr(b)
        bend = log(off_zero(params[0]) / math.sqrt(8 * math.pi)) - a * a / 2 - log(-v.log)
        return u.log * expm1(first) + v.log * expm1(second) + logaddexp(first + second, bend)


def _scores(u: Coordinate, v: Coordinate, theta: Any) -> tuple[Any, Any]:
    centre, shift = 1 / off_zero(theta), theta / 2 * (log(-u.log) - log(-v.log))
    return centre + shift, centre - shift


class HuslerReiss(BivariateCopula, family=HuslerReissFamily):
    """The Hüsler-Reiss copula of two columns: that of maxima of ever more correlated normals.

    Parameters
    ----------
    theta : float
        At least 0, which gives independence. The upper tail dependence is 2 Phi(-1/theta).

    Examples
    --------
    >>> import mcde
    >>> round(mcde.HuslerReiss(1.0).tail_dependence().upper, 4)
    0.3173
    """

    theta: float

    def __init__(self, theta: float) -> None:
        super().__init__(theta)
