"""The cross-validation curve of the power."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from mcde.plots._axes import axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_power_selection(scores: pd.DataFrame, power: float, title: str, ax: Axes | None) -> Axes:
    # The folds differ far more than the powers do, so only paired differences show anything.
    ax = axes_or_new(ax)
    ax.axhline(0, color="0.7", linewidth=0.8)
    ax.errorbar(
        scores.index,
        scores["excess"],
        scores["excess_std_err"],
        marker="o",
        capsize=3,
        label="mean over folds ± standard error",
    )
    ax.plot(power, 0, "*", color="C3", markersize=14, zorder=3, label=f"chosen: {power:g}")
    ax.set(xlabel="power", ylabel="held-out divergence above the lowest", title=title)
    ax.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    ax.legend()
    return ax
