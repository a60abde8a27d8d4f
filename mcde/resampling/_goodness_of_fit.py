"""The parametric bootstrap of a divergence between the empirical and the fitted copula."""

from __future__ import annotations

from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcde._arguments import whole_number
from mcde._repetitions import repeat
from mcde._types import Floats, Integers, Seed
from mcde._warnings import ConvergenceWarning, warn
from mcde.divergences._divergence import Divergence
from mcde.divergences._registry import find_divergence
from mcde.empirical._dominance import check_counting_work, count_below
from mcde.empirical._ranks import Ranks
from mcde.estimation._diagnosis import Finding
from mcde.estimation._divergence_criterion import maximum_rank_points
from mcde.estimation._limits import has_costly_cdf
from mcde.estimation._solver import Solution
from mcde.families._copula import Copula
from mcde.families._family import Family
from mcde.families._points import Points
from mcde.resampling._replicates import Replicate, Tally, refit
from mcde.resampling._summary import short_summary

if TYPE_CHECKING:
    from statsmodels.iolib.summary2 import Summary

    from mcde.estimation._model import CopulaModel
    from mcde.results._results import CopulaResults


class GoodnessOfFit:
    """A test that the data's copula is in the family, from ``CopulaResults.goodness_of_fit``.

    Attributes
    ----------
    results : CopulaResults
        The fit that was tested.
    statistic : float
        Twice the divergence between the empirical and the fitted copula, summed over the rows.
        For the beta divergence of power 1, that is the Cramér-von Mises statistic.
    """

    def __init__(
        self, results: CopulaResults, divergence: Divergence, statistic: float, tally: Tally
    ) -> None:
        self.results, self.statistic = results, statistic
        self._divergence, self._tally = divergence, tally

    def __repr__(self) -> str:
        return (
            f"<GoodnessOfFit of {self.results.model.endog_names}: "
            f"statistic={self.statistic:.4g}, pvalue={self.pvalue:.4g}>"
        )

    @property
    def pvalue(self) -> float:
        """The share of the replicates and the data together that reach `statistic`."""
        # Discrete data can repeat the statistic exactly, which rounding must not hide.
        reached = int(np.sum(self.replicates >= self.statistic * (1 - 1e-9)))
        return (reached + 1) / (self.replicates.size + 1)

    @property
    def replicates(self) -> Floats:
        """The statistic of each replicate that did not fail."""
        return self._tally.values[:, 0].copy()

    @property
    def n_boot(self) -> int:
        """The number of replicates, failed ones included."""
        return self._tally.attempts

    @property
    def n_failed(self) -> int:
        """The number of replicates that gave no estimate and are left out."""
        return len(self._tally.failures)

    @property
    def n_at_bound(self) -> int:
        """The number of replicates with an estimate at a bound. They are kept."""
        return int(self._tally.at_bound.any(axis=1).sum())

    @property
    def pairwise(self) -> bool:
        """Whether the statistic is a sum over the bivariate margins."""
        return _by_pairs(self.results.model)

    def summary(self) -> Summary:
        """A ``statsmodels.iolib.summary2.Summary`` of the test."""
        facts = {
            "Model": self.results.model.endog_names,
            "Replicates": self.n_boot,
            "Failed": self.n_failed,
            "At a bound": self.n_at_bound,
        }
        table = pd.DataFrame(
            {"statistic": self.statistic, "p-value": self.pvalue},
            index=["pairwise " * self.pairwise + self._divergence.label],
        )
        notes = ["A small p-value is evidence against the family."]
        notes += [f"Warning: {finding.message}" for finding in self._findings()]
        return short_summary("Goodness of Fit", facts, table, notes)

    def _findings(self) -> list[Finding]:
        findings = self._tally.findings()
        if not self.results.converged:
            message = (
                "The fit did not converge, so the test may reject the estimate and not the "
                "family. Follow the fit's own warning first."
            )
            findings.append(Finding(message, ConvergenceWarning))
        return findings


def goodness_of_fit(
    results: CopulaResults,
    n_boot: int,
    *,
    divergence: Any,
    power: float | None,
    rng: Seed,
    n_jobs: int | None,
    progress: bool,
) -> GoodnessOfFit:
    model, measure = results.model, find_divergence(divergence, power)
    n_boot = whole_number("n_boot", n_boot, least=2)
    pattern = Ranks(*(np.sort(ranks) for ranks in model._sample.ranks))
    if not _by_pairs(model):
        check_counting_work(model.nobs, model.nobs, model.dim, "Fit with pairwise=True.")
    statistic = _statistic(model, results._solution, measure)
    if not np.isfinite(statistic):
        raise ValueError(
            f"The divergence ({measure.label}) between the data and the fit is not finite. Use "
            "the default divergence and power."
        )
    task = partial(_replicate, model, results.copula, pattern, measure)
    outcomes = repeat(task, n_boot, rng, n_jobs=n_jobs, progress=progress, label="goodness of fit")
    test = GoodnessOfFit(results, measure, statistic, Tally.of(outcomes))
    for finding in test._findings():
        warn(*finding)
    return test


def with_ties_of(pattern: Ranks, draws: Floats) -> Ranks:
    """The ranks of (n, dim) ``draws``, tied at the places where the sorted ``pattern`` is."""
    high, low = np.empty_like(pattern.high), np.empty_like(pattern.low)
    for j, column in enumerate(draws.T):
        order = np.argsort(column)
        high[j][order], low[j][order] = pattern.high[j], pattern.low[j]
    return Ranks(high, low)


def _replicate(
    model: CopulaModel,
    copula: Copula,
    pattern: Ranks,
    divergence: Divergence,
    rng: np.random.Generator,
) -> Replicate | str:
    fitted = refit(model, with_ties_of(pattern, copula.rvs(pattern.size, rng)))
    if isinstance(fitted, str):
        return fitted
    other, solution = fitted
    statistic = _statistic(other, solution, divergence)
    if np.isnan(statistic):
        return "The statistic is not a number."
    return Replicate(np.array([statistic]), solution.at_bound)


def _by_pairs(model: CopulaModel) -> bool:
    return model._by_pairs or has_costly_cdf(model._space.template)


def _statistic(model: CopulaModel, solution: Solution, divergence: Divergence) -> float:
    """Maximum ranks serve for every estimator, because only at them does C = c hold under ties."""
    copula, ranks = model._space.template._with(solution.params), model._ranks
    points = maximum_rank_points(ranks, leave_one_out=False)
    if not _by_pairs(model):
        return _distance(copula, points, ranks.high, divergence)
    margins, pairs = copula._bivariate_margins(), map(list, combinations(range(model.dim), 2))
    return sum(
        _distance(margins.pair(i), points.margin(pair), ranks.high[pair], divergence)
        for i, pair in enumerate(pairs)
    )


def _distance(copula: Family, points: Points, high: Integers, divergence: Divergence) -> float:
    empirical = count_below(high) / (points.size + 1)
    with np.errstate(all="ignore"):
        loss = divergence.loss(copula._log_cdf(points).value, empirical)
        return 2 * points.size * (loss - divergence.loss(np.log(empirical), empirical))
