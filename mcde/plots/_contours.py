"""The pseudo-observations over the contours of the fitted density."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from mcde._arguments import choice
from mcde._types import Booleans, Floats
from mcde.empirical._ranks import Ranks, weight_up_to
from mcde.estimation._fit import Fit
from mcde.families._law import strictly_inside
from mcde.families._points import Points
from mcde.families._rotated import Rotation
from mcde.plots._axes import axes_or_new, label_plainly, pyplot
from mcde.plots._columns import users_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes


MASSES = (0.99, 0.9, 0.75, 0.5, 0.25)
_SCALES = {"normal": "normal score", "uniform": "pseudo-observation"}
_MOST_COLUMNS = 10
_GRID, _DRAWS = 201, 50_000


def positions(fit: Fit, scale: str = "normal") -> pd.DataFrame:
    """Where each row is drawn.

    Outliers do not count in the ranks, or they would push the rest off the contours. Tied values
    are spread over the ranks that they share, by the same random numbers in every call.
    """
    sample, weights = fit.problem.sample, fit.weights
    high, low = sample.ranks.high, sample.ranks.low
    below, up_to = (weight_up_to(high, weights, ranks) for ranks in (low - 1, high))
    within = np.where(high > low, np.random.default_rng(0).random(high.shape), 0.5)
    u = (0.5 + below + within * (up_to - below)) / (up_to.max() + 1)
    u = u if sample.ranks.uniform is None else sample.ranks.uniform[0]
    return pd.DataFrame((ndtri(u) if scale == "normal" else u).T, sample.index, list(sample.names))


def contours(fit: Fit, pair: list[int], scale: str = "normal") -> tuple[Floats, Floats, Floats]:
    """A grid, the log-density on it with a row for each y, and the levels that hold `MASSES`."""
    copula = Rotation(fit.plain.margin(pair), fit.problem.flip[pair])
    is_normal = scale == "normal"

    def log_density(u: Floats) -> Floats:
        value = copula.log_pdf(Points(u)).value
        return value - (ndtri(u) ** 2).sum(axis=0) / 2 - np.log(2 * np.pi) if is_normal else value

    scores = np.linspace(-1, 1, _GRID) * _reach(fit.problem.ranks)
    with np.errstate(all="ignore"):
        u = np.reshape(np.meshgrid(ndtr(scores), ndtr(scores)), (2, -1))
        surface = log_density(u).reshape(_GRID, _GRID)
        draws = strictly_inside(copula.sample(_DRAWS, np.random.default_rng(0)))
        levels = np.quantile(log_density(draws), 1 - np.array(MASSES))
    return scores if is_normal else ndtr(scores), surface, levels


def plot_contours(fit: Fit, ax: Any, columns: Any, scale: str) -> Any:
    scale, places = choice("scale", scale, _SCALES), users_columns(fit.problem, columns)
    if len(places) > _MOST_COLUMNS:
        raise ValueError(
            f"A grid of pairs shows up to {_MOST_COLUMNS} columns; got {len(places)}. Choose "
            "some, as in columns=[0, 1, 2]."
        )
    points = positions(fit, scale)
    outliers = np.zeros(len(points), dtype=bool) if fit.verdicts is None else fit.verdicts.outliers
    size = len(places) - 1
    grid = _grid_of_axes(ax, size)
    for row, column in product(range(size), repeat=2):
        panel, pair = grid[row, column], [places[column], places[row + 1]]
        if column > row:
            panel.set_axis_off()
            continue
        _draw_points(panel, points.to_numpy()[:, pair], outliers, size, fit.problem.ranks.relative)
        _draw_contours(panel, fit, pair, scale)
        x, y = (name + f" ({_SCALES[scale]})" * (size == 1) for name in points.columns[pair])
        label_plainly(panel.xaxis, x if row == size - 1 else "")
        label_plainly(panel.yaxis, "" if column else y)
    title = fit.problem.label
    if size == 1:
        marked = f", outliers marked: {outliers.sum()}" if outliers.any() else ""
        grid[0, 0].set_title(title + marked)
        if outliers.any():  # in a corner it would hide them
            grid[0, 0].legend(loc="lower center", fontsize="small", handletextpad=0.2)
        return grid[0, 0]
    if ax is None:
        grid[0, 0].figure.suptitle(f"{title}, {_SCALES[scale]}s")
    if outliers.any():
        grid[0, -1].legend(*grid[0, 0].get_legend_handles_labels(), loc="lower right")
    return grid


def _reach(ranks: Ranks) -> float:
    """A normal score beyond that of every row."""
    tail = 0.5 / (ranks.size + 1) if ranks.uniform is None else max(ranks.uniform.min(), 1e-15)
    return max(3.3, 0.2 - float(ndtri(tail)))


def _grid_of_axes(ax: Any, size: int) -> Any:
    if size == 1 and np.size(ax) == 1:
        return np.reshape(np.array([axes_or_new(np.ravel(ax)[0])], dtype=object), (1, 1))
    if ax is None:
        inches = min(12.0, 1.5 + 2 * size)
        options = {"sharex": True, "sharey": True, "layout": "constrained"}
        return pyplot().subplots(size, size, figsize=(inches, inches), **options)[1]
    if np.shape(ax) != (size, size):
        raise ValueError(
            f"The pairs of {size + 1} columns need the axes of plt.subplots({size}, {size}) as "
            "ax. For a single pair, give one axes and two columns, as in columns=[0, 1]."
        )
    return np.asarray(ax, dtype=object)


def _draw_points(
    ax: Axes, points: Floats, outliers: Booleans, panels: int, weights: Floats | None
) -> None:
    """The area of a point follows its weight."""
    x, y = points.T
    area = float(np.clip(5000 / len(points) / panels, 1, 14))
    areas = area if weights is None else area * weights[~outliers].clip(0.05, 20)
    ax.scatter(x[~outliers], y[~outliers], s=areas, c="0.45", alpha=0.6, lw=0, rasterized=area < 2)
    if outliers.any():
        label = f"outliers ({outliers.sum()})"
        ax.scatter(x[outliers], y[outliers], s=24, c="C3", marker="x", lw=1, zorder=3, label=label)


def _draw_contours(ax: Axes, fit: Fit, pair: list[int], scale: str) -> None:
    grid, surface, levels = contours(fit, pair, scale)
    if np.all(np.diff(levels) > 1e-9):  # independence is flat on the uniform scale
        surface = np.maximum(surface, levels[0] - 50)
        ax.contour(grid, grid, surface, levels, colors="C0", linestyles="-", linewidths=1)
    limits = (grid[0], grid[-1]) if scale == "normal" else (-0.02, 1.02)
    ax.set(xlim=limits, ylim=limits, box_aspect=1)
