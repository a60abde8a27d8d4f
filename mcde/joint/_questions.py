"""A user's columns, thresholds and conditions, checked against the margins."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from mcde._arguments import real_number
from mcde._types import Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.joint._model import Model, Range, Ranges, is_empty, span_of
from mcde.margins._margin import Margin

TAIL_MODELS = (
    "To reach further, give the column a tail model: margins='pareto-tails', or a SciPy "
    "distribution such as scipy.stats.genextreme."
)


def read_column(names: tuple[str, ...], column: Any) -> int:
    """Columns go by their labels, which are known as text."""
    if str(column) not in names:
        raise ValueError(f"There is no column {column!r}. Use names from {list(names)}.")
    return names.index(str(column))


def read_pair(names: tuple[str, ...], columns: Any) -> list[int]:
    chosen = names if columns is None else np.ravel(np.array(columns, dtype=object))
    places = [read_column(names, column) for column in chosen]
    if len(places) != 2 or places[0] == places[1]:
        raise ValueError(f"This takes two columns. Name them, as in columns={list(names[:2])}.")
    return places


def read_share(name: str, value: Any) -> float:
    share = real_number(name, value)
    if not 0 < share < 1:
        raise ValueError(f"{name} must lie between 0 and 1, as 0.99 does; got {value}.")
    return share


def read_event(model: Model, above: Any, below: Any, argument: str = "above") -> Ranges:
    lows, highs = _thresholds(model, argument, above), _thresholds(model, "below", below)
    event = {j: Range(lows.get(j, -np.inf), highs.get(j, np.inf)) for j in lows | highs}
    if not event:
        raise ValueError(f"Give a threshold, as in {argument}={{{model.names[0]!r}: 2.5}}.")
    _warn_if_out_of_reach(model, _checked(model, event, values=set()))
    return event


def read_given(model: Model, given: Any) -> Ranges:
    ranges, values = {}, set()
    for j, (argument, entry) in _entries(model, "given", given).items():
        if isinstance(entry, tuple | list | np.ndarray) and np.ndim(entry):
            if len(entry) != 2:
                raise ValueError(
                    f"{argument} must be a value, or a range (low, high) with None for an open "
                    f"end; got {entry!r}."
                )
            ends = zip(entry, Range(), strict=True)
            ranges[j] = Range(*(e if x is None else _value(model, j, argument, x) for x, e in ends))
        else:
            ranges[j] = Range(*2 * [_value(model, j, argument, entry)])
            values.add(j)
    model.condition(_checked(model, ranges, values))
    return ranges


def read_rows(model: Model, data: Any, has_levels: bool = True) -> tuple[Floats, pd.Index | None]:
    """Points, one a column, and their labels; None for a single point."""
    names, is_single = list(model.names), False
    if isinstance(data, pd.Series) and not set(names) & set(map(str, data.index)):
        data = data.to_numpy()
    if hasattr(data, "items") and not isinstance(data, pd.DataFrame):
        is_single = all(np.ndim(value) == 0 for _, value in data.items())
        data = pd.DataFrame([dict(data.items())] if is_single else dict(data.items()))
    if hasattr(data, "columns"):
        labels = {str(label): label for label in data.columns}
        if not set(names) <= set(labels):
            raise ValueError(f"The table must have the columns {names}; got {list(labels)}.")
        columns = [data[labels[name]] for name in names]
    else:
        has_labels = has_levels and any(margin.levels for margin in model.margins.values())
        array = np.asanyarray(data, dtype=object if has_labels else float)
        if array.ndim not in (1, 2) or array.shape[-1] != len(names):
            raise ValueError(f"Give rows of {len(names)} values each; got shape {array.shape}.")
        is_single, columns = array.ndim == 1, list(np.ma.filled(np.atleast_2d(array), np.nan).T)
    rows = np.array(
        [_numbers(model, j, x) if has_levels else _floats(x) for j, x in enumerate(columns)]
    )
    if np.isnan(rows).any():
        name = names[np.isnan(rows).any(axis=1).argmax()]
        raise ValueError(f"Column {name!r} has a missing value. Drop those rows.")
    index = data.index if isinstance(data, pd.DataFrame) else pd.RangeIndex(rows.shape[1])
    return rows, None if is_single else index


def warn_if_unseen(model: Model, j: int, values: Floats) -> None:
    low, high = model.margins[j].seen
    if np.any(((values < low) | (values > high)) & np.isfinite(values)):
        warn(
            f"{unseen(model, j)} It is taken to have no mass there. {TAIL_MODELS}", AccuracyWarning
        )


def warn_if_unresolved(model: Model, unit: Floats) -> None:
    for j, levels in enumerate(unit):
        low, high = model.margins[j].resolved
        if np.any((levels < low / 2.001) | (1 - levels < (1 - high) / 2.001)):
            message = f"{unseen(model, j)} Quantiles beyond stop there. {TAIL_MODELS}"
            warn(message, AccuracyWarning)


def unseen(model: Model, j: int) -> str:
    low, high = model.margins[j].seen
    ends = [f"below {low:g}"] * (low > -np.inf) + [f"above {high:g}"] * (high < np.inf)
    return (
        f"The margin of {model.names[j]!r} is empirical, so it knows nothing {' or '.join(ends)}, "
        "where the data end."
    )


def describe(model: Model, ranges: Ranges, joiner: str = ", ") -> str:
    parts = []
    for j, within in ranges.items():
        name, (low, high) = model.names[j], (_shown(model.margins[j], end) for end in within)
        if within.is_value:
            parts.append(f"{name} = {low}")
        elif within.high == np.inf:
            parts.append(f"{name} > {low}")
        else:
            parts.append(f"{low} < " * (within.low > -np.inf) + f"{name} <= {high}")
    return joiner.join(parts)


def describe_given(model: Model, given: Ranges) -> str:
    return f" given {describe(model, given)}" * bool(given)


def _shown(margin: Margin, value: float) -> str:
    return str(margin.levels[int(value)]) if margin.levels and np.isfinite(value) else f"{value:g}"


def _entries(model: Model, argument: str, entries: Any) -> dict[int, tuple[str, Any]]:
    if not (entries is None or isinstance(entries, Mapping | pd.Series)):
        raise TypeError(
            f"{argument} must map columns to values, as {{{model.names[0]!r}: 2.5}} does; got "
            f"{entries!r}."
        )
    items = () if entries is None else entries.items()
    return {read_column(model.names, key): (f"{argument}[{key!r}]", each) for key, each in items}


def _thresholds(model: Model, argument: str, entries: Any) -> dict[int, float]:
    return {j: _value(model, j, *entry) for j, entry in _entries(model, argument, entries).items()}


def _value(model: Model, j: int, argument: str, value: Any) -> float:
    if model.margins[j].levels is not None:
        return float(_numbers(model, j, [value])[0])
    is_plain = isinstance(value, bool | np.bool_) or (isinstance(value, Real) and math.isinf(value))
    return float(value) if is_plain else real_number(argument, value)


def _floats(column: Any) -> Floats:
    return pd.Series(np.asarray(column)).to_numpy(float, na_value=np.nan)


def _numbers(model: Model, j: int, column: Any) -> Floats:
    levels = model.margins[j].levels
    if levels is None:
        return _floats(column)
    codes = pd.Index(levels).get_indexer(list(column))
    if np.any(codes < 0):
        raise ValueError(
            f"Column {model.names[j]!r} has no level {list(column)[codes.argmin()]!r}. Use one of "
            f"{list(levels)}."
        )
    return codes.astype(float)


def _checked(model: Model, ranges: Ranges, values: set[int]) -> Ranges:
    for j, within in ranges.items():
        margin, name = model.margins[j], model.names[j]
        if j not in values and within.low >= within.high:
            raise ValueError(
                f"No value of {name!r} is above {_shown(margin, within.low)} and at most "
                f"{_shown(margin, within.high)}. Give the lower end first."
            )
        least, most = margin.seen
        if within.high < least or within.low > most or (within.low == most and j not in values):
            raise ValueError(f"{unseen(model, j)} {TAIL_MODELS}")
        # From 0 upwards is how users say that a positive column is free below.
        warn_if_unseen(model, j, np.array(within[within.low == 0 :]))
    return ranges


def _warn_if_out_of_reach(model: Model, event: Ranges) -> None:
    """An estimated margin that ends short of a threshold gives a zero that is itself estimated."""
    for j, within in event.items():
        margin = model.margins[j]
        if margin.size and margin.levels is None and is_empty(span_of(margin, within)):
            warn(
                f"The fitted margin of {model.names[j]!r}, {margin.label}, gives no probability to "
                f"{describe(model, {j: within})}. That is only an estimate: read the interval, or "
                "try a SciPy distribution with no end, such as scipy.stats.gumbel_r.",
                AccuracyWarning,
            )
