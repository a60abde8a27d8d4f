"""What the ranks alone say of the order of the rows, quickly enough for every fit."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from mcde._types import Floats
from mcde.empirical._ranks import Ranks

_LEAST_ROWS = 20
_STRETCHES, _STRETCH = 8, 512  # what is looked at of a long table
_MOST_VALUES, _LEAST_COLUMNS = 16_384, 8
_LEVEL = 0.02  # of the screen; a warning needs a wider interval too, and so is rarer
_BEYOND_DOUBT = 5.5  # standard errors
_MOST_STEPS_BACK = 0.05


def neighbours_are_alike(ranks: Ranks) -> bool:
    """Whether near rows are more alike than chance allows, in more than one part of the table.

    A single run of odd rows, such as a bad batch, is contamination and not serial dependence.
    """
    if ranks.size < _LEAST_ROWS:
        return False
    traits = _traits(ranks)
    return _is_serial(traits) and all(
        is_serial(np.delete(traits, run, axis=1)) for run in _bursts(traits)
    )


def is_serial(series: Floats) -> bool:
    """Whether any of these series, one a row, has more memory than chance allows."""
    return _is_serial(_standardized(series))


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
    high, low = ranks.high, ranks.low
    columns = max(_LEAST_COLUMNS, _MOST_VALUES // ranks.size)
    if ranks.dim > columns:
        spacing = -(-ranks.dim // columns)
        high, low = high[::spacing], low[::spacing]
    if ranks.size > _STRETCHES * _STRETCH:
        starts = np.linspace(0, ranks.size - _STRETCH, _STRETCHES).astype(np.intp)
        rows = (starts[:, None] + np.arange(_STRETCH)).ravel()
        high, low = high[:, rows], low[:, rows]
    level = _standardized(np.add(high, low, dtype=float))
    squares, products = level * level, level[1:] * level[:-1]
    correlations = products.sum(axis=1, keepdims=True)
    # This is a row's influence on the rank correlation of two adjacent columns.
    agreement = products - correlations / 2 * (squares[1:] + squares[:-1])
    traits = [level, squares, agreement, np.abs(squares[1:] - squares[:-1])]
    if len(level) > 2:
        traits.append(np.sign(correlations.T) @ agreement)
    return _standardized(np.concatenate(traits))


def _standardized(traits: Floats) -> Floats:
    """Each has mean 0 and length 1, or is all 0."""
    centred = traits - traits.sum(axis=1, keepdims=True) / traits.shape[1]
    centred /= np.sqrt(np.einsum("ai,ai->a", centred, centred) + 1e-300)[:, None]
    return centred


def _is_serial(series: Floats) -> bool:
    """Test each for a short memory by its first lag, and for longer ones by its moving sums."""
    count, size = series.shape
    critical = -ndtri(_LEVEL / (3 * count))
    if np.einsum("ai,ai->a", series[:, 1:], series[:, :-1]).max() * size + 1 > critical * size**0.5:
        return True
    totals = series.cumsum(axis=1)
    for length in math.isqrt(size), size // 8:
        sums = totals[:, length:] - totals[:, :-length]
        ratio = np.einsum("ai,ai->a", sums, sums).max() * size / (size - length) ** 2
        ratio *= (size - 1) / length
        # Wilson and Hilferty's approximation to chi-squared, on 1.5 (size / length - 1) degrees.
        spread = 2 / (13.5 * (size / length - 1))
        if ratio ** (1 / 3) > 1 - spread + critical * spread**0.5:
            return True
    return False


def _bursts(series: Floats) -> Iterator[slice]:
    """Runs of rows that are plainly unlike the rest: the clearest, and any other beyond doubt."""
    size = series.shape[1]
    totals = np.cumsum(np.pad(series, ((0, 0), (1, 0))), axis=1) * size**0.5
    runs = []
    for length in 2 ** np.arange(1, (size // 4).bit_length()):
        sums = np.abs(totals[:, length:] - totals[:, :-length]).max(axis=0)
        runs.append((sums.max() / length**0.5, sums.argmax(), length))
    for place, (height, start, length) in enumerate(sorted(runs, reverse=True)):
        shift = height / length**0.5  # of its mean, in standard deviations
        if (place == 0 and shift >= 1) or (height >= _BEYOND_DOUBT and shift >= 0.75):
            # The run may be up to twice as long as the power of 2 that found it.
            yield slice(max(0, start - length // 2), start + 3 * length // 2)
