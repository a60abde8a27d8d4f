"""A divergence that has a term for each of many points, and so can be taken in parts."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

import numpy as np

from mcde._types import Floats, Integers
from mcde.divergences._divergence import Divergence
from mcde.empirical._ranks import rows_at
from mcde.estimation._criterion import JointCriterion, Sensitivity, Slope, scattered_fractions
from mcde.families._blocks import each_block
from mcde.families._family import Family
from mcde.families._law import NOTHING
from mcde.families._points import Points


class PointwiseCriterion(JointCriterion):
    divergence: Divergence
    points: Points
    weights: Floats | float = 1.0  # of the terms in their mean

    @abstractmethod
    def _part(self, rows: Integers | slice) -> PointwiseCriterion:
        """A copy whose data are those of these terms alone."""

    @abstractmethod
    def _whole_slope(self, copula: Family) -> Slope: ...

    def on(self, rows: Integers | slice, points: Points) -> PointwiseCriterion:
        """The mean of these terms alone, whose points are given."""
        other = self._part(rows)
        other.points = points
        if isinstance(self.weights, np.ndarray):
            other.weights = self.weights[rows]
        return other

    def at_fractions(self, places: Floats) -> PointwiseCriterion:
        """An approximation from the terms at these fractions of the whole weight."""
        weights = self.weights if isinstance(self.weights, np.ndarray) else None
        rows = rows_at(places, self.points.size, weights)
        other = self._part(rows)
        other.points, other.weights = self.points.take(rows), float(np.mean(self.weights))
        return other

    def thinned(self, size: int) -> PointwiseCriterion:
        return self.at_fractions(scattered_fractions(size))

    def _weighing(self, copies: int = 1) -> Divergence:
        """The divergence, for so many terms a point."""
        if isinstance(self.weights, np.ndarray) and self.divergence.scale_free:
            return self.divergence.over(np.tile(self.weights, copies))
        return self.divergence

    def _weighed(self, terms: Floats) -> Floats:
        return (
            terms if isinstance(self.weights, float) and self.weights == 1 else terms * self.weights
        )

    def slope(self, copula: Family) -> Slope:
        if not self._splits(copula):
            return self._whole_slope(copula)
        slopes = each_block(lambda *block: self.on(*block).slope(copula), self.points)
        return Slope(*self._over_blocks(slopes))

    def difference(self, below: Family, above: Family) -> tuple[Floats, Floats, Floats]:
        if not self._splits(below):
            return super().difference(below, above)
        low, high, change = self._change_by_blocks(below, above)
        return low, high, self.ranks.weighed(self._effects(change))

    def _splits(self, copula: Family) -> bool:
        """Whether the loss is a mean over blocks, which spares time and memory on many rows."""
        is_mean = not self.divergence.scale_free
        return is_mean and copula.works_in_blocks and bool(self.points.blocks)

    def _change_by_blocks(self, below: Family, above: Family) -> tuple[Floats, Floats, Sensitivity]:
        size, shape = self.points.size, self.points.shape
        change = Sensitivity(NOTHING, np.empty(size), np.empty(size), np.empty(shape))

        def fill(rows: slice, block: Points) -> tuple[Floats, Floats]:
            low, high = map(self.on(rows, block).sensitivity, (below, above))
            for target, before, after in zip(change[1:], low[1:], high[1:], strict=True):
                if after.size:
                    np.subtract(after, before, out=target[..., rows])
            return low.gradient, high.gradient

        low, high = self._over_blocks(each_block(fill, self.points))
        return low, high, change

    def _over_blocks(self, found: list[Any]) -> list[Any]:
        sizes = [block.size for _, block in self.points.blocks]
        shares = np.array(sizes) / self.points.size
        return [np.transpose(part).dot(shares).T for part in zip(*found, strict=True)]
