"""The columns that a plot shows."""

from __future__ import annotations

from typing import Any

import numpy as np

from mcde._arguments import whole_number
from mcde.estimation._problem import Problem


def read_columns(problem: Problem, columns: Any) -> list[int]:
    """The positions of columns that are given by name or position; by default, all."""
    if columns is None:
        return list(range(problem.dim))
    names, places = list(problem.sample.names), []
    for column in np.ravel(np.array(columns, dtype=object)):
        if not isinstance(column, str):
            places.append(
                whole_number("A column's position", column, least=0, most=problem.dim - 1)
            )
        elif column in names:
            places.append(names.index(column))
        else:
            raise ValueError(f"The data have no column {column!r}. Use names from {names}.")
    if len(set(places)) < max(2, len(places)):
        raise ValueError(f"columns must list two or more columns, each once; got {columns!r}.")
    return places
