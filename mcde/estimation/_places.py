"""Where rows lie on the unit scale, as a likelihood sees them: at points, or in boxes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks, add_sums_from_rank_up, rows_covering, times, weight_up_to
from mcde.estimation._box_mass import Cells, Side, Strips
from mcde.estimation._space import Space
from mcde.families._family import Family, Weigh, mean_and_information
from mcde.families._points import Points, RankPoints

# An interval this narrow, beside its distance from the ends of the scale, is as good as a point.
_NARROW, _LEAST_WIDTH = 1e-3, 1e-10


def average_rank_points(ranks: Ranks) -> Points:
    if ranks.uniform is not None:
        return Points(*ranks.uniform)
    is_whole = ranks.high is ranks.low and ranks.weights is None
    return RankPoints(ranks.high if is_whole else ranks.average, ranks.total + 1)


def places_of(ranks: Ranks, boxes: bool) -> Places:
    points = average_rank_points(ranks)
    if not boxes or ranks.high is ranks.low:
        return Places(points)
    below, up_to = ranks.weight_up_to(ranks.low - 1), ranks.weight_up_to(ranks.high)
    total = up_to.max(axis=1, keepdims=True)
    return Boxes.between(points, below, up_to, total, is_interval(ranks), ranks.high)


def placed_among(ranks: Ranks, kept: Booleans, boxes: bool) -> Places:
    """Every row at its rank among the kept rows, which a row that is not kept joins alone."""
    if ranks.uniform is not None:
        return places_of(ranks, boxes)
    weights = np.zeros(ranks.size)
    weights[kept] = times(1.0, ranks.carrying(ranks, kept).weights)
    below = weight_up_to(ranks.high, weights, ranks.low - 1)
    up_to = weight_up_to(ranks.high, weights, ranks.high)
    total, up_to = up_to.max(axis=1, keepdims=True) + ~kept, up_to + ~kept
    average = (below + 1 + up_to) / 2
    points = Points(average / (total + 1), (total + 1 - average) / (total + 1))
    if not boxes or ranks.high is ranks.low:
        return Places(points)
    is_wide = ~kept & (up_to - below > 1.5)
    is_wide[:, kept] = is_interval(ranks.take(kept))
    return Boxes.between(points, below, up_to, total, is_wide, 2 * ranks.high + kept)


def placed_like(ranks: Ranks, u: Floats, boxes: bool) -> Places:
    """Draws of shape (dim, m), each in the interval of the tied value that it falls on, if any."""
    if not boxes or ranks.high is ranks.low:
        return Places(Points(u))
    rows = rows_covering(ranks, u)
    high, low = (np.take_along_axis(each, rows, axis=1) for each in (ranks.high, ranks.low))
    below, up_to = ranks.weight_up_to(low - 1), ranks.weight_up_to(high)
    is_tied = np.take_along_axis(is_interval(ranks), rows, axis=1)
    total = ranks.weight_up_to(ranks.high).max(axis=1, keepdims=True)
    points = Points(np.where(is_tied, (below + 1 + up_to) / 2 / (total + 1), u))
    codes = np.where(is_tied, high, ranks.size + 1 + np.arange(u.shape[1]))
    return Boxes.between(points, below, up_to, total, is_tied, codes)


def is_interval(ranks: Ranks) -> Booleans:
    """Tied values; and in a column whose values are mostly tied, the lone ones too."""
    is_tied = ranks.high > ranks.low
    groups = (is_tied / (ranks.high - ranks.low + 1)).sum(axis=1, keepdims=True)
    return is_tied | (groups + 0.5 > (~is_tied).sum(axis=1, keepdims=True))


class Places:
    """Each row is a point, and its likelihood is the density there."""

    def __init__(self, points: Points) -> None:
        self.points = points

    def take(self, rows: Integers | Booleans) -> Places:
        return Places(self.points.take(rows))

    def margin(self, columns: list[int]) -> Places:
        return Places(self.points.margin(columns))

    def logs(self, copula: Family) -> Floats:
        return copula.log_pdf(self.points).value

    def lines(self, copula: Family) -> Floats:
        """Log-likelihoods: one line for all columns together, or else one for each pair."""
        return self.logs(copula)[None]

    def score(self, copula: Family, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        return copula.score(self.points, weigh)

    def score_and_slopes(self, copula: Family, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        return copula.score_and_slopes(self.points, weigh)

    def through_ranks(self, ranks: Ranks, slopes: Floats) -> Floats:
        """For each row, the sum of the slopes of those that it moves by joining the table."""
        return through_ends(ranks, slopes, slopes) / 2


class Boxes(Places):
    """The likelihood of a row is the mass of its box over the volume, for two columns at a time.

    ``ends`` is (2, 2, dim, n): the lower and upper ends, each as values and as 1 less them. They
    count only where ``is_wide``. Rows with the same ``codes`` have the same box.
    """

    def __init__(self, points: Points, ends: Floats, is_wide: Booleans, codes: Integers) -> None:
        self.points, self.ends, self.is_wide, self.codes = points, ends, is_wide, codes
        self._margins: dict[tuple[int, ...], Places] = {}

    @classmethod
    def between(
        cls,
        points: Points,
        below: Floats,
        up_to: Floats,
        total: Any,
        is_interval: Booleans,
        codes: Integers,
    ) -> Boxes:
        """From the weight below each value and up to it."""
        ends = np.maximum([[below, total - below], [up_to, total - up_to]], 0) / total
        side = Side(*ends)
        is_wide = is_interval & (side.relative_width > _NARROW) & (side.width > _LEAST_WIDTH)
        return cls(points, ends, is_wide, codes)

    def take(self, rows: Integers | Booleans) -> Boxes:
        parts = self.ends[..., rows], self.is_wide[:, rows], self.codes[:, rows]
        return Boxes(self.points.take(rows), *parts)

    def margin(self, columns: list[int]) -> Places:
        if not self.is_wide[columns].any():
            return super().margin(columns)
        if (key := tuple(columns)) not in self._margins:
            parts = self.ends[:, :, columns], self.is_wide[columns], self.codes[columns]
            self._margins[key] = Boxes(self.points.margin(columns), *parts)
        return self._margins[key]

    def logs(self, copula: Family) -> Floats:
        return self._distinct.logs(copula)[self._distinct.of_row]

    def lines(self, copula: Family) -> Floats:
        if copula.dim == 2:
            return super().lines(copula)
        margins, pairs = copula.bivariate_margins(), combinations(range(copula.dim), 2)
        return np.array([self.margin([*at]).logs(margins.pair(i)) for i, at in enumerate(pairs)])

    def score(self, copula: Family, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        logs, scores = self._distinct.scores(copula)
        logs, scores = logs[self._distinct.of_row], scores[:, self._distinct.of_row]
        return logs, *mean_and_information(scores, weigh(logs))

    def score_and_slopes(self, copula: Family, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        logs, score, _ = self.score(copula, weigh)
        return logs, score, self._distinct.slopes(copula)[..., self._distinct.of_row]

    def through_ranks(self, ranks: Ranks, slopes: Floats) -> Floats:
        return through_ends(ranks, *slopes)

    @cached_property
    def _distinct(self) -> _DistinctBoxes:
        return _DistinctBoxes(self)


class _Group(NamedTuple):
    rows: Integers
    shapes: Strips | Cells


class _DistinctBoxes:
    """Each box once, grouped by which of its two columns are intervals."""

    def __init__(self, boxes: Boxes) -> None:
        keys = boxes.codes[0] * (np.int64(boxes.codes[1].max()) + 1) + boxes.codes[1]
        _, first, self.of_row = np.unique(keys, return_index=True, return_inverse=True)
        points, is_wide = boxes.points.take(first), boxes.is_wide[:, first]
        sides = [Side(*boxes.ends[:, :, j, first]) for j in (0, 1)]
        self._inverse_widths = is_wide / np.where(is_wide, [side.width for side in sides], 1.0)
        self._log_volumes = -np.log(self._inverse_widths + ~is_wide).sum(axis=0)
        self._at_points = np.flatnonzero(~is_wide.any(axis=0))
        self._points = points.take(self._at_points)
        self._groups = [group for group in _groups(points, sides, is_wide) if group.rows.size]

    def logs(self, copula: Family) -> Floats:
        logs = self._of_intervals(copula)
        if self._points.size:
            logs[self._at_points] = copula.log_pdf(self._points).value
        return logs

    def scores(self, copula: Family) -> tuple[Floats, Floats]:
        space, params = Space(copula, {}), copula.params
        logs, scores = self._of_intervals(copula), np.zeros((params.size, self._log_volumes.size))
        for place in range(params.size):
            below, above = space.neighbours(params, np.arange(params.size) == place, False)
            if step := above.params[place] - below.params[place]:
                scores[place] = (self._of_intervals(above) - self._of_intervals(below)) / step
        if self._points.size:
            found = copula.log_pdf(self._points, gradient=True)
            logs[self._at_points], scores[:, self._at_points] = found.value, found.gradient
        return logs, scores

    def slopes(self, copula: Family) -> Floats:
        """By the lower and the upper end of each column."""
        slopes = np.array([self._inverse_widths, -self._inverse_widths])
        for rows, shapes in self._groups:
            slopes[..., rows] += shapes.slopes(copula, shapes.log_mass(copula))
        if self._points.size:
            slopes[..., self._at_points] = copula.log_pdf(self._points, slopes=True).slopes / 2
        return slopes

    def _of_intervals(self, copula: Family) -> Floats:
        logs = -self._log_volumes
        for rows, shapes in self._groups:
            logs[rows] += shapes.log_mass(copula)
        return logs


def _groups(points: Points, sides: list[Side], is_wide: Booleans) -> Iterator[_Group]:
    for axis in 0, 1:
        rows = np.flatnonzero(is_wide[1 - axis] & ~is_wide[axis])
        at = np.array([points.u[axis, rows], points.complement[axis, rows]])
        yield _Group(rows, Strips(axis, at, sides[1 - axis].take(rows)))
    rows = np.flatnonzero(is_wide.all(axis=0))
    yield _Group(rows, Cells(sides[0].take(rows), sides[1].take(rows)))


def through_ends(ranks: Ranks, by_lower: Floats, by_upper: Floats) -> Floats:
    """A row raises both ends of the rows above it, and the upper end of its ties."""
    sums = np.zeros(ranks.size)
    for high, low, lower, upper in zip(ranks.high, ranks.low, by_lower, by_upper, strict=True):
        add_sums_from_rank_up(high, np.ascontiguousarray(upper), low, sums)
        add_sums_from_rank_up(high, np.ascontiguousarray(lower), high + 1, sums)
    return sums
