"""The Gumbel family: phi(u) = (-log u)^theta, psi(t) = exp(-t^(1/theta))."""

import math
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.families._law import Evaluation, TailDependence, Upper, tail_of_log, upper_of, with_second
from mcde.families._parameters import Interval, closed
from mcde.families._points import Points
from mcde.families.archimedean._archimedean import DEEPEST, Archimedean, ArchimedeanCopula, Logged
from mcde.families.archimedean._frailty import log_exponential
from mcde.families.archimedean._polynomials import stable_polynomial
from mcde.numerics._roots import convex_root
from mcde.numerics._special import log_one_minus_exp, softplus
from mcde.numerics._vector_math import exp, expm1, log, log1p


class GumbelFamily(Archimedean):
    name, label = "gumbel", "Gumbel"
    r_class, vinecopula_code = "gumbelCopula", 4
    vinecopula_limits = (closed(1, 17),)
    pyvinecopulib_name = "gumbel"
    pyvinecopulib_limits = (closed(1, 50),)
    thetas, taus = Interval(1.0), Interval(0.0, 1.0)
    independence, theta_unit = 1.0, 1.0

    def kendall_tau(self) -> float:
        return (self.theta - 1) / self.theta

    def tail_dependence(self) -> TailDependence:
        return TailDependence(0.0, 2 - 2 ** (1 / self.theta))

    def corner_gradient(self) -> Floats:
        return np.array([np.inf])

    @classmethod
    def _theta_from_tau(cls, tau: float) -> float:
        return 1 / (1 - tau)

    def _block_log_pdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        if self.dim > 2 or slopes:
            return super()._block_log_pdf(points, gradient, slopes)
        theta, (first, second), log_u = self.theta, points.log_neg_log_u, points.log_u
        larger, gap = np.maximum(first, second), np.abs(first - second)
        decay = exp(-theta * gap)
        level = log1p(decay)
        root = exp(larger + level / theta)  # minus the log of the CDF
        value = log(root + (theta - 1)) - larger - (theta - 1) * gap + (1 / theta - 2) * level
        value -= root + log_u[0] + log_u[1]
        if not gradient:
            return Evaluation(value)
        rise = -gap * decay / (1 + decay)
        growth = (rise - level / theta) / theta
        by_theta = (1 - root) * growth - gap - 2 * rise + (root * growth + 1) / (root + (theta - 1))
        return Evaluation(value, by_theta[None])

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        if self.dim > 2:
            return super().rosenblatt(points, upper)
        theta, (first, second) = self.theta, points.log_neg_log_u
        rise = softplus(theta * (second - first)) / theta
        log_p = points.log_u[0] * expm1(rise) - (theta - 1) * rise
        return with_second(points, tail_of_log(log_p, upper_of(upper, 1)), upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        if self.dim > 2:
            return super().inverse_rosenblatt(points, upper)
        theta, given, target = self.theta, -points.log_u[0], np.minimum(-points.log_u[1], DEEPEST)

        def excess(rise: Floats) -> tuple[Floats, Floats, Floats]:
            grown = given * expm1(rise)
            bend = grown + given
            return grown + (theta - 1) * rise - target, bend + (theta - 1), bend

        above = np.minimum(target / (given + (theta - 1)), log1p(target / given))
        rise = convex_root(excess, above)
        log_v = -given * exp(rise + log_one_minus_exp(-theta * rise) / theta)
        return with_second(points, tail_of_log(log_v, upper_of(upper, 1)), upper)

    def _log_generator(self, points: Points, partials: bool) -> Logged:
        return Logged(self.theta * points.log_neg_log_u, points.log_neg_log_u)

    def _log_derivative(self, log_t: Floats, order: int, partials: bool) -> Logged:
        index = 1 / self.theta
        root = exp(index * log_t)
        if order == 0:
            return Logged(-root, index**2 * log_t * root, -index * root)
        log_x = math.log(index) + index * log_t
        q = stable_polynomial(order, (self.theta - 1) * index).at(log_x, partials)
        value = log_x + q.log - root - order * log_t
        if not partials:
            return Logged(value)
        degree = 1 + q.elasticity
        by_theta = index**2 * (log_t * (root - degree) + q.by_shape) - index * degree
        return Logged(value, by_theta, index * (degree - root) - order)

    def _log_conditional(self, log_t: Floats, log_s: Floats, order: int) -> Floats:
        index, shape = 1 / self.theta, (self.theta - 1) / self.theta
        rise, degrees = softplus(log_s - log_t), np.arange(1, order + 1)
        falls = np.outer(order - degrees + shape * degrees, rise)
        of_terms = stable_polynomial(order, shape).log_ratio(math.log(index) + index * log_t, falls)
        return of_terms + exp(index * (log_t + rise)) * expm1(-index * rise)

    def _log_frailty(self, size: int, rng: np.random.Generator) -> Floats:
        """Kanter's representation of the positive stable law."""
        theta = self.theta
        angle = np.pi * (1 - rng.random(size))
        spread = log(np.sin(angle * (theta - 1) / theta)) - log_exponential(rng, size)
        return log(np.sin(angle / theta)) - theta * log(np.sin(angle)) + (theta - 1) * spread

    @staticmethod
    def _precise_cdf(mp: Any, params: list[Any], u: list[Any]) -> Any:
        (theta,) = params
        return mp.exp(-(mp.fsum((-mp.log(x)) ** theta for x in u) ** (1 / theta)))


class Gumbel(ArchimedeanCopula, family=GumbelFamily):
    """The Gumbel copula, which has upper tail dependence.

    Parameters
    ----------
    theta : float
        At least 1, which is independence.
    dim : int
        The number of columns.

    Examples
    --------
    >>> import mcde
    >>> print(f"{mcde.Gumbel(2.0).tail_dependence().upper:.4f}")
    0.5858
    """
