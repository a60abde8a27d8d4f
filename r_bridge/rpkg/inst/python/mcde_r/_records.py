"""Copulas and results as the plain records that R keeps."""

from collections.abc import Callable
from typing import Any

import numpy as np

import mcde

_MOST_STORED_PARAMETERS = 200  # a larger covariance matrix is formed only when it is asked for
_METHODS: dict[type, str] = {mcde.MCDE: "mcde", mcde.PseudoMLE: "pseudo_mle"}
_ARCHIMEDEAN: dict[str, Callable[..., mcde.Copula]] = {
    "clayton": mcde.Clayton,
    "gumbel": mcde.Gumbel,
    "frank": mcde.Frank,
    "joe": mcde.Joe,
}


def copula_of(record: dict[str, Any]) -> mcde.Copula:
    family, dim, params = record["family"], record["dim"], np.atleast_1d(record["params"])
    plain: mcde.Copula
    if family == "gaussian":
        plain = mcde.Gaussian(params, dim, structure=record["structure"])
    elif family == "t":
        plain = mcde.StudentT(params[:-1], params[-1], dim, structure=record["structure"])
    else:
        plain = _ARCHIMEDEAN[family](params[0], dim=dim)
    return mcde.Rotated(plain, record["flip"]) if any(record["flip"]) else plain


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
