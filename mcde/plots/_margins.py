"""The rows and columns that a plot shows, and the fitted copula of each pair."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mcde._arguments import whole_number
from mcde._types import Floats
from mcde.reweighting._results import ReweightedResults

if TYPE_CHECKING:
    from mcde.estimation._model import CopulaModel
    from mcde.results._results import CopulaResults


def read_columns(model: CopulaModel, columns: Any) -> list[int]:
    """The positions of columns that are given by name or position; by default, all."""
    if columns is None:
        return list(range(model.dim))
    names, places = model.column_names, []
    for column in np.ravel(np.array(columns, dtype=object)):
        if not isinstance(column, str):
            places.append(whole_number("A column's position", column, least=0, most=model.dim - 1))
        elif column in names:
            places.append(names.index(column))
        else:
            raise ValueError(f"The data have no column {column!r}. Use names from {names}.")
    if len(set(places)) < max(2, len(places)):
        raise ValueError(f"columns must list two or more columns, each once; got {columns!r}.")
    return places


def row_weights(results: CopulaResults) -> Floats | None:
    """None where every row counts in full."""
    return results.weights.to_numpy() if isinstance(results, ReweightedResults) else None
