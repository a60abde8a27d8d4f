"""The choice of the power of a divergence by k-fold cross-validation."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mcde._arguments import real_numbers
from mcde._progress import watched
from mcde._repetitions import each
from mcde._types import Booleans, Floats, Integers, Seed, TableLike
from mcde._warnings import ConvergenceWarning, announce, warn
from mcde.api._mcde import MCDE
from mcde.api._model import problem_of
from mcde.api._public import results_of
from mcde.api._results import CopulaResults
from mcde.divergences._beta import Beta
from mcde.divergences._registry import DIVERGENCES, find_divergence
from mcde.estimation._divergence_fit import fit_divergence
from mcde.estimation._fit import Fit
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Problem
from mcde.estimation._solver import DEFAULT_MAXITER
from mcde.families.archimedean.own._family import ArchimedeanFamily
from mcde.plots._power_selection import plot_power_selection
from mcde.selection._folds import assign_folds, split

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ANCHOR_POWER = 0.1
_GRID = (0.01, 0.1, 0.25, 0.5, 0.75)


class PowerSelection:
    """The outcome of `select_power`.

    Attributes
    ----------
    power : float
        The power with the lowest score.
    results : CopulaResults
        The fit to all rows at that power. Its standard errors take the power as given.
    scores : DataFrame
        One row a power. ``score`` is the mean held-out divergence and ``std_err`` its standard
        error over the folds. ``excess`` is the score less that of the chosen power, and
        ``excess_std_err`` the standard error of that paired difference, which is the one to
        compare powers by. ``n_failed`` counts the folds whose fit failed; a power with any has
        no score.
    fold_scores : DataFrame
        The held-out divergences, one row a power and one column a fold.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> chosen = mcde.select_power(data, "gumbel", powers=[0.1, 1], rng=0)
    >>> chosen.scores.index.tolist(), float(chosen.scores.loc[chosen.power, "excess"])
    ([0.1, 1.0], 0.0)
    """

    def __init__(self, fold_scores: pd.DataFrame, results: CopulaResults, power: float) -> None:
        self.power, self.results, self.fold_scores = power, results, fold_scores
        excess = fold_scores - fold_scores.loc[power]
        self.scores = pd.DataFrame(
            {
                "score": fold_scores.mean(axis=1, skipna=False),
                "std_err": fold_scores.sem(axis=1, skipna=False),
                "excess": excess.mean(axis=1, skipna=False),
                "excess_std_err": excess.sem(axis=1, skipna=False),
                "n_failed": fold_scores.isna().sum(axis=1),
            }
        )

    def __repr__(self) -> str:
        return (
            f"{self.results.model.endog_names}, chosen by {self.fold_scores.shape[1]}-fold "
            f"cross-validation\n{self.scores.to_string(float_format='{:.4g}'.format)}"
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each power's excess score with one standard error on ``ax``, and return it."""
        return plot_power_selection(self.scores, self.power, self.results.model.endog_names, ax)


