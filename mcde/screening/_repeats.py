"""Rows that occur more than once, where rounding and ties cannot explain it."""

from collections.abc import Iterator

import numpy as np
from scipy.special import bdtrc

from mcde._types import Integers
from mcde.empirical._ranks import Ranks, rank_order
from mcde.numerics._compiled import compiled
from mcde.screening._faults import Fault

_FIRST_LOOK = 4000  # rows
_LEAST_SHARE = 0.01  # fewer repeats change no standard error by more than 1%
_RARE = 0.02  # a bound on the copies of a row that independent columns would make


def repeat_faults(ranks: Ranks) -> Iterator[Fault]:
    if ranks.high is ranks.low:
        return
    # Copies agree in every column, so bands of one column show them, and spare sorting the rest.
    if (period := ranks.size // _FIRST_LOOK) > 1:
        in_band = np.arange(ranks.size // 256 + 1) % period == 0
        rows = np.flatnonzero(in_band.take(ranks.high[-1] >> 8))
        if rows.size > _FIRST_LOOK / 2 and not _count_copies(ranks, rows):
            return
    if copies := _count_copies(ranks, np.arange(ranks.size)):
        message = (
            f"{copies:,} of {ranks.size:,} rows repeat an earlier row in every column, more than "
            "rounding explains. Repeated rows count as new evidence, so standard errors come out "
            "too small. Remove the copies where they arose, or with data.drop_duplicates()."
        )
        yield Fault("repeated rows", "", copies, message)


def _count_copies(ranks: Ranks, rows: Integers) -> int:
    """How many of these rows repeat another; 0 if chance explains them."""
    for column in ranks.high:
        rows = rows[rank_order(column[rows], ranks.size)]
    distinct, divisor, surprising, neighbours = _tally(ranks.high, ranks.low, rows)
    # By chance a row is at least twice as often next to another as equal to it, however
    # dependent the columns are.
    is_beyond_chance = (
        surprising > max(1.5 * neighbours, _LEAST_SHARE * rows.size / 2)
        and bdtrc(surprising - 1, surprising + neighbours, 0.4) < 1e-3
    )
    is_copied_whole = divisor > 1 and distinct >= 10
    copies = rows.size - distinct
    is_fault = copies >= _LEAST_SHARE * rows.size and (is_beyond_chance or is_copied_whole)
    return copies if is_fault else 0


@compiled
def _tally(high: Integers, low: Integers, order: Integers) -> tuple[int, int, int, int]:
    """Go through the distinct rows, which ``order`` sorts.

    Returns their number, the greatest common divisor of their counts, how many are repeated
    though their values are rare, and how many lie within one level of the last in every column.
    """
    dim, size = high.shape
    distinct = divisor = surprising = neighbours = start = 0
    for stop in range(1, order.size + 1):
        row, is_same, is_near = order[stop - 1], stop < order.size, True
        for j in range(dim if is_same else 0):
            other = order[stop]
            is_same &= high[j, row] == high[j, other]
            is_near &= max(low[j, row] - high[j, other], low[j, other] - high[j, row]) <= 1
        if is_same:
            continue
        count, start = stop - start, stop
        distinct, neighbours = distinct + 1, neighbours + (is_near and stop < order.size)
        if count > 1:
            expected = float(size)
            for j in range(dim):
                expected *= (high[j, row] - low[j, row] + 1 - count) / size
            surprising += expected < _RARE
        while count and divisor != 1:
            divisor, count = count, divisor % count
    return distinct, divisor, surprising, neighbours
