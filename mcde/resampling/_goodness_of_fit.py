"""The parametric bootstrap of a divergence between the empirical and the fitted copula."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcde._arguments import whole_number
from mcde._repetitions import repeat
from mcde._types import Floats, Seed
from mcde._warnings import ConvergenceWarning, warn
from mcde.divergences._divergence import Divergence
from mcde.divergences._registry import find_divergence
from mcde.estimation._diagnosis import Finding
from mcde.resampling._comparison import check_comparison_work, compares_pairs
from mcde.resampling._replicates import Replicated, Tally
from mcde.resampling._summary import short_summary

if TYPE_CHECKING:
    from statsmodels.iolib.summary2 import Summary

    from mcde.results._results import CopulaResults


class GoodnessOfFit(Replicated):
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
    def n_at_bound(self) -> int:
        """The number of replicates with an estimate at a bound. They are kept."""
        return int(self._tally.at_bound.any(axis=1).sum())

    @property
    def pairwise(self) -> bool:
        """Whether the statistic is a sum over the bivariate margins."""
        return compares_pairs(self.results.model)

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
    measure, n_boot = find_divergence(divergence, power), whole_number("n_boot", n_boot, least=2)
    check_comparison_work(results.model)
    null = results._hypothesis(measure)
    statistic = null.observed()
    if not np.isfinite(statistic):
        raise ValueError(
            f"The divergence ({measure.label}) between the data and the fit is not finite. Use "
            "the default divergence and power."
        )
    task = null.replicate
    outcomes = repeat(task, n_boot, rng, n_jobs=n_jobs, progress=progress, label="goodness of fit")
    test = GoodnessOfFit(results, measure, statistic, Tally.of(outcomes))
    for finding in test._findings():
        warn(*finding)
    return test
