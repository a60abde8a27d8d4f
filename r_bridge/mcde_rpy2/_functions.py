"""The functions of R's packages, for mcde's copulas and NumPy arrays.

A family that ``copula`` lacks goes to the like functions of ``VineCopula``.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import mcde
from mcde._arguments import choice, flag, whole_number
from mcde._cube import points_in_cube
from mcde._types import Floats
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
    """Probabilities, and the bounds that R gives for their absolute errors."""

    value: Any
    error: Any


def p_copula(copula: mcde.Copula, u: ArrayLike) -> Any:
    """R's ``pCopula`` at ``u``, of shape (n, dim), or (dim,) for one point.

    R needs a whole ``df``. Where it integrates by simulation, it does so from a fixed seed.
    """
    return _at("p_copula", copula, u)


def d_copula(copula: mcde.Copula, u: ArrayLike, *, log: bool = False) -> Any:
    """R's ``dCopula``: the density at ``u``, or with ``log`` its logarithm."""
    return _at("d_copula", copula, u, flag("log", log))


def c_copula(copula: mcde.Copula, u: ArrayLike, *, inverse: bool = False) -> Floats:
    """R's ``cCopula``: the Rosenblatt transform of ``u``, or its inverse.

    For a flipped coordinate after the first, R gives one minus what `Copula.rosenblatt` does.
    """
    return _at("c_copula", copula, u, flag("inverse", inverse))


def p_kendall(copula: mcde.Copula, t: ArrayLike) -> Floats:
    """R's ``pK``: P(C(U) <= t) for each ``t``, for an Archimedean copula with no rotation."""
    spec, law = describe(copula), law_of(copula)
    if not (isinstance(law, Family) and has_kendall_function(law)):
        raise TypeError(
            "copula must be Clayton, Gumbel, Frank, Joe or AMH, with positive dependence and no "
            f"rotation; got {copula!r}."
        )
    return call("p_kendall", spec, points_in_cube(np.reshape(t, (-1, 1)), 1)[0][0])


def r_copula(copula: mcde.Copula, size: int, *, seed: int | None = None) -> Floats:
    """R's ``rCopula``: ``size`` rows.

    With a ``seed`` they are those that follow ``set.seed(seed)``, and R's own stream is kept.
    """
    if seed is not None:
        seed = whole_number("seed", seed, least=0, most=2**31 - 1)
    return call("r_copula", describe(copula), whole_number("size", size, least=1), seed)


def pobs(x: Any, *, ties: str = "average") -> Floats:
    """R's ``pobs``: the ranks of each column over n + 1. ``ties`` is "average", "max" or "min"."""
    u = call("pobs", numeric_table(x), choice("ties", ties, ("average", "max", "min")))
    return u[:, 0] if u.shape[1] == 1 and len(np.shape(x)) == 1 else u


def empirical_copula(x: Any, u: ArrayLike) -> Any:
    """R's ``C.n`` of the raw data ``x`` at ``u``. It divides by n, where mcde divides by n + 1."""
    table = numeric_table(x)
    cube, single = points_in_cube(u, table.shape[1])
    values = call("empirical_copula", table, cube.T)
    return values[0] if single else values


def mvtnorm_cdf(copula: mcde.Copula, u: ArrayLike, *, max_points: int = 100_000) -> Probability:
    """The CDF of a Gaussian or t copula from R's ``mvtnorm``, with its error.

    Returns
    -------
    value, error
        Up to three dimensions the value is exact to rounding. Beyond, R integrates by
        simulation at up to ``max_points`` points, from a fixed seed. It then needs a whole ``df``,
        and its ``error`` holds with probability 0.99.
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
    """
    found = call("dataset", *_DATASETS[choice("data set", name, _DATASETS)])
    index = found["dates"] and pd.DatetimeIndex(found["dates"], name="date")
    return pd.DataFrame(found["columns"], index=index)


def _at(function: str, copula: mcde.Copula, u: ArrayLike, *options: bool) -> Any:
    spec = describe(copula)
    cube, single = points_in_cube(u, copula.dim)
    values = call(function, spec, cube.T, *options)
    return values[0] if single else values
