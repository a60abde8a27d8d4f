"""Columns that label the rows and measure nothing: counters, identifiers, years and dates."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcde._types import Floats
from mcde.data._table import Table
from mcde.numerics._compiled import compiled
from mcde.screening._faults import Fault
from mcde.screening._levels import Levels

COUNTER, DATE = "row counter", "date"

_COUNTER_NAME = re.compile(
    r"(?i:unnamed: 0(\.\d+)?|(.*[\W_])?id|level_0|__index_level_\d+__|\.\.\.1|#|"
    r"row[\W_]?(id|names?|no|nr|num|number)?)|.*[a-z]I[dD]"
)
_INDEX_NAME = re.compile(r"(?i)index|idx")  # or an index of prices, so the values must differ too
_DATE_NAME = re.compile(r"(?i)year|yr|(.*[\W_])?(date|datetime|timestamp)")
_YEARS = 1800, 2100
_UNIX_SECONDS = 6e8, 2.2e9  # 1989 to 2039
_SURPRISE = 8.0  # minus the log of the chance that measurements are spaced so evenly


def counter_faults(table: Table, levels: dict[int, Levels]) -> Iterator[Fault]:
    for j, own in levels.items():
        name, column = table.names[j], table.columns[j]
        if own.values.size < 2:
            continue
        if _is_dated(name, column, own):
            advice = (
                "like years or dates, which the fit treats as a variable. Leave dates out, or "
                "make them the index, unless it is a trend that you want to measure."
            )
            yield Fault(
                DATE, name, column.size, f"Column {name!r} looks {advice}", f"look {advice}"
            )
        elif _is_named_as_counter(name, own, column.size) or (
            (_is_evenly_spaced(column, own) or _counts_up(column, own)) and not _has_twin(j, levels)
        ):
            message = (
                f"Column {name!r} looks like a row counter, an identifier or a time index, which "
                "the fit treats as a variable. Drop it, or make it the index (index_col= in "
                "pandas.read_csv)."
            )
            if not _is_whole(own.values):
                message += " If it is a level that grows steadily, fit its differences."
            yield Fault(COUNTER, name, column.size, message)


def _is_whole(values: Floats) -> bool:
    return bool(np.all(values == np.rint(values)))


def _is_named_as_counter(name: str, levels: Levels, rows: int) -> bool:
    is_index = levels.values.size == rows and _INDEX_NAME.fullmatch(name)
    return bool(is_index or _COUNTER_NAME.fullmatch(name)) and _is_whole(levels.values)


def _is_dated(name: str, column: NDArray[Any], levels: Levels) -> bool:
    values = levels.values
    least, most = float(values[0]), float(values[-1])
    if _DATE_NAME.fullmatch(name) and (least >= _YEARS[0] or _is_whole(values)):
        return True
    if least < _YEARS[0]:
        return False
    for unit in 1, 100, 10_000:  # 2024, 202412 and 20241231
        if _YEARS[0] <= least // unit and most // unit <= _YEARS[1] and _is_whole(values):
            month = values // (unit // 100) % 100 if unit > 1 else np.ones(1)
            day = values % 100 if unit > 100 else np.ones(1)
            return bool(np.all((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)))
    return any(
        _UNIX_SECONDS[0] * unit <= least
        and most <= _UNIX_SECONDS[1] * unit
        and np.all(column[1:] >= column[:-1])
        and _is_whole(values)
        for unit in (1, 1e3, 1e6, 1e9)
    )


def _is_evenly_spaced(column: NDArray[Any], levels: Levels) -> bool:
    """Measurements that lie so close together on a grid would also coincide."""
    values, rows = levels.values, column.size
    if values.size < rows:
        return False
    step, equal, similar = _smallest_steps(values)
    if not 0 < step < math.inf or equal + similar < 4:
        return False
    is_dense = similar >= 0.6 * rows
    if is_dense:  # months differ in length
        equal = similar
    # Quasi-random points are even too. So fractions must be in order, or a grid beyond 0 to 1.
    is_in_order = np.array_equal(column, values) or np.array_equal(column, values[::-1])
    if not (is_in_order or _is_whole(values) or (is_dense and values[-1] > 1)):
        return False
    # Two draws are neighbours twice as often as they are equal, however sparse the grid.
    if equal * math.log(1.5) > _SURPRISE:
        return True
    places = (values[-1] - values[0]) / step + 1
    return -np.log1p(-np.arange(rows) / places).sum() > _SURPRISE  # the birthday problem


@compiled
def _smallest_steps(values: Floats) -> tuple[float, int, int]:
    """The smallest step, and how many are equal to it or at most an eighth longer."""
    step, equal, similar = np.inf, 0, 0
    for i in range(1, values.size):
        step = min(step, values[i] - values[i - 1])
    for i in range(1, values.size):
        equal += values[i] - values[i - 1] <= step * 1.0001
        similar += values[i] - values[i - 1] <= step * 1.125
    return step, equal, similar


def _counts_up(column: NDArray[Any], levels: Levels) -> bool:
    """A counter that starts again, as in joined tables and panels."""
    if not 5 <= levels.values.size < column.size or column.size < 20:
        return False
    start = column[:200].astype(float)
    return bool(np.count_nonzero(start[1:] - start[:-1] == 1) >= 0.8 * start.size)


def _has_twin(place: int, levels: dict[int, Levels]) -> bool:
    """Ranks and their scores are evenly spaced too, but then another column has their scale."""
    return any(_is_alike(levels[place], other) for j, other in levels.items() if j != place)


def _is_alike(own: Levels, other: Levels) -> bool:
    steps, ends = np.diff(own.values), other.counts.cumsum()
    # With only some of the rows, equal ranks no longer have equal values.
    is_complete = own.counts.max() == 1 and steps.max() < 1.01 * steps.min()
    slack = 1 if is_complete else int(0.02 * ends[-1] + 1.5 * math.sqrt(ends[-1]))
    ordered = np.repeat(own.values, own.counts)
    margin = np.full(slack, slack * steps.max())
    padded = np.concatenate([ordered[0] - margin, ordered, ordered[-1] + margin])
    least, most = padded[ends - other.counts], padded[ends - 1 + 2 * slack]
    if np.any((other.values < least) | (other.values > most)):
        return False
    half_steps = 2 * (other.values - own.values[0]) / steps.min()
    is_on_grid = np.abs(half_steps - np.rint(half_steps)).max() < 0.05
    return bool(is_on_grid or np.isin(other.values, own.values).mean() > 0.15)
