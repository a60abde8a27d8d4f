"""One column of any table library, reduced to values that sort as the column does."""

import datetime
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcde._types import Booleans
from mcde.data._text import explain_text, is_date


class Column(NamedTuple):
    """``values`` leaves out the missing rows. It keeps its dtype, so large integers stay apart."""

    values: NDArray[Any]
    missing: Booleans
    is_coded: bool = False  # the values are mere codes of the order


def read_column(source: Any, name: str) -> Column:
    """Read a NumPy, pandas or polars column; ``name`` is how messages refer to it."""
    is_plain = type(source) is np.ndarray and source.ndim == 1 and source.dtype.kind == "f"
    if is_plain and np.isfinite(source).all():
        return Column(source, np.zeros(source.size, dtype=bool))
    if isinstance(source, pd.Series):
        column = _from_pandas(source, name)
    elif isinstance(source, np.ndarray):
        if source.ndim > 1 or source.dtype.names:
            raise ValueError(f"{name} holds several values a row. Give each a column of its own.")
        column = _without(np.ma.getdata(source), np.ma.getmaskarray(source))
    else:
        column = _from_polars(source, name)
    values, missing, is_coded = column
    if values.dtype.kind in "mM":
        raise _dates(name)
    if values.dtype.kind == "c":
        raise ValueError(f"{name} holds complex numbers. Pass their real parts or their moduli.")
    absent = pd.isna(values)
    if absent.any():
        missing = missing.copy()
        missing[~missing] = absent
        values = values[~absent]
    if values.dtype.kind not in "biuf":
        return _from_objects(values.tolist(), missing, name)
    if values.dtype.kind == "f" and np.isinf(values).any():
        raise _infinite(name)
    return Column(values, missing, is_coded)


def _without(values: NDArray[Any], missing: Booleans) -> Column:
    return Column(values[~missing] if missing.any() else values, missing)


def _from_pandas(series: pd.Series, name: str) -> Column:
    missing = series.isna().to_numpy()
    if isinstance(series.dtype, pd.CategoricalDtype):
        if not series.cat.ordered:
            raise _unordered(name, "pandas.Categorical(..., categories=[...], ordered=True)")
        return Column(series.cat.codes.to_numpy()[~missing], missing, is_coded=True)
    arrow_type = getattr(series.dtype, "pyarrow_dtype", None)
    if hasattr(arrow_type, "ordered"):
        return _from_pandas(series.array.__arrow_array__().to_pandas(), name)
    return Column((series[~missing] if missing.any() else series).to_numpy(), missing)


def _from_polars(series: Any, name: str) -> Column:
    kind = series.dtype.base_type().__name__
    if kind == "Categorical":
        raise _unordered(name, "polars.Enum([...])")
    present = series.drop_nulls()
    if kind == "Enum":
        present = present.to_physical()
    if present.dtype.is_nested() or kind in ("Int128", "UInt128"):
        values = np.fromiter(present.to_list(), dtype=object)
    else:
        values = present.to_numpy()
    return Column(values, series.is_null().to_numpy(), is_coded=kind == "Enum")


def _from_objects(items: list[Any], missing: Booleans, name: str) -> Column:
    """Numbers of mixed type, which Python compares exactly: floats if those keep them apart."""
    items = [item.item() if isinstance(item, np.generic) else item for item in items]
    if not all(isinstance(item, Real | Decimal) for item in items):
        raise _not_numbers(name, items)
    distinct = sorted(set(items))
    if distinct and (distinct[0] == -np.inf or distinct[-1] == np.inf):
        raise _infinite(name)
    codes = {item: code for code, item in enumerate(distinct)}
    places = np.array([codes[item] for item in items], dtype=np.int64)
    with suppress(OverflowError):
        floats = np.array([float(item) for item in distinct])
        if np.isfinite(floats).all() and np.all(floats[1:] > floats[:-1]):
            return Column(floats[places], missing)
    return Column(places, missing, is_coded=True)


def _not_numbers(name: str, items: list[Any]) -> ValueError:
    first = next(item for item in items if not isinstance(item, Real | Decimal))
    if isinstance(first, datetime.date | datetime.time | datetime.timedelta | pd.Period):
        return _dates(name)
    if not isinstance(first, str | bytes):
        return ValueError(
            f"{name} holds {first!r:.40}, which is not a real number. Drop or convert the column."
        )
    texts = [
        (item.decode(errors="replace") if isinstance(item, bytes) else str(item)).strip()
        for item in items
    ]
    return _dates(name) if is_date(texts[0]) else ValueError(f"{name} {explain_text(texts)}")


def _dates(name: str) -> ValueError:
    return ValueError(
        f"{name} holds dates or times. Drop the column or make it the index; convert durations "
        "to numbers."
    )


def _infinite(name: str) -> ValueError:
    return ValueError(
        f"{name} holds an infinite value. Correct it, or replace it by NaN and pass missing='drop'."
    )


def _unordered(name: str, constructor: str) -> ValueError:
    return ValueError(
        f"{name} is categorical with no order. Drop the column, or order it with {constructor}."
    )
