"""The BB6 family: Gumbel's copula with parameter delta, bent as Joe's is by theta."""

from collections.abc import Sequence
from typing import Any

from mcde.families._law import TailDependence
from mcde.families._parameters import (
    Interval,
    closed,
)
from mcde.families.archimedean._joe import JoeFamily
from mcde.families.bivariate._bent import Bent, log_bent_cdf, log_density_factor
from mcde.families.bivariate._bivariate import Bivariate
from mcde.families.bivariate._copula import BivariateCopula
from mcde.families.bivariate._kinds import above_one
from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import (
    exp,
    expm1,
    log,
    log_inverse_cloglog,
    logaddexp,
    softplus,
)


class BB6Family(Bivariate):
    name, label = "bb6", "BB6"
    vinecopula_code = 8
    vinecopula_limits = pyvinecopulib_limits = closed(1, 6), closed(1, 8)
    pyvinecopulib_name = "bb6"
    ridge_ends = "family='gumbel' or 'joe'"
    taus = Interval(0.0, 1.0)
    kinds = above_one("theta", 500.0, "Gumbel"), above_one("delta", 500.0, "Joe")

    def kendall_tau(self) -> float:
        theta, delta = self.params.tolist()
        return float(JoeFamily.member([theta]).kendall_tau() + (delta - 1)) / delta

    def tail_dependence(self) -> TailDependence:
        return TailDependence(0.0, 2 - 2 ** (1 / float(self.params.prod())))

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        theta, delta = params
        total = sum((-mp.log1p(-((1 - x) ** theta))) ** delta for x in (u, v))
        return 1 - (-mp.expm1(-(total ** (1 / delta)))) ** (1 / theta)

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        log_norm = _terms(u, v, *params)[2]
        return log_bent_cdf(-exp(log_norm) - log_inverse_cloglog(log_norm), params[0])

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        theta, delta = params
        first, second = Bent(u.log_complement, theta), Bent(v.log_complement, theta)
        rise = softplus(delta * (second.log_x - first.log_x)) / delta
        log_gain = first.log_x + rise + log(-expm1(-rise))
        return first.log_conditional_factor(log_gain) - exp(log_gain) - (delta - 1) * rise

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (theta, delta), (first, second, log_norm) = params, _terms(u, v, *params)
        norm, log_rest = exp(log_norm), log_inverse_cloglog(log_norm)
        shares = (delta - 1) * (first.log_x + second.log_x - 2 * log_norm)
        bend = (
            exp(log_rest)
            + (theta - 1) / theta * exp(-norm)
            + (delta - 1) * exp(log_rest - log_norm)
        )
        inner = first.x + second.x - norm + shares + log(bend)
        return inner + log_density_factor(u, v, log_rest, theta)


def _terms(u: Coordinate, v: Coordinate, theta: Any, delta: Any) -> tuple[Bent, Bent, Any]:
    """The last is the log of the delta-norm, which is minus the log of Gumbel's copula."""
    first, second = Bent(u.log_complement, theta), Bent(v.log_complement, theta)
    return first, second, logaddexp(delta * first.log_x, delta * second.log_x) / delta


class BB6(BivariateCopula, family=BB6Family):
    """The BB6 copula of two columns, which has upper tail dependence and lies between two others.

    Parameters
    ----------
    theta : float
        At least 1, which gives the Gumbel copula with parameter ``delta``.
    delta : float
        At least 1, which gives the Joe copula with parameter ``theta``.

    Examples
    --------
    >>> import mcde
    >>> round(mcde.BB6(2.0, 1.5).kendall_tau(), 4)
    0.57
    """

    theta: float
    delta: float

    def __init__(self, theta: float, delta: float) -> None:
        super().__init__(theta, delta)
