"""Any table of data, reduced to named columns of complete rows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcde._arguments import MAX_DIM, choice
from mcde.data._columns import read_column

MAX_CELLS = 200_000_000


class Table(NamedTuple):
    columns: list[NDArray[Any]]
    names: tuple[str, ...]
    index: pd.Index  # the labels of the rows that were kept
    n_dropped: int


def read_table(data: Any, missing: str = "raise") -> Table:
    missing = choice("missing", missing, ("raise", "drop"))
    sources, names, index = _split(data)
    columns = [
        read_column(source, f"Column {name!r}") for source, name in zip(sources, names, strict=True)
    ]
    incomplete = np.zeros(len(index), dtype=bool)
    for column, name in zip(columns, names, strict=True):
        if not column.missing.any():
            continue
        if column.missing.all():
            raise ValueError(f"Column {name!r} has only missing values. Drop the column.")
        if missing == "raise":
            raise ValueError(
                f"Column {name!r} has {column.missing.sum()} missing value(s), the first in row "
                f"{index[column.missing.argmax()]}. Fill them in, or pass missing='drop' to leave "
                "those rows out."
            )
        incomplete |= column.missing
    if not incomplete.any():
        return Table([column.values for column in columns], names, index, 0)
    kept = [column.values[~incomplete[~column.missing]] for column in columns]
    return Table(kept, names, index[~incomplete], int(incomplete.sum()))


def _split(data: Any) -> tuple[list[Any], tuple[str, ...], pd.Index]:
    """The columns of ``data`` as its library holds them, their names, and the row labels."""
    library = type(data).__module__.split(".")[0]
    if library == "polars":
        if hasattr(data, "collect"):
            raise TypeError("data is a polars LazyFrame. Call .collect() on it first.")
        frame = data.to_frame() if hasattr(data, "to_frame") else data
        _check_size(*frame.shape)
        return frame.get_columns(), tuple(frame.columns), pd.RangeIndex(frame.height)
    if library == "pyarrow" and hasattr(data, "column_names"):
        data = data.to_pandas(types_mapper=pd.ArrowDtype)
    elif isinstance(data, pd.Series | Mapping) or _is_records(data):
        data = pd.DataFrame(data)
    if isinstance(data, pd.DataFrame):
        _check_size(*data.shape)
        return [series for _, series in data.items()], tuple(map(str, data.columns)), data.index
    array = _as_array(data)
    rows, width = array.shape
    _check_size(rows, width)
    return list(array.T), tuple(f"x{j + 1}" for j in range(width)), pd.RangeIndex(rows)


def _is_records(data: Any) -> bool:
    if isinstance(data, np.ndarray):
        return data.dtype.names is not None
    return isinstance(data, list | tuple) and len(data) > 0 and isinstance(data[0], Mapping)


def _as_array(data: Any) -> NDArray[Any]:
    if isinstance(data, np.ma.MaskedArray):
        array: NDArray[Any] = data
    else:
        try:
            array = np.asarray(data)
        except ValueError:
            raise ValueError(
                "The rows of data differ in length. Give each row one value for each column."
            ) from None
        # A list takes one dtype, which would turn all into text or round large integers.
        if isinstance(data, list | tuple) and (
            array.dtype.kind in "US" or (array.dtype.kind == "f" and np.any(abs(array) > 2**53))
        ):
            array = np.array(data, dtype=object)
    if array.ndim == 0:
        raise TypeError(
            f"data must be a table, such as an array or a DataFrame; got {type(data).__name__}. "
            "Read a file with pandas first, and convert other containers to an array."
        )
    if array.ndim > 2:
        raise ValueError(
            f"data must have rows and columns; got shape {array.shape}. Reshape it to two axes."
        )
    return array[:, None] if array.ndim == 1 else array


def _check_size(rows: int, width: int) -> None:
    if rows == 0 or width == 0:
        raise ValueError(f"data is empty: {rows} rows and {width} columns. Pass a filled table.")
    if width > MAX_DIM:
        hint = "It looks transposed: pass data.T." if width > rows else "Choose fewer columns."
        raise ValueError(f"data has {width:,} columns, above the limit of {MAX_DIM:,}. {hint}")
    if rows * width > MAX_CELLS:
        raise ValueError(
            f"data has {rows * width:,} values, above the limit of {MAX_CELLS:,}. "
            "Use a random sample of the rows."
        )
