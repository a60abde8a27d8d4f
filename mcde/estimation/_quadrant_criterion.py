"""A divergence between the model's and the data's 2 x 2 tables around each row of two columns."""

from __future__ import annotations

import copy
from functools import cached_property

import numpy as np

from mcde._types import Floats, Integers
from mcde.divergences._divergence import Divergence
from mcde.empirical._margins import Margins
from mcde.empirical._quadrants import (
    SampledTables,
    Tables,
    action_of_rows,
    shares_below,
    values_at,
)
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Criterion, Sensitivity, Slope
from mcde.estimation._means import weighted_mean, weighted_products
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.estimation._pointwise import PointwiseCriterion
from mcde.families._family import Family
from mcde.families._grid_points import Grid
from mcde.families._law import Evaluation, strictly_inside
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
        return QuadrantCriterion(divergence, ranks, margins.tables(0))
    is_tied = ranks.high > ranks.low
    lines = [2 * ranks.high[~is_tied] - 1, 2 * ranks.high[is_tied], 2 * ranks.low[is_tied] - 2]
    grid = Grid(np.concatenate(lines).clip(1, top - 1), top, len(margins.columns))

    def of_pair(i: int) -> QuadrantCriterion:
        tables = margins.tables(i)
        points = grid.points(tables.lines) if ranks.is_plain else None
        return QuadrantCriterion(divergence, margins.ranks_of(i), tables, points)

    margins.tables(0)  # before any thread asks
    return PairwiseCriterion(of_pair, len(margins.columns))


class QuadrantCriterion(PointwiseCriterion):
    """Arrays of cells hold the lower left of all tables, then upper left, lower and upper right."""

    width = 2

    def __init__(
        self, divergence: Divergence, ranks: Ranks, tables: Tables, points: Points | None = None
    ) -> None:
        self.divergence, self.ranks, self.tables = divergence, ranks, tables
        self.nobs, self.is_tame, self.counts = ranks.size, divergence.is_tame, tables.counts
        self.total = ranks.total
        self.shares: Floats | None = None  # of the rows below the lines, if not the model's
        self.points = self._place_lines() if points is None else points
        if tables.boxes is not None:
            self.weights = tables.boxes.weights(ranks.relative) * (self.points.size / self.nobs)
        elif ranks.relative is not None:
            self.weights = ranks.relative

    def _place_lines(self, *columns: Integers) -> Points:
        ranks, lines = self.ranks, self.tables.lines
        if ranks.is_plain:
            return RankPoints(lines, 2 * ranks.size)
        shares = shares_below(ranks, lines, *columns)
        if ranks.uniform is None:
            return Points(strictly_inside(shares))
        self.shares = shares
        return Points(*values_at(ranks, lines, *columns))

    def thinned(self, size: int) -> PointwiseCriterion:
        return self if self.points.size <= size else super().thinned(size)

    def _part(self, rows: Integers | slice) -> QuadrantCriterion:
        other = copy.copy(self)
        other.counts = self.counts[rows]
        other.shares = None if self.shares is None else self.shares[:, rows]
        vars(other).pop("_observed", None)
        return other

    def value(self, copula: Family) -> float:
        if not self.points.size:  # a column is constant, as in a small fold
            return 0.0
        return self._loss(log(self._cells(self._log_cdf(copula).value)))

    def _whole_slope(self, copula: Family) -> Slope:
        log_cdf, gradient, _ = self._log_cdf(copula, gradient=True)
        cells = self._cells(log_cdf)
        log_cells = log(cells)
        loss, residual, weight = self._weighing(4).scoring(log_cells, self._observed)
        first, second, drift = self._by_log_cdf(log_cdf, cells, residual, weight)
        curvature = weighted_products(gradient, second)
        if self.divergence.scale_free:
            centre = weighted_mean(gradient, drift)
            curvature -= np.outer(centre, centre) / self._mean(weight)
        loss = loss * self.weights if isinstance(self.weights, float) else self._loss(log_cells)
        return Slope(loss, weighted_mean(gradient, first), curvature)

    def sensitivity(self, copula: Family) -> Sensitivity:
        log_cdf, gradient, slopes = self._log_cdf(copula, gradient=True, slopes=True)
        cells, divergence = self._cells(log_cdf), self._weighing(4)
        # A slope at an empty cell may be vast, though the cell moves by no less than one row.
        residual, own, by_data = divergence.responses(log(cells), self._observed, 1 / self.total)
        by_data = by_data.reshape(4, -1) / 4
        by_model = (residual / cells).reshape(4, -1) / 4
        by_log_cdf, by_line = _net(by_model) * np.exp(log_cdf), by_data[1:3] - by_data[3]
        if self.shares is None:  # the model's lines move with the ranks too
            by_line += by_log_cdf * slopes + (by_model[1:3] - by_model[3])
        return Sensitivity(
            weighted_mean(gradient, by_log_cdf * self.weights),
            own.reshape(4, -1).mean(axis=0),
            _net(by_data),
            by_line,
        )

    def _effects(self, change: Sensitivity) -> Floats:
        return action_of_rows(self.ranks, self.tables, *change[1:])

    def _log_cdf(self, copula: Family, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return copula.log_cdf(self.points, gradient, slopes)

    @cached_property
    def _observed(self) -> Floats:
        return self._cells(log(np.maximum(self.counts, 0.0) / self.total), self.shares)

    def _cells(self, log_cdf: Floats, u: Floats | None = None) -> Floats:
        cells = np.empty((4, log_cdf.size))
        u = self.points.u if u is None else u
        _fill_cells(log_cdf, u, _ADDED_ROWS / self.total, cells)
        return cells.ravel()

    def _by_log_cdf(self, log_cdf: Floats, *of_cells: Floats) -> Floats:
        found = np.empty((3, log_cdf.size))
        cells, residual, weight = (each.reshape(4, -1) for each in of_cells)
        _fill_by_log_cdf(log_cdf, cells, residual, weight, found)
        found *= self.weights
        return found

    def _loss(self, log_cells: Floats) -> float:
        if isinstance(self.weights, np.ndarray):
            return self._mean(self._weighing(4).terms(log_cells, self._observed))
        return self.weights * self.divergence.loss(log_cells, self._observed)

    def _mean(self, of_cells: Floats) -> float:
        return float((of_cells.reshape(4, -1) * self.weights).mean())


class SampledQuadrants(QuadrantCriterion):
    """The sum over all pairs from a sample of its terms, for a family whose pairs are all alike."""

    def __init__(self, divergence: Divergence, ranks: Ranks, size: int) -> None:
        self.sample = SampledTables.of(ranks, size)
        super().__init__(divergence, ranks, self.sample.tables)
        self.weights = 1.0  # the tables were drawn by theirs

    def _place_lines(self, *columns: Integers) -> Points:
        return super()._place_lines(self.sample.columns)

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
