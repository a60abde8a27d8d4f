"""How many rows, or how much weight, lies at or below a point in every column.

Two columns take time n log n, three n log^2 n, and many up to n^2. Memory is linear in n.
"""

from typing import Any

import numpy as np

from mcde._progress import Stage, watched
from mcde._types import Floats, Integers
from mcde.empirical._bit_blocks import sum_below_by_blocks
from mcde.empirical._halving import Part
from mcde.empirical._ranks import rank_order
from mcde.empirical._sweep import sweep
from mcde.numerics._compiled import HEAVY_VALUES, aside_if

_UNWEIGHTED = np.empty(0)

MAX_COMPARISONS = 4e13


def check_counting_work(rows: int, queries: int, dim: int, remedy: str) -> None:
    if dim > 2 and float(rows) * queries * dim > MAX_COMPARISONS:
        raise ValueError(
            f"The empirical copula of {rows:,} rows and {dim} columns at {queries:,} points takes "
            f"more than the limit of {MAX_COMPARISONS:.0e} comparisons. {remedy}"
        )


def _is_heavy(*arrays: Any, **named: Any) -> bool:
    return any(getattr(each, "size", 0) > HEAVY_VALUES for each in (*arrays, *named.values()))


@aside_if(_is_heavy)
def count_below(
    ranks: Integers, queries: Integers | None = None, weights: Floats | None = None
) -> Floats:
    """For each query, the number or weight of the rows whose (dim, n) ranks are at most its own.

    Ranks run from 1 to n and queries from 0 to n. By default the rows are their own queries.
    """
    ranks = _plain(ranks)
    queries = ranks if queries is None else _plain(queries)
    add_up = _by_sweep if len(ranks) == 2 else _by_halving
    return add_up(ranks, _UNWEIGHTED if weights is None else weights, queries)


@watched("counting")
def _by_halving(ranks: Integers, weights: Floats, queries: Integers) -> Floats:
    sums, done = np.zeros(queries.shape[1]), 0.0
    with Stage(total=100) as stage:
        for part in Part(ranks, weights, queries, np.arange(sums.size)).pieces():
            add_up = _by_sweep if len(part.ranks) == 2 else sum_below_by_blocks
            sums[part.places] += add_up(part.ranks, part.weights, part.queries)
            done += part.share
            stage.done = int(100 * done)
    return sums


def _by_sweep(ranks: Integers, weights: Floats, queries: Integers) -> Floats:
    size = ranks.shape[1]
    order = rank_order(ranks[0], size)
    rows = asked = ranks.take(order, axis=1)
    ordered = weights.take(order) if weights.size else weights
    if queries is not ranks:
        order = rank_order(queries[0], size)
        asked = queries.take(order, axis=1)
    counts = np.empty(order.size)
    sweep(rows, ordered, asked, counts)
    return _unsorted(counts, order)


@aside_if(_is_heavy)
def sum_above(ranks: Integers, weights: Floats) -> Floats:
    """For each row, the sum of the weights of the rows at or above it in every column."""
    ranks, top = _plain(ranks), ranks.shape[1] + 1
    weights = np.ascontiguousarray(weights, dtype=float)
    if len(ranks) != 2:
        reverse = top - ranks
        return _by_halving(reverse, weights, reverse)
    order = rank_order(ranks[0], top)[::-1]
    sums, reverse = weights.take(order), ranks.take(order, axis=1)
    np.subtract(top, reverse, out=reverse)
    sweep(reverse, sums, reverse, sums)
    del reverse
    return _unsorted(sums, order)


def _plain(ranks: Integers) -> Integers:
    """One type and layout, so that the loops are compiled once."""
    return np.ascontiguousarray(ranks, dtype=np.int32)


def _unsorted(values: Floats, order: Integers) -> Floats:
    original = np.empty(values.size)
    original[order] = values
    return original
