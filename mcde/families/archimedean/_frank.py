"""The Frank family: psi(t) = -log(1 - z) / theta, with z = (1 - e^-theta) e^-t."""

import math
from typing import Any

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.families._law import (
    NOTHING,
    Evaluation,
    TailDependence,
    Upper,
    either,
    upper_of,
    with_second,
)
from mcde.families._parameters import Interval, closed
from mcde.families._points import Points
from mcde.families.archimedean._archimedean import WEAKEST, Archimedean, ArchimedeanCopula, Logged
from mcde.families.archimedean._frailty import log_geometric
from mcde.families.archimedean._polynomials import log_odds_ratio, sibuya_polynomial
from mcde.numerics._special import (
    LOG_HALF,
    cloglog_of_exp,
    log_exprel,
    log_exprel_slope,
    log_inverse_cloglog,
    softplus,
)
from mcde.numerics._vector_math import exp, expm1, log, log1p


class FrankFamily(Archimedean):
    name, label = "frank", "Frank"
    r_class, vinecopula_code = "frankCopula", 5
    vinecopula_limits = pyvinecopulib_limits = (closed(-35, 35),)
    pyvinecopulib_name = "frank"
    thetas, taus = Interval(-math.inf), Interval(-1.0, 1.0, has_low=False)
    independence, theta_unit, fits_negative = 0.0, 4.0, True

    @property
    def absorbs_rotation(self) -> bool:
        return self.dim == 2

    def kendall_tau(self) -> float:
        size = abs(self.theta)
        if size < 2:  # the Debye function cancels against its first terms
            k = np.arange(1, 18)
            terms = special.zeta(2 * k) / (2 * k + 1) * (-((size / (2 * np.pi)) ** 2)) ** (k - 1)
            return float(2 * self.theta / np.pi**2 * terms.sum())
        k = np.arange(1, 22)
        integral = np.pi**2 / 6 - np.exp(-k * size) @ (1 / k**2 + size / k)
        return math.copysign(1 - 4 / size + 4 * integral / size / size, self.theta)

    def tail_dependence(self) -> TailDependence:
        return TailDependence(0.0, 0.0)

    def corner_gradient(self) -> Floats:
        with np.errstate(all="ignore"):
            return log_exprel_slope(-self.params)  # 1/theta - 1/(e^theta - 1)

    def _block_log_cdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        theta, size, u = self.theta, abs(self.theta), points.u
        # The closed form cancels near independence and near the upper edges, and can overflow.
        if self.dim > 2 or not (0.01 <= size <= 300 and points.are_ranks):
            return super()._block_log_cdf(points, gradient, slopes)
        each, whole = 1 / expm1(size * u), 1 / math.expm1(size)
        if theta > 0:
            growth = (1 + whole) / (each[0] * (1 + each[1]) + (each[1] - whole))  # e^(theta C) - 1
            cdf = log1p(growth) / size
        else:
            ratio = whole / (each[0] * each[1])
            cdf, growth = log1p(ratio) / size, -ratio / (1 + ratio)
            each, whole = -1 - each, -1 - whole
        growth /= cdf
        by_theta, by_u = NOTHING, growth * each if slopes else NOTHING
        if gradient:
            by_theta = (growth * ((u * each).sum(axis=0) - whole) - 1)[None] / theta
        return Evaluation(log(cdf), by_theta, by_u)

    def _block_log_pdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        theta = abs(self.theta)
        if self.dim > 2 or theta < 0.01:  # the closed form cancels near independence
            return super()._block_log_pdf(points, gradient, slopes)
        (u, v), (rest_u, rest_v) = points.u, points.complement
        if self.theta < 0:
            v, rest_v = rest_v, v
        larger, rest, gap = np.maximum(u, v), np.minimum(rest_u, rest_v), np.abs(u - v)
        near, far, decay = expm1(-theta * larger), expm1(-theta * rest), exp(-theta * gap)
        root = -near - decay * far  # of the denominator, as a sum of positive terms
        value = math.log(-theta * math.expm1(-theta)) - theta * gap - 2 * log(root)
        by_u = NOTHING
        if slopes:  # each is theta (2 h - 1), for the CDF h of the other coordinate given it
            of_larger, of_smaller = (decay - 1 - near) / root, -near / root
            by_u = theta * (2 * np.where([u > v, u <= v], of_larger, of_smaller) - 1)
            by_u[1] *= math.copysign(1, self.theta)
        if not gradient:
            return Evaluation(value, slopes=by_u)
        rise = larger * (1 + near) + decay * (gap * far + rest * (1 + far))
        by_size = 1 / theta - math.exp(-theta) / math.expm1(-theta) - gap - 2 * rise / root
        return Evaluation(value, (by_size if self.theta > 0 else -by_size)[None], by_u)

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        if self.dim > 2 or abs(self.theta) < WEAKEST:
            return super().rosenblatt(points, upper)
        theta, (u, _, v, rest_v) = abs(self.theta), self._mirrored(points, upper)
        gap = theta * (u - v)
        below = exp(-np.maximum(gap, 0.0)) * expm1(-theta * v)
        above = exp(np.minimum(gap, 0.0)) * expm1(-theta * rest_v)
        return with_second(points, below / (below + above), upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        if self.dim > 2 or abs(self.theta) < WEAKEST:
            return super().inverse_rosenblatt(points, upper)
        theta, (u, rest_u, p, rest_p) = abs(self.theta), self._mirrored(points, upper)
        logit = log(p / rest_p)
        exponent = logit + theta * u - softplus(logit - theta * rest_u)
        v = softplus(exponent + math.log(-math.expm1(-theta))) / theta
        return with_second(points, np.minimum(v, 1.0), upper)

    def _mirrored(self, points: Points, upper: Upper) -> list[Floats]:
        """Each coordinate and its complement, where a lower tail of |theta| is the one wanted."""
        (u, v), (rest_u, rest_v), is_upper = points.u, points.complement, upper_of(upper, 1)
        if self.theta < 0:
            u, rest_u = rest_u, u
        pairs = (rest_u, u), (u, rest_u), (rest_v, v), (v, rest_v)
        return [either(is_upper, *pair) for pair in pairs]

    def _log_generator(self, points: Points, partials: bool) -> Logged:
        # phi = -log r with r = expm1(-theta u) / expm1(-theta); near 1, r is known through 1 - r.
        below, above = -self.theta * points.u, -self.theta * points.complement
        whole = log_exprel(-self.theta)
        log_r = points.log_u + log_exprel(below) - whole
        log_rest = below + points.log_complement + log_exprel(above) - whole
        small = log_r < LOG_HALF
        value = np.where(small, log(-log_r), cloglog_of_exp(log_rest))
        if not partials:
            return Logged(value)
        whole = log_exprel_slope(-self.theta)
        r_slope = whole - points.u * log_exprel_slope(below)
        rest_slope = whole - points.u - points.complement * log_exprel_slope(above)
        through_rest = rest_slope * exp(log_rest - log_r - value)
        return Logged(value, np.where(small, r_slope / log_r, through_rest))

    def _log_derivative(self, log_t: Floats, order: int, partials: bool) -> Logged:
        theta, t = self._off_zero(order), exp(log_t)
        value = log_exprel(-theta) - t
        log_z, log_base = _logs_of_z(theta, t, log_t)
        # The result is log(z / theta), less `falls` times log_base, plus `rises` times log z.
        rises: Any = 0.0
        if order == 0:
            value -= log_exprel(log_base)
            falls = log_exprel_slope(log_base) if partials else 0.0
        elif order <= 2:
            value -= order * log_base
            falls = order
        else:
            q = sibuya_polynomial(order, 1.0).at(log_z - log_base, partials)
            value += q.log - log_base
            falls, rises = 1 + q.elasticity, q.elasticity
        if not partials:
            return Logged(value)
        whole = log_exprel_slope(-theta)
        by_theta = falls * exp(-theta - t - log_base) + rises / theta - (1 + rises) * whole
        base_slope = math.copysign(1, theta) * exp(log_z + log_t - log_base)
        return Logged(value, by_theta, -(1 + rises) * t - falls * base_slope)

    def _log_conditional(self, log_t: Floats, log_s: Floats, order: int) -> Floats:
        log_z, log_base = _logs_of_z(self._off_zero(order), exp(log_t), log_t)
        fall = softplus(log_s + log_exprel(exp(log_s)) - log_base)
        return log_odds_ratio(order, log_z - log_base, fall)

    def _off_zero(self, order: int) -> float:
        """Derivatives magnify theta by 2^order, so what stands for 0 must shrink as fast."""
        least = max(1e-30 * 0.5**order, 1e-320)
        return self.theta if abs(self.theta) > least else least

    def _log_frailty(self, size: int, rng: np.random.Generator) -> Floats:
        """The logarithmic law: geometric, with a log-uniform chance of success."""
        return log_geometric(rng, -self.theta * rng.random(size))

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        if self.theta >= 0:
            return super().sample(size, rng)
        u, v = self.with_params(-self.params).sample(size, rng)
        return np.array([u, 1 - v])

    @staticmethod
    def _precise_cdf(mp: Any, params: list[Any], u: list[Any]) -> Any:
        (theta,) = params
        whole = mp.expm1(-theta)
        return -mp.log1p(whole * mp.fprod(mp.expm1(-theta * x) / whole for x in u)) / theta


def _logs_of_z(theta: float, t: Floats, log_t: Floats) -> tuple[Floats, Floats]:
    """log |z| and log(1 - z)."""
    log_z = log_exprel(-theta) - t + math.log(abs(theta))
    if theta < 0:
        return log_z, softplus(log_z)
    log_rest = log_inverse_cloglog(log_t)
    summed = log_rest + softplus(-theta - t - log_rest)
    return log_z, np.where(log_z < LOG_HALF, log1p(-exp(log_z)), summed)


class Frank(ArchimedeanCopula, family=FrankFamily):
    """The Frank copula, which has no tail dependence.

    Parameters
    ----------
    theta : float
        At least 0, which is independence. With ``dim=2``, any real number.
    dim : int
        The number of columns.

    Examples
    --------
    >>> import mcde
    >>> print(f"{mcde.Frank.from_tau(-0.5).theta:.3f}")
    -5.736
    """
