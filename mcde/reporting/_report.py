"""What a summary says, whatever its layout."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from mcde.estimation._fit import Fit
from mcde.families._parameters import Parameters
from mcde.reporting._dependence import implied_dependence

_MOST_PAIRS = 6
_MOST_NAMES = 60


class Report(NamedTuple):
    """Each format escapes the ``facts``, the ``notes`` and the names of the rows."""

    facts: list[tuple[str, str]]
    estimates: pd.DataFrame
    dependence: pd.DataFrame
    notes: list[str]


def report(fit: Fit, alpha: float) -> Report:
    dependence = implied_dependence(fit, alpha, _MOST_PAIRS)
    dependence.columns = ["implied", *interval_ends(alpha)]
    notes = _notes(fit, len(dependence) // 3)
    return Report(facts_of(fit), estimates_of(fit, alpha), dependence, notes)


def interval_ends(alpha: float) -> list[str]:
    return [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]


def estimates_of(fit: Fit, alpha: float) -> pd.DataFrame:
    test = "P>z" if any(kind.one_sided for kind in fit.space.kinds) else "P>|z|"
    return pd.DataFrame(
        np.column_stack([fit.params, fit.errors, fit.z_values, fit.p_values, fit.intervals(alpha)]),
        list(fit.space.names),
        ["coef", "std err", "z", test, *interval_ends(alpha)],
    )


def facts_of(fit: Fit) -> list[tuple[str, str]]:
    problem, tied = fit.problem, fit.problem.sample.tied_share
    facts = [("Family", problem.family.label), ("Method", problem.method_label)]
    if problem.rotation:
        facts.append(("Rotation", f"{problem.rotation} degrees"))
    if problem.family.has_structures and problem.dim > 2:
        facts.append(("Structure", problem.structure))
    facts += problem.estimator.settings
    if fit.totals is not None:
        facts.append(("Outliers", f"{fit.totals.outliers} of {problem.nobs}"))
        if not problem.estimator.is_likelihood:
            facts.append(("Est. contamination", f"{fit.totals.contamination:.1%}"))
    facts += [
        ("Converged", str(fit.solution.converged)),
        ("Covariance Type", fit.covariance.name),
        *([] if fit.dependence is None else fit.dependence.facts),
        ("No. Observations", str(problem.nobs)),
        ("Dimension", str(problem.dim)),
        ("Ties", f"in {np.count_nonzero(tied)} of {problem.dim} columns" if tied.any() else "none"),
    ]
    if problem.effective_rows != problem.nobs:
        facts.append(("Effective rows (weights)", f"{problem.effective_rows:.1f}"))
    if problem.sample.margins != "ranks":
        facts.append(("Margins", "uniform, as given"))
    if problem.sample.n_weightless:
        facts.append(("Rows dropped (weight 0)", str(problem.sample.n_weightless)))
    if problem.sample.n_dropped:
        facts.append(("Rows dropped (missing)", str(problem.sample.n_dropped)))
    if problem.has_likelihood:
        criteria = {"Log-Likelihood": fit.log_likelihood, "AIC": fit.aic, "BIC": fit.bic}
        facts += [(name, f"{value:.3f}") for name, value in criteria.items()]
    return facts


def _notes(fit: Fit, pairs_shown: int) -> list[str]:
    problem, space = fit.problem, fit.space
    names = [f"({j}) {name}" for j, name in enumerate(problem.sample.names[:_MOST_NAMES], 1)]
    notes = [*fit.remarks, f"Columns: {', '.join(names)}" + ", ..." * (problem.dim > _MOST_NAMES)]
    tied = problem.sample.tied_share
    if tied.any():
        notes.append(f"Up to {tied.max():.1%} of a column's values are tied with another.")
    notes.append(_what_z_tests(space.kinds))
    if pairs_shown > 1:
        notes.append(
            "Implied measures are for the numbered pairs of columns; implied_dependence() lists "
            "every distinct pair."
        )
    if space.fixed:
        notes.append(f"Fixed, not estimated: {', '.join(space.fixed)}.")
    if fit.solution.unadjusted is not None:
        notes.append(
            "The correlation matrix was adjusted: estimated pair by pair, it had eigenvalues that "
            "were too small, so they were estimated again. The standard errors allow for that."
        )
    notes += [f"Warning: {finding.message}" for finding in fit.findings]
    if np.isnan(fit.errors[fit.estimated]).any():
        notes.append("Warning: The data barely identify the estimate, so it has no standard error.")
    return notes


def _what_z_tests(kinds: tuple[Parameters, ...]) -> str:
    tests = [
        f"{kind.null_means}, {kind.symbol} = {kind.null:g}, "
        + ("one-sided" if kind.one_sided else "two-sided")
        for kind in kinds
        if not np.isnan(kind.null)
    ]
    if not kinds:
        return "There is nothing to estimate. goodness_of_fit() tests independence."
    if not tests:
        return (
            "There is no z test: no single value of the parameters is known to give independence."
        )
    untested = "".join(f" {kind.symbol} has no test." for kind in kinds if np.isnan(kind.null))
    return f"z tests {'; and '.join(tests)}.{untested}"
