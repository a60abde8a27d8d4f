"""A user's ``cov_type`` and ``cov_kwds``, in the spelling of statsmodels."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mcde._arguments import choice, flag, real_numbers, whole_number
from mcde._types import Integers
from mcde.estimation._dependence import Clusters, Dependence, Serial
from mcde.estimation._sample import Sample

COV_TYPES = ("rank", "HAC", "cluster")

_KEYWORDS = {
    Serial.name: ("maxlags", "kernel", "weights_func", "use_correction"),
    Clusters.name: ("groups", "use_correction", "df_correction"),
}


def read_cov_type(cov_type: Any, options: tuple[str, ...] = COV_TYPES) -> str:
    spellings = {option.lower(): option for option in options}
    return spellings[choice("cov_type", cov_type, spellings)]


def read_dependence(cov_type: str, cov_kwds: Any, sample: Sample) -> Dependence | None:
    if cov_kwds is not None and not isinstance(cov_kwds, Mapping):
        raise TypeError(
            "cov_kwds must be a dict, such as {'maxlags': 10} or {'groups': labels}; got "
            f"{type(cov_kwds).__name__}."
        )
    keywords = dict(cov_kwds or {})
    if cov_type not in _KEYWORDS:
        if keywords:
            raise ValueError(
                f"cov_type={cov_type!r} takes no cov_kwds. Pass cov_type='HAC' with 'maxlags', or "
                "cov_type='cluster' with 'groups'."
            )
        return None
    for key in keywords:
        if key not in _KEYWORDS[cov_type]:
            raise ValueError(
                f"cov_type={cov_type!r} has no keyword {key!r}. In cov_kwds it takes "
                f"{', '.join(map(repr, _KEYWORDS[cov_type]))}."
            )
    corrects = flag("use_correction", keywords.get("use_correction", cov_type == Clusters.name))
    if cov_type == Serial.name:
        return _serial(keywords, sample.size, corrects)
    codes = _codes(keywords.get("groups"), sample)
    widens = flag("df_correction", keywords.get("df_correction", True))
    return Clusters(codes, int(codes.max()) + 1, corrects, widens)


def _serial(keywords: dict[str, Any], rows: int, corrects: bool) -> Serial:
    from statsmodels.stats.sandwich_covariance import kernel_dict

    if "kernel" in keywords and "weights_func" in keywords:
        raise ValueError("'kernel' and 'weights_func' mean the same. Give one of them.")
    kernel = keywords.get("kernel", keywords.get("weights_func", "bartlett"))
    if not callable(kernel):
        kernel = kernel_dict[choice("kernel", kernel, kernel_dict)]
    is_bartlett = kernel is kernel_dict["bartlett"]
    if keywords.get("maxlags") is None:
        if not is_bartlett:
            raise ValueError("Automatic lags are for Bartlett's kernel. Give 'maxlags' too.")
        return Serial(use_correction=corrects)
    lags = whole_number("maxlags", keywords["maxlags"], least=0, most=rows // 2)
    if is_bartlett:
        return Serial(lags, False, None, corrects)
    weights = tuple(real_numbers("the kernel's weights", kernel(lags)))
    if len(weights) != lags + 1:
        raise ValueError(
            f"kernel({lags}) must give {lags + 1} weights, one for each lag from 0; got "
            f"{len(weights)}."
        )
    return Serial(lags, False, weights, corrects)


def _codes(groups: Any, sample: Sample) -> Integers:
    labels = _of_used_rows(_as_series(groups), sample)
    if isinstance(groups, pd.Series | pd.DataFrame) and sample.origin.has_labels:
        _check_order(groups.index, labels.index, sample.index)
    codes, found = pd.factorize(labels)
    if codes.min() < 0:
        raise ValueError(
            f"groups has {np.sum(codes < 0)} missing label(s), the first in row "
            f"{sample.index[codes.argmin()]}. Give each row a group, or leave those rows out."
        )
    if len(found) < 2:
        raise ValueError(
            "groups puts every row in one cluster, which leaves nothing to compare. Give each "
            "independent group of rows a label of its own."
        )
    return codes


def _as_series(groups: Any) -> pd.Series:
    if isinstance(groups, Mapping) or not hasattr(groups, "__len__") or isinstance(groups, str):
        raise (ValueError if groups is None else TypeError)(
            "cov_type='cluster' needs cov_kwds={'groups': labels}, with a label for each row, such "
            f"as data['firm']; got {type(groups).__name__ if groups is not None else None}."
        )
    if isinstance(groups, pd.MultiIndex):
        return pd.Series(groups.to_flat_index())
    if isinstance(groups, np.ma.MaskedArray):
        groups = np.where(np.ma.getmaskarray(groups), np.array(None), groups.data)
    if not isinstance(groups, pd.Series | pd.DataFrame | pd.Index | list | tuple):
        groups = np.asarray(groups)
    if getattr(groups, "ndim", 1) == 1:
        return pd.Series(groups)
    if groups.shape[1:] != (1,):
        raise ValueError(
            f"groups must be one column of labels; got shape {groups.shape}. Two-way clustering "
            "is not offered. For a cluster of each combination, use groupby(...).ngroup()."
        )
    return pd.DataFrame(groups).iloc[:, 0]


def _of_used_rows(labels: pd.Series, sample: Sample) -> pd.Series:
    given = sample.size + sample.n_dropped + sample.n_weightless
    if len(labels) == sample.size:
        return labels
    if len(labels) != given:
        raise ValueError(
            f"groups has {len(labels):,} labels, but the table has {given:,} rows. Give one label "
            "for each row."
        )
    if sample.origin.places is None:
        raise ValueError(
            f"A saved result does not record which {given - sample.size} rows were dropped. Give "
            f"groups for the {sample.size:,} rows of model.pseudo_observations() only."
        )
    return labels.iloc[sample.origin.places]


def _check_order(given: pd.Index, used: pd.Index, rows: pd.Index) -> None:
    """Either a sort or a reset of one index explains this, and they call for opposite cures."""
    if not used.equals(rows) and given.nlevels == rows.nlevels and rows.isin(given).all():
        raise ValueError(
            "groups has the table's row labels in another order. Pass groups.loc[data.index] to "
            "match the rows by label, or groups.to_numpy() to match them by position."
        )
