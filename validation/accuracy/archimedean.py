"""Archimedean log-CDFs and log-densities against textbook formulas in 300 digits."""

from functools import partial
from typing import Any

import numpy as np

from mcde import Clayton, Copula, Frank, Gumbel, Joe
from mcde._types import Booleans, Floats
from validation.accuracy import precise
from validation.accuracy.measurement import Measurement, Task, gaps, scaled_gaps

FAMILIES = [Clayton, Gumbel, Frank, Joe]
LEVELS = [1e-12, 1e-6, 0.01, 0.3, 0.5, 0.7, 0.99, 1 - 1e-6, 1 - 1e-12]
TAUS = [0.0, 1e-12, 1e-6, 0.01, 0.3, 0.7, 0.95, 0.99]

_NEGATIVE_TAUS = [-0.99, -0.6, -1 / 3, -0.1, -1e-9]
_SIZES = {2: 120, 3: 60, 7: 30, 20: 10, 100: 4}
_TARGET = 1e-10
_EDGE, _EDGE_TARGET = 1e-6, 1e-15


def hard_points(copula: Copula, size: int) -> Floats:
    """Corners, the diagonal, scattered levels and draws."""
    rng, dim = np.random.default_rng(copula.dim), copula.dim
    diagonal = np.repeat(np.array(LEVELS)[[0, -1, 3], None], dim, axis=1)
    return np.vstack([diagonal, rng.choice(LEVELS, (size, dim)), copula.rvs(size // 2, rng=rng)])


def errors(copula: Copula, u: Floats) -> Floats:
    """For each point, the errors of the log-CDF and the log-density, then of their gradients."""
    expected = np.array([precise.archimedean(copula, point) for point in u])
    methods = copula.logcdf, copula.logpdf, copula.logcdf_gradient, copula.logpdf_gradient
    return scaled_gaps(np.column_stack([method(u) for method in methods]), expected)


def tasks(quick: bool) -> list[Task]:
    sizes, taus = ({3: 2}, [0.0, 0.99]) if quick else (_SIZES, TAUS)
    found: list[Task] = []
    for family in FAMILIES:
        found += [partial(_measure, family, t, dim, n) for dim, n in sizes.items() for t in taus]
        if family in (Clayton, Frank) and not quick:
            found += [partial(_measure, family, tau, 2, sizes[2]) for tau in _NEGATIVE_TAUS]
    return found


def _measure(family: Any, tau: float, dim: int, size: int) -> list[Measurement]:
    copula = family.from_tau(tau, dim)
    u = hard_points(copula, size)
    name, case = family.__name__ + ", negative" * (tau < 0), f"tau {tau:.3g}, d {dim}"
    at_edge = _at_edge(copula, u)
    found = errors(copula, u[~at_edge])
    expected = np.exp([precise.archimedean(copula, point)[0] for point in u[at_edge]])
    edge_errors = gaps(copula.cdf(u[at_edge]), expected)
    return [
        Measurement(name, "log-CDF", _TARGET, found[:, 0], case),
        Measurement(name, "log-density", _TARGET, found[:, 1], case),
        Measurement(name, "CDF at the edge, absolute", _EDGE_TARGET, edge_errors, case),
    ]


def _at_edge(copula: Any, u: Floats) -> Booleans:
    """Where a negative Clayton CDF turns 0, the last bit of u alone decides its logarithm."""
    if not (isinstance(copula, Clayton) and copula.theta < 0):
        return np.zeros(len(u), dtype=bool)
    powers = np.sort(u, axis=1) ** -copula.theta
    return np.abs(powers.sum(axis=1) - 1) < _EDGE * powers[:, 0]
