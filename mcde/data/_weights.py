"""A user's weights for the rows of a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mcde._types import Floats
from mcde.data._columns import read_column


def read_weights(weights: Any, index: pd.Index, has_labels: bool) -> Floats:
    """One for each row of the table, with NaN for a missing one."""
    source = _one_column(weights)
    if len(source) != len(index):
        raise ValueError(
            f"weights has {len(source):,} values, but the table has {len(index):,} rows. Give one "
            "weight for each row."
        )
    if has_labels and isinstance(source, pd.Series) and not source.index.equals(index):
        raise ValueError(
            "weights is not aligned with the table: its row labels differ, or are in another "
            "order. Pass weights.loc[data.index] to match the rows by label, or "
            "weights.to_numpy() to match them by position."
        )
    if pd.Series(source).isin([np.inf, -np.inf]).any():
        raise ValueError("weights holds an infinite value. Correct it, or give that row 0.")
    column = read_column(source, "weights")
    if column.is_coded:
        raise ValueError("weights holds categories or values that are no floats. Pass numbers.")
    values = np.full(len(index), np.nan)
    values[~column.missing] = column.values
    if (values < 0).any():
        raise ValueError(
            f"weights has {np.sum(values < 0):,} negative value(s), the first in row "
            f"{index[np.argmax(values < 0)]}. Give each row a weight of 0 or more."
        )
    if not np.any(values != 0):
        raise ValueError("weights are all 0, which leaves no row. Give some a positive weight.")
    return values


def check_present(weights: Floats, index: pd.Index) -> None:
    if (absent := np.isnan(weights)).any():
        raise ValueError(
            f"weights has {absent.sum():,} missing value(s), the first in row "
            f"{index[absent.argmax()]}. Fill them in, with 0 for a row that is to be left out."
        )


def _one_column(weights: Any) -> Any:
    if isinstance(weights, str | Mapping) or not hasattr(weights, "__len__"):
        raise TypeError(
            "weights must hold a number for each row, as data['weight'] does; got "
            f"{type(weights).__name__}. Leave that column out of the table itself."
        )
    if isinstance(weights, list | tuple):
        weights = np.array(weights, dtype=object)
    elif not isinstance(weights, pd.Series | pd.DataFrame | np.ndarray):
        weights = np.asarray(weights)
    if weights.ndim == 1:
        return weights
    if weights.shape[1:] != (1,):
        raise ValueError(f"weights must be one column of numbers; got shape {weights.shape}.")
    return weights.iloc[:, 0] if isinstance(weights, pd.DataFrame) else weights[:, 0]
