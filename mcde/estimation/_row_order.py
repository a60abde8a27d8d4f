"""What the ranks alone say of the order of the rows, quickly enough for every fit."""

import math

import numpy as np
from scipy.special import ndtri

from mcde._types import Floats
from mcde.empirical._ranks import Ranks

_LEAST_ROWS = 20
_STRETCHES, _STRETCH = 8, 512  # what is looked at of a long table
_MOST_VALUES, _LEAST_COLUMNS = 16_384, 8
_LEVEL, _LEVEL_WITHOUT_BURST = 0.01, 0.05
_MOST_STEPS_BACK = 0.05


def neighbours_are_alike(ranks: Ranks) -> bool:
    """Whether near rows are more alike than chance allows, in more than one part of the table.

    A single run of odd rows, such as a bad batch, is contamination and not serial dependence.
    """
    if ranks.size < _LEAST_ROWS:
        return False
    traits = _traits(ranks)
    return _is_serial(traits, _LEVEL) and _is_serial(_without_burst(traits), _LEVEL_WITHOUT_BURST)


def sorting_column(ranks: Ranks) -> int | None:
    """A column that the table is sorted by, perhaps within groups that another key defines."""
    for j, column in enumerate(ranks.high):
        steps = np.diff(column)
        back, forth = sorted((np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)))
        if back <= _MOST_STEPS_BACK * forth:
            return j
    return None


def turnovers(ranks: Ranks) -> Floats:
    """About how often each column forgets its past: the rows, times 1 less its autocorrelation.

    For a random walk this stays near 10 however long it is.
    """
    steps = [np.mean(np.diff(column).astype(float) ** 2) / column.var() for column in ranks.high]
    return ranks.size * np.array(steps) / 2


def _traits(ranks: Ranks) -> Floats:
    """Series of each row's level and extremeness, and of how its columns agree in those."""
    high, low = ranks
    columns = max(_LEAST_COLUMNS, _MOST_VALUES // ranks.size)
    if ranks.dim > columns:
        spacing = -(-ranks.dim // columns)
        high, low = high[::spacing], low[::spacing]
    if ranks.size > _STRETCHES * _STRETCH:
        starts = np.linspace(0, ranks.size - _STRETCH, _STRETCHES).astype(np.intp)
        rows = (starts[:, None] + np.arange(_STRETCH)).ravel()
        high, low = high[:, rows], low[:, rows]
    level = high + (low - (ranks.size + 1.0))
    size = np.abs(level)
    return np.concatenate([level, size, level[1:] * level[:-1], np.abs(size[1:] - size[:-1])])


def _standardized(traits: Floats) -> Floats:
    """Each has mean 0 and length 1, or is all 0."""
    centred = traits - traits.sum(axis=1, keepdims=True) / traits.shape[1]
    centred /= np.sqrt(np.einsum("ai,ai->a", centred, centred) + 1e-300)[:, None]
    return centred


def _is_serial(traits: Floats, level: float) -> bool:
    """Test each for a short memory by its first lag, and for a long one by its sums in blocks."""
    series, (count, size) = _standardized(traits), traits.shape
    critical = -ndtri(level / (2 * count))
    if np.einsum("ai,ai->a", series[:, 1:], series[:, :-1]).max() * size + 1 > critical * size**0.5:
        return True
    length = math.isqrt(size)
    blocks = size // length
    sums = series[:, : blocks * length].reshape(count, blocks, length).sum(axis=2)
    ratio = np.einsum("ab,ab->a", sums, sums).max() * size / (length * (blocks - 1))
    spread = 2 / (9 * (blocks - 1))  # Wilson and Hilferty's approximation to chi-squared
    return bool(ratio ** (1 / 3) > 1 - spread + critical * spread**0.5)


def _without_burst(traits: Floats) -> Floats:
    """Leave out the quarter of the table in which neighbours are most alike."""
    series, length = _standardized(traits), traits.shape[1] // 4
    totals = np.cumsum(np.r_[0.0, np.einsum("ai,ai->i", series[:, 1:], series[:, :-1])])
    start = int(np.argmax(totals[length - 1 :] - totals[: 1 - length]))
    return np.delete(traits, slice(start, start + length), axis=1)
