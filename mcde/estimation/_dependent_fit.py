"""The last step of a fit: allow for rows that depend on each other, or look for signs of them."""

from dataclasses import replace

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import DependentRowsWarning, Finding, SmallSampleWarning
from mcde.estimation._covariance import covariance_of, influence
from mcde.estimation._criterion import scattered_rows
from mcde.estimation._dependence import Clusters, Dependence
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._long_run import automatic_root
from mcde.estimation._row_order import is_serial, neighbours_are_alike, sorting_column, turnovers

_TOLERATED_WIDENING = 1.25
_MOST_CHECKED = 120  # parameters; so many tell of the rest, and keep a bare fit fast
_FEW_CLUSTERS = 20
_FEW_TURNOVERS = 30


def allowing_for(fit: Fit, dependence: Dependence | None) -> Fit:
    """``fit`` with the covariance of such rows. None stands for rows taken to be independent."""
    if dependence is None:
        return fit.noting(_unheeded_order(fit))
    fit = with_dependence(fit, dependence)
    return fit.noting(doubts_of_dependence(fit))


def with_dependence(fit: Fit, dependence: Dependence | None) -> Fit:
    """The covariance alone, which a fit may take early so that its checks judge by it."""
    if dependence is None or fit.dependence is not None:
        return fit
    chosen = _with_errors(fit)
    covariance = covariance_of(_influence_of(fit, chosen), chosen, dependence)
    return replace(fit, given_covariance=covariance)


def doubts_of_dependence(fit: Fit) -> list[Finding]:
    """Why the dependence that ``fit`` allows for cannot be measured well."""
    if isinstance(fit.dependence, Clusters):
        return _few_clusters(fit, fit.dependence)
    if not neighbours_are_alike(fit.problem.sample.ranks):
        return []
    return _sorted(fit) or _endless_memory(fit)


def has_unheeded_order(fit: Fit) -> bool:
    """Whether it takes its rows to be independent, and has warned that they are not."""
    return fit.dependence is None and any(kind is DependentRowsWarning for _, kind in fit.findings)


def _with_errors(fit: Fit) -> Booleans:
    """A parameter that an earlier check left without a standard error gets none here either."""
    return fit.estimated if fit.ready_covariance is None else np.isfinite(fit.errors)


def _influence_of(fit: Fit, chosen: Booleans) -> Floats:
    if not chosen.any():
        return np.empty((0, fit.problem.nobs))
    return fit.influence()[chosen[fit.estimated]]


def _unheeded_order(fit: Fit) -> list[Finding]:
    ranks = fit.problem.sample.ranks
    if not neighbours_are_alike(ranks) or sorting_column(ranks) is not None:
        return []
    name, widening = _widening(fit)
    if not widening > _TOLERATED_WIDENING:
        return []
    message = (
        f"Neighbouring rows are alike, and allowing for that makes the interval of {name} about "
        f"{widening:.1f} times as wide. If the rows are in order of time or place, fit with "
        "cov_type='HAC'; if they come in groups, with cov_type='cluster' and "
        "cov_kwds={'groups': ...}. If they are independent, and only sorted by something that is "
        "not in the table, the interval stands."
    )
    return _endless_memory(fit) or [Finding(message, DependentRowsWarning)]


def _widening(fit: Fit) -> tuple[str, float]:
    """The largest ratio of HAC to rank errors; of many, one that a tenth of them reach.

    The ratio is noisy in a small table, so it counts only if the influence values bear it out.
    """
    chosen = _with_errors(fit)
    places = np.flatnonzero(chosen)
    if places.size <= _MOST_CHECKED:
        values = _influence_of(fit, chosen)
    else:
        # Only a loss by pairs lets some parameters be looked at without all the others.
        problem = fit.problem if fit.problem.by_pairs else fit.problem.under(Likelihood(True))
        places = np.unique(places[scattered_rows(places.size, _MOST_CHECKED)])
        moved = np.isin(np.arange(chosen.size), places)
        values = influence(problem.criterion, fit.space, fit.params, moved)
    if not places.size or np.isnan(values).any() or not is_serial(values):
        return "", np.nan
    ratios = np.linalg.norm(automatic_root(values)[0], axis=1) / np.linalg.norm(values, axis=1)
    telling = np.argsort(-ratios)[(places.size - 1) // 10]
    return fit.space.names[places[telling]], ratios[telling]


def _sorted(fit: Fit) -> list[Finding]:
    sample = fit.problem.sample
    column = sorting_column(sample.ranks)
    if column is None:
        return []
    message = (
        f"The table is sorted by column {sample.names[column]!r}, and cov_type='HAC' takes that "
        "order for time, so its errors mean little. Put the rows in order of time, or use the "
        "default cov_type if they are independent. If the column grows with time, fit its changes."
    )
    return [Finding(message, DependentRowsWarning)]


def _endless_memory(fit: Fit) -> list[Finding]:
    """It takes two such columns to make dependence out of nothing."""
    sample = fit.problem.sample
    counts = turnovers(sample.ranks)
    first, second = np.argsort(counts, kind="stable")[:2]
    if counts[second] >= min(_FEW_TURNOVERS, sample.size / 3):
        return []
    names = " and ".join(repr(sample.names[j]) for j in sorted((first, second)))
    message = (
        f"Columns {names} drift so slowly from row to row that the {sample.size:,} rows are worth "
        "only a few independent ones. Unrelated columns then look dependent, and even "
        "cov_type='HAC' gives intervals that are too short. For a time series, fit its differences "
        "or returns; for rows in groups, use cov_type='cluster'."
    )
    return [Finding(message, DependentRowsWarning)]


def _few_clusters(fit: Fit, clusters: Clusters) -> list[Finding]:
    sizes = np.bincount(clusters.codes, fit.weights).astype(float)
    worth = sizes.sum() ** 2 / (sizes @ sizes)
    if round(worth) >= _FEW_CLUSTERS:
        return []
    uneven = f", so uneven in size that they count as {worth:.0f}" * bool(worth < 0.8 * sizes.size)
    message = (
        f"There are only {sizes.size} clusters{uneven}. The standard errors are then rough, and "
        "the intervals can miss more often than they say. Use at "
        f"least {_FEW_CLUSTERS} clusters of like size for inference."
    )
    return [Finding(message, SmallSampleWarning)]
