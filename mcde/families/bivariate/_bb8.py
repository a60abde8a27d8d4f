"""The BB8 family: C = (1 - (1 - z)^(1/theta)) / delta.

There z = A(u) A(v) / A(1), and A(u) = 1 - (1 - delta u)^theta.
"""

from collections.abc import Sequence
from typing import Any

from mcde._types import Floats
from mcde.families._concordance import tau_of_generator
from mcde.families._law import TailDependence
from mcde.families._parameters import (
    Interval,
    closed,
)
from mcde.families.bivariate._bent import log_bent_cdf
from mcde.families.bivariate._bivariate import Bivariate
from mcde.families.bivariate._copula import BivariateCopula
from mcde.families.bivariate._kinds import as_simpler, power, share
from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import (
    exp,
    expm1,
    log,
    log1p_ratio,
    log_softplus,
    logaddexp,
    softplus,
)

_LEAST_DELTA = 1e-4
_NEARLY_FRANK = "With so small a delta that is nearly the Frank copula: use family='frank'."


class BB8Family(Bivariate):
    name, label = "bb8", "BB8"
    vinecopula_code = 10
    vinecopula_limits = pyvinecopulib_limits = closed(1, 8), closed(1e-4, 1)
    pyvinecopulib_name = "bb8"
    ridge_ends = "family='frank' or 'joe'"
    taus = Interval(0.0, 1.0)
    kinds = (
        power("theta", 200.0),
        share("delta", _LEAST_DELTA, _LEAST_DELTA, (_NEARLY_FRANK, as_simpler("Joe"))),
    )

    @property
    def is_independent(self) -> bool:
        return bool(self.params[0] == 1)

    @property
    def moot(self) -> tuple[int, ...]:
        return (1,) if self.is_independent else ()

    def kendall_tau(self) -> float:
        theta, delta = self.params.tolist()

        def ratio(t: Floats, rest: Floats) -> Floats:
            at = _Side(Coordinate(t, rest, None, None), theta, delta)
            log_generator = log_softplus(at.log_gap - at.log_a)
            return exp(log_generator + at.log_a + at.log_base - at.log_power) / (theta * delta)

        return 0.0 if self.is_independent else tau_of_generator(ratio)

    def tail_dependence(self) -> TailDependence:
        theta, delta = self.params.tolist()
        return TailDependence(0.0, 2 - 2 ** (1 / theta) if delta == 1 else 0.0)

    def advice_at_bound(self, place: int, is_upper: bool) -> str | None:
        if place == 0 and is_upper and self.params[1] < 0.5:
            return _NEARLY_FRANK
        return super().advice_at_bound(place, is_upper)

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        theta, delta = params
        p, q, r = ((1 - delta * x) ** theta for x in (u, v, 1))
        return (1 - ((p + q - p * q - r) / (1 - r)) ** (1 / theta)) / delta

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (theta, delta), at = params, _Terms(u, v, *params)
        log_z = at.first.log_a + at.second.log_a - at.log_whole
        return log_bent_cdf(log_z - at.log_rest, theta) + log1p_ratio(_short_of_one(delta), delta)

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        at = _Terms(u, v, *params)
        rise = softplus(at.log_excess - at.first.log_power)
        return (1 - params[0]) / params[0] * rise - softplus(at.second.log_gap - at.second.log_a)

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (theta, delta), at = params, _Terms(u, v, *params)
        powers = (theta - 1) * (at.first.log_base + at.second.log_base)
        bend = (1 / theta - 2) * at.log_rest + log(theta - 1 + exp(at.log_rest))
        return log(delta) - at.log_whole + powers + bend


def _short_of_one(delta: Any) -> Any:
    """1 - delta, kept from 0 so that its log has a derivative there."""
    return 1 - delta + 1e-280  # far above the complement of a coordinate of 1


class _Side:
    """The logs of 1 - delta u, of its power, of A(u) and of A(1) - A(u)."""

    def __init__(self, x: Coordinate, theta: Any, delta: Any) -> None:
        self._x, self._theta, self._delta = x, theta, delta
        self.log_base = -log1p_ratio(delta * x.value, _short_of_one(delta) + delta * x.complement)
        self.log_power = theta * self.log_base
        self.log_a = log(-expm1(self.log_power))

    @property
    def log_gap(self) -> Any:
        fall = log1p_ratio(self._delta * self._x.complement, _short_of_one(self._delta))
        return self.log_power + log(-expm1(-self._theta * fall))


class _Terms:
    """The logs of A(1), of 1 - z, and of what that has beyond the first power."""

    def __init__(self, u: Coordinate, v: Coordinate, theta: Any, delta: Any) -> None:
        self.first, self.second = _Side(u, theta, delta), _Side(v, theta, delta)
        self.log_whole = log(-expm1(-theta * log1p_ratio(delta, _short_of_one(delta))))
        self.log_excess = self.first.log_a + self.second.log_gap - self.log_whole
        self.log_rest = logaddexp(self.first.log_power, self.log_excess)


class BB8(BivariateCopula, family=BB8Family):
    """The BB8, or Joe-Frank, copula of two columns: strongest at high values, but short of a tail.

    Parameters
    ----------
    theta : float
        At least 1, which gives independence.
    delta : float
        From 0.0001 to 1, which gives the Joe copula. As it falls and ``theta * delta`` stays, the
        copula nears Frank's with that parameter.

    Examples
    --------
    >>> import mcde
    >>> round(mcde.BB8(4.0, 0.8).kendall_tau(), 2)
    0.46
    """

    theta: float
    delta: float

    def __init__(self, theta: float, delta: float) -> None:
        super().__init__(theta, delta)
