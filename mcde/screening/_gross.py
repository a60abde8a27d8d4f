"""Cells whose values are gross errors, which their ranks would hide."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from mcde._types import Booleans, Floats
from mcde.data._table import Table
from mcde.empirical._ranks import Ranks
from mcde.screening._codes import likely_code_places
from mcde.screening._gross_tails import count_oversized, count_undersized, remote_cluster, sizes_of
from mcde.screening._levels import Levels

# Saved fits hold these indices: add to the end only.
REASONS = (
    "",
    "missing-value code",
    "far above the other values",
    "far below the other values",
    "in a remote cluster",
    "far out, against the other columns",
    "in a group that the other rows contradict",
)
_CODE, _ABOVE, _BELOW, _CLUSTER, CONTRADICTED, IN_A_GROUP = range(1, len(REASONS))
_FALSE_SHARE = 0.006  # of the rows; the tests spend far less than their level
_HIGHEST_LEVEL = 0.04


def gross_cells(
    table: Table, ranks: Ranks, levels: Mapping[int, Levels] | None = None
) -> NDArray[np.int8]:
    """For each cell an index into `REASONS`, as a (dim, n) array. A good cell has 0.

    Most of the work is to find the ``levels`` of each column, so pass any that are at hand.
    """
    dim, size = ranks.high.shape
    cells = np.zeros((dim, size), dtype=np.int8)
    level, n_flagged = min(_FALSE_SHARE * size / dim, _HIGHEST_LEVEL), 0
    with np.errstate(all="ignore"):  # a fill value may be the largest float
        for j, column in enumerate(table.columns):
            if table.is_coded[j]:
                continue
            left = (levels or {}).get(j) or Levels.of(column, ranks.high[j])
            for reason, values in _errors(left, size, level):
                rows = np.isin(column.astype(float), values)
                cells[j, rows] = reason
                n_flagged += int(np.count_nonzero(rows))
    if 2 * n_flagged >= size:
        _keep_a_majority(cells)
    return cells


def _errors(levels: Levels, rows: int, level: float) -> Iterator[tuple[int, Floats]]:
    """Reasons, each with its values. A rule sees only what those before it have left."""
    if places := likely_code_places(levels):
        yield _CODE, levels.values[places]
        levels = _without(levels, places)
    sizes = sizes_of(levels, rows)
    if count := count_oversized(sizes, level):
        limit, values = sizes[count - 1], levels.values
        yield _ABOVE, values[values >= limit]
        yield _BELOW, values[values <= -limit]
        levels, sizes = _without(levels, abs(values) >= limit), sizes[sizes < limit]
    values = levels.values
    # Beside zeros or the other sign, a small size is natural.
    is_one_sided = values.size and (values[0] > 0 or values[-1] < 0)
    if is_one_sided and (count := count_undersized(sizes, level)):
        is_small = abs(values) <= sizes[-count]
        yield _BELOW if values[0] > 0 else _ABOVE, values[is_small]
        levels = _without(levels, is_small)
    if (cluster := remote_cluster(levels)).size:
        yield _CLUSTER, cluster


def _without(levels: Levels, places: list[int] | Booleans) -> Levels:
    return Levels(np.delete(levels.values, places), np.delete(levels.counts, places))


def _keep_a_majority(cells: NDArray[np.int8]) -> None:
    """Clear the columns with the most verdicts until under half of the rows have one."""
    in_row = np.count_nonzero(cells, axis=0)
    for j in np.argsort(-np.count_nonzero(cells, axis=1), kind="stable"):
        if 2 * np.count_nonzero(in_row) < in_row.size:
            return
        in_row -= cells[j] != 0
        cells[j] = 0
