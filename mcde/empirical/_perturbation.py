"""How the empirical copula of two columns moves when the weights of the rows do."""

import numpy as np

from mcde._types import Floats, Integers
from mcde.numerics._compiled import compiled


@compiled
def fill_perturbations(
    high: Integers, order: Integers, slopes: Floats, shifts: Floats, tree: Floats, out: Floats
) -> None:
    """At each row, the shift of the weight below it, less ``slopes`` times that of each margin.

    ``shifts`` and ``out`` have a column for each perturbation, and share one sweep of a Fenwick
    ``tree``, which has one more row. ``order`` sorts the rows by the first of their ranks.
    """
    size, width = shifts.shape
    for column in range(2):
        for rank in range(size + 1):
            for k in range(width):
                tree[rank, k] = 0.0
        for row in range(size):
            rank = high[column, row]
            for k in range(width):
                tree[rank, k] += shifts[row, k]
        for rank in range(size):
            for k in range(width):
                tree[rank + 1, k] += tree[rank, k]
        for row in range(size):
            rank, slope = high[column, row], slopes[column, row]
            for k in range(width):
                out[row, k] = (out[row, k] if column else 0.0) - slope * tree[rank, k]
    for rank in range(size + 1):
        for k in range(width):
            tree[rank, k] = 0.0
    entered = 0
    for row in order:
        while entered < high[0, row]:
            other = order[entered]
            node = np.int64(high[1, other])
            while node <= size:
                for k in range(width):
                    tree[node, k] += shifts[other, k]
                node += node & -node
            entered += 1
        node = np.int64(high[1, row])
        while node:
            for k in range(width):
                out[row, k] += tree[node, k]
            node &= node - 1
