"""The plots of a fit, as methods of its results."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mcde._progress import watched
from mcde.api._estimates import Estimates

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PlotMethods(Estimates):
    """Part of `CopulaResults`. Each plot is imported on first use."""

    @watched("plotting")
    def plot(self, ax: Any = None, *, columns: Any = None, scale: str = "normal") -> Any:
        """Draw the rows over contours that hold 25% to 99% of the fitted copula.

        A reweighted fit has its outliers marked.

        Parameters
        ----------
        ax : Axes or array of Axes, optional
            One for two columns, and a square of k - 1 by k - 1 for the pairs of k columns.
            It is made if not given, and returned.
        columns : sequence of str or int, optional
            The names or positions of the columns to show; by default, all. Numbers are
            positions wherever they can be, so give a label such as 1 as "1".
        scale : {"normal", "uniform"}
            Normal scores, which spread out the tails, or the pseudo-observations themselves.
        """
        from mcde.plots._contours import plot_contours

        return plot_contours(self._fit, ax, columns, scale)

    @watched("plotting")
    def plot_cdf(self, ax: Axes | None = None, *, difference: bool = False) -> Axes:
        """Draw the empirical copula against the fitted one.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. It is made if not given, and returned.
        difference : bool
            Draw the empirical copula minus the fitted one, which shows more.
        """
        from mcde.plots._cdf import plot_cdf

        return plot_cdf(self._fit, ax, difference)

    @watched("plotting")
    def plot_tails(self, ax: Axes | None = None, *, columns: Any = None) -> Axes:
        """Draw how often two columns are extreme together, in the data and in the fit.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. It is made if not given, and returned.
        columns : sequence of str or int, optional
            As for `plot`. The curves are means over the pairs of these columns.
        """
        from mcde.plots._tails import plot_tails

        return plot_tails(self._fit, ax, columns)

    @watched("plotting")
    def plot_loss(
        self, ax: Axes | None = None, *, param: str | None = None, values: Any = None
    ) -> Axes:
        """Draw the loss along one parameter, minimised over the others.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. It is made if not given, and returned.
        param : str, optional
            The parameter; by default, the first that is not fixed.
        values : array_like, optional
            Its values; by default, up to five standard errors from the estimate.
        """
        from mcde.plots._profiles import plot_loss

        return plot_loss(self._fit, ax, param, values)

    @watched("plotting")
    def plot_power(
        self, ax: Axes | None = None, *, param: str | None = None, powers: Any = None
    ) -> Axes:
        """Draw how the MCDE of one parameter changes with the power, beside this fit.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. It is made if not given, and returned.
        param : str, optional
            The parameter; by default, the first that is not fixed.
        powers : array_like, optional
            By default 0 to 1, in steps of 0.1.
        """
        from mcde.plots._profiles import plot_power

        return plot_power(self._fit, ax, param, powers)
