"""The BB7 family: Clayton's copula with parameter delta, bent as Joe's is by theta."""

from collections.abc import Sequence
from typing import Any

from mcde._types import Floats
from mcde.families._concordance import tau_of_generator
from mcde.families._law import TailDependence
from mcde.families._parameters import (
    Interval,
    closed,
    left_open,
)
from mcde.families.bivariate._bent import Bent, log_bent_cdf, log_density_factor
from mcde.families.bivariate._bivariate import Bivariate
from mcde.families.bivariate._copula import BivariateCopula
from mcde.families.bivariate._kinds import above_one, above_zero
from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import (
    exp,
    expm1,
    exprel,
    log,
    log1p,
    log1p_times,
    log_exprel,
    log_inverse_cloglog,
    log_one_minus_exp,
    logaddexp,
    ordered,
    value_of,
)


class BB7Family(Bivariate):
    name, label = "bb7", "BB7"
    vinecopula_code = 9
    vinecopula_limits = closed(1, 6), left_open(0, 75)
    pyvinecopulib_name = "bb7"
    pyvinecopulib_limits = closed(1, 6), closed(0.01, 25)
    taus = Interval(0.0, 1.0)
    kinds = above_one("theta", 1000.0, "Clayton"), above_zero("delta", 2000.0, "Joe")

    def kendall_tau(self) -> float:
        theta, delta = self.params.tolist()

        def ratio(t: Floats, rest: Floats) -> Floats:
            at = Bent(-log1p(t / rest), theta)
            return rest / theta * exp(at.log_x - at.log_power - at.x + log_exprel(-delta * at.x))

        return 0.0 if self.is_independent else tau_of_generator(ratio)

    def tail_dependence(self) -> TailDependence:
        theta, delta = self.params.tolist()
        return TailDependence(2 ** (-1 / delta) if delta else 0.0, 2 - 2 ** (1 / theta))

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        theta, delta = params
        total = sum(mp.expm1(-delta * mp.log1p(-((1 - x) ** theta))) for x in (u, v))
        return 1 - (-mp.expm1(-mp.log1p(total) / delta)) ** (1 / theta)

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        theta, delta = params
        log_sum = logaddexp(*(_log_generator(Bent(x.log_complement, theta), delta) for x in (u, v)))
        log_depth = log_sum - log_exprel(log1p_times(delta, log_sum))  # of -log K
        return log_bent_cdf(-exp(log_depth) - log_inverse_cloglog(log_depth), theta)

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        theta, delta = params
        first, second = Bent(u.log_complement, theta), Bent(v.log_complement, theta)
        log_ratio = _log_generator(second, delta) - delta * first.x
        log_gain = log_ratio - log_exprel(log1p_times(delta, log_ratio))
        return first.log_conditional_factor(log_gain) - (1 + delta) * exp(log_gain)

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        theta, delta = params
        low, high = (theta * each for each in ordered(u.log_complement, v.log_complement))
        # Where both powers would underflow, 1 - K is proportional to them.
        shift = ordered(value_of(high) + 695.0, 0.0)[0]
        least, most = -log_one_minus_exp(low - shift), -log_one_minus_exp(high - shift)
        ratio = least * exprel(-delta * least) * exp(delta * (least - most))
        growth = log1p(delta * ratio)
        gain = ratio / ((1 + delta * ratio) * exprel(-growth))  # growth / delta, also at 0
        rest = -expm1(-(most + gain))
        inner = (1 + delta) * least - delta * most - 2 * growth - gain
        bend = (theta - 1) / theta + (delta + 1 / theta) * rest
        return inner + log(bend) + log_density_factor(u, v, log(rest) + shift, theta)


def _log_generator(at: Bent, delta: Any) -> Any:
    return at.log_x + log_exprel(delta * at.x)


class BB7(BivariateCopula, family=BB7Family):
    """The BB7, or Joe-Clayton, copula of two columns, with a parameter for each tail.

    Parameters
    ----------
    theta : float
        It sets the upper tail. At least 1, which gives the Clayton copula with parameter ``delta``.
    delta : float
        It sets the lower tail. At least 0, which gives the Joe copula with parameter ``theta``.

    Examples
    --------
    >>> import mcde
    >>> mcde.BB7(2.0, 1.0).tail_dependence().lower
    0.5
    """

    theta: float
    delta: float

    def __init__(self, theta: float, delta: float) -> None:
        super().__init__(theta, delta)
