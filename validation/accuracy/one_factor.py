"""Reference probabilities for correlations loadings[j] * loadings[k], by direct quadrature.

Given the factor, and for the t its scale, the coordinates are independent. No arithmetic here is
shared with the package.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcde._types import Floats

LogFunction = Callable[[Floats], Floats]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_STEP_EDGES = np.array([-8.0, -4.0, -2.0, 0.0, 2.0, 4.0, 8.0])


def correlation(loadings: Floats) -> Floats:
    corr = np.outer(loadings, loadings)
    np.fill_diagonal(corr, 1.0)
    return corr


def _window(
    log_function: LogFunction, low: Floats, high: Floats, rounds: int, size: int, drop: float
) -> tuple[Floats, Floats]:
    """For each row, shrink [low, high] to where a unimodal function is within drop of its peak."""
    rows = np.arange(len(low))
    for _ in range(rounds):
        grid = np.linspace(low, high, size, axis=1)
        values = log_function(grid)
        inside = values >= values.max(axis=1, keepdims=True) - drop
        low = grid[rows, np.maximum(inside.argmax(axis=1) - 1, 0)]
        high = grid[rows, np.minimum(size - inside[:, ::-1].argmax(axis=1), size - 1)]
    return low, high


def _log_integral(log_function: LogFunction, edges: Floats) -> Floats:
    half = np.diff(edges, axis=1)[:, :, None] / 2
    nodes = (edges[:, :-1, None] + half * (1 + _NODES)).reshape(len(edges), -1)
    weights = (half * _WEIGHTS).reshape(nodes.shape)
    return special.logsumexp(log_function(nodes), b=weights, axis=1)


def _log_normal(points: Floats, loadings: Floats) -> Floats:
    """The normal probability for each row of points."""
    spreads = np.sqrt(1 - loadings**2)

    def log_integrand(z: Floats) -> Floats:
        cuts = (points[:, None, :] - z[:, :, None] * loadings) / spreads
        return special.log_ndtr(cuts).sum(axis=2) - (z * z + np.log(2 * np.pi)) / 2

    reach = 10 + np.abs(np.minimum(points, 0)).sum(axis=1)
    low, high = _window(log_integrand, -reach, reach, rounds=6, size=17, drop=32)
    # A strong loading makes a sharp step, which gets panels of its own.
    steep = np.abs(loadings) > 0.9
    steps = (points[:, steep, None] + spreads[steep, None] * _STEP_EDGES) / loadings[steep, None]
    steps = np.clip(steps.reshape(len(points), -1), low[:, None], high[:, None])
    edges = np.sort(np.hstack([np.linspace(low, high, 17, axis=1), steps]), axis=1)
    return _log_integral(log_integrand, edges)


def _log_student(point: Floats, loadings: Floats, df: float) -> float:
    def log_density(log_scale: Floats) -> Floats:
        return df * (log_scale - np.expm1(2 * log_scale) / 2)

    def log_integrand(log_scale: Floats) -> Floats:
        points = np.clip(np.exp(log_scale[0])[:, None] * point, -1e6, 1e6)
        return log_density(log_scale) + _log_normal(points, loadings)

    def log_total(log_function: LogFunction, start: float) -> float:
        ends = np.array([start]), np.array([4.0])
        low, high = _window(log_function, *ends, rounds=5, size=13, drop=28)
        # The left tail is long and plain; the right one is short and steep.
        panels = 10 + int(4 * np.sqrt(high - low)[0])
        edges = high - (high - low) * np.linspace(1, 0, panels) ** 2
        return _log_integral(log_function, edges[None])[0]

    low = -10 - 30 / df - np.log1p(np.abs(np.minimum(point, 0)).max())
    return log_total(log_integrand, low) - log_total(log_density, low)


def log_probability(limits: ArrayLike, loadings: ArrayLike, inverse_df: float) -> Floats:
    """log P(X <= limits) for each column of the (d, n) limits; the normal is inverse_df = 0."""
    points, loadings = np.asarray(limits, dtype=float).T, np.asarray(loadings, dtype=float)
    if inverse_df == 0:
        return _log_normal(np.minimum(points, 1e6), loadings)
    return np.array([_log_student(point, loadings, 1 / inverse_df) for point in points])
