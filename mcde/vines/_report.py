"""What the summary of a vine says."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mcde.families.vine._cascade import label_of
from mcde.families.vine._derivatives import by_params
from mcde.reporting._report import Report, estimates_of, facts_of, interval_ends
from mcde.vines._estimators import VineFit


def edge_dependence(fit: VineFit, alpha: float) -> pd.DataFrame:
    """Kendall's tau of each edge, with an interval that is formed on Fisher's z."""
    law, rows = fit.plain, {}
    root = np.where(fit.space.free[:, None], fit.covariance.root, 0.0)
    for edge, pair, span in zip(law.trees.edges, law.pairs, law.spans, strict=True):
        tau, error = pair.kendall_tau(), 0.0
        if pair.params.size:
            slopes = by_params(lambda member: member.kendall_tau(), pair)
            error = float(np.linalg.norm(slopes[slopes != 0] @ root[span][slopes != 0]))
        margin = -ndtri(alpha / 2) * error / (1 - tau**2)
        ends = np.tanh(np.arctanh(tau) + np.array([-margin, margin]))
        rows[edge.label(law.distinct_names)] = [tau, *ends]
    return pd.DataFrame.from_dict(rows, "index", columns=["estimate", "ci_low", "ci_high"])


def vine_report(fit: VineFit, alpha: float) -> Report:
    law, edges = fit.plain, edge_dependence(fit, alpha)
    edges.columns = ["tau", *interval_ends(alpha)]
    edges[["lower tail", "upper tail"]] = [[*pair.tail_dependence()] for pair in law.pairs]
    width = max(map(len, edges.index))
    edges.index = [
        f"{edge.level + 1}  {label:<{width}}  {label_of(pair)}"
        for edge, label, pair in zip(law.trees.edges, edges.index, law.pairs, strict=True)
    ]
    facts = facts_of(fit)
    facts[2:2] = [("Trees", f"{law.trees.depth} of {law.dim - 1}")]
    facts[3:3] = [("Dependent pairs", f"{len(law.wiring.dependent)} of {len(law.pairs)}")]
    estimates = estimates_of(fit, alpha)
    return Report(facts, edges, estimates.drop(columns=estimates.columns[2:4]), _notes(fit))


def _notes(fit: VineFit) -> list[str]:
    notes = [
        *fit.remarks,
        "Each edge shows its tree, its two columns, any that are given after the bar, and its "
        "family with any rotation. The tails are those where both columns are low, or both high.",
        "Standard errors allow for the ranks and the earlier trees. They take the trees and the "
        "families as given.",
    ]
    options = fit.problem.options
    if "divergence" in options and any(options["tied"]) and fit.plain.trees.depth > 1:
        notes.append(
            "After the first tree, pairs with a heavily tied column have no ranks, so they are "
            "fitted by the likelihood of their intervals."
        )
    if fit.space.fixed:
        notes.append(f"Held at the limit of their family: {', '.join(fit.space.fixed)}.")
    if np.isnan(fit.errors[fit.estimated]).any():
        notes.append("Warning: The data barely identify the estimates without a standard error.")
    return notes + [f"Warning: {finding.message}" for finding in fit.findings]
