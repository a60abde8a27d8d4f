"""Power-boundedness: whether C^power times the gradient of log C stays finite."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mcde._arguments import real_number
from mcde._types import Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families._copula import Copula
from mcde.families._student import StudentT
from mcde.plots._axes import pyplot
from mcde.robustness._corner import corner_gradient
from mcde.robustness._fitted import Fitted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEPTH = 600.0  # coordinates of exp(-600) are searched
_DEPTH_PER_DF = 250.0  # a t quantile grows like u^(-1/df), and must not overflow


class PowerBoundedness:
    """The outcome of `power_boundedness`. Sizes are Euclidean norms over the free parameters.

    Attributes
    ----------
    copula : Copula
    power : float
    corner_limit : float
        The limit of the size of the surface at (u, u) as u falls to 0.
    supremum : float
        The least upper bound of its size over the square; inf if there is none.
    location : tuple of float
        Where the supremum is reached or approached.
    """

    def __init__(self, copula: Copula, power: float, fitted: Fitted) -> None:
        self.copula, self.power, self._fitted = copula, power, fitted
        at_zero = math.hypot(*corner_gradient(fitted.family)[fitted.free])
        self.corner_limit = 0.0 if power > 0 else at_zero if power == 0 else np.inf
        self.supremum, point = self._summit()
        self.location = tuple(fitted.points(point)[0][0].tolist())

    def __repr__(self) -> str:
        return (
            f"<PowerBoundedness of {self.copula!r} at power {self.power:g}: "
            f"supremum {self.supremum:.6g}, corner limit {self.corner_limit:.6g}>"
        )

    def surface(self, u: ArrayLike) -> Floats:
        """C^power times the gradient of log C: one row a point, one column a free parameter.

        It is taken as 0 on the edges where C is 0.
        """
        points, single = self._fitted.points(u)
        values = self._plain_surface(points)
        return values[0] if single else values

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the size of the surface on axes with ``projection="3d"``, and return them."""
        axes: Any = ax
        if ax is None:
            axes = pyplot().figure(layout="constrained").add_subplot(projection="3d")
        elif ax.name != "3d":
            raise ValueError('ax must be three-dimensional. Make it with projection="3d".')
        side = np.sin(np.linspace(0.01, np.pi / 2 - 0.01, 50)) ** 2
        u, v = np.meshgrid(side, side)
        sizes = np.linalg.norm(self.surface(np.column_stack([u.ravel(), v.ravel()])), axis=1)
        axes.plot_surface(u, v, sizes.reshape(u.shape), cmap="viridis", antialiased=False)
        family = self._fitted.family
        values = ", ".join(map("{} = {:.3g}".format, family.param_names, family.params))
        axes.set(xlabel="u", ylabel="v", title=f"{family._label}, {values}; power {self.power:g}")
        return axes

    def _plain_surface(self, points: Floats) -> Floats:
        family = self._fitted.family
        log_model = family.logcdf(points)
        with np.errstate(over="ignore"):
            weight = np.exp(self.power * np.where(log_model > -np.inf, log_model, 0.0))
        return weight[:, None] * family.logcdf_gradient(points)[:, self._fitted.free]

    def _summit(self) -> tuple[float, Floats]:
        from mcde.robustness._supremum import find_summit

        corner, family = np.zeros(2), self._fitted.family
        if self.corner_limit == np.inf:
            return np.inf, corner
        depth = min(_DEPTH, _DEPTH_PER_DF * family.df) if isinstance(family, StudentT) else _DEPTH
        summit = find_summit(lambda u: np.linalg.norm(self._plain_surface(u), axis=1), depth)
        if summit.height <= self.corner_limit * (1 + 1e-6):
            return self.corner_limit, corner
        if self.power > 0 and summit.at_depth:
            warn(
                f"The surface still rises at u = {summit.point.min():.0e}, where the search ends, "
                "so the supremum given is only a lower bound. Use a larger power.",
                AccuracyWarning,
            )
        return summit.height, summit.point


def power_boundedness(copula: Copula, power: float, *, fixed: Any = ()) -> PowerBoundedness:
    """The surface C^power * grad log C of a bivariate copula, its supremum and its corner limit.

    A finite supremum bounds the estimating function of the MCDE with that power.

    Parameters
    ----------
    copula : Copula
        Of one of the six families, with ``dim=2``. A `Rotated` one stands, as in a fit, for its
        family at flipped points.
    power : float
    fixed : list of str
        Parameters to leave out of the gradient, such as ``["df"]``.

    Examples
    --------
    >>> import mcde
    >>> mcde.power_boundedness(mcde.Joe(2.0), 0).corner_limit
    0.5
    """
    fitted = Fitted.of(copula, fixed)
    if copula.dim != 2:
        raise ValueError(f"The surface is that of a bivariate copula. Use dim=2; got {copula.dim}.")
    return PowerBoundedness(copula, real_number("power", power), fitted)
