"""The fields of a saved record, each checked, because anyone can edit a file."""

import reprlib
from typing import Any, TypeVar

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import MCDEWarning

Kind = TypeVar("Kind")

WARNINGS = {kind.__name__: kind for kind in MCDEWarning.__subclasses__()}

_KINDS = {str: "text", bool: "true or false", int: "a whole number", list: "a list"}


def field(record: dict[str, Any], key: str, kind: type[Kind]) -> Kind:
    value = record[key]
    if type(value) is not kind:
        raise ValueError(f"{key} must be {_KINDS[kind]}; got {reprlib.repr(value)}.")
    return value


def list_of(record: dict[str, Any], key: str, kind: type[Kind]) -> list[Kind]:
    values = field(record, key, list)
    if not set(map(type, values)) <= {kind}:
        raise ValueError(f"each of {key} must be {_KINDS[kind]}.")
    return values


def count(record: dict[str, Any], key: str, least: int, most: int) -> int:
    value = field(record, key, int)
    if not least <= value <= most:
        raise ValueError(f"{key} must be from {least} to {most:,}; got {reprlib.repr(value)}.")
    return value


def numbers(
    record: dict[str, Any],
    key: str,
    shape: tuple[int | None, ...],
    within: tuple[float, float],
    null: float | None = None,
) -> Floats:
    """An array, of any length where ``shape`` has None. ``null`` is what null may stand for."""
    values = np.array(record[key], dtype=float)
    fits = all(n == wanted or (n and not wanted) for n, wanted in zip(values.shape, shape))  # noqa: B905
    if values.ndim != len(shape) or not fits:
        raise ValueError(f"{key} has the wrong shape, {values.shape}.")
    is_valid = (within[0] <= values) & (values <= within[1])
    if null is not None:
        is_valid |= np.isnan(values)
    if not is_valid.all():
        raise ValueError(f"{key} must lie between {within[0]:g} and {within[1]:g}.")
    return values if null is None else np.where(np.isnan(values), null, values)


def flags(record: dict[str, Any], key: str, length: int) -> Booleans:
    values = numbers(record, key, (length,), (0, 1))
    if np.any(values % 1):
        raise ValueError(f"each of {key} must be true or false.")
    return values.astype(bool)
