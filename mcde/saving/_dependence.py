"""What a saved covariance allows for, so that a loaded fit is reweighted and resampled alike."""

from typing import Any

import numpy as np

from mcde._arguments import flag, real_numbers, whole_number
from mcde.estimation._dependence import Clusters, Dependence, Serial


def write_dependence(dependence: Dependence | None, keeps_rows: bool) -> dict[str, Any]:
    """The entries to add to a record. The groups are data about rows, and leave with them."""
    if isinstance(dependence, Serial):
        own = {"maxlags": dependence.maxlags, "automatic": dependence.is_automatic}
        found: dict[str, Any] = own | {"kernel": dependence.weights}
    elif isinstance(dependence, Clusters):
        found = {"n_groups": dependence.count, "df_correction": dependence.df_correction}
        found["groups"] = dependence.codes.tolist() if keeps_rows else None
    else:
        return {}
    return {"cov_kwds": found | {"use_correction": dependence.use_correction}}


def read_dependence(record: dict[str, Any]) -> Dependence | None:
    if record["cov_type"] not in (Serial.name, Clusters.name):
        return None
    found, rows = record["cov_kwds"], record["data"]["nobs"]
    corrects = flag("use_correction", found["use_correction"])
    if record["cov_type"] == Serial.name:
        lags = whole_number("maxlags", found["maxlags"], least=0, most=rows // 2)
        weights = found["kernel"] and tuple(real_numbers("kernel", found["kernel"]))
        if weights is not None and len(weights) != lags + 1:
            raise ValueError(f"kernel must hold {lags + 1} weights.")
        return Serial(lags, flag("automatic", found["automatic"]), weights, corrects)
    count = whole_number("n_groups", found["n_groups"], least=2, most=rows)
    widens = flag("df_correction", found["df_correction"])
    if record["data"]["ranks"] is None:
        return Clusters(np.empty(0, np.intp), count, corrects, widens)
    codes = np.array(found["groups"], dtype=float)
    if codes.shape != (rows,) or not np.array_equal(np.unique(codes), np.arange(count)):
        raise ValueError(f"groups must put each of {rows} rows in one of {count} clusters.")
    return Clusters(codes.astype(np.intp), count, corrects, widens)
