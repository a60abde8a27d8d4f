"""The Tawn family: l = (1 - psi1) x + (1 - psi2) y + N, with N the theta-norm of psi (x, y)."""

import math
from collections.abc import Sequence
from typing import Any

from mcde._types import Floats
from mcde.families._law import TailDependence
from mcde.families._parameters import (
    Interval,
    Parameters,
    closed,
)
from mcde.families.bivariate._bivariate import Bivariate
from mcde.families.bivariate._copula import BivariateCopula
from mcde.families.bivariate._extreme_value import ExtremeValue, off_zero
from mcde.families.bivariate._kinds import power, share
from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import (
    exp,
    expm1,
    log,
    log1p_times,
    logaddexp,
    softplus,
)

_LEAST_PSI = 0.01
_HARDLY_ANY = (
    "That is nearly independence, whatever the other parameters: use family='independence'."
)


def _psi(name: str) -> Parameters:
    advice = f"That is Tawn's copula with two parameters: use fixed={{{name!r}: 1}}."
    return share(name, _LEAST_PSI, 0.0, (_HARDLY_ANY, advice))


class TawnFamily(ExtremeValue):
    name, label, has_symmetric_pairs, is_exchangeable = "tawn", "Tawn", False, False
    vinecopula_code, vinecopula_negated = 104, 1
    vinecopula_limits = closed(0, 1), closed(0, 1), Interval(1)
    pyvinecopulib_name = "tawn"
    pyvinecopulib_limits = closed(0, 1), closed(0, 1), closed(1, 60)
    kinds = _psi("psi1"), _psi("psi2"), power("theta", 60.0)
    taus = Interval(0.0, 1 - 1 / 60)

    @property
    def is_independent(self) -> bool:
        psi1, psi2, theta = self.params.tolist()
        return theta == 1 or psi1 * psi2 == 0

    @classmethod
    def vinecopula_codes(cls) -> tuple[int, ...]:
        """Its two types hold psi2 and psi1 at 1."""
        return 104, 204

    def vinecopula_form(self) -> tuple[int, list[int]]:
        psi1, psi2, _ = self.params.tolist()
        if max(psi1, psi2) < 1:
            raise ValueError(
                f"VineCopula's Tawn copulas need psi1 or psi2 at 1, not {psi1:g} and {psi2:g}."
            )
        return (104, [2, 0]) if psi2 == 1 else (204, [2, 1])

    @classmethod
    def from_vinecopula_form(cls, code: int, params: Floats) -> Bivariate:
        theta, psi = params
        return cls.member([psi, 1.0, theta] if code == 104 else [1.0, psi, theta])

    def _transposed(self) -> Bivariate:
        return self.with_params(self.params[[1, 0, 2]])

    def _ridge(self) -> float:
        return float(self.params[1] / self.params[:2].sum())

    def tail_dependence(self) -> TailDependence:
        (least, most), theta = sorted(self.params[:2].tolist()), float(self.params[2])
        if self.is_independent:
            return TailDependence(0.0, 0.0)
        return TailDependence(
            0.0, least - most * math.expm1(math.log1p((least / most) ** theta) / theta)
        )

    def advice_at_bound(self, place: int, is_upper: bool) -> str | None:
        if place < 2 and self.params[:2].min() == 1 and not self.is_independent:
            return "With psi1 = psi2 = 1 that is the Gumbel copula: use family='gumbel'."
        return super().advice_at_bound(place, is_upper)

    @staticmethod
    def _textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        psi1, psi2, theta = params
        total = (-psi1 * mp.log(u)) ** theta + (-psi2 * mp.log(v)) ** theta
        return u ** (1 - psi1) * v ** (1 - psi2) * mp.exp(-(total ** (1 / theta)))

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        return u.log + v.log + _Terms(u, v, *params).shared()

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (psi1, psi2, theta), at = params, _Terms(u, v, *params)
        fall = (theta - 1) * at.first_rise
        log_odds = log(psi1 * -expm1(-fall)) - logaddexp(log(1 - psi1), log(psi1) - fall)
        beyond = exp(at.log_norm) * -expm1(-at.first_rise)
        return (1 - psi2) * v.log - beyond - softplus(log_odds)

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (psi1, psi2, theta), at = params, _Terms(u, v, *params)
        # dl / dx is 1 - psi1 and a part from N, whose log this is.
        first = log(off_zero(psi1)) - (theta - 1) * at.first_rise
        second = log(off_zero(psi2)) - (theta - 1) * at.second_rise
        first_odds, second_odds = log1p_times(1 - psi1, -first), log1p_times(1 - psi2, -second)
        bend = log1p_times(theta - 1, -first_odds - second_odds - at.log_norm)
        return at.shared() + first + first_odds + second + second_odds + bend


class _Terms:
    """The logs of N, and of N over each of psi1 x and psi2 y."""

    def __init__(self, u: Coordinate, v: Coordinate, psi1: Any, psi2: Any, theta: Any) -> None:
        self._sum = -(psi1 * u.log + psi2 * v.log)
        first, second = log(off_zero(psi1)) + log(-u.log), log(off_zero(psi2)) + log(-v.log)
        logit = theta * (second - first)
        self.first_rise, self.second_rise = softplus(logit) / theta, softplus(-logit) / theta
        self.log_norm = first + self.first_rise

    def shared(self) -> Any:
        """x + y - l."""
        return self._sum - exp(self.log_norm)


class Tawn(BivariateCopula, family=TawnFamily):
    """Tawn's extreme-value copula of two columns, which changes when the columns are swapped.

    Parameters
    ----------
    psi1, psi2 : float
        From 0 to 1: how far the first and the second column take part in the dependence. With
        both at 1 it is the Gumbel copula, and with either at 0 independence.
    theta : float
        At least 1, which gives independence.

    Examples
    --------
    >>> import mcde
    >>> copula = mcde.Tawn(0.4, 1.0, 3.0)
    >>> copula.cdf([[0.2, 0.7], [0.7, 0.2]]).round(3).tolist()
    [0.193, 0.161]
    """

    psi1: float
    psi2: float
    theta: float

    def __init__(self, psi1: float, psi2: float, theta: float) -> None:
        super().__init__(psi1, psi2, theta)
