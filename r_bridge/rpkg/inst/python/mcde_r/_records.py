"""Results as the plain records that R keeps."""

from typing import Any

import pandas as pd

import mcde
from mcde.api._model import CopulaModel, problem_of
from mcde.estimation._sample import Sample
from mcde_r._vines import vine_fields

_MOST_STORED_PARAMETERS = 200  # a larger covariance matrix is formed only when it is asked for


def fit_record(results: mcde.CopulaResults) -> dict[str, Any]:
    model, problem = results.model, problem_of(results.model)
    sample, options, copula = problem.sample, problem.options, results.copula
    method = "mcde" if "divergence" in options else "pseudo_mle"
    has_verdicts = isinstance(results, mcde.ReweightedResults)
    if has_verdicts:
        method = "screened" if problem.estimator.is_likelihood else "reweighted"
    has_rows = isinstance(sample, Sample)
    is_weighted = model.effective_nobs != model.nobs or sample.n_weightless > 0
    is_small = results.params.size <= _MOST_STORED_PARAMETERS
    record = {
        "label": model.endog_names,
        "method": method,
        "family": model.family,
        "structure": model.structure,
        "rotation": model.rotation,
        "flip": list(getattr(copula, "flip", [False] * model.dim)),
        "pairwise": model.pairwise,
        "divergence": getattr(model, "divergence", None),
        "power": getattr(model, "power", None),
        "leave_one_out": getattr(model, "leave_one_out", None),
        "quadrants": getattr(model, "quadrants", None),
        "margins": model.margins,
        "ties": None if method == "mcde" else options.get("ties", "average"),
        "screen": options.get("screen", False) if has_verdicts else None,
        "cov_type": results.cov_type,
        "cov_kwds": {key: v for key, v in results.cov_kwds.items() if key != "groups"} or None,
        "columns": model.column_names,
        "nobs": results.nobs,
        "effective_nobs": results.effective_nobs,
        "n_dropped": model.n_dropped,
        "n_weightless": sample.n_weightless,
        "coefficients": results.params,
        "std_errors": results.bse,
        "z_values": results.tvalues,
        "p_values": results.pvalues,
        "conf_int": results.conf_int().to_numpy(),
        "vcov": results.cov_params().to_numpy() if is_small else None,
        "fixed": list(model.fixed),
        "at_bound": results.at_bound,
        "converged": results.converged,
        "loss": results.loss,
        "loglik": getattr(results, "llf", None),
        "likelihood_rows": _rows_of_likelihood(results),
        "contamination": getattr(results, "contamination", None),
        "by_row": _verdicts(results) if has_verdicts and has_rows else None,
        "prior_weights": _by_row(model, weight=model.weights) if is_weighted and has_rows else None,
        "candidates": getattr(results, "candidates", None),
        "checks": getattr(results, "checks", None),
        "json": results.to_json(),
        "r_class": problem.family.r_class or "",
    }
    if not isinstance(copula, mcde.Vine):
        return record
    ties = "interval" if any(options["tied"]) else "average"
    own = {name: options.get(name) for name in ("divergence", "power")}
    own |= {"ties": ties, "quadrants": "all" if method == "mcde" else None}
    return record | own | vine_fields(copula)


def _rows_of_likelihood(results: mcde.CopulaResults) -> float:
    """The size of the sample in BIC, which leaves out any rows that were set aside."""
    if isinstance(results, mcde.ReweightedResults) and getattr(results, "llf", None):
        return round(-results.llf / results.loss, 9)
    return results.effective_nobs


def _verdicts(results: Any) -> dict[str, Any]:
    return _by_row(
        results.model,
        outlier=results.outliers,
        score=results.outlier_scores,
        weight=results.weights,
        reason=results.outlier_reasons,
    )


def _by_row(model: CopulaModel, **columns: pd.Series) -> dict[str, Any]:
    return {name: column.to_numpy() for name, column in columns.items()} | row_places(model)


def row_places(model: CopulaModel) -> dict[str, Any]:
    """Where the rows that were used stand in R's table, or the labels of a table of Python's."""
    sample = problem_of(model).sample
    index, size = sample.index, sample.size + sample.n_dropped + sample.n_weightless
    are_places = index.is_unique and index.is_monotonic_increasing and index.isin(range(size)).all()
    return {
        "place": index.to_numpy(int) + 1 if are_places else None,
        "label": None if are_places else list(map(str, index)),
    }
