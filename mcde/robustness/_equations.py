"""The linear equations A x = b(z) whose solutions x are the influences at the points z.

A and b are integrals over the copula. Their arrays have the axes (replicate, parameter, parameter)
and (replicate, parameter, point).
"""

import numpy as np

from mcde._types import Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._dominance import sum_above
from mcde.empirical._ranks import Ranks
from mcde.numerics._sobol import REPLICATES
from mcde.robustness._fitted import Fitted
from mcde.robustness._nodes import Nodes


def divergence_equation(
    fitted: Fitted, loss: Divergence, nodes: Nodes, at: Floats
) -> tuple[Floats, Floats]:
    """At the model every residual is 0, so a point acts only through the counts and the ranks."""
    u = nodes.points.u
    log_model, gradient, slopes = fitted.family.log_cdf(nodes.points, gradient=True, slopes=True)
    model, gradient = np.exp(log_model), gradient[fitted.free]
    weights = nodes.weights * loss.scoring(log_model, model).weight
    if loss.scale_free:
        gradient = gradient - np.average(gradient, axis=1, weights=weights)[:, None]
    action = gradient * weights
    pull = _sums_above(u, action / model, at) - _runs(action).sum(axis=2, keepdims=True)
    for j in range(len(u)):
        pull -= _through_rank(u[j], action * slopes[j], at[j])
    return _products(action, gradient), pull


def likelihood_equation(fitted: Fitted, nodes: list[Nodes], at: Floats) -> tuple[Floats, Floats]:
    """Given one coordinate the score has mean 0, which turns its slope into -score * slope."""
    family, free = fitted.family, fitted.free
    own = fitted.plain.logpdf_gradient(at.T).T[free]
    pull = np.tile(own * nodes[0].weights.size / REPLICATES, (REPLICATES, 1, 1))
    information = []
    for leader, (points, weights) in enumerate(nodes):
        _, score, slopes = family.log_pdf(points, gradient=True, slopes=True)
        action = score[free] * weights
        information.append(_products(action, score[free]))
        for j in range(leader, family.dim, len(nodes)):
            pull -= _through_rank(points.u[leader], action * slopes[leader], at[j])
    return np.mean(information, axis=0), pull


def _runs(values: Floats) -> Floats:
    return np.stack(np.split(values, REPLICATES, axis=-1))


def _products(first: Floats, second: Floats) -> Floats:
    return _runs(first) @ _runs(second).swapaxes(1, 2)


def _sums_above(u: Floats, terms: Floats, at: Floats) -> Floats:
    """The sum of the terms of the nodes at or above each point."""
    count, sums = at.shape[1], []
    for coordinates, rows in zip(_runs(u), _runs(terms), strict=True):
        ranks = Ranks.of(np.hstack([at, coordinates])).high
        sums.append([sum_above(ranks, np.pad(row, (count, 0)))[:count] for row in rows])
    return np.array(sums)


def _through_rank(u: Floats, terms: Floats, at: Floats) -> Floats:
    """The sum of the terms times the change in the nodes' ranks, 1{at <= u} - u."""
    sums = []
    for coordinate, rows in zip(_runs(u), _runs(terms), strict=True):
        order = np.argsort(coordinate)
        coordinate, rows = coordinate[order], rows[:, order]
        below = np.pad(np.cumsum(rows * coordinate, axis=1), ((0, 0), (1, 0)))
        above = np.pad(np.cumsum((rows * (1 - coordinate))[:, ::-1], axis=1), ((0, 0), (1, 0)))
        sums.append((above[:, ::-1] - below)[:, np.searchsorted(coordinate, at)])
    return np.array(sums)


def solved(matrices: Floats, pulls: Floats) -> tuple[Floats, Floats]:
    """The solution of the pooled equation, and its standard error over the replicates."""
    inverse = np.linalg.inv(matrices.mean(axis=0))
    values = inverse @ pulls.mean(axis=0)
    deviations = inverse @ (pulls - matrices @ values)
    return values, deviations.std(axis=0, ddof=1) / np.sqrt(REPLICATES)
