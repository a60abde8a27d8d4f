"""Reasons to doubt the fit of a vine."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mcde._warnings import (
    BoundaryWarning,
    ContaminationWarning,
    ConvergenceWarning,
    Finding,
    SmallSampleWarning,
)
from mcde.estimation._dependence import Dependence
from mcde.estimation._dependent_fit import allowing_for
from mcde.estimation._diagnosis import FEW_ROWS
from mcde.estimation._fit import Fit
from mcde.families.vine._cascade import label_of
from mcde.screening._codes import is_of_codes
from mcde.vines._estimators import VineFit

_ROWS_PER_COLUMN, _ROWS_PER_COLUMN_TO_JUDGE = 5, 20
_MOST_CONTAMINATION = 0.25
_MOST_CHECKED = 60
_NOTABLE_ROWS, _NOTABLE_SHARE = 5, 0.005


def diagnosed(fit: VineFit, dependence: Dependence | None) -> Fit:
    sample = fit.problem.sample
    is_screened = fit.problem.options["screen"]
    findings = [each for each in sample.findings if not (is_screened and is_of_codes(each))]
    if fit.solution.trouble:
        message = f"The solver did not confirm a minimum: {fit.solution.trouble}."
        findings.append(Finding(message, ConvergenceWarning))
    findings += _bounds(fit) + _few_rows(fit) + _outliers(fit)
    if dependence is not None:
        return allowing_for(fit.noting(findings), dependence)
    return fit.noting([*findings, *allowing_for(_first_tree(fit), None).findings])


def _first_tree(fit: VineFit) -> Fit:
    """A few parameters tell whether the order of the rows matters, and take no sweep."""
    count = min(fit.plain.spans[fit.problem.dim - 2].stop, _MOST_CHECKED)
    skipped = fit.solution.at_bound | (np.arange(fit.params.size) >= count)
    rows = fit.rows and fit.rows._replace(weights=fit.rows.kept.astype(float))
    return replace(fit, solution=fit.solution._replace(at_bound=skipped), rows=rows, findings=())


def _bounds(fit: VineFit) -> list[Finding]:
    law, found = fit.plain, []
    for edge, pair, span in zip(law.trees.edges, law.pairs, law.spans, strict=True):
        for place in np.flatnonzero(fit.solution.at_bound[span]):
            found.append(
                f"{pair.param_names[place]} = {pair.params[place]:.6g} in the {label_of(pair)} "
                f"copula of ({edge.label(law.names)})"
            )
    message = (
        f"At a bound, and so without a standard error: {'; '.join(found[:3])}"
        f"{f'; and {len(found) - 3} more' * (len(found) > 3)}. The other errors take these as "
        "known. Drop a column that nearly repeats another, or let other families be chosen."
    )
    return [Finding(message, BoundaryWarning)] * bool(found)


def _few_rows(fit: VineFit) -> list[Finding]:
    problem = fit.problem
    least = max(FEW_ROWS, _ROWS_PER_COLUMN * problem.dim)
    if problem.effective_rows < least:
        message = (
            f"With {problem.rows_label} for {problem.dim} columns, the trees and families are "
            f"chosen partly by chance, and intervals are too short. Use at least {least} rows, or "
            "fewer columns."
        )
        return [Finding(message, SmallSampleWarning)]
    ample = _ROWS_PER_COLUMN_TO_JUDGE * problem.dim
    is_judged = fit.totals is not None and not problem.estimator.is_likelihood
    if is_judged and problem.effective_rows < ample:
        message = (
            f"With {problem.rows_label} for {problem.dim} columns, a vine can flag clean rows. "
            f"Take its flags as hints, or use {ample} rows."
        )
        return [Finding(message, SmallSampleWarning)]
    return []


def _outliers(fit: VineFit) -> list[Finding]:
    sample = fit.problem.sample
    if fit.problem.estimator.is_likelihood and fit.totals is not None:
        return []
    if fit.totals is not None and fit.totals.contamination > _MOST_CONTAMINATION:
        message = (
            f"The fit takes {fit.totals.contamination:.0%} of the rows for contamination, and is "
            f"unreliable above {_MOST_CONTAMINATION:.0%}. Remove the rows that you know to be "
            "bad, or split the table if it holds separate groups, and use estimator='likelihood'."
        )
        return [Finding(message, ContaminationWarning)]
    gross = (
        0
        if fit.totals is not None or sample.gross is None
        else np.count_nonzero(sample.gross.any(axis=0))
    )
    if gross >= max(_NOTABLE_ROWS, _NOTABLE_SHARE * sample.size):
        message = (
            f"{gross} of {sample.size} rows hold a value that looks like a gross error, and this "
            "fit is to all rows. Use estimator='reweighted', whose outlier_reasons name them."
        )
        return [Finding(message, ContaminationWarning)]
    return []
