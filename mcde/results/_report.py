"""What a summary says, whatever its layout."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from mcde.families._elliptical import Elliptical
from mcde.results._dependence import implied_dependence

if TYPE_CHECKING:
    from mcde.results._results import CopulaResults

_MOST_PAIRS = 6
_MOST_NAMES = 60


class Report(NamedTuple):
    """Text from the user appears in ``notes`` only, which each output format escapes."""

    facts: list[tuple[str, str]]
    estimates: pd.DataFrame
    dependence: pd.DataFrame
    notes: list[str]


def report(results: CopulaResults, alpha: float) -> Report:
    ends = [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    estimates = pd.concat(
        [results.params, results.bse, results.tvalues, results.pvalues, results.conf_int(alpha)],
        axis=1,
    )
    estimates.columns = ["coef", "std err", "z", "P>z" if _one_sided(results) else "P>|z|", *ends]
    dependence = implied_dependence(results, alpha, _MOST_PAIRS)
    dependence.columns = ["implied", *ends]
    return Report(_facts(results), estimates, dependence, _notes(results, len(dependence) // 3))


def _one_sided(results: CopulaResults) -> bool:
    return results.model._space.kinds[0].one_sided


def _facts(results: CopulaResults) -> list[tuple[str, str]]:
    model = results.model
    template = model._space.template
    tied = model._sample.tied_share
    facts = [("Family", template._label), ("Method", model._method_label)]
    if model.rotation:
        facts.append(("Rotation", f"{model.rotation} degrees"))
    if isinstance(template, Elliptical) and model.dim > 2:
        facts.append(("Structure", model.structure))
    facts += results._settings
    facts += [
        ("Converged", str(results.converged)),
        ("Covariance Type", results.cov_type),
        ("No. Observations", str(model.nobs)),
        ("Dimension", str(model.dim)),
        ("Ties", f"in {np.count_nonzero(tied)} of {model.dim} columns" if tied.any() else "none"),
    ]
    if model.n_dropped:
        facts.append(("Rows dropped (missing)", str(model.n_dropped)))
    if model._has_likelihood:
        criteria = {"Log-Likelihood": results.llf, "AIC": results.aic, "BIC": results.bic}
        facts += [(name, f"{value:.3f}") for name, value in criteria.items()]
    return facts


def _notes(results: CopulaResults, pairs_shown: int) -> list[str]:
    model, space = results.model, results.model._space
    names = [f"({j}) {name}" for j, name in enumerate(model.column_names[:_MOST_NAMES], 1)]
    notes = [f"Columns: {', '.join(names)}" + ", ..." * (model.dim > _MOST_NAMES)]
    tied = model._sample.tied_share
    if tied.any():
        notes.append(f"Up to {tied.max():.1%} of a column's values are tied with another.")
    null = "theta" if space.names[0] == "theta" else "rho"
    notes.append(
        f"z tests independence, {null} = {space.null[0]:g}, "
        f"{'one' if _one_sided(results) else 'two'}-sided."
        + " df has no test."
        * space.is_shape.any().item()
    )
    if np.isnan(space.null[0]):
        notes[-1] = "There is no z test: independence is not a known member of this family."
    if pairs_shown > 1:
        notes.append(
            "Implied measures are for the numbered pairs of columns; implied_dependence() lists "
            "every distinct pair."
        )
    if model.fixed:
        notes.append(f"Fixed, not estimated: {', '.join(model.fixed)}.")
    notes += [f"Warning: {finding.message}" for finding in results._findings]
    if results.bse[results._estimated].isna().any():
        notes.append("Warning: The data barely identify the estimate, so it has no standard error.")
    return notes
