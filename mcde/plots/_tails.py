"""The tail concentration function of the data and of the fit."""

from __future__ import annotations

from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcde._progress import counted
from mcde._types import Floats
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


def tail_table(fit: Fit, columns: Any = None) -> pd.DataFrame:
    """Columns ``model`` and ``empirical`` by quantile, as means over the pairs of columns."""
    levels = _LEVELS[min(_LEAST_ROWS / fit.problem.effective_rows, 0.4) <= _LEVELS]
    pairs = [list(pair) for pair in combinations(read_columns(fit.problem, columns), 2)]
    lower, upper = (
        np.mean(counted(partial(_concentration, fit, levels=levels, upper=is_upper), pairs), axis=0)
        for is_upper in (False, True)
    )
    quantiles = pd.Index(np.append(levels, 1 - levels[-2::-1]), name="quantile")
    return pd.DataFrame(np.vstack([lower, upper[-2::-1]]), quantiles, ["model", "empirical"])


def plot_tails(fit: Fit, ax: Axes | None, columns: Any) -> Axes:
    places = users_columns(fit.problem, columns)
    table = tail_table(fit, places)
    opposed = any(_is_negative(fit, list(pair)) for pair in combinations(places, 2))
    ax = axes_or_new(ax)
    ax.plot(table["empirical"], ".", color="0.3", markersize=4, label="data")
    ax.plot(table["model"], color="C0", label="fit")
    ax.plot([0, 0.5, 1], [0, 0.5, 0], ":", color="0.6", label="independence")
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


def _concentration(fit: Fit, pair: list[int], levels: Floats, upper: bool) -> Floats:
    """The chance that both columns are in the tail, over the mean chance that one is."""
    flip = np.array([upper != _is_negative(fit, pair), upper])
    high, low = fit.problem.sample.ranks.margin(pair).flipped(flip)[:2]
    weights = fit.weights
    total = fit.problem.nobs if weights is None else weights.sum()
    # A tie is never split: the tail takes all of it, and the model is read at the same shares.
    entry = np.searchsorted(levels * total - 1e-9, weight_up_to(high, weights, low - 1), "right")
    first, second, both = (
        np.cumsum(np.bincount(each, weights, levels.size + 1))[:-1] / total
        for each in (*entry, entry.max(axis=0))
    )
    copula = Rotation(fit.plain.margin(pair), fit.problem.flip[pair] != flip)
    with np.errstate(all="ignore"):
        model = np.exp(copula.log_cdf(Points(np.minimum([first, second], 1 - 1e-12))).value)
    return np.column_stack([model, both]) / ((first + second) / 2)[:, None]
