"""The functions of R's packages, for mcde's copulas and NumPy arrays.

A family that ``copula`` lacks goes to the like functions of ``VineCopula``.
"""

from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import mcde
from mcde._arguments import choice, flag, whole_number
from mcde._cube import points_in_cube
from mcde._types import Floats, TableLike
from mcde.families._copula import law_of
from mcde.families._family import Family
from mcde_rpy2._conversion import describe, numeric_table, unrotated
from mcde_rpy2._counterparts import has_kendall_function, is_elliptical
from mcde_rpy2._session import call

_DATASETS = {
    name.lower(): (name, "datasets" if name == "EuStockMarkets" else "copula")
    for name in ("loss", "rdj", "uranium", "gasoil", "SMI.12", "EuStockMarkets")
}


class Probability(NamedTuple):
    """What `mvtnorm_cdf` returns.

    Attributes
    ----------
    value, error : float or ndarray
        The probabilities, and the bounds that R gives for their absolute errors.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> value, error = mcde_rpy2.mvtnorm_cdf(mcde.Gaussian(0.5, dim=4), [0.5] * 4)
    >>> bool(abs(value - 0.2) < error < 1e-3)
    True
    """

    value: Any
    error: Any


def p_copula(copula: mcde.Copula, u: ArrayLike) -> Any:
    """R's ``pCopula``: the distribution function.

    R needs a whole ``df``. Where it integrates by simulation, it does so from a fixed seed.

    Parameters
    ----------
    copula : mcde.Copula
        Of a family that R has.
    u : array_like
        Points of shape (n, dim), or (dim,) for one.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> print(f"{mcde_rpy2.p_copula(mcde.Clayton(1.0), [0.5, 0.5]):.4f}")
    0.3333
    """
    return _at("p_copula", copula, u)


def d_copula(copula: mcde.Copula, u: ArrayLike, *, log: bool = False) -> Any:
    """R's ``dCopula``: the density.

    Parameters
    ----------
    copula : mcde.Copula
        Of a family that R has.
    u : array_like
        Points of shape (n, dim), or (dim,) for one.
    log : bool
        Give its logarithm.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> print(f"{mcde_rpy2.d_copula(mcde.Clayton(1.0), [0.5, 0.5]):.4f}")
    1.1852
    """
    return _at("d_copula", copula, u, flag("log", log))


def c_copula(copula: mcde.Copula, u: ArrayLike, *, inverse: bool = False) -> Floats:
    """R's ``cCopula``: the Rosenblatt transform of ``u``, or its inverse.

    For a flipped coordinate after the first, R gives one minus what `Copula.rosenblatt` does.

    Parameters
    ----------
    copula : mcde.Copula
        Of a family that R has.
    u : array_like
        Points of shape (n, dim), or (dim,) for one.
    inverse : bool
        Give the inverse transform.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> mcde_rpy2.c_copula(mcde.Clayton(1.0), [0.5, 0.5]).round(4).tolist()
    [0.5, 0.4444]
    """
    return _at("c_copula", copula, u, flag("inverse", inverse))


def p_kendall(copula: mcde.Copula, t: ArrayLike) -> Floats:
    """R's ``pK``: P(C(U) <= t) for each ``t``, for an Archimedean copula with no rotation.

    Parameters
    ----------
    copula : mcde.Copula
        Clayton, Gumbel, Frank, Joe or AMH, with positive dependence.
    t : array_like
        Values from 0 to 1.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> mcde_rpy2.p_kendall(mcde.Clayton(1.0), [0.5]).round(4).tolist()
    [0.75]
    """
    spec, law = describe(copula), law_of(copula)
    if not (isinstance(law, Family) and has_kendall_function(law)):
        raise TypeError(
            "copula must be Clayton, Gumbel, Frank, Joe or AMH, with positive dependence and no "
            f"rotation; got {copula!r}."
        )
    return call("p_kendall", spec, points_in_cube(np.reshape(t, (-1, 1)), 1)[0][0])


def r_copula(copula: mcde.Copula, size: int, *, seed: int | None = None) -> Floats:
    """R's ``rCopula``: random rows.

    Parameters
    ----------
    copula : mcde.Copula
        Of a family that R has.
    size : int
        The number of rows.
    seed : int, optional
        Give the rows that follow ``set.seed(seed)``. R's own stream is kept.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> mcde_rpy2.r_copula(mcde.Clayton(1.0), 100, seed=1).shape
    (100, 2)
    """
    if seed is not None:
        seed = whole_number("seed", seed, least=0, most=2**31 - 1)
    return call("r_copula", describe(copula), whole_number("size", size, least=1), seed)


