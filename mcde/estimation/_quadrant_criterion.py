"""A divergence between the model's and the data's 2 x 2 tables around each row of two columns."""

from __future__ import annotations

import copy
from functools import cached_property

import numpy as np

from mcde._types import Floats, Integers
from mcde.divergences._divergence import Divergence
from mcde.empirical._margins import Margins
from mcde.empirical._quadrants import SampledTables, Tables, action_of_rows
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Criterion, Sensitivity, Slope, scattered_fractions
from mcde.estimation._means import weighted_mean, weighted_products
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.estimation._pointwise import PointwiseCriterion
from mcde.families._family import Family
from mcde.families._grid_points import Grid
from mcde.families._law import Evaluation
from mcde.families._points import Points, RankPoints
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import compiled
from mcde.numerics._vector_math import log

# Every cell of the model and of the data gets this much of a row more. They still agree at the true
# copula, but no divergence meets an empty cell, and no cell is lost to rounding in a subtraction.
_ADDED_ROWS = 0.25


def quadrant_criterion(divergence: Divergence, margins: Margins) -> Criterion:
    ranks, top = margins.ranks, 2 * margins.ranks.size
    if not margins.by_pairs:
        tables = margins.tables(0)
        return QuadrantCriterion(divergence, ranks, tables, RankPoints(tables.lines, top))
    is_tied = ranks.high > ranks.low
    lines = [2 * ranks.high[~is_tied] - 1, 2 * ranks.high[is_tied], 2 * ranks.low[is_tied] - 2]
    grid = Grid(np.concatenate(lines).clip(1, top - 1), top, len(margins.columns))

    def of_pair(i: int) -> QuadrantCriterion:
        tables = margins.tables(i)
        return QuadrantCriterion(divergence, margins.ranks_of(i), tables, grid.points(tables.lines))

    margins.tables(0)  # before any thread asks
    return PairwiseCriterion(of_pair, len(margins.columns))


