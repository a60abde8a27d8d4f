"""The distinct values of a column, which its ranks give without another sort."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcde._types import Floats, Integers
from mcde.numerics._compiled import compiled


class Levels(NamedTuple):
    """Ascending. Integers beyond 2**53 may give equal neighbours."""

    values: Floats
    counts: Integers

    @classmethod
    def of(cls, column: NDArray[Any], high: Integers) -> Levels:
        values, counts = np.empty(high.size), np.zeros(high.size, dtype=np.int32)
        # One type of array, so one compilation: pandas hands out read-only ones.
        size = _fill(np.array(column, dtype=float), high, values, counts)
        return cls(values[:size], counts[:size])


@compiled
def _fill(column: Floats, high: Integers, values: Floats, counts: Integers) -> int:
    for i in range(high.size):
        values[high[i] - 1] = column[i]
        counts[high[i] - 1] += 1
    size = 0
    for rank in range(high.size):
        values[size], counts[size] = values[rank], counts[rank]
        size += counts[rank] > 0  # ties would make a branch unpredictable
    return size
