"""Gaussian and t CDFs against quadrature: Plackett's identity for pairs, and one factor beyond."""

from functools import partial
from itertools import combinations_with_replacement, product

import numpy as np

from mcde import Copula, Gaussian, StudentT
from mcde._types import Floats
from validation.accuracy import one_factor, precise
from validation.accuracy.measurement import Measurement, Task, gaps

LOADINGS = {
    "moderate": [0.8, -0.5, 0.3, 0.7, -0.6, 0.85, 0.1, -0.75, 0.5, 0.6],
    "strong": [0.99, 0.9, 0.95, 0.97, 0.85, 0.99, 0.92, 0.8, 0.98, 0.96],
    "opposed": [0.999, -0.99, 0.999, 0.6, -0.999, 0.95, -0.8, 0.99, 0.3, -0.9],
}

_LEVELS = [1e-12, 1e-8, 1e-5, 1e-3, 0.03, 0.3, 0.5, 0.5 + 1e-9, 0.7, 0.97, 1 - 1e-5, 1 - 1e-12]
_RHOS = [-0.999999, -0.999, -0.95, -0.7, -0.4, 0.0, 0.2, 0.6, 0.9, 0.99, 0.999999]
_PAIR_DFS = [np.inf, 0.2, 1.0, 2.01, 6.3, 30.0, 1000.0]
_DFS = [np.inf, 1.0, 4.35, 30.0]
_DIMS = [3, 4, 5, 7, 10]
_RANDOM_LOADINGS = 3
_LOG_SMALLEST = np.log(np.finfo(float).tiny)


def elliptical(rho: float | Floats, df: float) -> Copula:
    return Gaussian(rho) if df == np.inf else StudentT(rho, df)


def spread_of_points(dim: int, rng: np.random.Generator) -> Floats:
    """Columns: two points with large probabilities, an ordinary one, and two in the lower tail."""
    u = rng.uniform(size=(dim, 5))
    return np.c_[u[:, :3] ** [0.3 / dim, 1 / dim, 1], 1e-4 ** u[:, 3], 1e-12 ** u[:, 4]]


def tasks(quick: bool) -> list[Task]:
    if quick:
        return [
            partial(_measure_pair, -0.95, 2.01, 3),
            partial(_measure_many, 4, "opposed", np.inf, 1),
            partial(_measure_many, 5, "random 0", 4.35, 1),
        ]
    kinds = [*LOADINGS, *(f"random {i}" for i in range(_RANDOM_LOADINGS))]
    pairs = product(_PAIR_DFS, _RHOS)
    return [
        *(partial(_measure_pair, rho, df, 1) for df, rho in pairs),
        *(
            partial(_measure_many, dim, kind, df, 12 if df == np.inf else 2)
            for df, dim, kind in product(_DFS, _DIMS, kinds)
        ),
    ]


def _measure_pair(rho: float, df: float, stride: int) -> list[Measurement]:
    u = np.array(list(combinations_with_replacement(_LEVELS[::stride], 2)))
    expected = np.array([precise.elliptical_log_cdf(a, b, rho, df) for a, b in u])
    found = elliptical(rho, df).logcdf(np.vstack([u, u[:, ::-1]]))
    return _compare(found, np.tile(expected, 2), df, "2", (1e-12, 1e-6), f"rho {rho:g}")


def _measure_many(dim: int, kind: str, df: float, rounds: int) -> list[Measurement]:
    rng = np.random.default_rng([dim, *kind.encode(), int(min(df, 99))])
    # Arcsine-distributed loadings crowd towards -1 and 1.
    drawn = 0.999 * np.sin(rng.uniform(-np.pi / 2, np.pi / 2, dim))
    loadings = np.array(LOADINGS.get(kind, drawn))[:dim]
    u = np.hstack([spread_of_points(dim, rng) for _ in range(rounds)])
    expected = one_factor.log_probability(np.vectorize(precise.t_quantile)(u, df), loadings, 1 / df)
    found = elliptical(one_factor.correlation(loadings), df).logcdf(u.T)
    dims, targets = ("3, 4", (1e-7, 1e-3)) if dim <= 4 else ("5 to 10", (1e-4, 1e-2))
    return _compare(found, expected, df, dims, targets, f"{kind}, d {dim}")


def _compare(
    found: Floats, expected: Floats, df: float, dims: str, targets: tuple[float, float], case: str
) -> list[Measurement]:
    """Relative errors count wherever the probability is a normal float, however small."""
    name = f"{'Gaussian' if df == np.inf else 't'}, d = {dims}"
    case += f", df {df:g}" * (df < np.inf)
    absolute = gaps(np.exp(found), np.exp(expected))
    relative = np.expm1(gaps(found, expected)[~(expected < _LOG_SMALLEST)])
    return [
        Measurement(name, "CDF, absolute", targets[0], absolute, case),
        Measurement(name, "CDF, relative", targets[1], relative, case),
    ]
