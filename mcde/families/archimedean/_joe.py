"""The Joe family: phi(u) = -log(1 - (1 - u)^theta), psi(t) = 1 - (1 - e^-t)^(1/theta)."""

import math
from typing import Any

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.families._law import Evaluation, TailDependence, Upper, tail_of_log, upper_of, with_second
from mcde.families._parameters import Interval, left_open
from mcde.families._points import Points
from mcde.families.archimedean._archimedean import DEEPEST, Archimedean, ArchimedeanCopula, Logged
from mcde.families.archimedean._frailty import log_gamma, log_geometric
from mcde.families.archimedean._polynomials import sibuya_polynomial
from mcde.numerics._roots import convex_root
from mcde.numerics._special import (
    cloglog_of_exp,
    log_exprel,
    log_exprel_slope,
    log_inverse_cloglog,
    log_one_minus_exp,
    softplus,
)
from mcde.numerics._vector_math import exp, expm1, log, log1p


class JoeFamily(Archimedean):
    name, label = "joe", "Joe"
    r_class, vinecopula_code = "joeCopula", 6
    vinecopula_limits = pyvinecopulib_limits = (left_open(1, 30),)
    pyvinecopulib_name = "joe"
    thetas, taus = Interval(1.0), Interval(0.0, 1.0)
    independence, theta_unit = 1.0, 2.0

    def kendall_tau(self) -> float:
        if self.theta == 1:
            return 0.0
        step = 2 / self.theta - 1
        if abs(step) > 0.1:
            slope = (special.digamma(2 + step) - special.digamma(2)) / step
        else:  # the divided difference cancels near theta = 2
            powers = np.arange(14)
            slope = special.zeta(powers + 2, 2) @ (-step) ** powers
        return float(1 - 2 / self.theta * slope)

    def tail_dependence(self) -> TailDependence:
        return TailDependence(0.0, 2 - 2 ** (1 / self.theta))

    def corner_gradient(self) -> Floats:
        return 1 / self.params

    def _block_log_pdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        if self.dim > 2 or slopes:
            return super()._block_log_pdf(points, gradient, slopes)
        theta, (first, second) = self.theta, points.log_complement
        larger, gap = np.maximum(first, second), np.abs(first - second)
        decay, rest = exp(-theta * gap), -expm1(theta * larger)
        level = log1p(decay * rest)
        base = exp(theta * larger + level)  # (1 - CDF)^theta
        value = log(base + (theta - 1)) - larger - (theta - 1) * gap + (1 / theta - 2) * level
        if not gradient:
            return Evaluation(value)
        rise = -decay * (gap * rest + larger * (1 - rest)) / (1 + decay * rest)
        by_theta = (1 + base * (larger + rise)) / (base + (theta - 1)) - gap - level / theta**2
        return Evaluation(value, (by_theta + (1 / theta - 2) * rise)[None])

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        if self.dim > 2:
            return super().rosenblatt(points, upper)
        theta, powers = self.theta, self.theta * points.log_complement
        rests = log_one_minus_exp(powers)
        log_p = rests[1] - (theta - 1) / theta * softplus(powers[1] - powers[0] + rests[0])
        return with_second(points, tail_of_log(log_p, upper_of(upper, 1)), upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        """The unknown is log(1 + odds / (1 - u)^theta), for the odds of (1 - v)^theta."""
        if self.dim > 2:
            return super().inverse_rosenblatt(points, upper)
        theta, power = self.theta, self.theta * points.log_complement[0]
        target = np.minimum(-points.log_u[1], DEEPEST)

        def excess(rise: Floats) -> tuple[Floats, Floats, Floats]:
            grown = exp(rise + power)
            odds = -grown * expm1(-rise)
            share = grown / (1 + odds)
            value = (theta - 1) * rise + log1p(odds) - theta * target
            return value, share + (theta - 1), share - share * share

        tangent = theta * target / (exp(power) + (theta - 1))
        rise = convex_root(excess, np.minimum(tangent, softplus(log(expm1(target)) - power)))
        log_rest = softplus(-(rise + power) - log_one_minus_exp(-rise)) / -theta
        return with_second(points, tail_of_log(log_rest, upper_of(upper, 1) ^ True), upper)

    def _log_generator(self, points: Points, partials: bool) -> Logged:
        log_power = self.theta * points.log_complement
        value = cloglog_of_exp(log_power)
        if not partials:
            return Logged(value)
        return Logged(value, points.log_complement * exp(log_power + exp(value) - value))

    def _log_derivative(self, log_t: Floats, order: int, partials: bool) -> Logged:
        index = 1 / self.theta
        t = exp(log_t)
        log_base = log_inverse_cloglog(log_t)
        log_odds = -t - log_base
        log_first = math.log(index) + index * log_base + log_odds
        if order == 0:
            far = math.log(index) - t + log_exprel(index * log_base)  # e^-t may underflow
            value = np.where(t > 37.0, far, log_one_minus_exp(index * log_base))
            if not partials:
                return Logged(value)
            by_theta = -index * (1 + index * log_base * log_exprel_slope(index * log_base))
            return Logged(value, by_theta, -exp(log_t + log_first - value))
        q = sibuya_polynomial(order, (self.theta - 1) * index).at(log_odds, partials)
        if not partials:
            return Logged(log_first + q.log)
        base_slope = exp(log_t + log_odds)
        return Logged(
            log_first + q.log,
            index**2 * (q.by_shape - log_base) - index,
            index * base_slope - (1 + q.elasticity) * (t + base_slope),
        )

    def _psi(self, log_t: Floats) -> Floats:
        return -expm1(log_inverse_cloglog(log_t) / self.theta)

    def _log_conditional(self, log_t: Floats, log_s: Floats, order: int) -> Floats:
        shape, degrees = (self.theta - 1) / self.theta, np.arange(order)
        log_odds = -exp(log_t) - log_inverse_cloglog(log_t)
        rise = softplus(log_odds + log_inverse_cloglog(log_s))  # of log(1 - e^-t)
        falls = np.outer(degrees + 1, exp(log_s)) + np.outer(degrees + shape, rise)
        return sibuya_polynomial(order, shape).log_ratio(log_odds, falls)

    def _log_frailty(self, size: int, rng: np.random.Generator) -> Floats:
        """The Sibuya law: geometric, with a beta-distributed chance of success."""
        index = 1 / self.theta
        log_odds = log_gamma(rng, 1 - index, size) - log_gamma(rng, index, size)
        return log_geometric(rng, -softplus(log_odds))

    @staticmethod
    def _precise_cdf(mp: Any, params: list[Any], u: list[Any]) -> Any:
        (theta,) = params
        return 1 - (-mp.expm1(mp.fsum(mp.log1p(-((1 - x) ** theta)) for x in u))) ** (1 / theta)


class Joe(ArchimedeanCopula, family=JoeFamily):
    """The Joe copula, which has strong upper tail dependence.

    Parameters
    ----------
    theta : float
        At least 1, which is independence.
    dim : int
        The number of columns.

    Examples
    --------
    >>> import mcde
    >>> mcde.Joe(2.0, dim=3).rvs(100, rng=0).shape
    (100, 3)
    """
