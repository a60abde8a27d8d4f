"""The numbers that the plots of a joint distribution draw, in Python and in R."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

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

_MOST_DRAWS = 20_000
_GRID, _FINE_GRID = 36, 400


class PeriodCurve(NamedTuple):
    """``band`` is two surfaces, with a row for each y. It lies where they straddle 0."""

    line: list[Floats]
    event: Floats | None
    band: tuple[Floats, Floats] | None


def qq(
    state: State, observed: Observed, j: int, alpha: float
) -> tuple[Floats, Floats, tuple[Floats, Floats] | None]:
    """The quantiles of a margin, those of its column, and a band for the first."""
    tally = Tally.of(observed.rows[j], observed.weights)
    cumulative = tally.cumulative() - tally.weights / tally.total / 2
    shown = np.unique([*tally.cuts(), *np.linspace(0, cumulative.size - 1, 200).astype(int)])
    at = Split(cumulative[shown], 1 - cumulative[shown])
    expected = state.margins[j].values(at)
    spread = Spread(state.model, state.uncertainty, partial(_quantiles, j, at), [j], FEW)
    return expected, tally.values[shown], None if spread.is_fixed else spread.ends(expected, alpha)


def simulated(
    state: State, observed: Observed, pair: list[int], rng: np.random.Generator
) -> list[Floats]:
    """As many draws as rows, within limits, so that the two clouds reach equally far."""
    size = int(np.clip(observed.weights.size, 500, _MOST_DRAWS))
    unit = state.model.unit_draws(size, {}, rng, quasi=False)
    return [state.margins[j].values(Split(unit.below[j], unit.above[j])) for j in pair]


def period_curves(
    state: State,
    observed: Observed | None,
    pair: list[int],
    periods: list[float],
    hazard: Hazard,
    alpha: float,
) -> tuple[Floats, Floats, list[PeriodCurve]]:
    """The grid, and the curves. A band holds the events whose interval holds its period."""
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

    spread = Spread(fitted, state.uncertainty, heights, pair, FEW)
    announce(spread.doubts)
    lows, highs = spread.ends(heights(fitted), alpha)
    has_density = not any(state.margins[j].is_discrete for j in pair)

    def drawn(k: int) -> PeriodCurve:
        event = band = None
        if has_density:
            event = design_event(fitted, state.uncertainty, pair, chances[k], hazard).values
        if not spread.is_fixed:
            band = _refined(x, y, lows[k]), _refined(x, y, highs[k])
        return PeriodCurve(_line(fitted, pair, curves[k]), event, band)

    return _finer(x), _finer(y), [drawn(k) for k in range(len(periods))]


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


def _finer(axis: Floats) -> Floats:
    return np.interp(np.linspace(0, axis.size - 1, _FINE_GRID), range(axis.size), axis)


def _refined(x: Floats, y: Floats, surface: Floats) -> Floats:
    """Each edge is interpolated on its own, so a band thinner than the grid still shows."""
    from scipy.interpolate import RegularGridInterpolator

    grid = tuple(np.meshgrid(_finer(y), _finer(x), indexing="ij"))
    return RegularGridInterpolator((y, x), surface)(grid)