def pobs(x: TableLike, *, ties: str = "average") -> Floats:
    """R's ``pobs``: the ranks of each column, divided by n + 1.

    Parameters
    ----------
    x : array_like or DataFrame
        Raw data, with one row for each observation.
    ties : {"average", "max", "min"}
        The rank that tied values share.

    Examples
    --------
    >>> import mcde_rpy2
    >>> mcde_rpy2.pobs([[10, 3], [30, 1], [20, 3]]).tolist()
    [[0.25, 0.625], [0.75, 0.25], [0.5, 0.625]]
    """
    u = call("pobs", numeric_table(x), choice("ties", ties, ("average", "max", "min")))
    return u[:, 0] if u.shape[1] == 1 and np.ndim(cast(Any, x)) == 1 else u


def empirical_copula(x: TableLike, u: ArrayLike) -> Any:
    """R's ``C.n`` of the raw data ``x`` at ``u``. It divides by n, where mcde divides by n + 1.

    Parameters
    ----------
    x : array_like or DataFrame
        Raw data, with one row for each observation.
    u : array_like
        Points of shape (n, dim), or (dim,) for one.

    Examples
    --------
    >>> import mcde_rpy2
    >>> print(f"{mcde_rpy2.empirical_copula([[1, 1], [2, 2], [3, 3]], [0.5, 0.5]):.4f}")
    0.6667
    """
    table = numeric_table(x)
    cube, single = points_in_cube(u, table.shape[1])
    values = call("empirical_copula", table, cube.T)
    return values[0] if single else values


def mvtnorm_cdf(copula: mcde.Copula, u: ArrayLike, *, max_points: int = 100_000) -> Probability:
    """The CDF of a Gaussian or t copula from R's ``mvtnorm``, with its error.

    Parameters
    ----------
    copula : mcde.Gaussian or mcde.StudentT
        It may be rotated.
    u : array_like
        Points of shape (n, dim), or (dim,) for one.
    max_points : int
        The most points that a simulation may use.

    Returns
    -------
    Probability
        Up to three dimensions the value is exact to rounding. Beyond, R integrates by
        simulation at up to ``max_points`` points, from a fixed seed. It then needs a whole ``df``,
        and its ``error`` holds with probability 0.99.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> print(f"{mcde_rpy2.mvtnorm_cdf(mcde.Gaussian(0.5), [0.5, 0.5]).value:.4f}")
    0.3333
    """
    plain: Any = unrotated(copula)
    law = law_of(plain) if isinstance(plain, mcde.Copula) else None
    if not (isinstance(law, Family) and is_elliptical(law)):
        raise TypeError(f"copula must be Gaussian or StudentT; got {copula!r}. Use p_copula.")
    signs = np.where(getattr(copula, "flip", [False] * copula.dim), -1, 1)
    cube, single = points_in_cube(u, copula.dim)
    corr = plain.corr * np.outer(signs, signs)
    most = whole_number("max_points", max_points, least=1, most=2**31 - 1)
    found = call("mvtnorm_cdf", cube.T, corr, getattr(plain, "df", np.inf), most).reshape(2, -1)
    return Probability(*(found[:, 0] if single else found))


def dataset(name: str) -> pd.DataFrame:
    """A data set from the installed R, with its dates as the index if it has any.

    Parameters
    ----------
    name : {"loss", "rdj", "uranium", "gasoil", "SMI.12", "EuStockMarkets"}
        The last comes with R itself, and the others with ``copula``.

    Examples
    --------
    >>> import mcde_rpy2
    >>> mcde_rpy2.dataset("EuStockMarkets").shape
    (1860, 4)
    """
    found = call("dataset", *_DATASETS[choice("data set", name, _DATASETS)])
    index = found["dates"] and pd.DatetimeIndex(found["dates"], name="date")
    return pd.DataFrame(found["columns"], index=index)


def _at(function: str, copula: mcde.Copula, u: ArrayLike, *options: bool) -> Any:
    spec = describe(copula)
    cube, single = points_in_cube(u, copula.dim)
    values = call(function, spec, cube.T, *options)
    return values[0] if single else values
