"""The 2 x 2 tables into which a pair of lines through each row cuts two ranked columns.

A row covers a box of ranks. In a column where it is tied, its lines are the two sides of the box,
because only there does a copula give the counts. Where it is not, one line runs through the middle,
and the row counts half on either side.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from mcde._types import Floats, Integers
from mcde.empirical._dominance import count_below, sum_above
from mcde.empirical._ranks import Ranks, add_sums_from_rank_up, rows_at, times
from mcde.numerics._compiled import compiled, run_in_slices

_SIDES = np.array([[0, 0, 1, 1], [0, 1, 0, 1]], dtype=bool)
_BOTH = np.array([[0], [1]])
_UNWEIGHTED = np.empty(0)


class Tables(NamedTuple):
    """The tables of all rows. Rows with the same box share theirs."""

    lines: Integers  # (2, m): twice the number of rows below each line
    counts: Floats  # the weight of the rows below both
    boxes: Boxes | None = None  # None without ties, where table i is that of row i


class Boxes(NamedTuple):
    of_row: Integers
    of_table: Integers
    parts: Floats  # each table's part of its box
    shares: Floats  # (2, m): how much of the box lies below each line

    def weights(self, of_rows: Floats | None) -> Floats:
        """The weight of the rows that each table stands for."""
        return np.bincount(self.of_row, of_rows)[self.of_table] * self.parts


def untied_tables(ranks: Ranks, masses: Integers | Floats) -> Tables:
    """``masses`` lie at or below each row."""
    own = times(0.75, ranks.weights)
    return Tables(2 * ranks.high - 1, np.subtract(masses, own, dtype=float))


def shares_below(ranks: Ranks, lines: Integers, columns: Integers = _BOTH) -> Floats:
    """The share of the weight that lies below each line."""
    weights = np.ones(ranks.size) if ranks.weights is None else ranks.weights
    totals = [np.bincount(high, weights, ranks.size + 1) for high in ranks.high]
    reached = np.cumsum(totals, axis=1) / ranks.total
    return (reached[columns, lines // 2] + reached[columns, (lines + 1) // 2]) / 2


def values_at(ranks: Ranks, lines: Integers, columns: Integers = _BOTH) -> Floats:
    """Where the lines lie among values that were given on the unit scale, and 1 less that."""
    assert ranks.uniform is not None
    ordered = np.take_along_axis(ranks.uniform, ranks.high.argsort()[None], axis=2)
    return ordered[:, columns, (lines - 1) // 2]


def tied_tables(ranks: Ranks) -> Tables:
    keys = ranks.high[0] * np.int64(ranks.size + 1) + ranks.high[1]
    _, first, of_row = np.unique(keys, return_index=True, return_inverse=True)
    high, low = ranks.high[:, first, None], ranks.low[:, first, None]
    lines, shares = _lines(high, low, _SIDES[:, None])
    is_tied = high > low
    wanted = ((is_tied | ~_SIDES[:, None]) & _is_inside(lines, ranks.size)).all(axis=0)
    of_table = np.nonzero(wanted)[0]
    lines, shares = lines[:, wanted], shares[:, wanted]
    counts = count_below(ranks.high, lines // 2, ranks.weights)
    counts += _own_count(shares, ranks, first[of_table])
    parts = 0.5 ** is_tied.sum(axis=0).ravel()[of_table]
    return Tables(lines, counts, Boxes(of_row.ravel(), of_table, parts, shares))


def _lines(high: Integers, low: Integers, is_upper: np.ndarray) -> tuple[Integers, Floats]:
    """The lines on these sides of the boxes, and the share of each box below them."""
    lines = np.where(high == low, 2 * high - 1, np.where(is_upper, 2 * high, 2 * low - 2))
    return lines, np.where(high == low, 0.5, is_upper)


def _is_inside(lines: Integers, size: int) -> np.ndarray:
    """On an edge of the square all copulas give the same table."""
    return (lines > 0) & (lines < 2 * size)


def _own_count(shares: Floats, ranks: Ranks, rows: Integers) -> Floats:
    """What a row that a line halves adds to the whole rows below both lines."""
    both = shares.prod(axis=0)
    return np.where(both < 1, both, 0.0) * (1.0 if ranks.weights is None else ranks.weights[rows])


def action_of_rows(
    ranks: Ranks, tables: Tables, own: Floats, by_count: Floats, by_line: Floats
) -> Floats:
    """How a unit of weight at each row changes the mean of a term for each table.

    ``own`` holds the terms, and the others their derivatives by the share of the rows that lie
    below both lines and below each.
    """
    high, size, relative, boxes = ranks.high, ranks.size, ranks.relative, tables.boxes
    shares = np.full((2, 1), 0.5) if boxes is None else boxes.shares
    # The sums below count the whole of a row that a line halves.
    counted = np.ceil(shares)
    excess = (counted.prod(axis=0) - shares.prod(axis=0)) * by_count
    excess += ((counted - shares) * by_line).sum(axis=0)
    if boxes is None:
        sums = sum_above(high, times(by_count, relative))
        for column, slopes in zip(high, by_line, strict=True):
            add_sums_from_rank_up(column, times(slopes, relative), column, sums)
        return own + (sums - times(excess, relative)) / size
    weights = boxes.weights(relative)
    own = own - excess * weights / boxes.parts / size
    # The rows join the tables with no weight, so that one sweep serves both.
    places = np.hstack([high, (tables.lines + 1) // 2])
    sums = sum_above(places, np.pad(by_count * weights, (size, 0)))[:size]
    for column, slopes in zip(places, by_line, strict=True):
        add_sums_from_rank_up(column, np.pad(slopes * weights, (size, 0)), column[:size], sums)
    of_box = np.bincount(boxes.of_table, own * boxes.parts, minlength=size)
    return of_box[boxes.of_row] + sums / size


class SampledTables(NamedTuple):
    """Some tables of any pairs of columns, which stand for those of all pairs."""

    columns: Integers  # (2, m)
    tables: Tables

    @classmethod
    def of(cls, ranks: Ranks, size: int) -> SampledTables:
        """Rows, pairs and sides are spread by irrational steps, so no chance is involved."""
        steps = np.sqrt([[2.0], [3.0], [5.0], [7.0]]) * np.arange(size) % 1
        rows = rows_at(steps[0], ranks.size, ranks.weights)
        first, offset, side = (steps[1:] * [[ranks.dim], [ranks.dim - 1], [4]]).astype(int)
        columns = np.array([first, (first + 1 + offset) % ranks.dim])
        lines, shares = _lines(ranks.high[columns, rows], ranks.low[columns, rows], _SIDES[:, side])
        wanted = _is_inside(lines, ranks.size).all(axis=0)
        columns, lines = columns.compress(wanted, axis=1), lines.compress(wanted, axis=1)
        counts = _own_count(shares[:, wanted], ranks, rows[wanted])
        weights = _UNWEIGHTED if ranks.weights is None else ranks.weights
        add = partial(_add_counts, ranks.high, weights, columns, lines // 2, counts)
        run_in_slices(add, counts.size, smallest=_tables_at_once(ranks.size))
        return cls(columns, Tables(lines, counts))

    def action_of_rows(self, high: Integers, by_count: Floats, by_line: Floats) -> Floats:
        """As `action_of_rows`, but for a row's own terms, which vanish where the model fits."""
        sums = np.zeros(high.shape[1])
        limits = self.tables.lines // 2
        add = partial(_add_actions, high, self.columns, limits, by_count, by_line, sums)
        run_in_slices(add, by_count.size, smallest=_tables_at_once(sums.size))
        return sums / by_count.size


