"""The mass that a bivariate copula gives to strips and cells, with its relative accuracy."""

from __future__ import annotations

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import roots_sh_legendre

from mcde._types import Booleans, Floats, Integers
from mcde.families._law import Law
from mcde.families._points import ALMOST_ZERO, Points
from mcde.numerics._vector_math import exp, log

_CANCELLED = 1e-5  # a cell's mass, as a share of the CDF that it is taken from
_HIGH, _LITTLE = 0.9, 1e-3  # so small a difference of so high chances needs the other tail
_SPARE = 1.5  # the most cells that are integrated, over those that must be
_STEP = 1e-4  # of the distance to the nearer end of the scale
_THIN = 0.03  # of that too
_FEW_NODES, _MANY_NODES = 3, 24


class Side(NamedTuple):
    """Intervals of one column. Each end is a (2, m) array of values, and of 1 less each."""

    low: Floats
    high: Floats

    @property
    def width(self) -> Floats:
        return self.high[0] - self.low[0]

    @property
    def relative_width(self) -> Floats:
        return self.width / np.maximum(np.minimum(self.low[0], self.high[1]), ALMOST_ZERO)

    def take(self, rows: Integers | Booleans) -> Side:
        places = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Side(self.low.take(places, axis=1), self.high.take(places, axis=1))


class Strips:
    """Column ``axis`` is ``at`` a value, and the other lies in an interval."""

    def __init__(self, axis: int, at: Floats, side: Side) -> None:
        self.axis, self.at, self.side = axis, at, side
        ends = np.hstack(side)  # the lower ones, and then the upper
        self._inside = np.flatnonzero(_is_inside(ends))
        self._rows = self._inside % max(at.shape[1], 1)
        pairs = np.stack([at.take(self._rows, axis=1), ends.take(self._inside, axis=1)], axis=1)
        self._ends = Points(*pairs)

    def mass(self, copula: Law) -> Floats:
        """The conditional probability of each interval."""
        law, ends = self._oriented(copula), np.repeat([0.0, 1.0], self.at.shape[1])
        low, high = ends.reshape(2, -1)
        if self._ends.size:
            ends[self._inside] = law.rosenblatt(self._ends)[1]
        if (cancels := (low > _HIGH) & (high - low < _LITTLE)).any():
            high[cancels], again = 0.0, cancels[self._rows]
            ends[self._inside[again]] = -law.rosenblatt(self._ends.take(again), upper=True)[1]
        return np.maximum(high - low, ALMOST_ZERO)

    def log_mass(self, copula: Law) -> Floats:
        return log(self.mass(copula))

    def slopes(self, copula: Law, log_mass: Floats) -> Floats:
        """Of the log of the mass, by the two ends of each column. A value is half of either."""
        slopes, by_ends = np.zeros((2, 2, log_mass.size)), np.zeros(2 * log_mass.size)
        if self._ends.size:
            logs = self._oriented(copula).log_pdf(self._ends).value
            by_ends[self._inside] = np.exp(logs - log_mass[self._rows])
        slopes[:, 1 - self.axis] = by_ends.reshape(2, -1) * [[-1], [1]]
        step, neighbours = self._neighbours
        below, above = neighbours.log_mass(copula).reshape(2, -1)
        slopes[:, self.axis] = (above - below) / (4 * step)
        return slopes

    @cached_property
    def _neighbours(self) -> tuple[Floats, Strips]:
        """A small step, and the strips that lie so far below these, followed by those above."""
        step = _STEP * self.at.min(axis=0)
        at = np.hstack([self.at + sign * np.array([step, -step]) for sign in (-1, 1)])
        return step, Strips(self.axis, at, Side(*np.tile(self.side, 2)))

    def _oriented(self, copula: Law) -> Law:
        return copula.margin([1, 0]) if self.axis and not copula.has_symmetric_pairs else copula


