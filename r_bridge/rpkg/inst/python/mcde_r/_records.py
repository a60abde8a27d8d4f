"""Results as the plain records that R keeps."""

from typing import Any

import mcde
from mcde.api._model import problem_of

_MOST_STORED_PARAMETERS = 200  # a larger covariance matrix is formed only when it is asked for
_METHODS: dict[type, str] = {mcde.MCDE: "mcde", mcde.PseudoMLE: "pseudo_mle"}


def fit_record(results: mcde.CopulaResults) -> dict[str, Any]:
    model = results.model
    is_small = results.params.size <= _MOST_STORED_PARAMETERS
    return {
        "label": model.endog_names,
        "method": _METHODS.get(type(model), "reweighted"),
        "family": model.family,
        "structure": model.structure,
        "rotation": model.rotation,
        "flip": list(getattr(results.copula, "flip", [False] * model.dim)),
        "pairwise": model.pairwise,
        "divergence": getattr(model, "divergence", None),
        "power": getattr(model, "power", None),
        "leave_one_out": getattr(model, "leave_one_out", None),
        "quadrants": getattr(model, "quadrants", None),
        "cov_type": results.cov_type,
        "cov_kwds": {key: v for key, v in results.cov_kwds.items() if key != "groups"} or None,
        "columns": model.column_names,
        "nobs": results.nobs,
        "n_dropped": model.n_dropped,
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
        "contamination": getattr(results, "contamination", None),
        "by_row": _by_row(results) if hasattr(results, "contamination") else None,
        "json": results.to_json(),
        "r_class": problem_of(model).family.r_class or "",
    }


def _by_row(results: Any) -> dict[str, Any] | None:
    try:
        index = results.outliers.index
    except ValueError:  # saved without its rows
        return None
    size = results.nobs + results.model.n_dropped
    are_places = index.is_unique and index.is_monotonic_increasing and index.isin(range(size)).all()
    return {
        "outlier": results.outliers.to_numpy(),
        "score": results.outlier_scores.to_numpy(),
        "weight": results.weights.to_numpy(),
        "place": index.to_numpy(int) + 1 if are_places else None,
        "label": None if are_places else list(map(str, index)),
    }
