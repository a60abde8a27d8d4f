"""The values of the rows that a fit used, from a table that must be the fit's own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mcde._types import Floats
from mcde.data._table import Table, read_table
from mcde.empirical._ranks import Ranks
from mcde.estimation._sample import Sample

_REMEDY = "Pass the table that was fitted, or fit this one."


def own_rows(sample: Sample, data: Any) -> tuple[Floats, list[Any]]:
    """One row a column; and for each variable the labels of its ordered levels, or None."""
    sample.require_rows()
    data = _own_columns(sample.names, data)
    table = read_table(data, "drop")
    if len(table.columns) != len(sample.names):
        raise ValueError(
            f"data has {len(table.columns)} columns, and the fit {len(sample.names)}. {_REMEDY}"
        )
    fault = f"it has {len(table.index):,} complete rows, and the fit used {sample.size:,}"
    for rows in _matchings(sample, table):
        columns = [column[rows] for column in table.columns]
        differs = (Ranks.of(columns).high != sample.ranks.high).any(axis=1)
        if not differs.any():
            levels = [_levels(data, table, j) for j in range(len(columns))]
            return np.array(columns, dtype=float), levels
        fault = f"the ranks of column {sample.names[differs.argmax()]!r} differ"
    raise ValueError(f"data is not the fit's own: {fault}. {_REMEDY}")


def _own_columns(names: tuple[str, ...], data: Any) -> Any:
    """Labelled columns may come in any order, and among others."""
    labels = list(data) if isinstance(data, Mapping) else list(getattr(data, "columns", ()))
    by_name = {str(label): label for label in labels if isinstance(label, str | int | tuple)}
    if not set(names) <= set(by_name):
        return data
    chosen = [by_name[name] for name in names]
    return {label: data[label] for label in chosen} if isinstance(data, Mapping) else data[chosen]


def _matchings(sample: Sample, table: Table) -> Iterator[Any]:
    """The ways in which the fit's rows may lie among the table's complete ones."""
    if len(table.index) == sample.size:
        yield slice(None)
    wanted = [(table.index, sample.index)]
    if sample.origin.places is not None:
        places = np.arange(len(table.index)) if table.places is None else table.places
        wanted.append((pd.Index(places), pd.Index(sample.origin.places)))
    if len(table.index) <= sample.size + sample.n_dropped + sample.n_weightless:
        for index, labels in wanted:
            if index.is_unique and labels.isin(index).all():
                yield index.get_indexer(labels)


def _levels(data: Any, table: Table, j: int) -> tuple[Any, ...] | None:
    if not table.is_coded[j]:
        return None
    column = None
    if isinstance(data, Mapping) or hasattr(data, "columns"):
        column = data[list(data if isinstance(data, Mapping) else data.columns)[j]]
    if hasattr(getattr(getattr(column, "dtype", None), "pyarrow_dtype", None), "ordered"):
        column = pd.Series(column).array.__arrow_array__().to_pandas()
    categories = getattr(getattr(column, "dtype", None), "categories", None)
    if categories is None:
        raise ValueError(
            f"The values of column {table.names[j]!r} cannot be held as floats. Rescale them, or "
            "pass them as an ordered pandas.Categorical."
        )
    return tuple(categories.to_list())
