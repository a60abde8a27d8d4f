"""Plots on the scale of the data."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from mcde.joint import _plotted
from mcde.joint._periods import Hazard
from mcde.joint._state import Observed, State
from mcde.margins._margin import Margin
from mcde.plots._axes import axes_or_new, label_plainly, pyplot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 30


def plot_margins(
    state: State, observed: Observed, ax: Any, columns: list[int], alpha: float
) -> Any:
    panels = _panels(ax, len(columns))
    for panel, j in zip(panels, columns, strict=True):
        margin, (expected, found, band) = state.margins[j], _plotted.qq(state, observed, j, alpha)
        if band:
            panel.fill_between(expected, *band, color="C0", alpha=0.2, lw=0, label=_band(alpha))
        panel.plot(expected, expected, color="C0", lw=1, label="margin")
        panel.plot(expected, found, ".", color="0.3", markersize=4, label="data")
        _label(panel.xaxis, margin, f"quantile of {margin.label}")
        _label(panel.yaxis, margin, state.names[j])
    panels[0].legend(loc="upper left")
    return panels[0] if len(panels) == 1 else panels


def plot_simulated(
    state: State, observed: Observed, ax: Axes | None, pair: list[int], rng: np.random.Generator
) -> Axes:
    ax, (x, y) = axes_or_new(ax), _plotted.simulated(state, observed, pair, rng)
    size = x.size
    area = float(np.clip(8000 / size, 2, 12))
    ax.scatter(x, y, s=area, c="C1", alpha=0.5, lw=0, label=f"simulated ({size:,})")
    _draw_rows(ax, observed, pair)
    _label_pair(ax, state, pair)
    ax.legend(loc="upper left", markerscale=1.5)
    return ax


def plot_return_periods(
    state: State,
    observed: Observed | None,
    ax: Axes | None,
    pair: list[int],
    periods: list[float],
    hazard: Hazard,
    alpha: float,
) -> Axes:
    x, y, curves = _plotted.period_curves(state, observed, pair, periods, hazard, alpha)
    ax = axes_or_new(ax)
    if observed:
        _draw_rows(ax, observed, pair)
    for k, (period, (line, event, band)) in enumerate(zip(periods, curves, strict=True)):
        colour = f"C{k}"
        if band:
            depth = np.minimum(-band[0], band[1])
            if np.nanmax(depth, initial=0) > 0:
                ax.contourf(x, y, depth, [0, np.nanmax(depth)], colors=colour, alpha=0.2)
        ax.plot(*line, color=colour, label=f"{period:g}")
        if event is not None:
            ax.plot(*event, "D", color=colour, markeredgecolor="k", markersize=5, zorder=4)
    if curves[0].event is not None:
        ax.plot([], [], "D", color="w", markeredgecolor="k", markersize=5, label="most likely")
    _label_pair(ax, state, pair)
    bands = f", with {_band(alpha)}s" if curves[0].band else ""
    ax.set(title=f"{hazard.label} return periods{bands}", xlim=x[[0, -1]], ylim=y[[0, -1]])
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _draw_rows(ax: Axes, observed: Observed, pair: list[int]) -> None:
    size = observed.weights.size
    area = np.clip(5000 / size, 1.5, 14) * observed.weights / observed.weights.mean()
    options: dict[str, Any] = {"lw": 0, "zorder": 3, "rasterized": size > 2500}
    x, y = observed.rows[pair]
    ax.scatter(x, y, s=area, c="0.2", label=f"observed ({size:,})", **options)


def _panels(ax: Any, count: int) -> Any:
    if ax is not None:
        if np.size(ax) != count:
            raise ValueError(f"ax must hold one axes for each of the {count} columns.")
        return np.ravel(np.array(ax, dtype=object))
    if count > _MOST_PANELS:
        raise ValueError(f"This draws up to {_MOST_PANELS} columns. Choose some with columns=.")
    across = min(count, 2 if count == 4 else 3 if count < 10 else 5)
    down = -(-count // across)
    figure = pyplot().figure(figsize=(3.6 * across, 3.3 * down), layout="constrained")
    places = list(product(range(down), range(across)))[:count]
    grid = figure.add_gridspec(down, across)
    return np.array([figure.add_subplot(grid[place]) for place in places], dtype=object)


def _label_pair(ax: Axes, state: State, pair: list[int]) -> None:
    for axis, j in zip((ax.xaxis, ax.yaxis), pair, strict=True):
        _label(axis, state.margins[j], state.names[j])


def _label(axis: Any, margin: Margin, text: str) -> None:
    label_plainly(axis, text)
    if margin.levels is not None:
        axis.set_ticks(range(len(margin.levels)), map(str, margin.levels), parse_math=False)


def _band(alpha: float) -> str:
    return f"{100 * (1 - alpha):g}% band"
