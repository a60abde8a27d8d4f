"""The Student-t family."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcde._arguments import real_number
from mcde._types import Floats
from mcde.families._concordance import spearman_by_quadrature
from mcde.families._law import Evaluation, TailDependence
from mcde.families._parameters import Parameters, ReciprocalScale, closed, left_open
from mcde.families._points import Points
from mcde.families._structures import Structure
from mcde.families.elliptical._copula import EllipticalCopula
from mcde.families.elliptical._correlation import correlation_from_tau, read_correlation
from mcde.families.elliptical._density import inverse_df_neighbours
from mcde.families.elliptical._elliptical import Elliptical

_LEAST_DF = 0.2
_DF = Parameters(
    names=("df",),
    scale=ReciprocalScale(),
    search=(0.5, 1000.0),
    limits=(_LEAST_DF, np.inf),
    null=np.nan,
    is_shape=True,
    advice=(
        "No t copula in range has tails heavy enough: fix df, or try another family.",
        "The Gaussian copula, its limit, fits as well: use family='gaussian'.",
    ),
)
_LARGE_ERROR_OF_INVERSE_DF = 0.15  # an interval is then wider than from df = 2 to the Gaussian
_DEPTH_PER_DF = 250.0  # a quantile grows like u^(-1/df), and must not overflow
_STEP = 1e-4


class StudentFamily(Elliptical):
    name, label, aliases = "t", "Student-t", ("student",)
    r_class, vinecopula_code = "tCopula", 2
    vinecopula_limits = closed(-1, 1), left_open(2, np.inf)
    pyvinecopulib_name = "student"
    pyvinecopulib_limits = closed(-1, 1), closed(2, 50)

    def __init__(self, layout: Structure, params: Floats) -> None:
        super().__init__(layout, params)
        self.df = float(params[-1])
        self.inverse_df = 1 / self.df

    @classmethod
    def _nearest_independence(cls, dim: int, structure: str) -> StudentFamily:
        return _member(0.0, 5.0, dim, structure)

    @classmethod
    def member(
        cls, params: Sequence[Any] | Floats, dim: Any = 2, structure: str | None = None
    ) -> StudentFamily:
        return _member(params[:-1], params[-1], dim, structure)

    def spearman_rho(self) -> Any:
        distinct, places = np.unique(self._pair_correlations, return_inverse=True)
        values = [spearman_by_quadrature(self.member([rho, self.df])) for rho in distinct]
        return self._by_pair(np.array(values)[places])

    def tail_dependence(self) -> TailDependence:
        rho, df = self._pair_correlations, self.df + 1
        return self._symmetric_tails(2 * special.stdtr(df, -np.sqrt(df * (1 - rho) / (1 + rho))))

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        found = super().log_cdf(points, gradient, slopes)
        if not gradient:
            return found
        below, above = inverse_df_neighbours(self.inverse_df)
        lighter, heavier = (
            self._log_cdf_by_pair(points, inverse_df).value for inverse_df in (below, above)
        )
        by_df = (lighter - heavier) / (above - below) * self.inverse_df**2
        return found._replace(gradient=np.vstack([found.gradient, by_df]))

    def parameters(self) -> tuple[Parameters, ...]:
        return (*super().parameters(), _DF)

    def doubt_of_shape(self, error: float) -> str:
        """A CDF says much less of the tails than a density does, and least under ties."""
        of_inverse = error / self.df**2
        if not of_inverse > max(_LARGE_ERROR_OF_INVERSE_DF, 1 / (3 * self.df)):
            return ""
        return (
            "The data barely determine df under this loss: 1 / df has a standard error of "
            f"{of_inverse:.2f}, and its interval is a rough guide only. Fix df, use more rows, or "
            "take df from PseudoMLE if the data are clean and have few ties."
        )

    def gauge(self) -> Elliptical:
        """The Gaussian limit, because the density rises again towards the discordant corners."""
        return self.with_params(np.append(self.rho, np.inf))

    def corner_gradient(self) -> Floats:
        """C(u, u) / u tends to the tail dependence, so this is the gradient of the log of that."""
        rho, df = self.rho[0], self.df
        ratio, factors = (1 - rho) / (1 + rho), np.exp([-_STEP, _STEP])
        by_ratio = np.diff([_log_tail(ratio * factor, df) for factor in factors])
        by_df = np.diff([_log_tail(ratio, df * factor) for factor in factors])
        return np.concatenate([-2 * by_ratio / (1 - rho**2), by_df / df]) / (2 * _STEP)

    @property
    def depth(self) -> float:
        return min(super().depth, _DEPTH_PER_DF * self.df)


class StudentT(EllipticalCopula, family=StudentFamily):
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

    Examples
    --------
    >>> import mcde
    >>> print(f"{mcde.StudentT(0.5, df=4).tail_dependence().lower:.4f}")
    0.2532
    """

    _arguments = "rho", "df", "dim", "structure"

    def __init__(
        self, rho: ArrayLike, df: float, dim: int | None = None, *, structure: str | None = None
    ) -> None:
        super().__init__(_member(rho, df, dim, structure))

    @classmethod
    def from_tau(
        cls, tau: ArrayLike, df: float, dim: int | None = None, *, structure: str | None = None
    ) -> StudentT:
        """The copula whose Kendall's tau is ``tau``, which takes the forms that ``rho`` does.

        ``df``, ``dim`` and ``structure`` are those of the constructor.
        """
        return cls(correlation_from_tau(tau), df, dim, structure=structure)

    @property
    def df(self) -> float:
        """The degrees of freedom."""
        return float(self.params[-1])


def _member(rho: ArrayLike, df: Any, dim: int | None, structure: str | None) -> StudentFamily:
    layout, values = read_correlation(rho, dim, structure)
    if np.ndim(df) == 0 and df == np.inf:
        raise ValueError("df must be finite. Use the Gaussian family for its limit.")
    df = real_number("df", df)
    if df < _LEAST_DF:
        raise ValueError(f"df must be at least {_LEAST_DF}; got {df:g}.")
    return StudentFamily(layout, np.append(values, df))


def _log_tail(ratio: float, df: float) -> float:
    """The log of half the tail dependence."""
    tail = special.stdtr(df + 1, -np.sqrt((df + 1) * ratio))
    if tail > 1e-300:
        return float(np.log(tail))
    from scipy.stats import make_distribution, t

    student = make_distribution(t)(df=df + 1)
    return float(student.logcdf(-np.sqrt((df + 1) * ratio), method="quadrature"))
