"""The inverse of a rising function of a probability."""

from collections.abc import Callable

import numpy as np

from mcde._types import Floats, Integers
from mcde.numerics._vector_math import expm1, log

LOGITS = (-700.0, 690.0)

_FIRST_REACH = 20.0
_LAST_CUBIC_STEP = 1e-5
_SECANT_STEPS, _MOST_STEPS = 20, 100


def logit_of_root(log_p: Callable[..., Floats], log_level: Floats, *arguments: Floats) -> Floats:
    """Where ``log_p(logit, *arguments)`` rises through ``log_level``, element by element."""
    from scipy.optimize.elementwise import find_root

    def excess(logit: Floats, target: Floats, *arguments: Floats) -> Floats:
        return _logit(log_p(logit, *arguments)) - target

    arguments = _logit(log_level), *arguments
    root = find_root(excess, LOGITS, args=arguments, tolerances={"xatol": 1e-14})
    # Without a sign change the root lies beyond the floats, at one end.
    return np.where(root.success, root.x, np.where(root.f_bracket[0] > 0, *LOGITS))


def _logit(log_p: Floats) -> Floats:
    """Both tails are nearly straight on this scale, which saves steps."""
    return log_p - log(np.maximum(-expm1(log_p), np.finfo(float).tiny))


def rising_root(
    excess: Callable[[Floats, Integers], Floats], start: Floats, tolerance: float = 1e-13
) -> Floats:
    """The root of each rising function ``excess(x, rows)``, whose slope is 1 or thereabouts.

    It takes secant steps, and halves its bracket where they stray. Unlike SciPy's solvers it
    needs no bracket to begin with, and so gains from a good ``start``.
    """
    root, rows = np.array(start, dtype=float), np.arange(start.size)
    x, slope = root.copy(), np.ones(start.size)
    low, high = np.full(start.size, -np.inf), np.full(start.size, np.inf)
    value, reach = excess(x, rows), np.full(start.size, _FIRST_REACH)
    for count in range(_MOST_STEPS):
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        step = np.where(slope > 0, -value / slope, -np.sign(value) * reach).clip(-reach, reach)
        moved, middle = x + step, (low + high) / 2
        strays = (moved < low) | (moved > high) | (count >= _SECANT_STEPS) | np.isinf(value)
        moved = np.where(strays & np.isfinite(middle), middle, moved)
        root[rows] = moved
        going = (np.abs(value) > tolerance) & (high - low > tolerance) & (moved != x)
        if not going.any():
            break
        rows, x, moved, value, low, high = (a[going] for a in (rows, x, moved, value, low, high))
        previous, value = value, excess(moved, rows)
        slope, reach = (value - previous) / (moved - x), _FIRST_REACH + 4 * np.abs(moved - x)
        x, slope = moved, np.where(np.isfinite(slope), slope, 0.0)
    return root


def convex_root(excess: Callable[[Floats], tuple[Floats, Floats, Floats]], above: Floats) -> Floats:
    """The positive root of each rising, convex function, by Halley's steps from ``above`` it.

    ``excess`` gives the value and two derivatives, of which the second may not exceed the first.
    """
    root = above
    for _ in range(_MOST_STEPS):
        value, slope, bend = excess(root)
        step = value / slope
        step /= np.maximum(1 - 0.5 * step * bend / slope, 0.5)
        root = root - step
        if not (np.abs(step) > _LAST_CUBIC_STEP * np.minimum(root, 1.0)).any():
            break
    return root
