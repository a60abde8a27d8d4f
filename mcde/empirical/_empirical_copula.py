"""Pseudo-observations and the empirical copula."""

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from mcde._cube import points_in_cube
from mcde._progress import watched
from mcde._types import Floats, TableLike
from mcde.data._table import read_table
from mcde.empirical._dominance import check_counting_work, count_below
from mcde.empirical._ranks import Ranks
from mcde.numerics._compiled import by_slices


@watched("ranking")
def pseudo_observations(x: TableLike, ties: str = "max", *, missing: str = "raise") -> Floats:
    """The ranks of each column, divided by n + 1.

    Parameters
    ----------
    x : array_like or DataFrame
        One row an observation.
    ties : {"max", "average", "min"}
        The rank that tied values share. The MCDE uses "max"; the pseudo-likelihood and R's
        ``pobs`` use "average".
    missing : {"raise", "drop"}
        Whether a missing value is an error, or removes its row.

    Returns
    -------
    ndarray
        Of the shape of ``x``, less any dropped rows.

    Examples
    --------
    >>> import mcde
    >>> mcde.pseudo_observations([[10, 0.3], [30, 0.1], [20, 0.3]])
    array([[0.25, 0.75],
           [0.75, 0.25],
           [0.5 , 0.75]])
    """
    ranks = Ranks.of(read_table(x, missing).columns)
    u = ranks.scaled(ties)
    return u[:, 0] if ranks.dim == 1 and np.ndim(cast(Any, x)) == 1 else u


class EmpiricalCopula:
    """The number of pseudo-observations at or below a point, divided by n + 1.

    Tied values take their maximum rank. R's ``F.n`` divides the same count by n.

    Parameters
    ----------
    x : array_like or DataFrame
        Raw data, one row an observation.
    missing : {"raise", "drop"}
        Whether a missing value is an error, or removes its row.

    Examples
    --------
    >>> import mcde
    >>> float(mcde.EmpiricalCopula([[1, 10], [2, 20], [3, 30]]).cdf([0.5, 0.5]))
    0.5
    """

    @watched("ranking")
    def __init__(self, x: TableLike, *, missing: str = "raise") -> None:
        self._ranks = Ranks.of(read_table(x, missing).columns)
        if self.dim < 2:
            raise ValueError("x has one column. A copula needs at least two, one a variable.")

    def __repr__(self) -> str:
        return f"<EmpiricalCopula of {self.nobs} rows and {self.dim} columns>"

    @property
    def nobs(self) -> int:
        """The number of rows."""
        return self._ranks.size

    @property
    def dim(self) -> int:
        """The number of columns."""
        return self._ranks.dim

    @watched("counting")
    def cdf(self, u: ArrayLike) -> Any:
        """The empirical copula at ``u``, of shape (n, dim), or (dim,) for one point."""
        cube, single = points_in_cube(u, self.dim)
        check_counting_work(self.nobs, cube.shape[1], self.dim, "Use fewer rows or points.")
        # Compare with the very floats that pseudo_observations gives; u * (n + 1) would round.
        levels = np.arange(1, self.nobs + 1) / (self.nobs + 1)
        queries = by_slices(lambda part: levels.searchsorted(part, "right"), cube).astype(np.int32)
        values = count_below(self._ranks.high, queries) / (self.nobs + 1)
        return values[0] if single else values


def own_points(copula: EmpiricalCopula) -> Floats:
    """The pseudo-observations that it counts, one a row."""
    return vars(copula)["_ranks"].scaled("max")
