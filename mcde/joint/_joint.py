"""The public joint distribution. It checks arguments and adds labels."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcde._arguments import flag, real_numbers, significance_level, whole_number
from mcde._types import Floats, Seed, TableLike
from mcde.families._copula import Copula
from mcde.families._law import strictly_inside
from mcde.joint import _design, _evaluation, _periods, _plots, _quantile, _risk, _summary
from mcde.joint import _questions as questions
from mcde.joint._answers import Answer, Answers, ReturnPeriod, Risk
from mcde.joint._quiet import quietly
from mcde.joint._saving import write_state
from mcde.joint._state import Observed, State, fixed_state
from mcde.margins._margin import Split
from mcde.saving._files import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary2 import Summary


class Joint:
    """A copula with a margin for each column: draws and answers on the scale of the data.

    `CopulaResults.joint` makes one from a fit, and its answers then have intervals. One that is
    made here is fixed, so they have no sampling error.

    Wherever a method takes ``given``, that maps columns to a value, or to a range ``(low, high)``:
    above ``low`` and at most ``high``, with None for an open end.

    Parameters
    ----------
    copula : Copula
    margins : dict or list
        A SciPy distribution with its parameters for each coordinate of the copula, in order. The
        keys of a dict name the columns, as text.

    Examples
    --------
    >>> import mcde, scipy.stats
    >>> margins = {"a": scipy.stats.norm(1, 2), "b": scipy.stats.expon()}
    >>> joint = mcde.Joint(mcde.Gumbel(2.0), margins)
    >>> print(f"{joint.probability(above={'a': 2}, below={'b': 1}):.4f}")
    0.0770
    """

    def __init__(self, copula: Copula, margins: Any) -> None:
        self._state = fixed_state(copula, margins)

    def __repr__(self) -> str:
        state = self._state
        shown = [f"{n}: {m.label}" for n, m in zip(state.names[:6], state.margins, strict=False)]
        shown += ["..."] * (len(state.names) > 6)
        return f"<Joint of {_summary.copula_label(state)} with {'; '.join(shown)}>"

    @property
    def copula(self) -> Copula:
        """The copula."""
        return self._state.copula

    @property
    def column_names(self) -> list[str]:
        """The names of the columns."""
        return list(self._state.names)

    @quietly("margins")
    def margin_params(self, alpha: float = 0.05) -> pd.DataFrame:
        """The margins' parameters by column and name, with intervals; NaN for a fixed one.

        Parameters
        ----------
        alpha : float
            The intervals have the level 1 - ``alpha``.
        """
        state = self._state
        return _summary.parameter_table(state.model, state.uncertainty, significance_level(alpha))

    @quietly("margins")
    def summary(self, *, alpha: float = 0.05) -> Summary:
        """Each margin, its distance from the data, its parameters, and any reason to doubt it.

        Parameters
        ----------
        alpha : float
            The intervals have the level 1 - ``alpha``.
        """
        return _summary.summary(self._state, significance_level(alpha))

    @quietly("drawing")
    def rvs(
        self, size: int, rng: Seed = None, *, given: Any = None, quasi: bool = False
    ) -> pd.DataFrame:
        """Draw rows on the scale of the data.

        Parameters
        ----------
        size : int
            The number of rows.
        rng : None, int or Generator
            The source of the draws.
        given : dict, optional
            Conditions: a value or a range ``(low, high)`` for some of the columns.
        quasi : bool
            Use scrambled Sobol points, as in `Copula.rvs`.
        """
        model, size = self._state.model, whole_number("size", size, least=0)
        ranges = questions.read_given(model, given)
        unit = model.unit_draws(size, ranges, np.random.default_rng(rng), flag("quasi", quasi))
        return model.frame(unit, ranges)

    def cdf(self, x: Any) -> Any:
        """The distribution function at ``x``: an array for a table, and a number for one row."""
        values, index = self._at(x, _evaluation.cdf)
        return values[0] if index is None else values

    def logpdf(self, x: Any) -> Any:
        """The log-density at ``x``, as in `cdf`. A repeated value counts by its probability."""
        values, index = self._at(x, _evaluation.log_density)
        return values[0] if index is None else values

    def to_unit(self, x: Any) -> Any:
        """Each margin's distribution function at ``x``, or the middle of its step there."""
        values, index = self._at(x, _evaluation.to_unit)
        table = pd.DataFrame(values.T, index, self.column_names)
        return table.iloc[0].rename(None) if index is None else table

    @quietly("evaluating")
    def from_unit(self, u: Any) -> Any:
        """Each margin's quantiles at ``u``: the inverse of `to_unit`."""
        model = self._state.model
        rows, index = questions.read_rows(model, u, has_levels=False)
        if np.any((rows < 0) | (rows > 1)):
            raise ValueError("u must lie between 0 and 1. to_unit takes values of the data.")
        questions.warn_if_unresolved(model, rows)
        table = model.frame(Split(strictly_inside(rows), 1 - rows), {})
        return table.iloc[0].rename(None) if index is None else table.set_axis(index)

    @quietly("probability")
    def probability(self, above: Any = None, below: Any = None, given: Any = None) -> Answer:
        """The chance that some columns exceed their values, and others do not.

        Parameters
        ----------
        above, below : dict, optional
            Values by column. Every column in ``above`` is greater than its value, and every one
            in ``below`` is at most its value. A column may be in both, and in ``given`` too.
        given : dict, optional
            Conditions: a value or a range ``(low, high)`` for some of the columns.
        """
        model = self._state.model
        event = questions.read_event(model, above, below)
        ranges = questions.read_given(model, given)
        numbers = _periods.probability(model, self._state.uncertainty, event, ranges)
        asked = questions.describe(model, event) + questions.describe_given(model, ranges)
        return Answer(f"P({asked})", numbers)

    @quietly("quantile")
    def quantile(self, column: Any, q: float, given: Any = None) -> Answer:
        """The value that ``column`` does not exceed with the probability ``q``.

        ``given`` holds conditions, as in `probability`.
        """
        model, q = self._state.model, questions.read_share("q", q)
        j, ranges = questions.read_column(model.names, column), questions.read_given(model, given)
        numbers = _quantile.quantile(model, self._state.uncertainty, j, q, ranges)
        asked = f"Quantile {q:.15g} of {model.names[j]}{questions.describe_given(model, ranges)}"
        return Answer(asked, numbers, levels=model.margins[j].levels)

    @quietly("return period")
    def return_period(self, event: Any, kind: str = "and", rate: float = 1) -> ReturnPeriod:
        """The mean time between rows that are more extreme than ``event``.

        Parameters
        ----------
        event : dict
            A threshold for each of some columns.
        kind : {"and", "or", "kendall"}
            A row counts if it exceeds all thresholds; if it exceeds any; or if the distribution
            function is larger at the row than at the event.
        rate : float
            The number of rows in a year, or in whatever unit the period should have.
        """
        model, hazard = self._state.model, _periods.Hazard.of(kind, rate)
        above = questions.read_event(model, event, None, "event")
        numbers = _periods.return_period(model, self._state.uncertainty, above, hazard)
        columns, period = [model.names[j] for j in above], float(numbers.values[0])
        return ReturnPeriod(
            f"{hazard.label} return period of {questions.describe(model, above)}",
            numbers,
            lambda: self.design_event(period, kind, rate, columns=columns),
        )

    @quietly("design event")
    def design_event(
        self, period: float, kind: str = "and", rate: float = 1, *, columns: Any = None
    ) -> Answers:
        """The most likely of the events of two ``columns`` that have this `return_period`.

        ``period`` is in the unit of ``rate``, and ``kind`` is "and", "or" or "kendall".
        """
        model, hazard = self._state.model, _periods.Hazard.of(kind, rate)
        pair, chance = questions.read_pair(model.names, columns), hazard.chance_of(period)
        numbers = _design.design_event(model, self._state.uncertainty, pair, chance, hazard)
        asked = f"Most likely event of {hazard.label} return period {period:g}"
        return Answers(asked, [model.names[j] for j in pair], numbers)

    @quietly("risk")
    def risk(
        self,
        loss: Callable[[pd.DataFrame], Any],
        level: float = 0.99,
        *,
        given: Any = None,
        size: int | None = None,
        rng: Seed = None,
    ) -> Risk:
        """The value at risk, expected shortfall and mean of a loss, from quasi-random draws.

        Parameters
        ----------
        loss : callable
            From a DataFrame of draws to one number a row, larger where that is worse. Intervals
            call it again, so it must not change meanwhile.
        level : float
            The probability that the loss stays below the value at risk.
        given : dict, optional
            Conditions: a value or a range ``(low, high)`` for some of the columns.
        size : int, optional
            The number of draws. By default at least 65,536, and about 1,000 beyond the level.
        rng : None, int or Generator
        """
        if not callable(loss):
            raise TypeError(f"loss must be a function, as lambda x: x.sum(axis=1); got {loss!r}.")
        model, level = self._state.model, questions.read_share("level", level)
        ranges, generator = questions.read_given(model, given), np.random.default_rng(rng)
        size = None if size is None else whole_number("size", size, least=1)
        numbers = _risk.risk(model, self._state.uncertainty, loss, level, ranges, size, generator)
        asked = f"Loss at level {level:.15g}{questions.describe_given(model, ranges)}"
        return Risk(asked, _risk.MEASURES, numbers)

    @quietly("plotting")
    def plot_margins(
        self,
        ax: Any = None,
        *,
        columns: Any = None,
        data: TableLike | None = None,
        alpha: float = 0.05,
    ) -> Any:
        """Draw a QQ plot for each column, with a band for the margin's quantiles.

        Parameters
        ----------
        ax : sequence of Axes, optional
            One for each column. They are made if not given, and returned.
        columns : sequence of str, optional
            By default, all.
        data : table, optional
            Rows to draw in place of the fit's own, which a loaded or fixed joint lacks.
        alpha : float
            The band has the level 1 - ``alpha``.
        """
        names = self._state.names
        chosen = names if columns is None else np.ravel(np.array(columns, dtype=object))
        places = [questions.read_column(names, column) for column in chosen]
        alpha = significance_level(alpha)
        return _plots.plot_margins(self._state, self._observed(data), ax, places, alpha)

    @quietly("plotting")
    def plot_simulated(
        self,
        ax: Axes | None = None,
        *,
        columns: Any = None,
        data: TableLike | None = None,
        rng: Seed = 0,
    ) -> Axes:
        """Draw the rows of two columns over simulated ones.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. It is made if not given, and returned.
        columns : sequence of str, optional
            The two columns to show.
        data : table, optional
            Rows to draw in place of the fit's own, which a loaded or fixed joint lacks.
        rng : None, int or Generator
            The source of the simulated rows.
        """
        pair, generator = (
            questions.read_pair(self._state.names, columns),
            np.random.default_rng(rng),
        )
        return _plots.plot_simulated(self._state, self._observed(data), ax, pair, generator)

    @quietly("plotting")
    def plot_return_periods(
        self,
        ax: Axes | None = None,
        *,
        periods: Any = (10, 100),
        kind: str = "and",
        rate: float = 1,
        columns: Any = None,
        data: TableLike | None = None,
        alpha: float = 0.05,
    ) -> Axes:
        """Draw over the rows the curve of each return period, its band and its design event.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. It is made if not given, and returned.
        periods : sequence of float
            The return periods.
        kind, rate
            As for `return_period`.
        columns : sequence of str, optional
            The two columns to show.
        data : table, optional
            Rows to draw in place of the fit's own, which a loaded or fixed joint lacks.
        alpha : float
            The bands have the level 1 - ``alpha``.
        """
        state, hazard = self._state, _periods.Hazard.of(kind, rate)
        pair, chosen = questions.read_pair(state.names, columns), real_numbers("periods", periods)
        if not chosen:
            raise ValueError("periods is empty. Give some, as in periods=[10, 100].")
        observed = state.observed if data is None else self._observed(data)
        alpha = significance_level(alpha)
        return _plots.plot_return_periods(state, observed, ax, pair, chosen, hazard, alpha)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a JSON file at ``path``, from which `mcde.load` gives the same answers.

        An empirical margin, with or without Pareto tails, holds the values of its column, which a
        saved fit does not. A SciPy margin holds none.
        """
        write_atomically(path, self.to_json())

    def to_json(self) -> str:
        """The text that `save` writes, for `mcde.from_json` to read."""
        return write_state(self._state)

    @quietly("evaluating")
    def _at(self, x: Any, kernel: Callable[..., Floats]) -> tuple[Floats, pd.Index | None]:
        model = self._state.model
        rows, index = questions.read_rows(model, x)
        for j, values in enumerate(rows):
            questions.warn_if_unseen(model, j, values)
        return kernel(model, rows), index

    def _observed(self, data: Any) -> Observed:
        if data is not None:
            rows = questions.read_rows(self._state.model, data)[0]
            return Observed(rows, np.ones(rows.shape[1]))
        if self._state.observed is None:
            raise ValueError("This joint is fixed or was loaded, so it has no rows. Pass data=.")
        return self._state.observed


def joint_of(state: State) -> Joint:
    joint = object.__new__(Joint)
    vars(joint)["_state"] = state
    return joint


def state_of(joint: Joint) -> State:
    return vars(joint)["_state"]
