"""The Student-t family."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcde._arguments import real_number
from mcde._types import Floats
from mcde.families._copula import Evaluation, TailDependence
from mcde.families._correlation import correlation_from_tau
from mcde.families._elliptical import Elliptical
from mcde.families._elliptical_cdf import elliptical_log_cdf
from mcde.families._elliptical_density import inverse_df_neighbours
from mcde.families._parameters import Parameters, ReciprocalScale
from mcde.families._points import Points
from mcde.families._spearman import spearman_by_quadrature
from mcde.families._structures import Structure

_LEAST_DF = 0.2
_DF = Parameters(
    ("df",), ReciprocalScale(), (0.5, 1000.0), (_LEAST_DF, np.inf), null=np.nan, is_shape=True
)


class StudentT(Elliptical):
    """The Student-t copula, which has equal lower and upper tail dependence.

    Parameters
    ----------
    rho : float or array_like
        A correlation, a correlation matrix, or the vector of parameters of ``structure``.
    df : float
        Degrees of freedom: any finite number from 0.2 up.
    dim : int, optional
        Taken from ``rho`` by default, which is 2 for a number.
    structure : {"unstructured", "exchangeable", "ar1", "toeplitz"}, optional
        By default exchangeable for a number and unstructured otherwise.
    """

    _name, _label, _aliases = "t", "Student-t", ("student",)

    df: float

    def __init__(
        self, rho: ArrayLike, df: float, dim: int | None = None, *, structure: str | None = None
    ) -> None:
        super().__init__(rho, dim, structure=structure)
        if np.ndim(df) == 0 and df == np.inf:
            raise ValueError("df must be finite. Use the Gaussian family for its limit.")
        df = real_number("df", df)
        if df < _LEAST_DF:
            raise ValueError(f"df must be at least {_LEAST_DF}; got {df:g}.")
        vars(self).update(df=df, _inverse_df=1 / df)

    def __repr__(self) -> str:
        return self._describe(f", df={self.df!r}")

    @classmethod
    def from_tau(
        cls, tau: ArrayLike, df: float, dim: int | None = None, *, structure: str | None = None
    ) -> StudentT:
        """The copula whose Kendall's tau is ``tau``, which takes the forms that ``rho`` does."""
        return cls(correlation_from_tau(tau), df, dim, structure=structure)

    @property
    def params(self) -> Floats:
        return np.append(self._rho, self.df)

    def spearman_rho(self) -> Any:
        distinct, places = np.unique(self._pair_correlations, return_inverse=True)
        values = [spearman_by_quadrature(StudentT(rho, self.df)._log_cdf) for rho in distinct]
        return self._by_pair(np.array(values)[places])

    def tail_dependence(self) -> TailDependence:
        rho, df = self._pair_correlations, self.df + 1
        return self._symmetric_tails(2 * special.stdtr(df, -np.sqrt(df * (1 - rho) / (1 + rho))))

    def _log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        found = super()._log_cdf(points, gradient, slopes)
        if not gradient:
            return found
        below, above = inverse_df_neighbours(self._inverse_df)
        lighter, heavier = (
            elliptical_log_cdf(points, self._corr, inverse_df, False, False).value
            for inverse_df in (below, above)
        )
        by_df = (lighter - heavier) / (above - below) * self._inverse_df**2
        return found._replace(gradient=np.vstack([found.gradient, by_df]))

    def _parameters(self) -> tuple[Parameters, ...]:
        return (*super()._parameters(), _DF)

    def _restructured(self, structure: Structure, params: Floats) -> Elliptical:
        other = super()._restructured(structure, params)
        vars(other).update(df=float(params[-1]), _inverse_df=1 / float(params[-1]))
        return other

    @classmethod
    def _template(cls, dim: int, structure: str) -> StudentT:
        return cls(0.0, 5.0, dim, structure=structure)
