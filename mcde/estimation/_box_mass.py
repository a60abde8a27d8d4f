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

_CANCELLED = 1e-5  # a cell's mass, as a share of the CDF that it is taken from
_HIGH = 0.9  # conditional probabilities above this are taken from the other tail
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
        return Side(self.low[:, rows], self.high[:, rows])


class Strips:
    """Column ``axis`` is ``at`` a value, and the other lies in an interval."""

    def __init__(self, axis: int, at: Floats, side: Side) -> None:
        self.axis, self.at, self.side = axis, at, side
        self._is_inside = [_is_inside(end) for end in side]
        self._ends = [
            Points(*np.stack([at[:, rows], end[:, rows]], axis=1))
            for end, rows in zip(side, self._is_inside, strict=True)
        ]

    def log_mass(self, copula: Law) -> Floats:
        """Of the conditional probability of each interval."""
        law, mass = self._oriented(copula), np.empty((2, self.at.shape[1]))
        mass[0], mass[1] = 0.0, 1.0
        for found, points, rows in zip(mass, self._ends, self._is_inside, strict=True):
            if points.size:
                found[rows] = law.rosenblatt(points)[1]
        is_high = mass[0] > _HIGH
        mass[1, is_high] = 0.0
        for found, points, rows in zip(mass, self._ends, self._is_inside, strict=True):
            if (again := is_high & rows).any():
                found[again] = -law.rosenblatt(points.take(is_high[rows]), upper=True)[1]
        return np.log(np.maximum(mass[1] - mass[0], ALMOST_ZERO))

    def slopes(self, copula: Law, log_mass: Floats) -> Floats:
        """Of the log of the mass, by the two ends of each column. A value is half of either."""
        law, slopes = self._oriented(copula), np.zeros((2, 2, log_mass.size))
        for end, (points, rows) in enumerate(zip(self._ends, self._is_inside, strict=True)):
            if points.size:
                density = np.exp(law.log_pdf(points).value - log_mass[rows])
                slopes[end, 1 - self.axis, rows] = density if end else -density
        step = _STEP * self.at.min(axis=0)
        below, above = (
            Strips(self.axis, self.at + sign * np.array([step, -step]), self.side).log_mass(copula)
            for sign in (-1, 1)
        )
        slopes[:, self.axis] = (above - below) / (4 * step)
        return slopes

    def _oriented(self, copula: Law) -> Law:
        return copula.margin([1, 0]) if self.axis else copula


class Cells:
    """Both columns lie in intervals."""

    def __init__(self, first: Side, second: Side) -> None:
        self.sides = first, second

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
            cdf[is_inside] = np.exp(copula.log_cdf(points).value)[places]
        neither, second, first, both = cdf.reshape(4, -1)
        mass = (both - first) - (second - neither)
        if (cancelled := ~(mass > _CANCELLED * both)).any():
            mass[cancelled] = _integrated(copula, *(side.take(cancelled) for side in self.sides))
        return np.log(np.maximum(mass, ALMOST_ZERO))

    def slopes(self, copula: Law, log_mass: Floats) -> Floats:
        slopes = np.zeros((2, 2, log_mass.size))
        for end, axis in product((0, 1), repeat=2):
            at = self.sides[axis][end]
            rows = _is_inside(at)
            strips = Strips(axis, at[:, rows], self.sides[1 - axis].take(rows))
            share = np.exp(strips.log_mass(copula) - log_mass[rows])
            slopes[end, axis, rows] = share if end else -share
        return slopes


def _integrated(copula: Law, *sides: Side) -> Floats:
    """The mass of cells from that of strips, across whichever side is the thinner."""
    widths = np.array([side.relative_width for side in sides])
    mass, is_thin = np.empty(widths.shape[1]), widths.min(axis=0) < _THIN
    for axis, thin in product((0, 1), (False, True)):
        rows = np.flatnonzero((widths.argmin(axis=0) == axis) & (is_thin == thin))
        if rows.size:
            nodes, weights = _RULES[thin]
            across = sides[axis].take(rows)
            at = across.low[..., None] * (1 - nodes) + across.high[..., None] * nodes
            strips = Strips(axis, at.reshape(2, -1), sides[1 - axis].take(rows.repeat(nodes.size)))
            heights = np.exp(strips.log_mass(copula)).reshape(-1, nodes.size)
            mass[rows] = across.width * (heights @ weights)
    return mass


def _is_inside(end: Floats) -> Booleans:
    return end.min(axis=0) > 0


_RULES = {True: roots_sh_legendre(_FEW_NODES), False: roots_sh_legendre(_MANY_NODES)}
