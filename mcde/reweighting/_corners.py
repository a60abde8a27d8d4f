"""Boxes in the corners of the unit cube that hold more rows than a copula expects."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import rel_entr

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks, rows_covering, times
from mcde.families._family import Family

_DRAWS = 8192
_FEWEST_ROWS, _LARGEST_SHARE, _LONGEST_SIDE = 4, 0.3, 0.7
_MOST_CORNERS = 8
_LEAST_SURPRISE = 3.0


class Corner(NamedTuple):
    """A box and the smaller ones inside it. Sides and rows are shares of the table's weight."""

    rows: Integers  # those nearest the corner first
    is_upper: Booleans
    all_sides: Floats  # (dim, rows): of the box that ends with each row
    shares: Floats  # of that box too
    sizes: Integers  # the numbers of rows at which a box can end

    def of_size(self, size: int) -> Corner:
        parts = self.all_sides[:, :size], self.shares[:size], self.sizes[self.sizes <= size]
        return Corner(self.rows[:size], self.is_upper, *parts)

    @property
    def sides(self) -> Floats:
        return self.all_sides[:, -1]

    @property
    def share(self) -> float:
        return float(self.shares[-1])

    @property
    def purity(self) -> float:
        """Of the rows that are as extreme in one column, the share that are so in all."""
        return self.share / float(self.sides.min())

    def gain(self) -> float:
        """The mean log-density that its rows add if they are uniform in it, and the others not."""
        share, sides = self.share, self.sides
        of_others = rel_entr(np.maximum(sides - share, 0.0), sides * (1 - share))
        of_others -= (1 - sides) * np.log1p(-share)
        own = share * (np.log(share) - np.log(sides).sum()) + (1 - share) * np.log1p(-share)
        return float(own + of_others.sum())

    def chance(self, draws: Floats, sides: Floats) -> float:
        """The share of the draws in a box with these sides."""
        depths = np.where(self.is_upper, 1 - draws, draws)
        return float(np.mean((depths <= sides).all(axis=1)))

    def expected(self, draws: Floats) -> float:
        """The share of the table that belongs in it, to go by the rows beside it."""
        own = 0.0
        for _ in range(20):
            left = 1 - self.share + own
            own = left * self.chance(draws, (self.sides - self.share + own) / left)
        return min(own, self.share)


def reference_draws(copula: Family) -> Floats:
    return copula.draws(_DRAWS, 0)


def crowded_corners(copula: Family, ranks: Ranks) -> list[Corner]:
    """The most surprising box of each corner, and the most surprising of those first."""
    below, up_to = (ranks.weight_up_to(each) / ranks.total for each in (ranks.low - 1, ranks.high))
    is_upper = below + up_to > 1
    near, far = np.where(is_upper, [1 - up_to, 1 - below], [below, up_to])
    depths = near.max(axis=0)
    outer = np.flatnonzero(depths < _LARGEST_SHARE)
    if outer.size < _FEWEST_ROWS:
        return []
    keys = _keys(is_upper[:, outer])
    corners, counts = np.unique(keys, return_counts=True)
    covering = rows_covering(ranks, reference_draws(copula).T)
    drawn_keys = _keys(np.take_along_axis(is_upper, covering, axis=1))
    drawn_depths = np.take_along_axis(near, covering, axis=1).max(axis=0)
    found = []
    for key in corners[np.argsort(-counts, kind="stable")[:_MOST_CORNERS]]:
        rows = outer[keys == key]
        rows = rows[np.argsort(depths[rows], kind="stable")]
        shares = np.cumsum(times(np.ones(ranks.size), ranks.weights)[rows]) / ranks.total
        sides = np.maximum.accumulate(far[:, rows], axis=1)
        drawn = np.searchsorted(np.sort(drawn_depths[drawn_keys == key]), depths[rows], "right")
        chances = (drawn + 0.5) / _DRAWS
        surprises = ranks.total * _excess(shares, chances, sides.min(axis=0))
        is_box = np.append(np.diff(depths[rows]) > 0, True) & (sides.max(axis=0) <= _LONGEST_SIDE)
        is_box &= (np.arange(1, rows.size + 1) >= _FEWEST_ROWS) & (shares <= _LARGEST_SHARE)
        last = int(np.where(is_box, surprises, 0.0).argmax())
        if is_box[last] and surprises[last] > _LEAST_SURPRISE:
            whole = Corner(rows, is_upper[:, rows[0]], sides, shares, np.flatnonzero(is_box) + 1)
            found.append((surprises[last], whole.of_size(last + 1)))
    return [corner for _, corner in sorted(found, key=lambda pair: -pair[0])]


def _keys(is_upper: Booleans) -> np.ndarray:
    """One value for each point, which names its corner."""
    packed = np.ascontiguousarray(np.packbits(is_upper, axis=0).T)
    return packed.view(f"S{packed.shape[1]}").ravel()


def _excess(shares: Floats, chances: Floats, strips: Floats) -> Floats:
    """A binomial log-likelihood ratio, of the rows in a box among those of a strip around it."""
    chances = np.minimum(chances, 0.99 * strips)
    ratio = rel_entr(shares, chances) + rel_entr(np.maximum(strips - shares, 0), strips - chances)
    return np.where(shares > chances, ratio, 0.0)
