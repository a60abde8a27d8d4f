"""The parametric bootstrap of a divergence between the empirical and the fitted copula."""

from typing import Any

import numpy as np

from mcde._repetitions import repeat
from mcde._warnings import ConvergenceWarning, DependentRowsWarning, Finding
from mcde.divergences._divergence import Divergence
from mcde.estimation._dependent_fit import has_unheeded_order
from mcde.estimation._fit import Fit
from mcde.resampling._comparison import check_comparison_work
from mcde.resampling._hypothesis import Hypothesis
from mcde.resampling._mixture_hypothesis import MixtureHypothesis
from mcde.resampling._replicates import Tally


def goodness_of_fit(
    fit: Fit, divergence: Divergence, n_boot: int, **repetition: Any
) -> tuple[float, Tally]:
    """The statistic, and its replicates. ``repetition`` has the options of `repeat`."""
    check_comparison_work(fit.problem)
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


def diagnose_test(fit: Fit, tally: Tally) -> list[Finding]:
    findings = tally.findings()
    if not fit.solution.converged:
        message = (
            "The fit did not converge, so the test may reject the estimate and not the "
            "family. Follow the fit's own warning first."
        )
        findings.append(Finding(message, ConvergenceWarning))
    if fit.dependence is not None or has_unheeded_order(fit):
        message = (
            "The test takes the rows to be independent, whatever the cov_type, so with dependent "
            "rows its p-value is too small. Test the residuals of a filtered series, rows that "
            "lie far apart, or one row of each cluster."
        )
        findings.append(Finding(message, DependentRowsWarning))
    return findings
