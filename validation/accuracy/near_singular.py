"""Gaussian and t CDFs at nearly singular matrices: each value is right, or comes with a warning."""

import warnings
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.linalg import block_diag

from mcde import AccuracyWarning, Copula
from mcde._types import Floats
from validation.accuracy import one_factor, precise
from validation.accuracy.elliptical import elliptical, spread_of_points
from validation.accuracy.measurement import Measurement, Task, gaps
from validation.accuracy.precise import mp

_EIGENVALUES = [1e-3, 2e-4, 3e-5, 5e-6, 1e-8, 1e-11, 1e-13]
_LOG_SMALLEST = np.log(np.finfo(float).tiny)


def tasks(quick: bool) -> list[Task]:
    if quick:
        return [
            partial(measure_orthants, 1e-8, 4, np.inf),
            partial(measure_orthants, 3e-5, 4, np.inf),
            partial(measure_factor, 1e-8, 3, np.inf),
        ]
    return [
        *(partial(measure_orthants, e, 3, df) for e in _EIGENVALUES for df in (np.inf, 1.0, 4.35)),
        *(partial(measure_orthants, e, dim, np.inf) for e in _EIGENVALUES for dim in (4, 6)),
        *(partial(measure_factor, *c) for c in product(_EIGENVALUES, (3, 4, 5, 8), (np.inf, 4.35))),
    ]


def flat_triple(eigenvalue: float, rng: np.random.Generator) -> Floats:
    """Three directions in a plane, moved off it until the matrix has this eigenvalue."""
    angles = rng.uniform(0, 2 * np.pi, 3)
    return (1 - eigenvalue) * np.cos(np.subtract.outer(angles, angles)) + eigenvalue * np.eye(3)


def log_orthant(corr: Floats) -> float:
    """Sheppard's formula, which holds for every elliptical law in three dimensions."""
    angles = mp.fsum(mp.asin(float(rho)) for rho in corr[np.triu_indices(3, 1)])
    return float(mp.log(mp.mpf(1) / 8 + angles / (4 * mp.pi)))


def measure_orthants(eigenvalue: float, dim: int, df: float) -> list[Measurement]:
    """Above three columns, the matrix has independent blocks."""
    rng, found = np.random.default_rng([dim, round(-10 * np.log10(eigenvalue))]), []
    for _ in range(12):
        triples = [flat_triple(eigenvalue, rng) for _ in range(dim // 3)]
        corr = block_diag(*triples, np.eye(dim % 3))
        np.fill_diagonal(corr, 1.0)
        order = rng.permutation(dim)
        expected = sum(map(log_orthant, triples)) - dim % 3 * np.log(2)
        found += _compare(elliptical(corr[np.ix_(order, order)], df), [0.5] * dim, expected, df)
    return found


def measure_factor(eigenvalue: float, dim: int, df: float) -> list[Measurement]:
    """Two or more loadings are nearly 1 in size. Draws lie where the CDF bends most."""
    rng, found = np.random.default_rng([dim, round(-10 * np.log10(eigenvalue))]), []
    for _ in range(3 if df == np.inf else 1):
        loadings = rng.choice([-1, 1], dim) * np.sqrt(1 - eigenvalue * rng.uniform(0.5, 1.5, dim))
        loadings[rng.integers(2, dim + 1) :] *= 0.7
        noise = np.sqrt(1 - loadings**2)[:, None] * rng.normal(size=(dim, 3))
        draws = np.outer(loadings, [0.3, -2, 4]) + noise
        margin = special.ndtr if df == np.inf else stats.t(df).cdf
        u = np.c_[spread_of_points(dim, rng), margin(draws)]
        limits = np.vectorize(precise.t_quantile)(u, df)
        copula = elliptical(one_factor.correlation(loadings), df)
        for point, log_p in zip(
            u.T, one_factor.log_probability(limits, loadings, 1 / df), strict=True
        ):
            found += _compare(copula, point, log_p, df)
    return found


def _compare(copula: Any, point: Any, expected: float, df: float) -> list[Measurement]:
    found, is_warned = _log_cdf(copula, point)
    dims, target = {3: ("3", 1e-3), 4: ("4", 1e-3)}.get(copula.dim, ("5 to 8", 1e-2))
    name, smallest = f"Nearly singular, d = {dims}", np.linalg.eigvalsh(copula.corr)[0]
    case = f"eigenvalue {smallest:.0e}, d {copula.dim}, df {df:g}"
    error = gaps(np.maximum([found], _LOG_SMALLEST), np.maximum([expected], _LOG_SMALLEST))
    if is_warned:
        return [Measurement(name, "log-CDF, with a warning", np.inf, error, case)]
    return [Measurement(name, "CDF, relative", target, np.expm1(error), case)]


def _log_cdf(copula: Copula, point: Any) -> tuple[float, bool]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        return copula.logcdf(point), bool(caught)
