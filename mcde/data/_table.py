"""Any table of data, reduced to named columns of complete rows."""

from collections.abc import Mapping
from functools import reduce
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcde._arguments import MAX_DIM, choice
from mcde._types import Floats, Integers
from mcde.data._columns import Column, read_column
from mcde.data._text import explain_separator, has_title
from mcde.data._weights import check_present, read_weights

MAX_CELLS = 200_000_000
SPARSE = "Leave out a column that is so sparse, or fill in its values."


class Table(NamedTuple):
    columns: list[NDArray[Any]]
    names: tuple[str, ...]
    index: pd.Index  # the labels of the rows that were kept
    n_dropped: int
    n_missing: tuple[int, ...]  # in each column, before any row was dropped
    is_coded: tuple[bool, ...]  # for each column, whether it holds mere codes of its order
    weights: Floats | None = None  # all positive
    n_weightless: int = 0  # the rows that a weight of 0 left out
    places: Integers | None = None  # of the rows in the user's table, if any were left out
    has_labels: bool = True  # whether the index is the user's own

    def losses(self) -> str:
        """A sentence on the columns that cost most of the dropped rows."""
        worst = sorted(zip(self.n_missing, self.names, strict=True), key=lambda pair: -pair[0])
        (most, name), total = worst[0], len(self.index) + self.n_dropped
        others = [f", {other!r} {count:,}" for count, other in worst[1:4] if 2 * count >= most]
        return f"Column {name!r} lacks {most:,} of {total:,} values{''.join(others)}."


def read_table(data: Any, missing: str = "raise", weights: Any = None) -> Table:
    """Rows of weight 0 are left out first, so they may hold anything."""
    missing = choice("missing", missing, ("raise", "drop"))
    sources, names, index = _split(data)
    places, n_weightless, is_labelled = None, 0, _has_labels(data)
    if weights is not None:
        weights = read_weights(weights, index, is_labelled)
        if n_weightless := int(np.sum(weights == 0)):
            places = np.flatnonzero(weights != 0)
            sources = [getattr(source, "iloc", source)[places] for source in sources]
            index, weights = index[places], weights[places]
    columns = _read_columns(sources, names)
    n_missing = tuple(int(np.count_nonzero(column.missing)) for column in columns)
    is_coded = tuple(column.is_coded for column in columns)
    values = [column.values for column in columns]
    table = Table(
        values, names, index, 0, n_missing, is_coded, weights, n_weightless, places, is_labelled
    )
    if any(n_missing):
        _check_gaps(columns, names, index, missing)
        table = _complete_rows(table, columns)
    if table.weights is not None:
        check_present(table.weights, table.index)
    return table


def _has_labels(data: Any) -> bool:
    if isinstance(data, Mapping):
        return any(isinstance(each, pd.Series) for each in data.values())
    return isinstance(data, pd.DataFrame)


def _complete_rows(table: Table, columns: list[Column]) -> Table:
    is_complete = ~reduce(np.logical_or, (column.missing for column in columns))
    table = table._replace(
        columns=[column.values[is_complete[~column.missing]] for column in columns],
        index=table.index[is_complete],
        n_dropped=int(np.sum(~is_complete)),
        weights=None if table.weights is None else table.weights[is_complete],
        places=np.flatnonzero(is_complete) if table.places is None else table.places[is_complete],
    )
    if not is_complete.any():
        raise ValueError(f"data has too few rows: none is complete. {table.losses()} {SPARSE}")
    return table


def _read_columns(sources: list[Any], names: tuple[str, ...]) -> list[Column]:
    """A fault in the layout of a file comes first: it is the cause of those in its columns."""
    if len(names) == 1:
        first_rows = [item for item in islice(sources[0], 50) if isinstance(item, str)]
        if message := explain_separator(names[0], first_rows):
            raise ValueError(message)
    try:
        return [
            read_column(source, f"Column {name!r}")
            for source, name in zip(sources, names, strict=True)
        ]
    except ValueError:
        if not has_title(names):
            raise
    raise ValueError(
        f"The header of data is {names[0]!r:.40} and empty cells, which looks like a title or a "
        "blank row. Read the file with skiprows= set to the number of lines above the header."
    )


