"""The Ali-Mikhail-Haq family: phi(u) = log(1 + e (1 - u) / u) / e, with e = 1 - theta.

Dividing by e changes no copula, and keeps theta = 1 in the family.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.families._law import Evaluation, TailDependence
from mcde.families._parameters import AsinhScale, Interval, Parameters
from mcde.families._points import Points
from mcde.families.archimedean._archimedean import Archimedean, ArchimedeanCopula, Logged
from mcde.families.archimedean._frailty import log_geometric
from mcde.families.archimedean._polynomials import log_eulerian, log_odds_ratio
from mcde.numerics._formulas import exp, expm1, log, log1p_times, log_exprel, logaddexp, variable
from mcde.numerics._special import softplus

_TOO_WEAK = (
    "The family has only weak dependence, with Kendall's tau from -0.18 to 0.33, and these data "
    "need more. Use family='frank' or 'gaussian', or select_family."
)


class AMHFamily(Archimedean):
    name, label, aliases, r_class = "amh", "AMH", ("ali-mikhail-haq",), "amhCopula"
    r_most_columns = 2
    thetas = Interval(-1.0, 1.0, has_high=True)
    taus = Interval((5 - 8 * math.log(2)) / 3, 1 / 3, has_high=True)
    independence, theta_unit, fits_negative = 0.0, 2.0, True

    def parameters(self) -> tuple[Parameters, ...]:
        # The lower tail changes with the log of 1 - theta.
        scale = AsinhScale(1.0, 0.02)
        return (replace(super().parameters()[0], scale=scale, advice=(_TOO_WEAK, _TOO_WEAK)),)

    def kendall_tau(self) -> float:
        theta = self.theta
        if abs(theta) < 0.5:  # the closed form cancels
            return float(2 * theta / 9 * special.hyp2f1(1, 1, 4, theta))
        logged = special.xlogy((1 - theta) ** 2, 1 - theta)
        return float((theta * (3 * theta - 2) - 2 * logged) / (3 * theta**2))

    def tail_dependence(self) -> TailDependence:
        return TailDependence(0.5 if self.theta == 1 else 0.0, 0.0)

    def corner_gradient(self) -> Floats:
        return np.array([1 / (1 - self.theta) if self.theta < 1 else np.inf])

    def _block_log_cdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        if slopes:
            return super()._block_log_cdf(points, gradient, slopes)
        log_odds = _log_odds_against(variable(self.theta, 0, gradient), points)
        return Logged.of(-log1p_times(1.0, log_odds)).evaluation()

    def _block_log_pdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        if slopes:
            return super()._block_log_pdf(points, gradient, slopes)
        theta = variable(self.theta, 0, gradient)
        log_odds = _log_odds_against(theta, points)
        log_z = -log1p_times(1 - theta, log_odds)
        value = log_eulerian(self.dim, theta, log_z) - (self.dim + 1) * log1p_times(1.0, log_odds)
        return Logged.of(value - (self.dim - 1) * log_z - 2 * points.log_u.sum(axis=0)).evaluation()

    def _log_generator(self, points: Points, partials: bool) -> Logged:
        theta, log_odds = variable(self.theta, 0, partials), points.log_complement - points.log_u
        return Logged.of(log_odds - log_exprel(log1p_times(1 - theta, log_odds)))

    def _log_derivative(self, log_t: Floats, order: int, partials: bool) -> Logged:
        """With z = exp(-e t), it is z A(theta z) / (1 + theta (1 - z) / e)^(order + 1)."""
        theta, at = variable(self.theta, 0, partials), variable(log_t, 1, partials)
        log_z = (theta - 1) * exp(at)
        value = log_z - (order + 1) * log1p_times(theta, at + log_exprel(log_z))
        return Logged.of(value + log_eulerian(order, theta, log_z))

    def _log_conditional(self, log_t: Floats, log_s: Floats, order: int) -> Floats:
        """The derivative is a polynomial in the odds of theta z."""
        theta, rest = self.theta, 1 - self.theta
        log_z, step = -rest * exp(log_t), rest * exp(log_s)
        log_base = log1p_times(theta, log_t + log_exprel(log_z))  # of (1 - theta z) / e
        log_gain = log_s + log_exprel(step) - log_base
        if theta < 0:  # its two terms would cancel
            shortfall = -expm1(2 * (math.log(-theta) + log_z) - step)
            return -softplus(log_gain + log(shortfall / rest) - log_base)
        log_odds = math.log(max(theta, 1e-320)) - math.log(max(rest, 1e-320)) + log_z - log_base
        return log_odds_ratio(order + 1, log_odds, softplus(log_gain))

    def _log_frailty(self, size: int, rng: np.random.Generator) -> Floats:
        """e times a geometric count, which is exponential in the limit."""
        log_success = math.log(max(1 - self.theta, 1e-300))
        return log_success + log_geometric(rng, np.full(size, log_success))

    @staticmethod
    def _precise_cdf(mp: Any, params: list[Any], u: list[Any]) -> Any:
        rest = 1 - params[0]
        if not rest:
            return 1 / (1 + mp.fsum(1 / x - 1 for x in u))
        return rest / (mp.fprod(params[0] + rest / x for x in u) - params[0])


def _log_odds_against(theta: Any, points: Points) -> Any:
    """log(1 / C - 1). Through the generator, its slope would cancel near theta = 1 and u = 0."""
    total, *others = points.log_complement - points.log_u
    for log_odds in others:
        total = logaddexp(total + log1p_times(1 - theta, log_odds), log_odds)
    return total


class AMH(ArchimedeanCopula, family=AMHFamily):
    """The Ali-Mikhail-Haq copula, for weak dependence: Kendall's tau is from -0.18 to 1/3.

    Parameters
    ----------
    theta : float
        From 0, which is independence, to 1. With ``dim=2``, from -1 to 1.
    dim : int

    Examples
    --------
    >>> import mcde
    >>> round(mcde.AMH.from_tau(0.2).theta, 4)
    0.7135
    """
