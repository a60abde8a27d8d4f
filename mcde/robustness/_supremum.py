"""The highest point of a surface over the unit square, however near an edge it lies."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.special import expit

from mcde._types import Floats

_HIGHEST_LOGIT = 30.0
_SPACING = 0.1  # in asinh(logit), where the grid holds both diagonals, along which ridges run
_PEAKS = 3
_ZOOMS = 22


class Summit(NamedTuple):
    height: float
    point: Floats
    at_depth: bool  # whether it lies at the lowest coordinate that was searched


def find_summit(height: Callable[[Floats], Floats], depth: float, is_symmetric: bool) -> Summit:
    """Search down to coordinates of exp(-depth). ``height`` takes one point a row."""
    lowest, highest = np.arcsinh([-depth, _HIGHEST_LOGIT])

    def on_grid(first: Floats, second: Floats) -> tuple[Floats, Floats]:
        grid = np.stack(np.meshgrid(first, second), axis=-1).clip(lowest, highest)
        return grid, height(expit(np.sinh(grid.reshape(-1, 2)))).reshape(grid.shape[:2])

    def climb(place: Floats) -> tuple[float, Floats]:
        for step in _SPACING / 2.0 ** np.arange(1, _ZOOMS):
            grid, heights = on_grid(*(place[:, None] + step * np.arange(-3, 4)))
            place = grid.reshape(-1, 2)[heights.argmax()]
        return float(heights.max()), place

    axis = _SPACING * np.arange(np.floor(lowest / _SPACING), highest / _SPACING)
    grid, heights = on_grid(axis, axis)
    peaks = heights == maximum_filter(heights, size=3)
    peaks = np.tril(peaks) if is_symmetric else peaks
    starts = grid[peaks][np.argsort(-heights[peaks])[:_PEAKS]]
    best, place = max(map(climb, starts), key=lambda found: found[0])
    return Summit(best, expit(np.sinh(place)), bool(place.min() < lowest + 1e-3))
