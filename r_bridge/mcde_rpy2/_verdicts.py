"""One comparison of mcde with R, and what came of it."""

from typing import NamedTuple

import numpy as np

from mcde._types import Floats

# Asking R is kept apart from comparing, so that a recorded answer can stand in for a live one.
Answer = dict[str, Floats]

AGREE, DIFFER, R_IS_WRONG, NOT_CHECKED = "agree", "differ", "R is wrong", "not checked"


class Row(NamedTuple):
    """One number by mcde and by R."""

    quantity: str
    mcde: float
    r: float
    tolerance: float
    verdict: str
    note: str = ""

    @property
    def difference(self) -> float:
        return 0.0 if self.mcde == self.r else self.mcde - self.r

    @classmethod
    def compared(cls, quantity: str, ours: float, theirs: float, tolerance: float) -> "Row":
        row = cls(quantity, float(ours), float(theirs), float(tolerance), DIFFER)
        return row._replace(verdict=AGREE) if abs(row.difference) <= tolerance < np.inf else row

    @classmethod
    def unchecked(cls, quantity: str, ours: float, reason: str) -> "Row":
        return cls(quantity, float(ours), np.nan, np.nan, NOT_CHECKED, reason)

    def refereed(self, value: float, tolerance: float, referee: str) -> "Row":
        """R is wrong only if mcde is within ``tolerance`` of the referee's ``value``."""
        is_right = Row.compared(self.quantity, self.mcde, value, tolerance).verdict == AGREE
        return self._replace(
            verdict=R_IS_WRONG if is_right else DIFFER, note=f"{referee} gives {value:.12g}"
        )