class Cells:
    """Both columns lie in intervals."""

    def __init__(self, first: Side, second: Side) -> None:
        self.sides = first, second
        self._recent: _Integrals | None = None

    @cached_property
    def _corners(self) -> tuple[Floats, Booleans, Points, Integers]:
        """The CDF where all copulas share it, and the distinct points where they do not."""
        corners = np.hstack([[a[0], b[0]] for a, b in product(*self.sides)])
        is_inside = (corners.min(axis=0) > 0) & (corners.max(axis=0) < 1)
        keys = corners[0, is_inside] + 1j * corners[1, is_inside]
        distinct, places = np.unique(keys, return_inverse=True)
        points = Points(np.array([distinct.real, distinct.imag]))
        return corners.min(axis=0), is_inside, points, places

    def log_mass(self, copula: Law) -> Floats:
        shared, is_inside, points, places = self._corners
        cdf = shared.copy()
        if points.size:
            cdf[is_inside] = exp(copula.log_cdf(points).value)[places]
        neither, second, first, both = cdf.reshape(4, -1)
        mass = (both - first) - (second - neither)
        if (cancelled := ~(mass > _CANCELLED * both)).any():
            np.copyto(mass, self._integrals(cancelled).mass(copula), where=cancelled)
        return log(np.maximum(mass, ALMOST_ZERO))

    def _integrals(self, wanted: Booleans) -> _Integrals:
        """Nearby copulas want nearly the same cells, so the last are kept while they serve."""
        recent = self._recent
        if recent is not None:
            both = recent.cells | wanted
            if np.count_nonzero(both) <= _SPARE * np.count_nonzero(wanted):
                if not (wanted > recent.cells).any():
                    return recent
                wanted = both
        found = self._recent = _Integrals(self.sides, wanted)
        return found

    def slopes(self, copula: Law, log_mass: Floats) -> Floats:
        slopes = np.zeros((2, 2, log_mass.size))
        for end, axis, rows, strips in self._edges:
            share = np.exp(strips.log_mass(copula) - log_mass[rows])
            slopes[end, axis, rows] = share if end else -share
        return slopes

    @cached_property
    def _edges(self) -> list[tuple[int, int, Booleans, Strips]]:
        edges = []
        for end, axis in product((0, 1), repeat=2):
            at = self.sides[axis][end]
            rows = _is_inside(at)
            strips = Strips(axis, at[:, rows], self.sides[1 - axis].take(rows))
            edges.append((end, axis, rows, strips))
        return edges


class _Integrals:
    """The mass of some ``cells`` from that of strips, across whichever side is the thinner."""

    def __init__(self, sides: tuple[Side, Side], cells: Booleans) -> None:
        self.cells, self._by_axis = cells, []
        widths = np.array([side.relative_width for side in sides])
        counts = np.where(np.minimum(*widths) < _THIN, _FEW_NODES, _MANY_NODES)
        for axis in 0, 1:
            chosen = counts * (cells & ((widths[1] < widths[0]) == axis))
            rows = np.repeat(np.arange(cells.size), chosen)
            if rows.size:
                within = np.arange(rows.size) - (np.cumsum(chosen) - chosen)[rows]
                nodes, weights = _RULES[:, within + _FEW_NODES * (counts[rows] == _MANY_NODES)]
                across = sides[axis].take(rows)
                at = across.low * (1 - nodes) + across.high * nodes
                strips = Strips(axis, at, sides[1 - axis].take(rows))
                self._by_axis.append((rows, across.width * weights, strips))

    def mass(self, copula: Law) -> Floats:
        """It is 0 for the other cells."""
        mass = np.zeros(self.cells.size)
        for rows, weights, strips in self._by_axis:
            mass += np.bincount(rows, weights * strips.mass(copula), mass.size)
        return mass


def _is_inside(end: Floats) -> Booleans:
    return np.minimum(*end) > 0


_RULES = np.hstack([roots_sh_legendre(_FEW_NODES), roots_sh_legendre(_MANY_NODES)])
