"""What a fit concludes about the rows."""

from __future__ import annotations

from typing import NamedTuple

from mcde._types import Booleans, Floats


class Rows(NamedTuple):
    """What a fit concludes about each row."""

    kept: Booleans  # whether it takes part in the ranks and the likelihood
    weights: Floats
    scores: Floats

    @property
    def outliers(self) -> Booleans:
        return self.weights < 0.5

    @property
    def contamination(self) -> float:
        return float(1 - self.weights.mean())


class RowTotals(NamedTuple):
    """What a summary says of the rows, which outlasts their removal from a saved result."""

    outliers: int
    contamination: float

    @classmethod
    def of(cls, rows: Rows) -> RowTotals:
        return cls(int(rows.outliers.sum()), rows.contamination)
