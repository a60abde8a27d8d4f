"""The columns that a plot shows."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np

from mcde._arguments import whole_number
from mcde._warnings import MCDEWarning, warn
from mcde.estimation._problem import Problem


def users_columns(problem: Problem, columns: Any) -> list[int]:
    """As `read_columns`, for data whose labels may be numbers. A model knows those as text."""
    if columns is None:
        return read_columns(problem, None)
    names, given = problem.sample.names, np.ravel(np.array(columns, dtype=object)).tolist()
    as_names, others = list(map(str, given)), [each for each in given if not isinstance(each, str)]
    can_be_labels = set(as_names) <= set(names)
    if can_be_labels and not all(isinstance(x, Real) and x in range(len(names)) for x in others):
        columns = given = as_names
    places = read_columns(problem, columns)
    shown = [names[place] for place in places]
    if can_be_labels and shown != as_names:
        warn(
            f"columns={given} could be positions or labels. They are taken as positions, from 0, "
            f"so the columns labelled {shown} are drawn. Give labels as text: columns={as_names} "
            f"for those labels, or columns={shown} for this plot.",
            MCDEWarning,
        )
    for name in given:
        if isinstance(name, str) and names.count(name) > 1:
            message = f"Several columns are named {name!r}, and the first is drawn. Use positions."
            warn(message, MCDEWarning)
    return places


def read_columns(problem: Problem, columns: Any) -> list[int]:
    """The positions of columns that are given by name or position; by default, all."""
    if columns is None:
        return list(range(problem.dim))
    return column_places(list(problem.sample.names), columns)


def column_places(names: list[str], columns: Any) -> list[int]:
    places = []
    for column in np.ravel(np.array(columns, dtype=object)):
        if not isinstance(column, str):
            places.append(whole_number("A column's position", column, least=0, most=len(names) - 1))
        elif column in names:
            places.append(names.index(column))
        else:
            raise ValueError(f"The data have no column {column!r}. Use names from {names}.")
    if len(set(places)) < max(2, len(places)):
        raise ValueError(f"columns must list two or more columns, each once; got {columns!r}.")
    return places
