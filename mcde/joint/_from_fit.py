"""The margins of a fit, from the table that it was given."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from mcde._progress import counted
from mcde._types import Floats, Integers
from mcde._warnings import AccuracyWarning, BoundaryWarning, DependentRowsWarning, Finding
from mcde.estimation._fit import Fit
from mcde.estimation._long_run import automatic_root
from mcde.estimation._row_order import neighbours_are_alike, sorting_column
from mcde.families._copula import Copula
from mcde.joint._own_rows import own_rows
from mcde.joint._questions import read_column
from mcde.joint._replicates import Estimation
from mcde.joint._state import Observed, State
from mcde.joint._summary import quality_of
from mcde.joint._uncertainty import Uncertainty
from mcde.margins._margin import Estimate, Margin
from mcde.margins._specification import estimate_margin, is_fixed
from mcde.margins._tally import Tally

_TOLERATED_WIDENING = 1.3


def fitted_state(copula: Copula, fit: Fit, data: Any, margins: Any, tail_share: Any) -> State:
    names = fit.problem.sample.names
    if len(set(names)) < len(names):
        raise ValueError("Several columns have the same name. Rename them, and fit again.")
    wanted = _by_column(names, "margins", margins, "empirical")
    shares = _by_column(names, "tail_share", tail_share, None)
    if tail_share is not None and "pareto-tails" not in [str(each).lower() for each in wanted]:
        raise ValueError("tail_share applies to margins='pareto-tails' only. Leave it out.")
    if fit.problem.sample.margins == "uniform":
        _check_uniform(wanted)
        if data is not None:
            own_rows(fit.problem.sample, data)
        data = None  # which may be on either scale, so no plot can use it
    if data is None and not all(map(is_fixed, wanted)):
        raise ValueError("Margins are estimated from the table that was fitted. Pass it as data.")
    rows, weights, levels = np.empty((len(names), 0)), np.empty(0), [None] * len(names)
    if data is not None:
        (rows, levels), weights = own_rows(fit.problem.sample, data), _weights(fit)
    observed = Observed(rows[:, weights > 0], weights[weights > 0]) if weights.size else None

    tallies = [Tally.of(x, observed.weights) for x in observed.rows] if observed else []

    def estimate(j: int) -> Estimate:
        try:
            return estimate_margin(wanted[j], tallies[j] if tallies else None, levels[j], shares[j])
        except (TypeError, ValueError) as error:
            raise type(error)(f"Column {names[j]!r}: {error}") from None

    estimates = counted(estimate, range(len(names)))
    found = [each.margin for each in estimates]
    doubts: list[tuple[int | None, Finding]] = [
        (j, Finding(f"Column {names[j]!r}: {note}", AccuracyWarning))
        for j, each in enumerate(estimates)
        for note in each.notes
    ]
    doubts += _held_parameters(fit) + _unheeded_order(fit, found)
    source = Estimation(fit, estimates, rows, weights)
    uncertainty = Uncertainty(source, bool(fit.space.free.any()), doubts)
    return State(copula, names, found, uncertainty, [*map(quality_of, found, tallies)], observed)


def _by_column(names: tuple[str, ...], argument: str, given: Any, default: Any) -> list[Any]:
    if isinstance(given, Mapping | pd.Series):
        chosen = {read_column(names, key): value for key, value in given.items()}
        return [chosen.get(j, default) for j in range(len(names))]
    is_listed = isinstance(given, list | tuple) and not any(isinstance(x, Mapping) for x in given)
    if is_listed and len(given) != len(names):
        raise ValueError(f"{argument} lists {len(given)} entries for the columns {list(names)}.")
    return list(given) if is_listed else [given] * len(names)


def _check_uniform(wanted: list[Any]) -> None:
    if not all(map(is_fixed, wanted)):
        raise ValueError(
            "This fit took its data as uniform, so the margins are known and none can be "
            "estimated. Give each column its distribution, as in margins={'a': scipy.stats.norm(0, "
            "2), ...}; or fit the raw data with the default margins='ranks'."
        )


def _weights(fit: Fit) -> Floats:
    weights = fit.problem.sample.ranks.weights
    weights = np.ones(fit.problem.sample.size) if weights is None else weights
    return weights if fit.verdicts is None else weights * fit.verdicts.kept


def _held_parameters(fit: Fit) -> list[tuple[int | None, Finding]]:
    held = list(compress(fit.space.names, fit.space.free & ~fit.estimated))
    message = (
        f"The copula's {', '.join(held[:5])} has no standard error, as the notes of its fit "
        "explain. Intervals take it as known, so they may be too short. Try another family."
    )
    return [(None, Finding(message, BoundaryWarning))] * bool(held)


def _unheeded_order(fit: Fit, margins: list[Margin]) -> list[tuple[int | None, Finding]]:
    """Serial dependence widens a margin's intervals sooner than those that a fit checks."""
    if fit.dependence is not None or not any(margin.size for margin in margins):
        return []
    ranks = fit.problem.sample.ranks
    if not neighbours_are_alike(ranks) or sorting_column(ranks) is not None:
        return []
    ratios = {j: _widening(ranks.high[j] + ranks.low[j]) for j, m in enumerate(margins) if m.size}
    columns = [j for j, ratio in ratios.items() if ratio > _TOLERATED_WIDENING]
    names = ", ".join(repr(fit.problem.sample.names[j]) for j in columns[:4])
    message = (
        f"Neighbouring rows of {names}{' and others' * (len(columns) > 4)} are alike, so intervals "
        f"that rest on those margins should be up to {max(ratios.values()):.1f} times as wide. Fit "
        "with cov_type='HAC' for rows in order of time, or 'cluster' for groups. If the rows are "
        "only sorted, the intervals stand."
    )
    return [(j, Finding(message, DependentRowsWarning)) for j in columns]


def _widening(ranks: Integers) -> float:
    """The larger ratio of HAC to plain errors, of a column's level and of its spread."""
    place = ranks - ranks.mean()
    series = np.array([place, place**2 - np.mean(place**2)])
    series = series[series.any(axis=1)]
    return np.max(
        np.linalg.norm(automatic_root(series)[0], axis=1) / np.linalg.norm(series, axis=1)
    )
