"""One column of any table library, reduced to values that sort as the column does."""

import datetime
import re
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcde._types import Booleans

_DECIMAL_COMMA = re.compile(r"[-+]?[\d. ]*\d,\d+([eE][-+]?\d+)?")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}([ T].*)?")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Column(NamedTuple):
    """``values`` leaves out the missing rows. It keeps its dtype, so large integers stay apart."""

    values: NDArray[Any]
    missing: Booleans


def read_column(source: Any, name: str) -> Column:
    """Read a NumPy, pandas or polars column; ``name`` is how messages refer to it."""
    if type(source) is np.ndarray and source.dtype.kind == "f" and np.isfinite(source).all():
        return Column(source, np.zeros(source.size, dtype=bool))
    if isinstance(source, pd.Series):
        column = _from_pandas(source, name)
    elif isinstance(source, np.ndarray):
        column = _without(np.ma.getdata(source), np.ma.getmaskarray(source))
    else:
        column = _from_polars(source, name)
    values, missing = column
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
        values = _from_objects(values.tolist(), name)
    elif values.dtype.kind == "f" and np.isinf(values).any():
        raise _infinite(name)
    return Column(values, missing)


def _without(values: NDArray[Any], missing: Booleans) -> Column:
    return Column(values[~missing] if missing.any() else values, missing)


def _from_pandas(series: pd.Series, name: str) -> Column:
    missing = series.isna().to_numpy()
    if isinstance(series.dtype, pd.CategoricalDtype):
        if not series.cat.ordered:
            raise _unordered(name, "pandas.Categorical(..., categories=[...], ordered=True)")
        return _without(series.cat.codes.to_numpy(), missing)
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
    return Column(values, series.is_null().to_numpy())


def _from_objects(items: list[Any], name: str) -> NDArray[Any]:
    """Order codes for numbers of mixed type, which Python compares exactly."""
    items = [item.item() if isinstance(item, np.generic) else item for item in items]
    strange = [item for item in items if not isinstance(item, Real | Decimal)]
    if strange:
        raise _not_numbers(name, strange)
    distinct = sorted(set(items))
    if distinct and (distinct[0] == -np.inf or distinct[-1] == np.inf):
        raise _infinite(name)
    codes = {item: code for code, item in enumerate(distinct)}
    return np.array([codes[item] for item in items], dtype=np.int64)


def _not_numbers(name: str, items: list[Any]) -> ValueError:
    first = items[0]
    if isinstance(first, datetime.date | datetime.time | datetime.timedelta | pd.Period):
        return _dates(name)
    if not isinstance(first, str | bytes):
        return ValueError(
            f"{name} holds {first!r:.40}, which is not a real number. Drop or convert the column."
        )
    texts = [str(item).strip() for item in items[:1000]]
    if _DATE.fullmatch(texts[0]):
        return _dates(name)
    with_comma = next(filter(_DECIMAL_COMMA.fullmatch, texts), None)
    if with_comma:
        return ValueError(
            f"{name} holds text such as {with_comma!r}, which looks like a number with a decimal "
            "comma. Read the file with decimal=',' (or thousands=',' if the comma groups digits)."
        )
    word = next((text for text in texts if not _NUMBER.fullmatch(text)), None)
    if word is None:
        return ValueError(
            f"{name} holds numbers as text, such as {texts[0]!r}. Convert it to numbers, "
            "for example with pandas.to_numeric."
        )
    return ValueError(
        f"{name} holds text, such as {word!r:.40}. Drop the column, convert it to numbers, or make "
        "it an ordered categorical. If the text marks missing values, read them as missing."
    )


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
