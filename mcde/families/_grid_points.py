"""Points whose coordinates all come from one grid, so that many pairs share its quantiles."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.families._points import Points, RankPoints


class Grid:
    """The values ``steps / top``, which ``users`` sets of points draw on."""

    def __init__(self, steps: Integers, top: int, users: int) -> None:
        is_used = np.zeros(top + 1, dtype=bool)
        is_used[steps] = True
        self.top, self.users, self.places = top, users, np.cumsum(is_used) - 1
        self.values = RankPoints(np.flatnonzero(is_used)[None], top)

    def points(self, steps: Integers) -> Points:
        # The quantiles of the whole grid pay unless few of them are wanted.
        is_sparse = self.values.size > steps.size * self.users
        return RankPoints(steps, self.top) if is_sparse else _GridPoints(self, steps)


class _GridPoints(RankPoints):
    def __init__(self, grid: Grid, steps: Integers) -> None:
        super().__init__(steps, grid.top)
        self._grid = grid

    @cached_property
    def _places(self) -> Integers:
        return self._grid.places.take(self._ranks)

    @cached_property
    def log_u(self) -> Floats:
        return self._grid.values.log_u.take(self._places)

    @cached_property
    def log_tail(self) -> Floats:
        return self._grid.values.log_tail.take(self._places)

    def quantiles(self, inverse_df: float) -> Floats:
        return self._grid.values.quantiles(inverse_df).take(self._places)

    def take(self, rows: Integers | Booleans) -> Points:
        return self._grid.points(np.ascontiguousarray(self._ranks[:, rows]))