class QuadrantCriterion(PointwiseCriterion):
    """Arrays of cells hold the lower left of all tables, then upper left, lower and upper right."""

    width = 2

    def __init__(
        self, divergence: Divergence, ranks: Ranks, tables: Tables, points: Points
    ) -> None:
        self.divergence, self.ranks, self.tables, self.points = divergence, ranks, tables, points
        self.nobs, self.is_tame, self.counts = ranks.size, divergence.is_tame, tables.counts
        self.weights: Floats | float = 1.0  # of the terms in their mean
        if tables.boxes is not None:
            self.weights = tables.boxes.weights * (points.size / self.nobs)

    def on(self, rows: Integers | slice, points: Points) -> QuadrantCriterion:
        weights = self.weights[rows] if isinstance(self.weights, np.ndarray) else self.weights
        return self._part(rows, points, weights)

    def at_fractions(self, places: Floats) -> QuadrantCriterion:
        """Under heavy ties a few tables hold most of the weight, so they are drawn by it."""
        if not isinstance(self.weights, np.ndarray):
            rows = (places * self.points.size).astype(np.intp)
        else:
            reached = np.cumsum(self.weights)
            rows = np.searchsorted(reached, places * reached[-1])
        return self._part(rows, self.points.take(rows), float(np.mean(self.weights)))

    def thinned(self, size: int) -> QuadrantCriterion:
        return self if self.points.size <= size else self.at_fractions(scattered_fractions(size))

    def _part(
        self, rows: Integers | slice, points: Points, weights: Floats | float
    ) -> QuadrantCriterion:
        other = copy.copy(self)
        other.points, other.counts, other.weights = points, self.counts[rows], weights
        for name in "_observed", "_weighing":
            vars(other).pop(name, None)
        return other

    def value(self, copula: Family) -> float:
        if not self.points.size:  # a column is constant, as in a small fold
            return 0.0
        return self._loss(log(self._cells(self._log_cdf(copula).value)))

    def _whole_slope(self, copula: Family) -> Slope:
        log_cdf, gradient, _ = self._log_cdf(copula, gradient=True)
        cells = self._cells(log_cdf)
        log_cells = log(cells)
        loss, residual, weight = self._weighing.scoring(log_cells, self._observed)
        first, second, drift = self._by_log_cdf(log_cdf, cells, residual, weight)
        curvature = weighted_products(gradient, second)
        if self.divergence.scale_free:
            centre = weighted_mean(gradient, drift)
            curvature -= np.outer(centre, centre) / self._mean(weight)
        loss = loss * self.weights if isinstance(self.weights, float) else self._loss(log_cells)
        return Slope(loss, weighted_mean(gradient, first), curvature)

    def sensitivity(self, copula: Family) -> Sensitivity:
        log_cdf, gradient, slopes = self._log_cdf(copula, gradient=True, slopes=True)
        cells, observed, divergence = self._cells(log_cdf), self._observed, self._weighing
        log_cells = log(cells)
        residual = divergence.scoring(log_cells, observed).residual
        # A slope at an empty cell may be vast, though the cell moves by no less than one row.
        moved = np.maximum(observed, 1 / self.nobs)
        by_data = divergence.by_empirical(log_cells, moved).reshape(4, -1) / 4
        by_model = (residual / cells).reshape(4, -1) / 4
        by_log_cdf, by_both = _net(by_model) * np.exp(log_cdf), by_model + by_data
        return Sensitivity(
            weighted_mean(gradient, by_log_cdf * self.weights),
            divergence.contributions(log_cells, observed).reshape(4, -1).mean(axis=0),
            _net(by_data),
            by_log_cdf * slopes + (by_both[1:3] - by_both[3]),
        )

    def _effects(self, change: Sensitivity) -> Floats:
        return action_of_rows(self.ranks.high, self.tables, *change[1:])

    def _log_cdf(self, copula: Family, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return copula.log_cdf(self.points, gradient, slopes)

    @cached_property
    def _observed(self) -> Floats:
        return self._cells(log(self.counts / self.nobs))

    @cached_property
    def _weighing(self) -> Divergence:
        if np.ndim(self.weights) and self.divergence.scale_free:
            return self.divergence.over(np.tile(self.weights, 4))
        return self.divergence

    def _cells(self, log_cdf: Floats) -> Floats:
        cells = np.empty((4, log_cdf.size))
        _fill_cells(log_cdf, self.points.u, _ADDED_ROWS / self.nobs, cells)
        return cells.ravel()

    def _by_log_cdf(self, log_cdf: Floats, *of_cells: Floats) -> Floats:
        found = np.empty((3, log_cdf.size))
        cells, residual, weight = (each.reshape(4, -1) for each in of_cells)
        _fill_by_log_cdf(log_cdf, cells, residual, weight, found)
        found *= self.weights
        return found

    def _loss(self, log_cells: Floats) -> float:
        if isinstance(self.weights, np.ndarray):
            return self._mean(self._weighing.terms(log_cells, self._observed))
        return self.weights * self.divergence.loss(log_cells, self._observed)

    def _mean(self, of_cells: Floats) -> float:
        return float((of_cells.reshape(4, -1) * self.weights).mean())


class SampledQuadrants(QuadrantCriterion):
    """The sum over all pairs from a sample of its terms, for a family whose pairs are all alike."""

    def __init__(self, divergence: Divergence, ranks: Ranks, size: int) -> None:
        self.sample = SampledTables.of(ranks, size)
        tables = self.sample.tables
        super().__init__(divergence, ranks, tables, RankPoints(tables.lines, 2 * ranks.size))

    def _log_cdf(self, copula: Family, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return copula.margin([0, 1]).log_cdf(self.points, gradient, slopes)

    def _effects(self, change: Sensitivity) -> Floats:
        return self.sample.action_of_rows(self.ranks.high, change.by_empirical, change.by_u)


def _net(of_cells: Floats) -> Floats:
    """The effect of moving mass into the lower left cell while the margins stay."""
    return (of_cells[0] - of_cells[1]) + (of_cells[3] - of_cells[2])


@compiled
def _fill_cells(log_cdf: Floats, u: Floats, added: float, cells: Floats) -> None:
    for i in range(log_cdf.size):
        cells[0, i] = scalar.exp(log_cdf[i])
    for i in range(log_cdf.size):
        cells[3, i] = max(1.0 - u[0, i] - u[1, i] + cells[0, i], 0.0) + added
    for side in range(2):
        for i in range(log_cdf.size):
            cells[1 + side, i] = max(u[side, i] - cells[0, i], 0.0) + added
    for i in range(log_cdf.size):
        cells[0, i] += added


@compiled
def _fill_by_log_cdf(
    log_cdf: Floats, cells: Floats, residual: Floats, weight: Floats, found: Floats
) -> None:
    """From derivatives by the logs of the cells: the first and second by log C, and their drift."""
    found[:] = 0.0
    cdf = np.empty(log_cdf.size)
    for i in range(cdf.size):
        cdf[i] = scalar.exp(log_cdf[i])
    for cell in range(4):
        sign = -1.0 if cell in (1, 2) else 1.0
        for i in range(cdf.size):
            slope = sign * cdf[i] / cells[cell, i]
            found[0, i] += 0.25 * residual[cell, i] * slope
            found[1, i] += 0.25 * weight[cell, i] * slope * slope
            found[2, i] += 0.25 * weight[cell, i] * slope
