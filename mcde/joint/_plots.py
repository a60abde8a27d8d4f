"""Plots on the scale of the data."""

from __future__ import annotations

from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import logit

from mcde._types import Floats
from mcde._warnings import announce
from mcde.joint._design import Curve, check_reach, design_event
from mcde.joint._model import Model
from mcde.joint._periods import Hazard
from mcde.joint._replicates import FEW
from mcde.joint._state import Observed, State
from mcde.joint._uncertainty import Spread
from mcde.margins._margin import Margin, Split
from mcde.margins._tally import Tally
from mcde.plots._axes import axes_or_new, label_plainly, pyplot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 30
_MOST_DRAWS = 20_000
_GRID = 36


def plot_margins(
    state: State, observed: Observed, ax: Any, columns: list[int], alpha: float
) -> Any:
    panels, fitted = _panels(ax, len(columns)), state.model
    for panel, j in zip(panels, columns, strict=True):
        tally, margin = Tally.of(observed.rows[j], observed.weights), state.margins[j]
        cumulative = tally.cumulative() - tally.weights / tally.total / 2
        shown = np.unique([*tally.cuts(), *np.linspace(0, cumulative.size - 1, 200).astype(int)])
        at = Split(cumulative[shown], 1 - cumulative[shown])
        expected = margin.values(at)
        spread = Spread(fitted, state.uncertainty, partial(_quantiles, j, at), [j], FEW)
        if not spread.is_fixed:
            band = spread.ends(expected, alpha)
            panel.fill_between(expected, *band, color="C0", alpha=0.2, lw=0, label=_band(alpha))
        panel.plot(expected, expected, color="C0", lw=1, label="margin")
        panel.plot(expected, tally.values[shown], ".", color="0.3", markersize=4, label="data")
        _label(panel.xaxis, margin, f"quantile of {margin.label}")
        _label(panel.yaxis, margin, state.names[j])
    panels[0].legend(loc="upper left")
    return panels[0] if len(panels) == 1 else panels


def plot_simulated(
    state: State, observed: Observed, ax: Axes | None, pair: list[int], rng: np.random.Generator
) -> Axes:
    """As many draws as rows, within limits, so that the two clouds reach equally far."""
    fitted, ax = state.model, axes_or_new(ax)
    size = int(np.clip(observed.weights.size, 500, _MOST_DRAWS))
    unit = fitted.unit_draws(size, {}, rng, quasi=False)
    x, y = (state.margins[j].values(Split(unit.below[j], unit.above[j])) for j in pair)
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
    """A band holds the events whose interval for the return period holds the curve's."""
    fitted, chances = state.model, [hazard.chance_of(period) for period in periods]
    curves = [Curve(fitted.law.margin(pair), hazard.kind, chance) for chance in chances]
    least = min(curve.level for curve in curves)
    check_reach(fitted, pair, least)
    x, y = (_axis(state.margins[j], least, observed and observed.rows[j]) for j in pair)

    def heights(model: Model) -> Floats:
        """For each period, the log of the probability over its own at each point of the grid."""
        first, second = (model.margins[j].split(at) for j, at in zip(pair, (x, y), strict=True))
        sides = (
            np.reshape(np.meshgrid(*both), (2, -1)) for both in zip(first, second, strict=True)
        )
        own = curves
        if model is not fitted:
            law = model.law.margin(pair)
            own = [
                Curve(law, hazard.kind, p, near) for p, near in zip(chances, curves, strict=True)
            ]
        found = min(own, key=lambda curve: curve.level).exceedance(Split(*sides))
        ratios = np.array([found / curve.level for curve in own])
        return np.log(np.maximum(ratios, 1e-3)).reshape(-1, y.size, x.size)

    ax, centre = axes_or_new(ax), heights(fitted)
    spread = Spread(fitted, state.uncertainty, heights, pair, FEW)
    announce(spread.doubts)
    lows, highs = spread.ends(centre, alpha)
    if observed:
        _draw_rows(ax, observed, pair)
    has_density = not any(state.margins[j].is_discrete for j in pair)
    for k, (period, curve) in enumerate(zip(periods, curves, strict=True)):
        colour = f"C{k}"
        if not spread.is_fixed:
            _draw_band(ax, x, y, lows[k], highs[k], colour)
        ax.plot(*_line(fitted, pair, curve), color=colour, label=f"{period:g}")
        if has_density:
            event = design_event(fitted, state.uncertainty, pair, chances[k], hazard).values
            ax.plot(*event, "D", color=colour, markeredgecolor="k", markersize=5, zorder=4)
    if has_density:
        ax.plot([], [], "D", color="w", markeredgecolor="k", markersize=5, label="most likely")
    _label_pair(ax, state, pair)
    band = "" if spread.is_fixed else f", with {_band(alpha)}s"
    ax.set(title=f"{hazard.label} return periods{band}", xlim=x[[0, -1]], ylim=y[[0, -1]])
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _quantiles(j: int, at: Split, model: Model) -> Floats:
    return model.margins[j].values(at)


def _axis(margin: Margin, least: float, rows: Floats | None) -> Floats:
    """Even in value and in probability, from the common values to beyond the rarest curve."""
    quantiles = margin.values(Split.of_logit(np.linspace(-5, 1.5 - logit(least), _GRID)))
    ends = np.append(quantiles, [] if rows is None else [rows.min(), rows.max()])
    pad = 0.03 * np.ptp(ends)
    return np.union1d(quantiles, np.linspace(ends.min() - pad, ends.max() + pad, _GRID))


def _line(model: Model, pair: list[int], curve: Curve) -> list[Floats]:
    at = curve.points(np.sinh(np.linspace(-6, 6, 201)) / 10)
    return [model.margins[j].values(Split(*sides)) for j, *sides in zip(pair, *at, strict=True)]


def _draw_band(ax: Axes, x: Floats, y: Floats, low: Floats, high: Floats, colour: str) -> None:
    """Each edge is interpolated on its own, so a band thinner than the grid still shows."""
    from scipy.interpolate import RegularGridInterpolator

    across, up = (np.interp(np.linspace(0, a.size - 1, 400), range(a.size), a) for a in (x, y))
    grid = tuple(np.meshgrid(up, across, indexing="ij"))
    low, high = (RegularGridInterpolator((y, x), each)(grid) for each in (low, high))
    depth = np.minimum(-low, high)
    if np.nanmax(depth, initial=0) > 0:
        ax.contourf(across, up, depth, [0, np.nanmax(depth)], colors=colour, alpha=0.2)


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
