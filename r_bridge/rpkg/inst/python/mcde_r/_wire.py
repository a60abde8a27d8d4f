"""Values as they cross to and from R: scalars, lists, dicts and bytes only.

Older versions of reticulate cannot convert NumPy 2 arrays, so an array travels as little-endian
doubles in R's column order. A dict with the key ".kind" stands for such a packed value.
"""

from typing import Any

import numpy as np
import pandas as pd

import mcde


def from_r(value: Any) -> Any:
    if isinstance(value, list):
        return [from_r(item) for item in value]
    if not isinstance(value, dict):
        return value
    kind = value.get(".kind")
    if kind == "fit":
        return mcde.from_json(value["json"])
    if kind == "vector":
        return np.frombuffer(value["bytes"], "<f8")
    if kind == "matrix":
        matrix = np.frombuffer(value["bytes"], "<f8").reshape(value["dim"], order="F")
        frame = pd.DataFrame(matrix, columns=value["names"])
        for place in value["ordered"]:
            frame.isetitem(place, pd.Categorical(matrix[:, place], ordered=True))
        return frame
    return {key: from_r(item) for key, item in value.items()}


def to_r(value: Any) -> Any:
    """A dict or a tuple becomes an R list, and a list becomes a vector."""
    if isinstance(value, dict):
        return {key: to_r(item) for key, item in value.items()}
    if isinstance(value, pd.DataFrame):
        return {
            ".kind": "frame",
            "columns": [to_r(column.to_numpy()) for _, column in value.items()],
            "names": to_r(list(map(str, value.columns))),
            "rows": to_r(list(map(str, value.index))) if _is_labelled(value) else None,
        }
    if isinstance(value, pd.Series):
        return to_r(value.to_numpy()) | {"names": to_r(list(map(str, value.index)))}
    if isinstance(value, tuple):
        return [to_r(item) for item in value]
    if isinstance(value, list):
        return _array(np.array(value, dtype=None if value else str))
    if isinstance(value, np.ndarray):
        return _array(value)
    return value.item() if isinstance(value, np.generic) else value


def _is_labelled(frame: pd.DataFrame) -> bool:
    return frame.index.inferred_type == "string" and frame.index.is_unique


def _array(array: Any) -> dict[str, Any]:
    mode = {"b": "logical", "i": "integer", "u": "integer", "f": "double"}.get(array.dtype.kind)
    if mode is None:
        return {".kind": "text", "items": [None if pd.isna(item) else str(item) for item in array]}
    packed = bytearray(array.astype("<f8").tobytes(order="F"))
    return {".kind": "array", "bytes": packed, "mode": mode, "dim": list(array.shape)}
