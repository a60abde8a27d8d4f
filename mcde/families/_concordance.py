"""Spearman's rho and Kendall's tau of a bivariate family, by quadrature."""

from collections.abc import Callable
from functools import cache

import numpy as np

from mcde._types import Floats
from mcde.families._family import Family
from mcde.families._points import Points
from mcde.numerics._quadrature import unit_rule


@cache
def _triangle_rule() -> tuple[Points, Floats]:
    """A rule below the diagonal. Its points keep their t quantiles from one pair to the next."""
    nodes, weights = unit_rule()
    # A t copula with small df bends along the other diagonal too, so that is an edge as well.
    v = np.repeat(nodes / 2, nodes.size)
    reach = np.tile(nodes, nodes.size) * (1 - 2 * v)
    weight = np.outer(weights / 2, weights).ravel() * (1 - 2 * v)
    return Points(np.hstack([[v + reach, v], [1 - v, v + reach]])), np.tile(weight, 2)


def spearman_by_quadrature(pair: Family) -> float:
    """12 times the integral of C - uv."""

    def excess(member: Family, points: Points) -> Floats:
        # A user's generator overflows only in corners that the integral cannot feel.
        log_cdf = np.fmin(member.log_cdf(points).value, points.log_u.min(axis=0))
        return np.exp(log_cdf) - points.u.prod(axis=0)

    return 12 * _integral(pair, excess)


def tau_by_quadrature(pair: Family) -> float:
    """1 less 4 times the integral of the product of the two conditional distributions."""

    def product(member: Family, points: Points) -> Floats:
        log_cdf, _, slopes = member.log_cdf(points, slopes=True)
        return (slopes * np.exp(log_cdf)).prod(axis=0)

    return 1 - 4 * _integral(pair, product)


def tau_of_generator(ratio: Callable[[Floats, Floats], Floats]) -> float:
    """Of an Archimedean copula, given -phi / phi' as a function of t and 1 - t."""
    nodes, weights = _line_rule()
    with np.errstate(all="ignore"):
        return float(1 - 4 * weights @ ratio(nodes, nodes[::-1]))


@cache
def _line_rule() -> tuple[Floats, Floats]:
    return unit_rule(1 / 64)


def _integral(pair: Family, integrand: Callable[[Family, Points], Floats]) -> float:
    """Over each side of the diagonal in turn, because strong dependence puts a ridge there."""
    points, weights = _triangle_rule()
    sides = [pair] if pair.has_symmetric_pairs else [pair, pair.margin([1, 0])]
    with np.errstate(all="ignore"):
        return float(2 * np.mean([weights @ integrand(side, points) for side in sides]))
