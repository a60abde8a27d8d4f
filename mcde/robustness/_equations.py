"""The linear equations A x = b(z) whose solutions x are the influences at the points z.

A and b are integrals over the copula. Their arrays have the axes (replicate, parameter, parameter)
and (replicate, parameter, point).
"""

from itertools import combinations

import numpy as np

from mcde._types import Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._dominance import sum_above
from mcde.empirical._ranks import Ranks
from mcde.families._law import Evaluation
from mcde.numerics._sobol import REPLICATES
from mcde.robustness._fitted import Fitted
from mcde.robustness._nodes import Nodes

_SIGNS = np.array([[1.0], [-1.0], [-1.0], [1.0]])  # of C in each of the four cells
_LEAST_CELL = 1e-13  # below it a difference of probabilities is mostly rounding


def divergence_equation(
    fitted: Fitted, loss: Divergence, nodes: Nodes, at: Floats
) -> tuple[Floats, Floats]:
    found = fitted.family.log_cdf(nodes.points, gradient=True, slopes=True)
    model, gradient = np.exp(found.value), found.gradient[fitted.free]
    return _equation(loss, nodes, at, found, gradient, model[None], np.ones((1, 1)))


def quadrant_equation(
    fitted: Fitted, loss: Divergence, nodes: Nodes, at: Floats
) -> tuple[Floats, Floats]:
    """The sum over the pairs of columns."""
    family = fitted.family
    margins, size = family.bivariate_margins(), family.params.size
    matrices, pulls = np.zeros((REPLICATES, size, size)), np.zeros((REPLICATES, size, at.shape[1]))
    for i, columns in enumerate(map(list, combinations(range(family.dim), 2))):
        points, sources = nodes.points.margin(columns), margins.sources[i]
        found = margins.pair(i).log_cdf(points, gradient=True, slopes=True)
        model = np.exp(found.value)
        cells = np.array([model, *(points.u - model), points.complement[0] - (points.u[1] - model)])
        cells = np.maximum(cells, 0.0) + _LEAST_CELL
        gradient, slopes = found.gradient * margins.slopes[i][:, None], _SIGNS * model / cells
        part = Nodes(points, nodes.weights)
        matrix, pull = _equation(loss, part, at[columns], found, gradient, cells, slopes)
        matrices[:, sources[:, None], sources] += matrix
        pulls[:, sources] += pull
    return matrices[:, fitted.free][:, :, fitted.free], pulls[:, fitted.free]


def _equation(
    loss: Divergence,
    nodes: Nodes,
    at: Floats,
    found: Evaluation,
    gradient: Floats,
    cells: Floats,
    cell_slopes: Floats,
) -> tuple[Floats, Floats]:
    """At the model every residual is 0, so a point acts only through the counts and the ranks.

    The loss compares ``cells``, whose logs have ``cell_slopes`` by log C.
    """
    u, flat = nodes.points.u, cells.ravel()
    weights = nodes.weights * loss.scoring(np.log(flat), flat).weight.reshape(cells.shape)
    action = gradient * (weights * cell_slopes**2).sum(axis=0)
    if loss.scale_free:
        drift = (weights * cell_slopes).sum(axis=0)
        action -= np.outer(gradient @ drift / weights.sum(), drift)
    pull = _sums_above(u, action / np.exp(found.value), at)
    pull -= _runs(action).sum(axis=2, keepdims=True)
    for j in range(len(u)):
        pull -= _through_rank(u[j], action * found.slopes[j], at[j])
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
