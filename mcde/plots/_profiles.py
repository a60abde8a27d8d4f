"""The loss along one parameter, and the estimate along the power."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcde._arguments import choice, real_numbers
from mcde._types import Floats
from mcde._warnings import ConvergenceWarning, warn
from mcde.divergences._registry import DIVERGENCES
from mcde.estimation._limits import has_costly_cdf
from mcde.estimation._mcde import MCDE
from mcde.estimation._solver import refine
from mcde.estimation._space import Space, read_params
from mcde.plots._axes import axes_or_new
from mcde.results._results import CopulaResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

    from mcde.estimation._model import CopulaModel

_POWERS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_PROFILE_POINTS, _PROFILE_ERRORS = 31, 5


def loss_table(results: CopulaResults, param: Any = None, values: Any = None) -> pd.DataFrame:
    """The column ``loss`` by the value of ``param``, with the other parameters at their best."""
    place = _read_param(results.model, param)
    name = results.model.exog_names[place]
    grid = _around_estimate(results, place) if values is None else _read_grid("values", values)
    losses = [_lowest_loss(results, name, value) for value in grid]
    return pd.DataFrame({"loss": losses}, pd.Index(grid, name=name))


def plot_loss(results: CopulaResults, ax: Axes | None, param: Any, values: Any) -> Axes:
    table = loss_table(results, param, values)
    name, ax = table.index.name, axes_or_new(ax)
    ax.plot(table["loss"] - results.loss, color="C0")
    ax.plot(results.params[name], 0, "o", color="C3", label="estimate")
    if name == "df":
        ax.set_xscale("log")
        _plain_ticks(ax.xaxis)
    low, high = results.conf_int().loc[name]
    if low < high:
        limits = ax.get_xlim()
        ax.axvspan(low, min(high, limits[1]), color="C0", alpha=0.15, lw=0, label="95% interval")
        ax.set_xlim(limits)
    ax.set(xlabel=name, ylabel="loss above that of the estimate", title=results.model.endog_names)
    ax.legend()
    return ax


def power_table(results: CopulaResults, param: Any = None, powers: Any = None) -> pd.DataFrame:
    """Columns ``estimate``, ``ci_low`` and ``ci_high`` by power; NaN where a fit failed."""
    place = _read_param(results.model, param)
    grid = _read_grid("powers", _POWERS if powers is None else powers)
    table = pd.DataFrame(np.nan, pd.Index(grid, name="power"), ["estimate", "ci_low", "ci_high"])
    for power in grid:
        model = _with_power(results.model, power)
        try:
            fit = CopulaResults(model, model._solve())
        except ValueError:  # the loss is infinite at this power
            continue
        if fit.converged:
            table.loc[power] = [fit.params.iloc[place], *fit.conf_int().iloc[place]]
    failed = ", ".join(f"{power:g}" for power in grid[table["estimate"].isna()])
    if failed:
        message = f"The fit failed at power {failed}, which leaves a gap. Use powers from 0 to 0.9."
        warn(message, ConvergenceWarning)
    return table


def plot_power(results: CopulaResults, ax: Axes | None, param: Any, powers: Any) -> Axes:
    model, table = results.model, power_table(results, param, powers)
    name, ax = model.exog_names[_read_param(model, param)], axes_or_new(ax)
    ax.plot(table["estimate"], "o-", color="C0", markersize=4, label="MCDE")
    # The interval of df can be unbounded.
    low, high = table["ci_low"], table["ci_high"].clip(upper=model._space._most.max())
    ax.fill_between(table.index, low, high, color="C0", alpha=0.15, lw=0, label="95% interval")
    ax.axhline(results.params[name], color="C3", linestyle="--", label=model._method_label)
    if name == "df":
        ax.set_yscale("log")
        _plain_ticks(ax.yaxis)
    ax.set(xlabel=f"power of the {_kind(model)} divergence", ylabel=name, title=model._family_label)
    ax.legend()
    return ax


def _plain_ticks(axis: Axis) -> None:
    from matplotlib.ticker import LogFormatter

    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 1)))


def _read_param(model: CopulaModel, param: Any) -> int:
    free = [name for name in model.exog_names if name not in model.fixed]
    if not free:
        raise ValueError("Every parameter is fixed, so there is no estimate to plot. Free one.")
    return model.exog_names.index(free[0] if param is None else choice("param", param, free))


def _read_grid(name: str, given: Any) -> Floats:
    values = real_numbers(name, given)
    if len(set(values)) < 2:
        raise ValueError(f"{name} must hold at least two different numbers; got {given!r}.")
    return np.unique(values)


def _around_estimate(results: CopulaResults, place: int) -> Floats:
    space, params = results.model._space, results._solution.params
    with np.errstate(all="ignore"):
        centre, errors = space.coordinates(params), results.bse.to_numpy() / space.slopes(params)
        reach = np.fmin(_PROFILE_ERRORS * errors, 1.0)
        ends = np.maximum(centre - reach, space.lower), np.minimum(centre + reach, space.upper)
        line = [space.params(each)[place] for each in np.linspace(*ends, _PROFILE_POINTS)]
    return np.unique([*line, params[place]])


def _lowest_loss(results: CopulaResults, name: str, value: float) -> float:
    model = results.model
    template = model._space.template
    space = Space(template, model.fixed | read_params(template, {name: value}, "values"))
    start = template._with(np.where(space.free, results._solution.params, space.base))
    start = start._made_proper(space.free)
    if not start._is_proper():
        return np.nan
    if not space.free.any():
        return model.loss(start.params)
    solution = refine(model._criterion, space, start.params)
    return solution.value if solution.converged else np.nan


def _kind(model: CopulaModel) -> str:
    divergence = getattr(model, "_divergence", None)
    return next((kind.name for kind in DIVERGENCES if isinstance(divergence, kind)), "beta")


def _with_power(model: CopulaModel, power: float) -> MCDE:
    options: dict[str, Any] = model._options | {"divergence": _kind(model), "power": power}
    if not isinstance(model, MCDE):
        options["pairwise"] = model.pairwise or has_costly_cdf(model._space.template)
    other = MCDE(model._sample, **options)
    other._check_work(model._sample.ranks.size)
    return other
