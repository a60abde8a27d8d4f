"""The empirical copula against the fitted one."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcde._arguments import flag
from mcde.estimation._fit import Fit
from mcde.plots._axes import axes_or_new
from mcde.resampling._comparison import (
    check_comparison_work,
    compares_pairs,
    comparisons,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MOST_POINTS = 50_000


def cdf_table(fit: Fit) -> pd.DataFrame:
    """Columns ``model`` and ``empirical``, at the points that the goodness-of-fit test uses."""
    problem, by_pairs = fit.problem, compares_pairs(fit.problem)
    check_comparison_work(problem)
    margins = problem.dim * (problem.dim - 1) // 2 if by_pairs else 1
    step = -(-margins * problem.nobs // _MOST_POINTS)
    belonging = None if fit.verdicts is None else fit.verdicts.weights
    found = comparisons(fit.plain, problem.ranks, by_pairs=by_pairs, belonging=belonging)
    parts = [np.column_stack([np.exp(log_model[::step]), c[::step]]) for log_model, c in found]
    return pd.DataFrame(np.vstack(parts), columns=["model", "empirical"])


def plot_cdf(fit: Fit, ax: Axes | None, difference: bool) -> Axes:
    difference, table = flag("difference", difference), cdf_table(fit)
    heights = table["empirical"] - difference * table["model"]
    ax = axes_or_new(ax)
    ax.axline((0, 0), slope=0 if difference else 1, color="C0", linewidth=1)
    ax.scatter(table["model"], heights, s=6, c="0.3", alpha=0.6, lw=0, rasterized=len(table) > 2500)
    ax.set(
        xlabel="fitted copula" + ", over all pairs of columns" * compares_pairs(fit.problem),
        ylabel="empirical less fitted copula" if difference else "empirical copula",
        title=fit.problem.label,
    )
    return ax
