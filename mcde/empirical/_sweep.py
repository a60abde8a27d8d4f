"""Dominance sums of two columns: a sweep along the first, with a binary tree over the second.

A node holds the weight under its left child. Rows and queries visit every level, and multiply by
a bit where Fenwick's tree would branch, which the processor could not guess.
"""

import numpy as np

from mcde._types import Floats, Integers
from mcde.numerics._compiled import compiled, run_in_slices

_IS_LEFT = np.array([1.0, 0.0])


def sweep(rows: Integers, weights: Floats, queries: Integers, sums: Floats) -> None:
    """Rows and queries are sorted by the first column. With no ``weights``, rows are counted.

    Where the rows are their own queries, ``sums`` may be the very array of the weights.
    """
    levels = (rows.shape[1] + 1).bit_length()
    tree, answered = np.zeros(2**levels), 0

    def enter(start: int, stop: int) -> None:
        nonlocal answered
        answered = _sweep(rows, weights, queries, levels, tree, sums, answered, start, stop)

    run_in_slices(enter, rows.shape[1], smallest=500_000)


@compiled
def _sweep(
    rows: Integers,
    weights: Floats,
    queries: Integers,
    levels: int,
    tree: Floats,
    sums: Floats,
    answered: int,
    start: int,
    stop: int,
) -> int:
    """Enter the rows from ``start`` to ``stop``, and say how many queries are now answered."""
    # Unsigned, to spare checks for negatives. Node 0 is outside the tree, and stays 0.
    size, entered, last = np.uint64(rows.shape[1]), np.uint64(start), np.uint64(stop)
    one = np.uint64(1)
    for query in range(max(answered, 0), sums.size):
        while entered < size and rows[0, entered] <= queries[0, query]:
            if entered == last:
                return query
            weight = weights[entered] if weights.size else 1.0
            node = np.uint64(tree.size + rows[1, entered])
            for _ in range(levels):
                tree[node >> one] += weight * _IS_LEFT[node & one]
                node >>= one
            entered += one
        total, node = 0.0, np.uint64(tree.size + queries[1, query] + 1)
        for _ in range(levels):
            total += tree[(node >> one) * (node & one)]
            node >>= one
        sums[query] = total
    return sums.size
