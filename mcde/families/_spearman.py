"""Spearman's rho of a symmetric bivariate copula, by quadrature."""

from collections.abc import Callable
from functools import cache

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


@cache
def _triangle_rule() -> tuple[Points, Floats]:
    """A rule below the diagonal. Its points keep their t quantiles from one pair to the next."""
    nodes, weights = unit_rule()
    # A t copula with small df bends along the other diagonal too, so that is an edge as well.
    v = np.repeat(nodes / 2, nodes.size)
    reach = np.tile(nodes, nodes.size) * (1 - 2 * v)
    weight = np.outer(weights / 2, weights).ravel() * (1 - 2 * v)
    return Points(np.hstack([[v + reach, v], [1 - v, v + reach]])), np.tile(weight, 2)


def spearman_by_quadrature(log_cdf: Callable[[Points], Evaluation]) -> float:
    """24 times the integral of C - uv below the diagonal, where strong dependence puts a ridge."""
    points, weights = _triangle_rule()
    with np.errstate(all="ignore"):
        return float(24 * weights @ (np.exp(log_cdf(points).value) - points.u.prod(axis=0)))
