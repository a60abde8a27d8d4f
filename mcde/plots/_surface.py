"""A surface over the unit square."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from mcde._types import Floats
from mcde.plots._axes import pyplot

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_surface(height: Callable[[Floats], Floats], title: str, ax: Axes | None) -> Axes:
    """``height`` takes one point a row."""
    axes: Any = ax
    if ax is None:
        axes = pyplot().figure(layout="constrained").add_subplot(projection="3d")
    elif ax.name != "3d":
        raise ValueError('ax must be three-dimensional. Make it with projection="3d".')
    side = np.sin(np.linspace(0.01, np.pi / 2 - 0.01, 50)) ** 2
    u, v = np.meshgrid(side, side)
    heights = height(np.column_stack([u.ravel(), v.ravel()])).reshape(u.shape)
    axes.plot_surface(u, v, heights, cmap="viridis", antialiased=False)
    axes.set(xlabel="u", ylabel="v", title=title)
    return axes
