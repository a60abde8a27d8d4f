"""What extreme-value families share: C = exp(-l(x, y)), with x = -log u and y = -log v."""

from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from mcde._types import Floats
from mcde.families._law import TailDependence
from mcde.families._parameters import Interval, Parameters, TailScale
from mcde.families._points import Points
from mcde.families.bivariate._bivariate import Bivariate
from mcde.numerics._quadrature import unit_rule


class ExtremeValue(Bivariate):
    """As l is homogeneous, its values on the line x + y = 1 give all measures of association."""

    taus = Interval(0.0, 1.0)

    def _ridge(self) -> float:
        """The x on that line at which strong dependence bends l."""
        return 0.5

    def kendall_tau(self) -> float:
        if self.is_independent:
            return 0.0
        points, weights = _rule(self._ridge())
        with np.errstate(all="ignore"):
            log_cdf, _, slopes = self.log_cdf(points, slopes=True)
        return float(weights @ (1 - (slopes * points.u).prod(axis=0) / log_cdf**2))

    def spearman_rho(self) -> float:
        if self.is_independent:
            return 0.0
        points, weights = _rule(self._ridge())
        with np.errstate(all="ignore"):
            return float(weights @ (12 / (1 - self.log_cdf(points).value) ** 2 - 3))


@lru_cache(maxsize=4)
def _rule(ridge: float) -> tuple[Points, Floats]:
    nodes, weights = unit_rule(1 / 24)
    near, far = ridge * nodes, (1 - ridge) * nodes
    x = np.hstack([[near, 1 - near], [1 - far, far]])
    return Points(np.exp(-x), -np.expm1(-x)), np.outer([ridge, 1 - ridge], weights).ravel()


class SlowToStart(ExtremeValue):
    """A family with one parameter, on a `TailScale`."""

    scale: ClassVar[TailScale]

    def tail_dependence(self) -> TailDependence:
        with np.errstate(divide="ignore"):
            return TailDependence(0.0, float(self.scale.tail(self.params)[0]))

    def advice_at_bound(self, place: int, is_upper: bool) -> str | None:
        return super().advice_at_bound(place, is_upper) if is_upper else None


def slow_to_start(scale: TailScale, least: float) -> Parameters:
    """The search starts at ``least``, where the tail dependence is below 1e-5."""
    return Parameters(("theta",), scale, (least, 1000.0), (0.0, np.inf), null=0.0, one_sided=True)


def off_zero(value: Any) -> Any:
    """The same copula to every digit, in which a formula can divide by the value."""
    return value + 1e-30 * (1 - value)  # 1 must stay exact, also with more digits
