"""The Clayton family: phi(u) = (u^-theta - 1) / theta, psi(t) = (1 + theta t)^(-1/theta)."""

import math
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.families._law import (
    NOTHING,
    Evaluation,
    TailDependence,
    Upper,
    tail_of_log,
    upper_of,
    with_first,
    with_second,
)
from mcde.families._parameters import Interval, closed, left_open
from mcde.families._points import Points
from mcde.families.archimedean._archimedean import (
    WEAKEST,
    Archimedean,
    ArchimedeanCopula,
    Logged,
    off_zero,
)
from mcde.families.archimedean._frailty import log_gamma
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import compiled
from mcde.numerics._quadrature import unit_rule
from mcde.numerics._special import log_exprel, log_exprel_slope, log_one_minus_exp, softplus
from mcde.numerics._vector_math import exp, expm1, log, log1p


class ClaytonFamily(Archimedean):
    name, label = "clayton", "Clayton"
    r_class, vinecopula_code = "claytonCopula", 3
    vinecopula_limits = (left_open(0, 28),)
    pyvinecopulib_name = "clayton"
    pyvinecopulib_limits = (closed(1e-10, 28),)
    thetas, taus = Interval(-1.0, has_low=False), Interval(-1.0, 1.0, has_low=False)
    independence, theta_unit = 0.0, 2.0

    def kendall_tau(self) -> float:
        return self.theta / (self.theta + 2)

    def spearman_rho(self) -> float:
        if self.theta > -0.01:
            return super().spearman_rho()
        # In x = u^a and y = v^a the support is the triangle x + y > 1, with no kink inside.
        power = -1 / self.theta
        nodes, weights = unit_rule()
        x, share = nodes[:, None], nodes[None, :]
        integrand = power**2 * (x * share * x) ** power * (1 - x + x * share) ** (power - 1)
        return float(12 * weights @ integrand @ weights - 3)

    def tail_dependence(self) -> TailDependence:
        return TailDependence(2 ** (-1 / self.theta) if self.theta > 0 else 0.0, 0.0)

    def corner_gradient(self) -> Floats:
        if self.theta < 0:
            raise ValueError(
                "A Clayton copula with negative theta is 0 around the corner, and is not "
                "power-bounded: at the edge of its support the surface is infinite for every "
                "power below -theta. Use Rotated for negative dependence."
            )
        return np.array([math.log(2) / self.theta / self.theta if self.theta else np.inf])

    @property
    def has_edge(self) -> bool:
        return self.theta < 0

    def locate(self, levels: Floats) -> tuple[Floats, Floats]:
        cube, log_cdf = super().locate(levels)
        if self.has_edge:  # near it, the point no longer determines the CDF
            log_cdf = np.log(levels[0]) + np.log(levels[1]) / (1 + self.theta)
        return cube, log_cdf

    @classmethod
    def _theta_from_tau(cls, tau: float) -> float:
        return 2 * tau / (1 - tau)

    def _block_log_cdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        if not self._has_shortcut(gradient):
            return super()._block_log_cdf(points, gradient, slopes)
        log_u = points.log_u
        value, by_theta = np.empty(log_u.shape[1]), np.empty((1, log_u.shape[1]))
        by_u = np.empty(log_u.shape) if slopes else NOTHING
        _fill_log_cdf(log_u, off_zero(self.theta), value, by_theta, by_u)
        return Evaluation(value, by_theta if gradient else NOTHING, by_u)

    def _block_log_pdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        if not self._has_shortcut(gradient or slopes):
            return super()._block_log_pdf(points, gradient, slopes)
        theta, log_u, steps = off_zero(self.theta), points.log_u, range(self.dim)
        least, level, rise = np.empty((3, points.size))
        _fill_above_least(log_u, theta, least, level, rise)
        gaps, order = least - log_u, 1 / theta + self.dim
        spread = gaps.sum(axis=0)
        value = (theta + 1) * spread - (self.dim - 1) * least - order * level
        value += math.fsum(math.log1p(k * theta) for k in steps)
        by_theta = by_u = NOTHING
        if gradient:
            by_theta = (spread + level / theta**2 - order * rise)[None]
            by_theta += math.fsum(k / (1 + k * theta) for k in steps)
        if slopes:
            by_u = (theta * order * exp(theta * gaps - level) - (theta + 1)) / points.u
        return Evaluation(value, by_theta, by_u)

    def _has_shortcut(self, derivatives: bool) -> bool:
        """The derivatives of the closed forms cancel near independence."""
        return self.theta >= (0.01 if derivatives else 0.0)

    def _log_generator(self, points: Points, partials: bool) -> Logged:
        exponent = -self.theta * points.log_u
        value = points.log_neg_log_u + log_exprel(exponent)
        if not partials:
            return Logged(value)
        return Logged(value, -points.log_u * log_exprel_slope(exponent))

    def _log_derivative(self, log_t: Floats, order: int, partials: bool) -> Logged:
        log_base = softplus(log_t + math.log(off_zero(self.theta)))
        return self._from_base(log_base, log_t, order, partials)

    def _at_each(self, points: Points, log_phi: Floats, partials: bool) -> Logged:
        return self._from_base(-off_zero(self.theta) * points.log_u, log_phi, 1, partials)

    def _at_sum(self, points: Points, log_t: Floats, order: int, partials: bool) -> Logged:
        if off_zero(self.theta) > 0:
            return self._log_derivative(log_t, order, partials)
        # 1 + theta t cancels near the edge of the support, so build it from the coordinates.
        log_base = _log_negative_base(-self.theta * points.log_u)
        found = self._from_base(log_base, log_t, order, partials)
        return found._replace(value=np.where(log_base > -np.inf, found.value, -np.inf))

    def _from_base(self, log_base: Floats, log_t: Floats, order: int, partials: bool) -> Logged:
        """`_log_derivative`, given ``log_base`` = log(1 + theta t)."""
        theta = off_zero(self.theta)
        steps = np.arange(order)
        value = np.log1p(steps * theta).sum() - (1 / theta + order) * log_base
        if not partials:
            return Logged(value)
        ratio = exp(log_t - log_base)
        by_theta = ratio * (log_exprel_slope(log_base) * log_base / theta - order)
        by_theta += (steps / (1 + steps * theta)).sum()
        return Logged(value, by_theta, -(1 + order * theta) * ratio)

    def _log_conditional(self, log_t: Floats, log_s: Floats, order: int) -> Floats:
        theta = off_zero(self.theta)
        log_base = softplus(log_t + math.log(theta))
        return -(1 / theta + order) * softplus(log_s + math.log(theta) - log_base)

    def _log_frailty(self, size: int, rng: np.random.Generator) -> Floats:
        theta = off_zero(self.theta)
        return log_gamma(rng, 1 / theta, size) + math.log(theta)

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        if self.dim == 2 and self.theta >= WEAKEST:
            first, second = self.theta * points.log_u
            log_p = -(1 + 1 / self.theta) * softplus(first - second + log_one_minus_exp(second))
            return with_second(points, tail_of_log(log_p, upper_of(upper, 1)), upper)
        if off_zero(self.theta) > 0:
            return super().rosenblatt(points, upper)
        exponents, logs = -self.theta * points.log_u, np.zeros(points.shape)
        change = expm1(exponents[1]) / exp(exponents[0])
        near_edge = _log_negative_base(exponents) - exponents[0]
        logs[1] = -(1 + self.theta) / self.theta * np.where(change > -0.5, log1p(change), near_edge)
        return with_first(points, tail_of_log(logs, upper), upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        if self.dim == 2 and self.theta >= WEAKEST:
            theta, (first, second) = self.theta, points.log_u
            log_v = softplus(log(expm1(-theta / (1 + theta) * second)) - theta * first) / -theta
            return with_second(points, tail_of_log(log_v, upper_of(upper, 1)), upper)
        theta, logs = off_zero(self.theta), np.zeros(points.shape)
        log_base = -theta * points.log_u[0]
        for k in range(1, self.dim):
            growth = -points.log_u[k] / (1 / theta + k)
            if theta > 0:
                exponent = softplus(log_base + log(growth) + log_exprel(growth))
            else:
                change = exp(log_base) * expm1(growth)
                summed = log(exp(log_base + growth) - expm1(log_base))
                exponent = np.where(change > -0.5, log1p(change), summed)
            logs[k], log_base = -exponent / theta, log_base + growth
        return with_first(points, tail_of_log(logs, upper), upper)

    @staticmethod
    def _precise_cdf(mp: Any, params: list[Any], u: list[Any]) -> Any:
        (theta,) = params
        rise = mp.fsum(mp.expm1(-theta * mp.log(x)) for x in u)
        return mp.exp(-mp.log1p(rise) / theta) if rise > -1 else mp.zero


class Clayton(ArchimedeanCopula, family=ClaytonFamily):
    """The Clayton copula, which has lower tail dependence.

    Parameters
    ----------
    theta : float
        At least 0, which is independence. With ``dim=2``, anything above -1.
    dim : int
        The number of columns.

    Examples
    --------
    >>> import mcde
    >>> mcde.Clayton(2.0).kendall_tau()
    0.5
    """


@compiled
def _fill_log_cdf(
    log_u: Floats, theta: float, value: Floats, by_theta: Floats, by_u: Floats
) -> None:
    least, level = np.empty(value.size), np.empty(value.size)
    _fill_above_least(log_u, theta, least, level, by_theta[0])
    for i in range(value.size):
        value[i] = least[i] - level[i] / theta
        by_theta[0, i] = (level[i] / theta - by_theta[0, i]) / theta
    for j in range(len(by_u)):
        for i in range(value.size):
            by_u[j, i] = scalar.exp(theta * (least[i] - log_u[j, i]) - level[i] - log_u[j, i])


@compiled
def _fill_above_least(
    log_u: Floats, theta: float, least: Floats, level: Floats, rise: Floats
) -> None:
    """log m for the least coordinate m, then log((1 + theta t) m^theta) and its slope by theta."""
    dim, size = log_u.shape
    least[:] = 0.0
    for j in range(dim):
        for i in range(size):
            least[i] = min(least[i], log_u[j, i])
    for i in range(size):
        term = scalar.expm1(theta * least[i])
        level[i], rise[i] = (1 - dim) * term, (1 - dim) * least[i] * (1 + term)
    for j in range(int(dim == 2), dim):  # of a pair, the least coordinate adds 0
        for i in range(size):
            gap = least[i] - (max(log_u[0, i], log_u[1, i]) if dim == 2 else log_u[j, i])
            term = scalar.expm1(theta * gap)
            level[i] += term
            rise[i] += gap * (1 + term)
    for i in range(size):
        rise[i] /= 1 + level[i]
        level[i] = scalar.log1p(level[i])


def _log_negative_base(exponents: Floats) -> Floats:
    """log(1 + theta t) from the logs of u^-theta, accurate near 0, and -inf beyond the edge."""
    exponents = np.sort(exponents, axis=0)
    exponent, shift = exponents[0], expm1(exponents[1:]).sum(axis=0)
    total = exp(exponent) + shift
    near_one = log1p(expm1(exponent) + shift)
    return np.where(total > 0.5, near_one, log(np.maximum(total, 0.0)))
