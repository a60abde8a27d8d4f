"""Power-boundedness, as users ask for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mcde._arguments import real_number
from mcde._progress import watched
from mcde._types import Floats
from mcde.families._copula import Copula
from mcde.plots._surface import plot_surface
from mcde.robustness._boundedness import corner_limit, summit, surface
from mcde.robustness._fitted import Fitted

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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

    Examples
    --------
    >>> import mcde
    >>> bound = mcde.power_boundedness(mcde.Gumbel(2.0), 0.5)
    >>> print(f"{bound.supremum:.4f}, {bound.corner_limit:g}")
    0.1275, 0
    """

    def __init__(self, copula: Copula, power: float, fitted: Fitted) -> None:
        self.copula, self.power, self._fitted = copula, power, fitted
        self.corner_limit = corner_limit(fitted, power)
        self.supremum, point = summit(fitted, power)
        self.location = tuple(fitted.points(point)[0][0].tolist())

    def __repr__(self) -> str:
        return (
            f"<PowerBoundedness of {self.copula!r} at power {self.power:g}: "
            f"supremum {self.supremum:.6g}, corner limit {self.corner_limit:.6g}>"
        )

    def surface(self, u: ArrayLike) -> Floats:
        """C^power times the gradient of log C at the points ``u``.

        The result has a row for each point and a column for each free parameter.
        It is taken as 0 on the edges where C is 0.
        """
        points, single = self._fitted.points(u)
        values = surface(self._fitted, self.power, points)
        return values[0] if single else values

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the size of the surface on ``ax``, which needs ``projection="3d"``; return it."""
        family = self._fitted.family
        values = ", ".join(map("{} = {:.3g}".format, family.param_names, family.params))
        title = f"{family.label}, {values}; power {self.power:g}"
        return plot_surface(lambda u: np.linalg.norm(self.surface(u), axis=1), title, ax)


@watched("boundedness")
def power_boundedness(
    copula: Copula, power: float, *, fixed: list[str] | tuple[str, ...] | set[str] = ()
) -> PowerBoundedness:
    """The surface C^power * grad log C of a bivariate copula, its supremum and its corner limit.

    A finite supremum bounds the estimating function of the MCDE with that power.

    Parameters
    ----------
    copula : Copula
        Of a built-in family, with ``dim=2``. A `Rotated` one stands, as in a fit, for its
        family at flipped points.
    power : float
        The exponent of C.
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
