"""Spearman's rho of a symmetric bivariate copula, by quadrature."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from mcde._types import Floats
from mcde.families._copula import Evaluation
from mcde.families._points import Points

_STEP = 1 / 16


def unit_rule() -> tuple[Floats, Floats]:
    """Tanh-sinh nodes and weights on (0, 1). They crowd at the ends, where copulas bend."""
    grid = np.arange(-3, 3 + _STEP / 2, _STEP)
    angle = np.pi * np.sinh(grid)
    return expit(angle), _STEP * np.pi * np.cosh(grid) * expit(angle) * expit(-angle)


def spearman_by_quadrature(log_cdf: Callable[[Points], Evaluation]) -> float:
    """24 times the integral of C - uv below the diagonal, where strong dependence puts a ridge."""
    nodes, weights = unit_rule()
    # A t copula with small df bends along the other diagonal too, so that is an edge as well.
    v = np.repeat(nodes / 2, nodes.size)
    reach = np.tile(nodes, nodes.size) * (1 - 2 * v)
    weight = np.outer(weights / 2, weights).ravel() * (1 - 2 * v)
    total = 0.0
    with np.errstate(all="ignore"):
        for u in (np.array([v + reach, v]), np.array([1 - v, v + reach])):
            total += weight @ (np.exp(log_cdf(Points(u)).value) - u[0] * u[1])
    return float(24 * total)
