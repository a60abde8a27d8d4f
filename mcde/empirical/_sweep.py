"""Dominance sums of two columns: a sweep along the first, with a tree over the second.

Each level of the tree takes one digit of a rank, and an entry holds the weight under its earlier
siblings. A row then adds one vector a level and a query reads one entry, with no branch to guess.
"""

import numpy as np

from mcde._types import Floats, Integers
from mcde.numerics._compiled import compiled, run_in_slices

_DIGIT_BITS = 5
_LATER_SIBLINGS = np.triu(np.ones((2**_DIGIT_BITS, 2**_DIGIT_BITS)), 1)


def sweep(rows: Integers, weights: Floats, queries: Integers, sums: Floats) -> None:
    """Rows and queries are sorted by the first column. With no ``weights``, rows are counted.

    Where the rows are their own queries, ``sums`` may be the very array of the weights.
    """
    top = rows.shape[1] + 1
    levels = [0]  # where each starts in the tree, and where the last ends
    while top:
        top >>= _DIGIT_BITS
        levels.append(levels[-1] + (top + 1) * len(_LATER_SIBLINGS))
    arguments = (
        rows,
        weights,
        queries,
        np.array(levels),
        _LATER_SIBLINGS,
        np.zeros(levels[-1]),
        sums,
    )
    answered = 0

    def enter(start: int, stop: int) -> None:
        nonlocal answered
        answered = _sweep(*arguments, answered, start, stop)

    run_in_slices(enter, rows.shape[1], smallest=500_000)


@compiled
def _sweep(
    rows: Integers,
    weights: Floats,
    queries: Integers,
    levels: Integers,
    later: Floats,
    tree: Floats,
    sums: Floats,
    answered: int,
    start: int,
    stop: int,
) -> int:
    """Enter the rows from ``start`` to ``stop``, and say how many queries are now answered."""
    width = len(later)
    # Unsigned, to spare checks for negatives.
    size, entered, last = np.uint64(rows.shape[1]), np.uint64(start), np.uint64(stop)
    for query in range(max(answered, 0), sums.size):
        while entered < size and rows[0, entered] <= queries[0, query]:
            if entered == last:
                return query
            weight, place = weights[entered] if weights.size else 1.0, np.int64(rows[1, entered])
            for level in range(levels.size - 1):
                digit = place & (width - 1)
                first, mask = np.uint64(levels[level] + place - digit), np.uint64(digit)
                for sibling in range(width):
                    tree[first + np.uint64(sibling)] += weight * later[mask, sibling]
                place >>= _DIGIT_BITS
            entered += np.uint64(1)
        total, place = 0.0, np.int64(queries[1, query]) + 1
        for level in range(levels.size - 1):
            total += tree[np.uint64(levels[level] + place)]
            place >>= _DIGIT_BITS
        sums[query] = total
    return sums.size
