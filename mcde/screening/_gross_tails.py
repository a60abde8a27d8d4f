"""Values that the rest of their own column cannot account for."""

import math

import numpy as np
from scipy import special

from mcde._types import Floats, Integers
from mcde.numerics._compiled import compiled
from mcde.screening._levels import Levels

_FAR = math.sqrt(1000)  # times the median: halfway to the commonest wrong unit
_LARGEST_SHARE = 0.25  # a larger group is a part of the population
_FEWEST = 12  # values, to show a tail or a range
_LIGHTEST = 1 / 3  # a tail that looks lighter than that of t(3) may still crash
_ROUNDING = 2  # the step from 1 to 2, in amounts that are stated to one digit
_NEIGHBOURS = 30
_SMALLEST_HUMP, _SMALLEST_CLUSTER = 3, 5
_CLUSTER_GAP = 3.0001  # off a round number, where a change of unit could tip the verdict


def sizes_of(levels: Levels, rows: int) -> Floats:
    """The absolute values of a column of at most ``rows``, descending and without zeros."""
    values, counts = levels
    if values.size == rows and values[0] > 0:
        return values[::-1]
    sizes = np.empty(rows)
    return sizes[: _fill_sizes(values, counts, sizes)]


@compiled
def _fill_sizes(values: Floats, counts: Integers, sizes: Floats) -> int:
    low, high, filled = 0, values.size - 1, 0
    while low <= high:
        is_low = int(-values[low] > values[high])  # signs would make a branch unpredictable
        place = high + is_low * (low - high)
        low, high = low + is_low, high - 1 + is_low
        if values[place] != 0:
            sizes[filled] = abs(values[place])
            for k in range(1, counts[place]):
                sizes[filled + k] = sizes[filled]
            filled += counts[place]
    return filled


def count_oversized(sizes: Floats, level: float) -> int:
    """How many of the descending ``sizes`` are errors, at a significance ``level`` for them all."""
    if sizes.size and sizes[sizes.size // 2] == sizes[-1]:
        # A floor, such as a limit of detection, says as little of the tail as zeros do.
        sizes = sizes[sizes > sizes[-1]]
    if sizes.size < _FEWEST or sizes[0] < (fence := _FAR * sizes[sizes.size // 2]):
        return 0
    far = int(np.count_nonzero(sizes[: int(_LARGEST_SHARE * sizes.size)] >= fence))
    found = 0
    for count in (sizes[:far] > _ROUNDING * sizes[1 : far + 1]).nonzero()[0].tolist():
        rank = count + 1
        if _is_too_steep(sizes, rank, rank + 1, level / (rank * (rank + 1))):  # these sum to level
            found = rank
    # Errors that overlap the real tail leave no gap.
    rank = min(far, sizes.size // 8)
    while rank >= _SMALLEST_HUMP:
        if _is_too_steep(sizes, rank, 3 * rank, level / 20):
            return max(found, _count_in_hump(sizes, rank))
        rank -= 1 + rank // 4
    return found


def count_undersized(sizes: Floats, level: float) -> int:
    """As `count_oversized`, at the other end."""
    if sizes.size < _FEWEST or _FAR * sizes[-1] > sizes[(sizes.size - 1) // 2]:
        return 0
    rising = sizes[::-1]
    # A repeated smallest value may stand in for zeros, so it is no evidence.
    floor = np.count_nonzero(sizes == rising[0]) if rising[0] == rising[1] else 0
    count = count_oversized(1 / rising[floor:], level)
    return count + int(floor) if count else 0


def _is_too_steep(sizes: Floats, outer: int, inner: int, level: float) -> bool:
    """Whether the sizes rise faster from rank ``inner`` to ``outer`` than the next ones allow.

    Under a power law the steps between logarithms are independent and exponential, with means
    inverse to their ranks. So the ratio of two slopes has nearly an F distribution.
    """
    base = min(max(4 * inner, inner + _NEIGHBOURS), 2 * sizes.size // 3)
    slope, freedom = _slope(sizes, outer, inner, _ROUNDING)
    if slope <= _LIGHTEST:
        return False
    usual, usual_freedom = _slope(sizes, inner, base, 1)
    ratio = slope / max(usual, _LIGHTEST)
    return ratio > 1 and special.fdtrc(freedom, usual_freedom, ratio) < level


def _slope(sizes: Floats, outer: int, inner: int, allowance: float) -> tuple[float, float]:
    """The inverse of the tail index between two ranks, and its degrees of freedom."""
    rise = math.log(sizes.item(outer - 1) / sizes.item(inner - 1)) - math.log(allowance)
    if inner == outer + 1:
        return rise * outer, 2.0
    # The sums of 1 / rank and of its square, by the midpoint rule.
    mean = math.log((inner - 0.5) / (outer - 0.5))
    variance = 1 / (outer - 0.5) - 1 / (inner - 0.5)
    return rise / mean, 2 * mean**2 / variance


def _count_in_hump(sizes: Floats, count: int) -> int:
    """How many sizes are likelier in a shifted copy of the column than in the column itself.

    About ``count`` belong to the copy. Both are taken as lognormal.
    """
    rest = sizes.size - count
    places = [count // 2, count + rest // 6, count + rest // 2, -1 - rest // 20]
    hump, shoulder, middle, foot = np.log(sizes[places])
    shift, spread = hump - middle, shoulder - middle
    even_odds = shift / 2 + spread**2 * math.log(rest / count) / shift
    # A column with a short lower tail has a copy that ends sooner.
    rise = max(even_odds, shift - 2 * (middle - foot), math.log(_FAR))
    return int(np.count_nonzero(np.log(sizes[: 2 * count]) > middle + rise))


def remote_cluster(levels: Levels) -> Floats:
    """The values of a group beyond a gap wider than its range, and than thrice that of the rest."""
    values, counts = levels
    if values.size <= _FEWEST:
        return values[:0]
    low, high = values.item(0), values.item(-1)
    cut = max(1, int(values.searchsorted(low / 2 + high / 2)))  # such a gap holds the middle
    below, above = values.item(cut - 1), values.item(cut)
    lower, upper = (slice(cut), below - low), (slice(cut, None), high - above)
    for (group, own_range), (rest, rest_range) in (lower, upper), (upper, lower):
        if (
            above - below > _CLUSTER_GAP * max(rest_range, own_range / 3)
            and _SMALLEST_CLUSTER <= counts[group].sum() <= _LARGEST_SHARE * counts.sum()
            and values[group].all()  # zeros are real
            and np.unique(values[rest]).size >= _FEWEST  # huge integers may share a float
        ):
            return values[group]
    return values[:0]
