"""What a fit concludes about the rows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mcde._types import Booleans, Floats

_ALL = slice(None)


class Rows(NamedTuple):
    """What a fit concludes about each row."""

    kept: Booleans  # whether it takes part in the ranks and the likelihood
    weights: Floats
    scores: Floats
    clustered: Booleans | None = None  # whether it was set aside with a cluster in a corner

    @property
    def outliers(self) -> Booleans:
        return self.weights < 0.5


class RowTotals(NamedTuple):
    """What a summary says of the rows, which outlasts their removal from a saved result."""

    outliers: int
    contamination: float

    @classmethod
    def of(
        cls, rows: Rows, own_weights: Floats | None, among: Booleans | slice = _ALL
    ) -> RowTotals:
        own = None if own_weights is None else own_weights[among]
        belonging = np.average(rows.weights[among], weights=own)
        return cls(int(rows.outliers[among].sum()), max(0.0, float(1 - belonging)))
