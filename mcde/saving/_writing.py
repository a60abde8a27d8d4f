"""A fit as the current version of the saved format, which docs/saving.md describes."""

import json
from typing import Any

import numpy as np

from mcde._version import __version__
from mcde.estimation._fit import Fit
from mcde.estimation._known_margins import NAME as KNOWN_MARGINS
from mcde.estimation._sample import RemovedSample
from mcde.estimation._verdicts import Rows, RowTotals
from mcde.saving._accounts import write_account
from mcde.saving._dependence import write_dependence
from mcde.saving._samples import write_sample

FORMAT = "mcde-results"
VERSION = 2

_MOST_PARAMETERS = 500  # a larger covariance is computed again, if the rows are kept


def to_json(fit: Fit, remove_data: bool, **own: Any) -> str:
    """A format that extends this one gives its ``own`` entries."""
    problem, solution = fit.problem, fit.solution
    if not all(isinstance(problem.options.get(name, ""), str) for name in ("family", "divergence")):
        raise TypeError(
            "A result with a user-defined family or divergence cannot be saved as JSON, which "
            "holds no code. Use pickle, or keep params and cov_params()."
        )
    keeps_rows = not (remove_data or isinstance(problem.sample, RemovedSample))
    can_recompute = keeps_rows and fit.covariance.name != KNOWN_MARGINS and fit.dependence is None
    keeps_covariance = solution.params.size <= _MOST_PARAMETERS or not can_recompute
    record = {
        "format": FORMAT,
        "version": VERSION,
        "mcde": __version__,
        "estimator": problem.estimator.name,
        "options": problem.options,
        "params": dict(zip(problem.space.names, solution.params.tolist(), strict=True)),
        "solution": {
            "loss": _numbers(solution.value),
            "iterations": int(solution.iterations),
            "at_bound": solution.at_bound.tolist(),
            "trouble": solution.trouble,
            "singular": bool(solution.singular),
        },
        "covariance_root": _numbers(fit.covariance.root) if keeps_covariance else None,
        "cov_type": fit.covariance.name,
        **write_dependence(fit.dependence, keeps_rows),
        "warnings": [[category.__name__, message] for message, category in fit.findings],
        "data": write_sample(problem.sample, keeps_rows),
    }
    if solution.unadjusted is not None:
        record["unadjusted"] = solution.unadjusted.tolist()
    if fit.totals is not None:
        record["reweighting"] = _reweighting(fit.totals, fit.rows if keeps_rows else None)
    if fit.account is not None:
        record["account"] = write_account(fit.account)
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, allow_nan=False, separators=(',', ':'))}"
        for key, value in (record | own).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _reweighting(totals: RowTotals, rows: Rows | None) -> dict[str, Any]:
    return {
        "outliers": totals.outliers,
        "contamination": totals.contamination,
        "kept": rows and rows.kept.astype(int).tolist(),
        "weights": rows and rows.weights.tolist(),
        "scores": rows and _numbers(rows.scores),
    } | (
        {}
        if rows is None or rows.clustered is None
        else {"clustered": rows.clustered.astype(int).tolist()}
    )


def _numbers(values: Any) -> Any:
    """JSON has no NaN or infinity, so null stands for them."""
    return np.where(np.isfinite(values), values, np.array(None)).tolist()
