"""Values that the tail of their own column cannot account for.

Each function takes ascending values, and counts those at the top that are errors.
"""

import math

import numpy as np
from scipy import special

from mcde._types import Booleans, Floats, Integers

FAR = math.sqrt(1000)  # times the median: halfway to the commonest wrong unit
LARGEST_SHARE = 0.25  # a larger group is a part of the population
FEWEST_ROWS = 12
_ROUNDING = math.log(2)  # the step from 1 to 2, in amounts that are stated to one digit
_LIGHTEST = 1 / 3  # a tail that looks lighter than that of t(3) may still crash
_NEIGHBOURS = 30
_SMALLEST_HUMP, _SMALLEST_CLUSTER = 3, 5
_CLUSTER_GAP = 3.0001  # off a round number, where a change of unit could tip the verdict


def count_oversized(sizes: Floats, level: float) -> int:
    """Of positive ``sizes``. A power law gives any with a chance of about ``level`` at most."""
    if sizes.size >= FEWEST_ROWS and sizes[sizes.size // 2] == sizes[0]:
        # A floor, such as a limit of detection, says as little of the tail as zeros do.
        sizes = sizes[sizes.searchsorted(sizes[0], "right") :]
    size = sizes.size
    if size < FEWEST_ROWS or sizes[-1] < FAR * sizes[size // 2]:
        return 0
    far = min(size - int(sizes.searchsorted(FAR * sizes[size // 2])), int(LARGEST_SHARE * size))
    top = sizes[::-1]
    counts = np.flatnonzero(top[:far] > 2 * top[1 : far + 1]) + 1
    # These levels add up to the whole.
    gaps = counts[_is_too_steep(top, counts, counts + 1, level / (counts * (counts + 1.0)))]
    count = int(gaps.max(initial=0))
    counts = _ladder(_SMALLEST_HUMP, min(far, size // 8))
    humps = counts[_is_too_steep(top, counts, 3 * counts, level / 20)]
    return max(count, _count_in_hump(top, int(humps[-1]))) if humps.size else count


def _ladder(first: int, last: int) -> Integers:
    counts = []
    while first <= last:
        counts.append(first)
        first += 1 + first // 8
    return np.array(counts, dtype=np.intp)


def _is_too_steep(top: Floats, outer: Integers, inner: Integers, level: Floats | float) -> Booleans:
    """Whether descending sizes rise too fast from the ``inner`` to the ``outer`` ranks.

    Under a power law the steps between logarithms are independent and exponential, with means
    inverse to their ranks. So the ratio of two slopes has nearly an F distribution.
    """
    if not outer.size:
        return np.zeros(0, dtype=bool)
    base = np.minimum(np.maximum(4 * inner, inner + _NEIGHBOURS), 2 * top.size // 3)
    ranks = np.array([outer, inner, base])
    logs = np.log(top[ranks - 1])
    # The mean and the variance of each rise, for a slope of 1.
    sums, squares = special.digamma(ranks), 1 / (ranks - 0.5 + 1 / (12 * ranks - 4))
    means, variances = sums[1:] - sums[:-1], squares[:-1] - squares[1:]
    slope = (logs[0] - logs[1] - _ROUNDING) / means[0]
    usual = np.maximum((logs[1] - logs[2]) / means[1], _LIGHTEST)
    freedom = 2 * means**2 / variances
    return special.fdtrc(freedom[0], freedom[1], np.maximum(slope, 0) / usual) < level


def _count_in_hump(top: Floats, count: int) -> int:
    """The sizes that are likelier in a shifted copy of the column than in the column itself.

    About ``count`` belong to the copy. Both are taken as lognormal.
    """
    rest = top.size - count
    hump, shoulder, middle = np.log(top[[count // 2, count + rest // 6, count + rest // 2]])
    shift, spread = hump - middle, shoulder - middle
    rise = max(shift / 2 + spread**2 * math.log(rest / count) / shift, math.log(FAR))
    return int(np.count_nonzero(np.log(top[: 2 * count]) > middle + rise))


def count_remote(values: Floats) -> int:
    """A group whose distance from the rest exceeds its own range, and thrice that of the rest."""
    start, stop = values.size - int(LARGEST_SHARE * values.size), values.size - _SMALLEST_CLUSTER
    if start > stop:
        return 0
    # The gap covers three eighths of the range or more, so it holds one of these two points.
    low, high = values.item(0), values.item(-1)
    if values.item(stop) - low < _CLUSTER_GAP * (values.item(start - 1) - low):
        return 0
    for share in 0.25, 0.5:
        first = int(values.searchsorted(low + share * (high - low)))
        if not start <= first <= stop:
            continue
        edge, nearest = values.item(first - 1), values.item(first)
        if nearest - edge > _CLUSTER_GAP * max(edge - low, (high - nearest) / 3):
            # A few levels, as of a rating, have no range to go by.
            if np.count_nonzero(np.diff(values[:first])) >= FEWEST_ROWS:
                return values.size - first
    return 0
