"""The loss along one parameter, and the estimate along the power."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcde._arguments import choice, real_numbers
from mcde._progress import counted
from mcde._types import Floats
from mcde._warnings import ConvergenceWarning, warn
from mcde.divergences._registry import DIVERGENCES, find_divergence
from mcde.estimation._dependent_fit import with_dependence
from mcde.estimation._fit import Fit
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Problem
from mcde.estimation._solver import refine
from mcde.estimation._space import read_params
from mcde.plots._axes import axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis


_POWERS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_PROFILE_POINTS, _PROFILE_ERRORS = 31, 5


def loss_table(fit: Fit, param: Any = None, values: Any = None) -> pd.DataFrame:
    """The column ``loss`` by the value of ``param``, with the other parameters at their best."""
    place = _read_param(fit.problem, param)
    name = fit.space.names[place]
    grid = _around_estimate(fit, place) if values is None else _read_grid("values", values)
    losses = counted(partial(_lowest_loss, fit, name), grid)
    return pd.DataFrame({"loss": losses}, pd.Index(grid, name=name))


def plot_loss(fit: Fit, ax: Axes | None, param: Any, values: Any) -> Axes:
    table = loss_table(fit, param, values)
    name, ax = table.index.name, axes_or_new(ax)
    place = fit.space.names.index(name)
    ax.plot(table["loss"] - fit.solution.value, color="C0")
    ax.plot(fit.params[place], 0, "o", color="C3", label="estimate")
    if fit.space.is_shape[place]:
        ax.set_xscale("log")
        _plain_ticks(ax.xaxis)
    low, high = fit.intervals(0.05)[place]
    if low < high:
        limits = ax.get_xlim()
        ax.axvspan(low, min(high, limits[1]), color="C0", alpha=0.15, lw=0, label="95% interval")
        ax.set_xlim(limits)
    ax.set(xlabel=name, ylabel="loss above that of the estimate", title=fit.problem.label)
    ax.legend()
    return ax


def power_table(fit: Fit, param: Any = None, powers: Any = None) -> pd.DataFrame:
    """Columns ``estimate``, ``ci_low`` and ``ci_high`` by power; NaN where a fit failed."""
    place = _read_param(fit.problem, param)
    grid = _read_grid("powers", _POWERS if powers is None else powers)
    table = pd.DataFrame(np.nan, pd.Index(grid, name="power"), ["estimate", "ci_low", "ci_high"])

    def fill(power: float) -> None:
        problem = _with_power(fit.problem, power)
        try:
            other = with_dependence(Fit.of(problem), fit.dependence)
        except ValueError:  # the loss is infinite at this power
            return
        if other.solution.converged:
            table.loc[power] = [other.params[place], *other.intervals(0.05)[place]]

    counted(fill, grid)
    failed = ", ".join(f"{power:g}" for power in grid[table["estimate"].isna()])
    if failed:
        message = f"The fit failed at power {failed}, which leaves a gap. Use powers from 0 to 0.9."
        warn(message, ConvergenceWarning)
    return table


def plot_power(fit: Fit, ax: Axes | None, param: Any, powers: Any) -> Axes:
    problem, table = fit.problem, power_table(fit, param, powers)
    place, ax = _read_param(problem, param), axes_or_new(ax)
    ax.plot(table["estimate"], "o-", color="C0", markersize=4, label="MCDE")
    # The interval of a shape can be unbounded.
    low, high = table["ci_low"], table["ci_high"].clip(upper=problem.space.most.max())
    ax.fill_between(table.index, low, high, color="C0", alpha=0.15, lw=0, label="95% interval")
    ax.axhline(fit.params[place], color="C3", linestyle="--", label=problem.method_label)
    if fit.space.is_shape[place]:
        ax.set_yscale("log")
        _plain_ticks(ax.yaxis)
    ax.set(
        xlabel=f"power of the {_kind(problem)} divergence",
        ylabel=fit.space.names[place],
        title=problem.family_label,
    )
    ax.legend()
    return ax


def _plain_ticks(axis: Axis) -> None:
    from matplotlib.ticker import LogFormatter

    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 1)))


def _read_param(problem: Problem, param: Any) -> int:
    free = [name for name in problem.space.names if name not in problem.space.fixed]
    if not free:
        raise ValueError("Every parameter is fixed, so there is no estimate to plot. Free one.")
    return problem.space.names.index(free[0] if param is None else choice("param", param, free))


def _read_grid(name: str, given: Any) -> Floats:
    values = real_numbers(name, given)
    if len(set(values)) < 2:
        raise ValueError(f"{name} must hold at least two different numbers; got {given!r}.")
    return np.unique(values)


def _around_estimate(fit: Fit, place: int) -> Floats:
    space, params = fit.space, fit.params
    with np.errstate(all="ignore"):
        centre, errors = space.coordinates(params), fit.errors / space.slopes(params)
        reach = np.fmin(_PROFILE_ERRORS * errors, 1.0)
        ends = np.maximum(centre - reach, space.lower), np.minimum(centre + reach, space.upper)
        line = [space.params(each)[place] for each in np.linspace(*ends, _PROFILE_POINTS)]
    return np.unique([*line, params[place]])


def _lowest_loss(fit: Fit, name: str, value: float) -> float:
    family, criterion = fit.problem.family, fit.problem.criterion
    space = fit.problem.holding(read_params(family, {name: value}, "values")).space
    start = family.with_params(np.where(space.free, fit.params, space.base)).made_proper(space.free)
    if not start.is_proper():
        return np.nan
    if not space.free.any():
        with np.errstate(all="ignore"):
            return criterion.value(start)
    solution = refine(criterion, space, start.params)
    return solution.value if solution.converged else np.nan


def _kind(problem: Problem) -> str:
    divergence = getattr(problem.estimator, "divergence", None)
    return next((kind.name for kind in DIVERGENCES if isinstance(divergence, kind)), "beta")


def _with_power(problem: Problem, power: float) -> Problem:
    problem.sample.require_rows()
    estimator, divergence = problem.estimator, find_divergence(_kind(problem), power)
    if isinstance(estimator, MinimumDivergence):
        estimator = replace(estimator, divergence=divergence)
    else:
        pairwise = estimator.pairwise or problem.family.has_costly_cdf
        estimator = MinimumDivergence(divergence=divergence, pairwise=pairwise)
    estimator.check_work(problem.space, problem.nobs)
    return problem.under(estimator)
