"""The Plackett family: the four quadrants around every point have the odds ratio theta."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mcde._types import Booleans
from mcde.families._law import Evaluation, TailDependence
from mcde.families._parameters import (
    Interval,
    OddsRatioScale,
    Parameters,
)
from mcde.families._points import Points
from mcde.families.bivariate._bivariate import Bivariate
from mcde.families.bivariate._copula import BivariateCopula
from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import (
    asinh,
    exp,
    log,
    softplus,
)


class PlackettFamily(Bivariate):
    name, label, r_class = "plackett", "Plackett", "plackettCopula"
    taus = Interval(-1.0, 1.0, has_low=False)
    kinds = (Parameters(("theta",), OddsRatioScale(), (1e-7, 1e7), (1e-10, np.inf), null=1.0),)

    @property
    def absorbs_rotation(self) -> bool:
        return True

    def mirrored(self) -> Bivariate:
        return self.with_params(1 / self.params)

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        if flip[0] == flip[1]:
            return self.log_cdf(points, gradient)
        found = self.mirrored().log_cdf(points, gradient)
        return found._replace(gradient=-found.gradient / self.params[0] ** 2)

    def spearman_rho(self) -> float:
        size = math.log(self.params[0])
        if abs(size) < 0.05:  # the closed form cancels
            return size * (1 / 3 - size**2 * (1 / 90 - size**2 * (1 / 2520 - size**2 / 75600)))
        return (math.sinh(size) - size) / (math.cosh(size) - 1)

    def tail_dependence(self) -> TailDependence:
        return TailDependence(0.0, 0.0)

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        (theta,), total = params, 1 + (params[0] - 1) * (u + v)
        return 2 * theta * u * v / (total + mp.sqrt(total**2 - 4 * theta * (theta - 1) * u * v))

    @staticmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (theta,), (log_spread, angle) = params, _terms(u, v, params[0])
        return u.log - softplus(log_spread + angle - log(theta) - v.log)

    @staticmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        return -softplus(2 * _terms(u, v, params[0])[1])

    @staticmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        (theta,) = params
        alike = u.value * v.value + u.complement * v.complement
        unlike = u.value * v.complement + u.complement * v.value
        lean = _lean(u, v, theta)
        square = lean * lean + 4 * theta * v.value * v.complement
        return log(theta * (alike + theta * unlike)) - 1.5 * log(square)


def _lean(u: Coordinate, v: Coordinate, theta: Any) -> Any:
    """1 - u - v + theta (u - v), from products that keep their digits in every corner."""
    rest = u.complement * v.complement - u.value * v.value
    return rest + theta * (u.value * v.complement - u.complement * v.value)


def _terms(u: Coordinate, v: Coordinate, theta: Any) -> tuple[Any, Any]:
    """The log of r = sqrt(theta v (1 - v)), and the angle whose sinh is the lean over 2 r."""
    log_spread = (log(theta) + v.log + v.log_complement) / 2
    return log_spread, asinh(_lean(u, v, theta) * exp(-log_spread) / 2)


class Plackett(BivariateCopula, family=PlackettFamily):
    """The Plackett copula of two columns, which is symmetric and has no tail dependence.

    Parameters
    ----------
    theta : float
        The odds ratio of the four quadrants around any point. It is positive: 1 gives
        independence, and less gives negative dependence.

    Examples
    --------
    >>> import mcde
    >>> round(float(mcde.Plackett(9.0).cdf([0.5, 0.5])), 9)
    0.375
    """

    theta: float

    def __init__(self, theta: float) -> None:
        super().__init__(theta)