def _check_gaps(
    columns: list[Column], names: tuple[str, ...], index: pd.Index, missing: str
) -> None:
    if all(column.missing.all() for column in columns):
        raise ValueError(
            "data has only missing values. If it is from a file, check the separator (delimiter= "
            "in NumPy) and the decimal mark."
        )
    for column, name in zip(columns, names, strict=True):
        if column.missing.all():
            # pandas then takes the first column for the index, and moves each name along.
            is_shifted = column is columns[-1] and not name.startswith("Unnamed: ")
            hint = " If the file's rows end with a separator, read it with index_col=False."
            raise ValueError(
                f"Column {name!r} has only missing values. Drop the column.{hint * is_shifted}"
            )
    for column, name in zip(columns, names, strict=True):
        if missing == "raise" and column.missing.any():
            raise ValueError(
                f"Column {name!r} has {column.missing.sum()} missing value(s), the first in row "
                f"{index[column.missing.argmax()]}. Fill them in, or pass missing='drop' to leave "
                "those rows out."
            )


def _split(data: Any) -> tuple[list[Any], tuple[str, ...], pd.Index]:
    """The columns of ``data`` as its library holds them, their names, and the row labels."""
    library = _library_of(data)
    if library == "polars":
        if hasattr(data, "collect"):
            raise TypeError("data is a polars LazyFrame. Call .collect() on it first.")
        frame = data.to_frame() if hasattr(data, "to_frame") else data
        _check_size(*frame.shape)
        return frame.get_columns(), tuple(frame.columns), pd.RangeIndex(frame.height)
    if library == "pyarrow" and hasattr(data, "column_names"):
        data = data.to_pandas(types_mapper=pd.ArrowDtype)
    elif isinstance(data, pd.Series):
        data = data.to_frame()
    elif isinstance(data, Mapping) or _is_records(data):
        data = _as_frame(data)
    elif isinstance(data, np.ndarray) and data.dtype.names is not None:
        records = np.atleast_1d(data)
        _check_size(len(records), len(data.dtype.names))
        fields = [records[name] for name in data.dtype.names]
        return fields, data.dtype.names, pd.RangeIndex(len(records))
    if isinstance(data, pd.DataFrame):
        _check_size(*data.shape)
        return [series for _, series in data.items()], tuple(map(str, data.columns)), data.index
    array = _as_array(data)
    rows, width = array.shape
    _check_size(rows, width)
    return list(array.T), tuple(f"x{j + 1}" for j in range(width)), pd.RangeIndex(rows)


def _is_records(data: Any) -> bool:
    return isinstance(data, list | tuple) and len(data) > 0 and isinstance(data[0], Mapping)


def _as_frame(data: Any) -> pd.DataFrame:
    """pandas turns integers beside a gap or a float into floats, which ties the large ones."""
    if isinstance(data, Mapping):
        data = {name: _with_exact_gaps(column) for name, column in data.items()}
    try:
        frame = pd.DataFrame(data)
        is_rounded = any(_may_be_rounded(column.to_numpy()) for _, column in frame.items())
    except OverflowError:
        return _as_objects(data)
    except ValueError as error:
        raise ValueError(
            f"data does not make a table ({error}). Give each column one value for each row."
        ) from None
    if is_rounded:
        exact = _as_objects(data)
        for name, column in frame.items():
            if _may_be_rounded(column.to_numpy()):
                frame[name] = exact[name]
    return frame


def _as_objects(data: Any) -> pd.DataFrame:
    if isinstance(data, Mapping):  # pandas rounds a nested mapping whatever the dtype
        data = {
            name: pd.Series(column, dtype=object) if isinstance(column, Mapping) else column
            for name, column in data.items()
        }
    return pd.DataFrame(data, dtype=object)


def _with_exact_gaps(column: Any) -> Any:
    """pandas reads the columns of other libraries through NumPy, where a gap needs floats."""
    if isinstance(column, np.ma.MaskedArray):
        return column.tolist() if column.dtype.kind in "iu" else column
    library = _library_of(column)
    if library == "polars" and column.dtype.is_integer():
        return column.to_list()
    return pd.arrays.ArrowExtensionArray(column) if library == "pyarrow" else column


def _may_be_rounded(array: NDArray[Any]) -> bool:
    return array.dtype == np.float64 and bool(np.any(abs(array) >= 2**53))


def _library_of(data: Any) -> str:
    return type(data).__module__.split(".")[0]


def _as_array(data: Any) -> NDArray[Any]:
    if isinstance(data, np.ma.MaskedArray):
        array: NDArray[Any] = data
    else:
        if isinstance(data, list | tuple) and any(map(np.ma.isMaskedArray, data)):
            # NumPy would drop the masks, and show what lies under them.
            data = [row.tolist() if np.ma.isMaskedArray(row) else row for row in data]
        try:
            array = np.asarray(data)
        except ValueError:
            raise ValueError(
                "The rows of data differ in length. Give each row one value for each column."
            ) from None
        # A list takes one dtype, which would turn all into text or round large integers.
        if isinstance(data, list | tuple) and (array.dtype.kind in "US" or _may_be_rounded(array)):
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
