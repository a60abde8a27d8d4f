"""The roots of many rising functions of a logit, by Newton's steps inside brackets."""

from collections.abc import Callable

import numpy as np

from mcde._types import Floats, Integers
from mcde.numerics._compiled import compiled
from mcde.numerics._roots import LOGITS

_MOST_STEPS = 150
_LAST_STEP = 3e-8  # what is left after such a step is of the size of its square
_LEAST, _MOST = LOGITS


def newton_roots(excess: Callable[[Floats], Floats], state: Floats) -> Floats:
    """``state`` has a line of starting values, then the functions' other arguments. It is used up.

    From its columns ``excess`` gives two lines: the values of the functions, and their slopes.
    A root beyond `LOGITS` is given as that end.
    """
    size = state.shape[1]
    roots, rows, memory = np.empty(size), np.arange(size), np.empty((4, size))
    memory[:] = [[_LEAST], [_MOST], [np.inf], [np.inf]]
    state[0] = state[0].clip(*LOGITS)
    for _ in range(_MOST_STEPS):
        left = _advance(state, excess(state), memory, rows, roots)
        if not left:
            break
        state = np.ascontiguousarray(state[:, :left])
    return roots


@compiled
def _advance(state: Floats, found: Floats, memory: Floats, rows: Integers, roots: Floats) -> int:
    """Move the unfinished to the front. ``memory`` has each bracket and the last two steps."""
    left = 0
    for i in range(state.shape[1]):
        x, value, slope = state[0, i], found[0, i], found[1, i]
        low = x if value < 0 else memory[0, i]
        high = memory[1, i] if value < 0 else x
        step, reach = -value / slope, 4 + abs(x)
        is_sound = 0 < slope < np.inf and low <= x + step <= high
        is_done = is_sound and max(abs(step), abs(value)) < _LAST_STEP
        if not is_done and not (is_sound and abs(step) < min(reach, 0.5 * memory[3, i])):
            step = min(max(0.5 * (low + high) - x, -reach), reach)
        if abs(value) < 1e-15:  # on a level stretch, further steps would follow rounding errors
            step = 0.0
        roots[rows[i]] = x + step
        if not is_done and abs(step) > 1e-15 * reach:
            for line in range(1, state.shape[0]):
                state[line, left] = state[line, i]
            state[0, left], rows[left] = x + step, rows[i]
            memory[3, left] = memory[2, i]
            memory[0, left], memory[1, left], memory[2, left] = low, high, abs(step)
            left += 1
    return left
