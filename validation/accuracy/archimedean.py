"""Archimedean log-CDFs and log-densities against textbook formulas in 300 digits."""

from functools import partial
from typing import Any

import numpy as np

from mcde import Clayton, Copula, Frank, Gumbel, Joe
from mcde._types import Floats
from validation.accuracy import precise
from validation.accuracy.measurement import Measurement, Task, scaled_gaps

FAMILIES = [Clayton, Gumbel, Frank, Joe]
LEVELS = [1e-12, 1e-6, 0.01, 0.3, 0.5, 0.7, 0.99, 1 - 1e-6, 1 - 1e-12]
TAUS = [0.0, 1e-12, 1e-6, 0.01, 0.3, 0.7, 0.95, 0.99]

_NEGATIVE_TAUS = [-0.99, -0.6, -1 / 3, -0.1, -1e-9]
_SIZES = {2: 120, 3: 60, 7: 30, 20: 10, 100: 4}
_TARGET = 1e-10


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
    found = errors(copula, hard_points(copula, size))
    name = family.__name__ + ", negative" * (tau < 0)
    return [
        Measurement(name, quantity, _TARGET, found[:, column], f"tau {tau:.3g}, d {dim}")
        for column, quantity in enumerate(("log-CDF", "log-density"))
    ]
