"""The empirical copula against the fitted one."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcde._arguments import flag
from mcde.plots._axes import axes_or_new
from mcde.plots._margins import row_weights
from mcde.resampling._comparison import (
    check_comparison_work,
    compares_pairs,
    comparisons,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from mcde.results._results import CopulaResults

_MOST_POINTS = 50_000


def cdf_table(results: CopulaResults) -> pd.DataFrame:
    """Columns ``model`` and ``empirical``, at the points that the goodness-of-fit test uses."""
    model, by_pairs = results.model, compares_pairs(results.model)
    check_comparison_work(model)
    margins = model.dim * (model.dim - 1) // 2 if by_pairs else 1
    step = -(-margins * model.nobs // _MOST_POINTS)
    copula, weights = results._plain, row_weights(results)
    found = comparisons(copula, model._ranks.high, by_pairs=by_pairs, weights=weights)
    parts = [np.column_stack([np.exp(log_model[::step]), c[::step]]) for log_model, c in found]
    return pd.DataFrame(np.vstack(parts), columns=["model", "empirical"])


def plot_cdf(results: CopulaResults, ax: Axes | None, difference: bool) -> Axes:
    difference, table = flag("difference", difference), cdf_table(results)
    heights = table["empirical"] - difference * table["model"]
    ax = axes_or_new(ax)
    ax.axline((0, 0), slope=0 if difference else 1, color="C0", linewidth=1)
    ax.scatter(table["model"], heights, s=6, c="0.3", alpha=0.6, lw=0, rasterized=len(table) > 2500)
    ax.set(
        xlabel="fitted copula" + ", over all pairs of columns" * compares_pairs(results.model),
        ylabel="empirical less fitted copula" if difference else "empirical copula",
        title=results.model.endog_names,
    )
    return ax
