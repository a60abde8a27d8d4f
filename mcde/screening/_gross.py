"""Cells whose values are gross errors, which their ranks would hide."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcde._types import Booleans, Floats
from mcde.data._table import Table
from mcde.empirical._ranks import Ranks
from mcde.screening._codes import code_places
from mcde.screening._gross_tails import FAR, FEWEST_ROWS, count_oversized, count_remote
from mcde.screening._levels import Levels

# Saved fits hold these indices: add to the end only.
REASONS = (
    "",
    "missing-value code",
    "far above the other values",
    "far below the other values",
    "in a remote cluster",
)
_CODE, _ABOVE, _BELOW, _CLUSTER = range(1, len(REASONS))
_FALSE_SHARE = 0.004  # of the rows; the tests spend far less than their level
_HIGHEST_LEVEL = 0.02


def gross_cells(table: Table, ranks: Ranks) -> NDArray[np.int8]:
    """For each cell an index into `REASONS`, as a (dim, n) array. A good cell has 0."""
    dim, size = ranks.high.shape
    cells = np.zeros((dim, size), dtype=np.int8)
    level, n_flagged = min(_FALSE_SHARE * size / dim, _HIGHEST_LEVEL), 0
    with np.errstate(all="ignore"):  # a fill value may be the largest float
        for j, column in enumerate(table.columns):
            if not table.is_coded[j]:
                for reason, rows in _errors(column, Levels.of(column, ranks.high[j]), level):
                    cells[j, rows & (cells[j] == 0)] = reason
                    n_flagged += np.count_nonzero(rows)
    if 2 * n_flagged >= size:
        _keep_a_majority(cells)
    return cells


def _errors(column: NDArray[Any], levels: Levels, level: float) -> Iterator[tuple[int, Booleans]]:
    """Reasons with their rows. Each rule sees only the values that those before it left."""
    values, counts = levels
    if places := code_places(levels):
        yield _CODE, np.isin(column.astype(float), values[places])
        values, counts = np.delete(values, places), np.delete(counts, places)
    if values.size < column.size:
        values = values.repeat(counts)
    if values.size < FEWEST_ROWS:
        return
    sizes = _sizes(values)
    if count := count_oversized(sizes, level):
        limit = sizes[-count]
        yield _ABOVE, column >= limit
        yield _BELOW, column <= -limit
        values, sizes = values[abs(values) < limit], sizes[sizes < limit]
    is_one_sided = sizes.size and (values[0] > 0 or values[-1] < 0)  # else a small size is natural
    if is_one_sided and FAR * sizes[0] < sizes[(sizes.size - 1) // 2]:
        if count := count_oversized(1 / sizes[::-1], level):
            limit = sizes[count - 1]
            yield _BELOW if values[0] > 0 else _ABOVE, abs(column.astype(float)) <= limit
            values = values[abs(values) > limit]
    for sign, ascending in (1.0, values), (-1.0, -values[::-1]):
        count = count_remote(ascending)
        if count and ascending[-count:].all():  # zeros are real
            yield _CLUSTER, sign * column.astype(float) >= ascending[-count]


def _sizes(values: Floats) -> Floats:
    """The absolute values of ascending ``values``, ascending and without zeros."""
    positive = values[values.searchsorted(0.0, "right") :]
    if values[0] >= 0:
        return positive
    sizes = np.concatenate([-values[: values.searchsorted(0.0)][::-1], positive])
    sizes.sort(kind="stable")  # merges the two runs
    return sizes


def _keep_a_majority(cells: NDArray[np.int8]) -> None:
    """Clear the columns with the most verdicts until under half of the rows have one."""
    in_row = np.count_nonzero(cells, axis=0)
    for j in np.argsort(-np.count_nonzero(cells, axis=1), kind="stable"):
        if 2 * np.count_nonzero(in_row) < in_row.size:
            return
        in_row -= cells[j] != 0
        cells[j] = 0
