"""The inverse of a falling function on (0, 1) of which only values are known."""

from collections.abc import Callable

import numpy as np

from mcde._types import Floats

_DEPTHS = np.geomspace(1e-16, 708.0, 450)  # -log u, from the last float below 1 to the first normal
_MIDDLE = int(np.searchsorted(_DEPTHS, np.log(2)))
_TOLERANCE = 1e-12
_SECANT_STEPS, _MOST_STEPS = 12, 60


def log_inverse(function: Callable[[Floats], Floats], targets: Floats) -> Floats:
    """The log of the u at which ``function`` takes each target; -inf beyond its reach.

    A table brackets every root and secant steps polish it. That takes about five evaluations, and
    a tenth of the time of ``scipy.optimize.elementwise.find_root`` at the sizes of a fit.
    """

    def height(depth: Floats) -> Floats:
        return np.arcsinh(function(np.exp(-depth)))  # nearly straight even if it soars

    # Rounding garbles a formula towards the ends, so make it monotone from the middle outwards.
    table = height(_DEPTHS)
    table[_MIDDLE:] = np.fmax.accumulate(table[_MIDDLE:])
    table[_MIDDLE::-1] = np.fmin.accumulate(table[_MIDDLE::-1])
    goal = np.arcsinh(targets).ravel()
    cell = np.searchsorted(table, goal)
    depth = np.where(cell == 0, 0.0, np.where(np.isnan(goal), np.nan, np.inf))
    rows = np.flatnonzero((cell > 0) & (cell < table.size))
    cell, goal = cell[rows], goal[rows]
    before, latest = low, high = _DEPTHS[cell - 1], _DEPTHS[cell]
    excess_before, excess = table[cell - 1] - goal, table[cell] - goal
    for step in range(_MOST_STEPS):
        rise = excess - excess_before
        guess = latest - np.where(excess == 0, 0.0, excess * (latest - before) / rise)
        usable = (guess >= low) & (guess <= high) & np.isfinite(rise) & (step < _SECANT_STEPS)
        depth[rows] = guess = np.where(usable, guess, (low + high) / 2)
        moving = np.abs(guess - latest) > _TOLERANCE * (guess + 1e-3)
        if not moving.any():
            break
        rows, goal, low, high = rows[moving], goal[moving], low[moving], high[moving]
        before, excess_before, latest = latest[moving], excess[moving], guess[moving]
        excess = height(latest) - goal
        low, high = np.where(excess < 0, latest, low), np.where(excess < 0, high, latest)
    return -depth.reshape(targets.shape)
