"""Values and derivatives of a user's function, whose scale and domain are unknown."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mcde._types import Booleans, Floats

Function: TypeAlias = Callable[[Floats], Floats]

_TOLERANCE = 1e-6
_STEPS = 0.5 ** np.arange(40)[:, None]


class Derivatives(NamedTuple):
    first: Floats
    second: Floats
    is_accurate: Booleans  # the second, which a kink or a second derivative of 0 is not


def on_arrays(name: str, function: Any) -> None:
    """Check that ``function`` maps an array to its values."""
    if not callable(function):
        raise TypeError(f"{name} must be a function; got {function!r}.")
    advice = f"{name} must give one real number for each element of an array: write it with NumPy"
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(function(np.array([0.25, 0.5, 1.0])))
    except (TypeError, ValueError) as error:
        raise TypeError(f"{advice}, as np.log for math.log. It raised: {error}") from error
    if values.shape != (3,) or values.dtype != float:
        raise TypeError(f"{advice}. For three numbers it gave {values!r}.")


def evaluate(function: Function, x: Floats) -> Floats:
    """The function sees a flat copy, so that it may loop over its argument or change it."""
    return np.asarray(function(x.flatten())).reshape(x.shape)


def derivatives(function: Function, x: Floats) -> Derivatives:
    """Sixth-order differences, at whichever step of a long ladder errs least.

    ``scipy.differentiate`` stops at the first step that leaves the function's domain.
    """
    step = _STEPS * 2 ** np.ceil(np.log2(1 + np.abs(x)))
    centre, below, above = (evaluate(function, at) for at in (x, x - step, x + step))
    first = _extrapolated((above - below) / (2 * step))
    second = _extrapolated((above + below - 2 * centre) / step**2)
    change = np.abs(np.diff(second, axis=0))
    first, second, step = first[1:-1], second[1:-1], step[3:-1]
    rounding = 8 * np.finfo(float).eps * (np.abs(centre) + np.abs(x * first)) / step**2
    error = (np.maximum(change[:-1], change[1:]) + rounding) / np.abs(second)
    best = np.where(np.isfinite(error), error, np.inf).argmin(axis=0), np.arange(x.size)
    return Derivatives(first[best], second[best], error[best] < _TOLERANCE)


def check_convex(name: str, x: Floats, values: Floats) -> None:
    """Refuse values whose chords, along rising ``x``, fall in slope by more than rounding."""
    widths = np.diff(x)
    slopes = np.diff(values) / widths
    rounding = 1e-11 * (np.abs(values[1:]) + np.abs(values[:-1]) + np.abs(x[1:] * slopes)) / widths
    falls = -np.diff(slopes) > rounding[1:] + rounding[:-1]
    if falls.any():
        raise not_convex(name, x[1:-1][falls][np.abs(x[1:-1][falls] - 1).argmin()])


def not_convex(name: str, where: float) -> ValueError:
    return ValueError(
        f"{name} is not convex: it curves downwards near {where:.4g}, so it defines no "
        "divergence. Use a convex function; if this one is concave, negate it."
    )


def _extrapolated(values: Floats) -> Floats:
    for ratio in (4, 16):
        values = (ratio * values[1:] - values[:-1]) / (ratio - 1)
    return values
