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
    log_plus_exp,
    logaddexp,
    softplus,
)

_LEAST_PSI = 0.01
_HARDLY_ANY = (
    "That is nearly independence, whatever the other parameters: use family='independence'."
)
_THIN_RIDGE = (
    "The copula then puts part of its mass on a thin curve, which a few rows may happen to lie on. "
    "Use family='gumbel', or fix theta."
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
    ridge_ends = "family='gumbel', or fix one psi at 1"
    taus = Interval(0.0, 1 - 1 / 60)

    @property
    def is_independent(self) -> bool:
        psi1, psi2, theta = self.params.tolist()
        return theta == 1 or psi1 * psi2 == 0

    @property
    def moot(self) -> tuple[int, ...]:
        return (0, 1) if self.params[2] == 1 else ()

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
        if place == 2 and is_upper and self.kendall_tau() < 0.9:
            return _THIN_RIDGE
        if place < 2 and self.params[:2].min() == 1 and not self.is_independent:
            return "With psi1 = psi2 = 1 that is the Gumbel copula: use family='gumbel'."
        return super().advice_at_bound(place, is_upper)

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        psi1, psi2, theta = params
        total = (-psi1 * mp.log(u)) ** theta + (-psi2 * mp.log(v)) ** theta
        return u ** (1 - psi1) * v ** (1 - psi2) * mp.exp(-(total ** (1 / theta)))

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        return u.log + v.log + _Terms(u, v, *params).shared

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (psi1, psi2, theta), at = params, _Terms(u, v, *params)
        rise = softplus(theta * (at.second - at.first)) / theta  # the log of N / (psi1 x)
        fall = (theta - 1) * rise
        log_odds = log(psi1 * -expm1(-fall)) - log_plus_exp(1 - psi1, log(psi1) - fall)
        return (1 - psi2) * v.log + exp(at.first + rise) * expm1(-rise) - softplus(log_odds)

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (psi1, psi2, theta), at = params, _Terms(u, v, *params)
        # The logs of the slopes of N by x and by y, and then of the product of those of l.
        first = log(off_zero(psi1)) + (theta - 1) * (at.first - at.log_norm)
        second = log(off_zero(psi2)) + (theta - 1) * (at.second - at.log_norm)
        slopes = log_plus_exp(1 - psi1, first) + log_plus_exp(1 - psi2, second)
        return at.shared + slopes + log1p_times(theta - 1, first + second - slopes - at.log_norm)


class _Terms:
    """The logs of psi1 x, psi2 y and N. ``shared`` is x + y - l."""

    def __init__(self, u: Coordinate, v: Coordinate, psi1: Any, psi2: Any, theta: Any) -> None:
        psi1, psi2 = off_zero(psi1), off_zero(psi2)
        self.first, self.second = log(psi1) + log(-u.log), log(psi2) + log(-v.log)
        self.log_norm = logaddexp(theta * self.first, theta * self.second) / theta
        self.shared = -(psi1 * u.log + psi2 * v.log) - exp(self.log_norm)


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
