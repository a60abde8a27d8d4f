"""A result as the current version of the saved format, which docs/saving.md describes."""

import json
from typing import Any

import numpy as np

from mcde._version import __version__
from mcde.estimation._known_margins import NAME as KNOWN_MARGINS
from mcde.estimation._sample import RemovedSample, Sample
from mcde.results._results import CopulaResults
from mcde.reweighting._results import ReweightedResults
from mcde.saving._labels import write_index

FORMAT = "mcde-results"
VERSION = 1

_MOST_PARAMETERS = 500  # a larger covariance is computed again, if the rows are kept


def to_json(results: CopulaResults, remove_data: bool) -> str:
    model, solution = results.model, results._solution
    if not all(isinstance(model._options.get(name, ""), str) for name in ("family", "divergence")):
        raise TypeError(
            "A result with a user-defined family or divergence cannot be saved as JSON, which "
            "holds no code. Use pickle, or keep params and cov_params()."
        )
    keeps_rows = not (remove_data or isinstance(model._sample, RemovedSample))
    can_recompute = keeps_rows and results.cov_type != KNOWN_MARGINS
    keeps_covariance = solution.params.size <= _MOST_PARAMETERS or not can_recompute
    record = {
        "format": FORMAT,
        "version": VERSION,
        "mcde": __version__,
        "estimator": model._estimator,
        "options": model._options,
        "params": dict(zip(model.exog_names, solution.params.tolist(), strict=True)),
        "solution": {
            "loss": _numbers(solution.value),
            "iterations": int(solution.iterations),
            "at_bound": solution.at_bound.tolist(),
            "trouble": solution.trouble,
            "singular": bool(solution.singular),
        },
        "covariance_root": _numbers(results._covariance.root) if keeps_covariance else None,
        "cov_type": results.cov_type,
        "warnings": [[category.__name__, message] for message, category in results._findings],
        "data": _data(model._sample, keeps_rows),
    }
    if isinstance(results, ReweightedResults):
        record["reweighting"] = _reweighting(results, keeps_rows)
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, allow_nan=False, separators=(',', ':'))}"
        for key, value in record.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _data(sample: Sample, keeps_rows: bool) -> dict[str, Any]:
    return {
        "columns": sample.names,
        "nobs": sample.size,
        "n_dropped": sample.n_dropped,
        "tied_share": sample.tied_share.tolist(),
        "index": write_index(sample.index) if keeps_rows else None,
        "ranks": sample.ranks.high.tolist() if keeps_rows else None,
    }


def _reweighting(results: ReweightedResults, keeps_rows: bool) -> dict[str, Any]:
    rows = results._rows if keeps_rows else None
    return {
        "outliers": results._tally.outliers,
        "contamination": results._tally.contamination,
        "kept": rows and rows.kept.astype(int).tolist(),
        "weights": rows and rows.weights.tolist(),
        "scores": rows and _numbers(rows.scores),
    }


def _numbers(values: Any) -> Any:
    """JSON has no NaN or infinity, so null stands for them."""
    return np.where(np.isfinite(values), values, np.array(None)).tolist()
