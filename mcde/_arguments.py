"""Checks of scalar arguments, with messages that name the argument and the remedy."""

import math
from collections.abc import Collection
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

MAX_DIM = 1000


def real_number(name: str, value: Any) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a real number; got {value!r}.")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number; got {value}.")
    return float(value)


def real_numbers(name: str, values: Any) -> list[float]:
    """One number, or any array of them."""
    return [real_number(f"each of {name}", each) for each in np.ravel(np.array(values, object))]


def whole_number(name: str, value: Any, *, least: int, most: float = math.inf) -> int:
    """Accept 5.0 as well as 5, because that is how R sends it."""
    number = real_number(name, value)
    if not number.is_integer() or not least <= number <= most:
        span = f"of at least {least}" if most == math.inf else f"from {least} to {most:,}"
        raise ValueError(f"{name} must be a whole number {span}; got {value}.")
    return int(number)


def dimension(value: Any) -> int:
    return whole_number("dim", value, least=2, most=MAX_DIM)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def significance_level(alpha: Any) -> float:
    level = real_number("alpha", alpha)
    if not 0 < level < 1:
        raise ValueError(f"alpha must lie between 0 and 1, as 0.05 for 95% intervals; got {alpha}.")
    return level


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """The option that ``value`` spells, in any letter case."""
    spelled = value.lower() if isinstance(value, str) else ""
    if spelled in options:
        return spelled
    hint = "".join(f" Did you mean {near!r}?" for near in get_close_matches(spelled, options, 1))
    raise ValueError(f"Unknown {name} {value!r}. Use one of {', '.join(map(repr, options))}.{hint}")
