"""The BB1 family: C = (1 + theta s)^(-1/theta), with s the delta-norm of Clayton's generators."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.families._law import TailDependence
from mcde.families._parameters import Interval, closed, left_open
from mcde.families.bivariate._bivariate import Bivariate
from mcde.families.bivariate._copula import BivariateCopula
from mcde.families.bivariate._kinds import above_one, above_zero
from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import exp, exprel, log, log1p_times, log_exprel, logaddexp


class BB1Family(Bivariate):
    name, label, vinecopula_code = "bb1", "BB1", 7
    vinecopula_limits = pyvinecopulib_limits = left_open(0, 7), closed(1, 7)
    pyvinecopulib_name = "bb1"
    taus = Interval(0.0, 1.0)
    kinds = above_zero("theta", 2000.0, "Gumbel"), above_one("delta", 1000.0, "Clayton")

    def kendall_tau(self) -> float:
        theta, delta = self.params.tolist()
        return (delta * theta + 2 * (delta - 1)) / (delta * (theta + 2))

    def tail_dependence(self) -> TailDependence:
        theta, delta = self.params.tolist()
        return TailDependence(2 ** (-1 / theta / delta) if theta else 0.0, 2 - 2 ** (1 / delta))

    def corner_gradient(self) -> Floats:
        with np.errstate(divide="ignore"):
            return math.log(2) / self.params.prod() / self.params

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        theta, delta = params
        return (1 + sum((x**-theta - 1) ** delta for x in (u, v)) ** (1 / delta)) ** (-1 / theta)

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        return _Terms(u, v, *params).log_cdf

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        theta, delta = params
        first, second = _log_generator(u, theta), _log_generator(v, theta)
        # What v adds to log s, then to s, beside 1 + theta s, and then to the log of that.
        rise = logaddexp(delta * (second - first), 0.0) / delta
        log_gain = first + theta * u.log + log(rise) + log_exprel(rise)
        growth = log1p_times(theta, log_gain)
        return -(1 + theta) * exp(log_gain - log_exprel(growth)) - (delta - 1) * rise

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (theta, delta), at = params, _Terms(u, v, *params)
        bend = log(1 + theta + (delta - 1) / at.share)
        slopes = at.log_slope(u, at.first) + at.log_slope(v, at.second)
        return at.log_cdf - 2 * at.log_base + slopes + bend


def _log_generator(x: Coordinate, theta: Any) -> Any:
    return log(-x.log * exprel(theta * x.log)) - theta * x.log


class _Terms:
    """The logs of the two generators, of s, of 1 + theta s and of C. None divides by theta."""

    def __init__(self, u: Coordinate, v: Coordinate, theta: Any, delta: Any) -> None:
        self.theta, self.delta = theta, delta
        self.first, self.second = _log_generator(u, theta), _log_generator(v, theta)
        self.log_norm = logaddexp(delta * self.first, delta * self.second) / delta
        self.log_base = log1p_times(theta, self.log_norm)
        self.share = exp(self.log_norm - self.log_base)  # s / (1 + theta s)
        self.log_cdf = -self.share / exprel(-self.log_base)

    def log_slope(self, x: Coordinate, log_generator: Any) -> Any:
        """log(-ds / dx)."""
        return (self.delta - 1) * (log_generator - self.log_norm) - (self.theta + 1) * x.log


class BB1(BivariateCopula, family=BB1Family):
    """The BB1 copula of two columns, whose lower and upper tail dependence can differ.

    Parameters
    ----------
    theta : float
        At least 0, which gives the Gumbel copula with parameter ``delta``.
    delta : float
        At least 1, which gives the Clayton copula with parameter ``theta``.

    Examples
    --------
    >>> import mcde
    >>> mcde.BB1(1.0, 2.0).kendall_tau()
    0.6666666666666666
    """

    theta: float
    delta: float

    def __init__(self, theta: float, delta: float) -> None:
        super().__init__(theta, delta)