@watched("folds")
def select_power(
    data: TableLike,
    family: str | ArchimedeanFamily,
    divergence: str = "beta",
    *,
    powers: ArrayLike | None = None,
    folds: int = 5,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool = True,
    **options: Any,
) -> PowerSelection:
    """Choose the power of the divergence by cross-validation, and refit with it.

    Each power is fitted with one fold held out, and scored by the beta divergence of power 0.1
    from the empirical copula of that fold. Both parts are ranked again by themselves.

    Parameters
    ----------
    data, family
        As for `MCDE`.
    divergence : {"beta", "alpha", "gamma"}
    powers : sequence of float, optional
        The candidates. By default 0.01, 0.1, 0.25, 0.5, 0.75 and 1 (0.9 for alpha).
    folds : int
    rng : None, int or numpy.random.Generator
        The source of the random split.
    n_jobs : int, optional
        The number of processes that share the folds; -1 for every core.
    progress : bool
        Show a progress bar if the work takes more than two seconds.
    **options
        The other options of `MCDE`. ``rotation``, ``pairwise``, ``leave_one_out`` and
        ``quadrants`` apply to the held-out score as well as to the fits.

    Returns
    -------
    PowerSelection

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Clayton(2.0).rvs(300, rng=0)
    >>> chosen = mcde.select_power(data, "clayton", powers=[0.1, 0.5, 1], rng=0)
    >>> chosen.results.model.power == chosen.power
    True
    """
    name = _read_divergence(divergence)
    if "power" in options:
        raise TypeError("select_power chooses the power. Give the candidates as powers=[...].")
    highest = 0.9 if name == "alpha" else 1.0  # its estimating function is bounded below 1 only
    grid = _read_powers((*_GRID, highest) if powers is None else powers)
    model = MCDE(data, family, name, **options)
    problem, rest = problem_of(model), (model.leave_one_out, model.pairwise, model.quadrants)
    labels = assign_folds(problem.sample, folds, rng)
    candidates = [MinimumDivergence.of(name, power, *rest) for power in grid]
    task = partial(_score_fold, problem, candidates, labels)
    count = int(labels.max()) + 1
    scores = np.transpose(each(task, range(count), n_jobs=n_jobs, progress=progress, label="Folds"))
    best = _best(grid, scores.mean(axis=1))
    table = pd.DataFrame(scores, pd.Index(grid, name="power"), pd.RangeIndex(count, name="fold"))
    fit = fit_divergence(problem.under(candidates[best]), DEFAULT_MAXITER)
    announce(fit.findings)
    return PowerSelection(table, results_of(fit), float(grid[best]))


class _Anchor(Beta):
    """The beta loss with the constant that makes it a divergence: 0 where C = c."""

    def loss(self, log_model: Floats, empirical: Floats) -> float:
        return float(np.mean(self.terms(log_model, empirical)))

    def terms(self, log_model: Floats, empirical: Floats) -> Floats:
        power, model = self.power, np.exp(log_model)
        cross = (empirical**power - np.exp(power * log_model)) * empirical / power
        return cross + (model ** (power + 1) - empirical ** (power + 1)) / (power + 1)


def _read_divergence(divergence: Any) -> str:
    names = [kind.name for kind in DIVERGENCES]
    if find_divergence(divergence).name not in names:
        raise ValueError(
            f"divergence={divergence!r} has no power to choose. Use one of "
            f"{', '.join(map(repr, names))}, or fit it with MCDE."
        )
    return str(divergence).lower()


def _read_powers(powers: Any) -> Floats:
    values = real_numbers("powers", powers)
    if not values:
        raise ValueError("powers is empty. Give the candidates, as in powers=[0.1, 0.5, 1].")
    return np.unique(values)


def _score_fold(
    problem: Problem, candidates: list[MinimumDivergence], labels: Integers, fold: int
) -> Floats:
    """The held-out score of each candidate; NaN where its fit fails."""
    training, held_out = map(problem.on, split(problem.sample, labels == fold))
    anchor = replace(candidates[0], divergence=_Anchor(_ANCHOR_POWER))
    if anchor.leave_one_out and anchor.obstacle_to_leaving_out(held_out.margins):
        raise ValueError(
            f"A fold of {held_out.nobs} rows is too small for leave_one_out=True: nearly every row "
            "is the smallest of some column. Use fewer folds."
        )
    judge, scores = held_out.under(anchor), np.full(len(candidates), np.nan)
    for place, candidate in enumerate(candidates):
        training = training.under(candidate)  # each hands its counts to the next
        fit = Fit.of(training)
        if fit.solution.converged:
            with np.errstate(all="ignore"):
                scores[place] = judge.criterion.value(fit.plain)
    return scores


def _best(grid: Floats, scores: Floats) -> int:
    """The place of the lowest score; among equals, as at a bound, of the power nearest 0.1."""
    failed: Booleans = np.isnan(scores)
    if failed.any():
        listed = ", ".join(f"{power:g}" for power in grid[failed])
        message = f"The fit did not converge in every fold at power {listed}"
        remedy = "Use powers between 0 and 1, more rows, or fewer parameters."
        if failed.all():
            raise ValueError(f"{message}, so none can be chosen. {remedy}")
        warn(f"{message}, which the choice leaves out. {remedy}", ConvergenceWarning)
    return int(np.lexsort([np.abs(grid - _ANCHOR_POWER), scores])[0])
