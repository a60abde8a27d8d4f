"""The test of a divergence between the empirical and the fitted copula."""

from typing import Any

import numpy as np

from mcde._repetitions import repeat
from mcde._types import Seed
from mcde._warnings import ConvergenceWarning, DependentRowsWarning, Finding
from mcde.divergences._divergence import Divergence
from mcde.divergences._registry import find_divergence
from mcde.estimation._dependent_fit import doubts_of_dependence, has_unheeded_order
from mcde.estimation._fit import Fit
from mcde.resampling._comparison import check_comparison_work
from mcde.resampling._hypothesis import Hypothesis
from mcde.resampling._mixture_hypothesis import MixtureHypothesis, has_background
from mcde.resampling._multiplier_test import multiplier_test
from mcde.resampling._replicates import Tally

METHODS = ("bootstrap", "multiplier")


def goodness_of_fit(
    fit: Fit, divergence: Divergence, n_boot: int, **repetition: Any
) -> tuple[float, Tally]:
    """The statistic, and its replicates. ``repetition`` has the options of `repeat`."""
    check_comparison_work(fit.problem)
    if fit.verdicts is not None and not has_background(fit):
        kept = fit.problem.on(fit.problem.sample.take(fit.verdicts.kept))
        fit = Fit(kept, fit.solution)
    null = (Hypothesis if fit.verdicts is None else MixtureHypothesis)(fit, divergence)
    statistic = null.observed()
    if not np.isfinite(statistic):
        raise ValueError(
            f"The divergence ({divergence.label}) between the data and the fit is not finite. Use "
            "the default divergence and power."
        )
    return statistic, Tally.of(
        repeat(null.replicate, n_boot, label="goodness of fit", **repetition)
    )


def goodness_by_multipliers(
    fit: Fit, divergence: Divergence, n_boot: int, rng: Seed
) -> tuple[float, Tally]:
    if divergence.label != find_divergence("cramer-von-mises", None).label:
        raise ValueError(
            f"method='multiplier' has the Cramér-von Mises statistic only; got {divergence.label}. "
            "Leave divergence and power out, or use method='bootstrap'."
        )
    statistic, replicates = multiplier_test(fit, n_boot, np.random.default_rng(rng))
    return statistic, Tally(replicates[:, None], np.zeros((n_boot, 0), dtype=bool), [])


def diagnose_test(fit: Fit, tally: Tally, method: str) -> list[Finding]:
    findings = tally.findings()
    if not fit.solution.converged:
        message = (
            "The fit did not converge, so the test may reject the estimate and not the "
            "family. Follow the fit's own warning first."
        )
        findings.append(Finding(message, ConvergenceWarning))
    if fit.dependence is not None and method == "multiplier":
        findings += doubts_of_dependence(fit)
    elif fit.dependence is not None or has_unheeded_order(fit):
        message = (
            "The test takes the rows to be independent, so with dependent rows its p-value is too "
            "small. Use method='multiplier' on a fit with cov_type='HAC' or 'cluster', or test "
            "the residuals of a filtered series."
        )
        findings.append(Finding(message, DependentRowsWarning))
    return findings