def _tables_at_once(rows: int) -> int:
    return 1 + 20_000_000 // rows


@compiled
def _add_counts(
    high: Integers,
    weights: Floats,
    columns: Integers,
    limits: Integers,
    counts: Floats,
    start: int,
    stop: int,
) -> None:
    for j in range(start, stop):
        first, second, total = high[columns[0, j]], high[columns[1, j]], 0
        left, lower = limits[0, j], limits[1, j]
        if weights.size:
            mass = 0.0
            for i in range(first.size):
                mass += weights[i] * ((first[i] <= left) & (second[i] <= lower))
            counts[j] += mass
        else:
            for i in range(first.size):
                total += (first[i] <= left) & (second[i] <= lower)
            counts[j] += total


@compiled
def _add_actions(
    high: Integers,
    columns: Integers,
    limits: Integers,
    by_count: Floats,
    by_line: Floats,
    sums: Floats,
    start: int,
    stop: int,
) -> None:
    for j in range(start, stop):
        first, second = high[columns[0, j]], high[columns[1, j]]
        left, lower = limits[0, j], limits[1, j]
        by_both, by_first, by_second = by_count[j], by_line[0, j], by_line[1, j]
        for i in range(sums.size):
            is_left, is_lower = first[i] <= left, second[i] <= lower
            sums[i] += is_left * (by_first + is_lower * by_both) + is_lower * by_second
