"""The tail concentration function of the data and of the fit."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mcde._progress import counted
from mcde._types import Booleans, Floats
from mcde.empirical._ranks import weight_up_to
from mcde.estimation._fit import Fit
from mcde.families._points import Points
from mcde.families._rotated import Rotation
from mcde.plots._axes import axes_or_new
from mcde.plots._columns import read_columns, users_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_LEVELS = np.arange(1, 51) / 100
_LEAST_ROWS = 5
_DRAWS, _DRAWS_TIMES_PAIRS = (1000, 20_000), 1_000_000


def tail_table(fit: Fit, columns: Any = None) -> pd.DataFrame:
    """Columns ``model`` and ``empirical`` by quantile, as means over the pairs of columns."""
    table = _by_quantile(fit, read_columns(fit.problem, columns), partial(_concentration, fit))
    return table.set_axis(["model", "empirical"], axis=1)


def tail_margins(fit: Fit, columns: Any = None) -> pd.Series:
    """By quantile, how far 95% of samples of independent rows from the fit lie from its curve."""
    places = read_columns(fit.problem, columns)
    size = int(np.clip(_DRAWS_TIMES_PAIRS // len(places) ** 2, *_DRAWS))
    law = Rotation(fit.plain.margin(places), fit.problem.flip[places])
    draws = dict(zip(places, law.draws(size, 0).T, strict=True))
    effects = _by_quantile(fit, places, partial(_effects, fit, draws))
    weights = fit.weights
    rows = fit.problem.nobs if weights is None else weights.sum() ** 2 / (weights @ weights)
    return ndtri(0.975) * effects.std(axis=1) / np.sqrt(rows)


def _by_quantile(fit: Fit, places: list[int], of_pair: Callable[..., Floats]) -> pd.DataFrame:
    levels = _LEVELS[min(_LEAST_ROWS / fit.problem.effective_rows, 0.4) <= _LEVELS]
    pairs = [list(pair) for pair in combinations(places, 2)]
    sums: list[Any] = [0.0, 0.0]

    def add(pair: list[int]) -> None:
        for is_upper in (False, True):
            sums[is_upper] += of_pair(pair, levels, is_upper)

    counted(add, pairs)
    quantiles = pd.Index(np.append(levels, 1 - levels[-2::-1]), name="quantile")
    return pd.DataFrame(np.vstack([sums[0], sums[1][-2::-1]]) / len(pairs), quantiles)


def plot_tails(fit: Fit, ax: Axes | None, columns: Any) -> Axes:
    places = users_columns(fit.problem, columns)
    table = tail_table(fit, places)
    opposed = any(_is_negative(fit, list(pair)) for pair in combinations(places, 2))
    ax = axes_or_new(ax)
    ax.plot(table["empirical"], ".", color="0.3", markersize=4, label="data")
    ax.plot(table["model"], color="C0", label="fit")
    ax.plot([0, 0.5, 1], [0, 0.5, 0], ":", color="0.6", label="independence")
    margins = tail_margins(fit, places)
    band = ((table["model"] + sign * margins).clip(0, 1) for sign in (-1, 1))
    label = "95% band" + ", were rows independent" * (fit.dependence is not None)
    ax.fill_between(table.index, *band, color="C0", alpha=0.2, lw=0, label=label)
    ax.set(
        xlabel="quantile" + " (of the second column; the first is reversed)" * opposed,
        ylabel="tail concentration" + ", mean over pairs" * (len(places) > 2),
        title=fit.problem.label,
        xlim=(0, 1),
        ylim=(0, 1.02),
    )
    ax.legend(loc="lower center")
    return ax


def _is_negative(fit: Fit, pair: list[int]) -> bool:
    return bool(Rotation(fit.plain.margin(pair), fit.problem.flip[pair]).kendall_tau() < 0)


def _corner(fit: Fit, pair: list[int], upper: bool) -> Booleans:
    return np.array([upper != _is_negative(fit, pair), upper])


def _shares(fit: Fit, pair: list[int], levels: Floats, flip: Booleans) -> Floats:
    """Of the rows that have the first column in the tail, the second, and both."""
    high, low = fit.problem.sample.ranks.margin(pair).flipped(flip)[:2]
    weights = fit.weights
    total = fit.problem.nobs if weights is None else weights.sum()
    # A tie is never split: the tail takes all of it, and the model is read at the same shares.
    entry = np.searchsorted(levels * total - 1e-9, weight_up_to(high, weights, low - 1), "right")
    counts = [np.bincount(each, weights, levels.size + 1) for each in (*entry, entry.max(axis=0))]
    return np.cumsum(counts, axis=1)[:, :-1] / total


def _model(fit: Fit, pair: list[int], flip: Booleans, shares: Floats) -> Floats:
    copula = Rotation(fit.plain.margin(pair), fit.problem.flip[pair] != flip)
    with np.errstate(all="ignore"):
        return np.exp(copula.log_cdf(Points(np.minimum(shares, 1 - 1e-12))).value)


def _concentration(fit: Fit, pair: list[int], levels: Floats, upper: bool) -> Floats:
    """The chance that both columns are in the tail, over the mean chance that one is."""
    flip = _corner(fit, pair, upper)
    shares = _shares(fit, pair, levels, flip)
    both = np.column_stack([_model(fit, pair, flip, shares[:2]), shares[2]])
    return both / shares[:2].mean(axis=0)[:, None]


def _effects(
    fit: Fit, draws: dict[int, Floats], pair: list[int], levels: Floats, upper: bool
) -> Floats:
    """What each draw would add to the data's curve, directly and through the ranks."""
    flip = _corner(fit, pair, upper)
    shares = _shares(fit, pair, levels, flip)[:2]
    u = np.array([1 - draws[j] if turn else draws[j] for j, turn in zip(pair, flip, strict=True)])
    inside, model = u[:, None] <= shares[:, :, None], _model(fit, pair, flip, shares)
    effects = inside.all(axis=0).astype(float)
    for is_inside, share, step in zip(inside, shares, np.eye(2) * 1e-3, strict=True):
        fall = model - _model(fit, pair, flip, shares * (1 - step[:, None]))
        effects -= (fall / (share * step.sum()))[:, None] * is_inside
    return effects / shares.mean(axis=0)[:, None]
