"""A divergence that has a term for each of many points, and so can be taken in parts."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

import numpy as np

from mcde._types import Floats, Integers
from mcde.divergences._divergence import Divergence
from mcde.estimation._criterion import JointCriterion, Sensitivity, Slope
from mcde.families._blocks import each_block
from mcde.families._family import Family
from mcde.families._law import NOTHING
from mcde.families._points import Points


class PointwiseCriterion(JointCriterion):
    divergence: Divergence
    points: Points

    @abstractmethod
    def on(self, rows: Integers | slice, points: Points) -> PointwiseCriterion:
        """The mean of these terms alone, whose points are given."""

    @abstractmethod
    def _whole_slope(self, copula: Family) -> Slope: ...

    def at_fractions(self, places: Floats) -> PointwiseCriterion:
        """An approximation from the terms at these fractions of the whole."""
        rows = (places * self.points.size).astype(np.intp)
        return self.on(rows, self.points.take(rows))

    def slope(self, copula: Family) -> Slope:
        if not self._splits(copula):
            return self._whole_slope(copula)
        slopes = each_block(lambda *block: self.on(*block).slope(copula), self.points)
        return Slope(*self._over_blocks(slopes))

    def difference(self, below: Family, above: Family) -> tuple[Floats, Floats, Floats]:
        if not self._splits(below):
            return super().difference(below, above)
        low, high, change = self._change_by_blocks(below, above)
        return low, high, self._effects(change)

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
        return [np.average(part, axis=0, weights=sizes) for part in zip(*found, strict=True)]
