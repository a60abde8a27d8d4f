"""The errors of one copula in one respect, and the worst of many."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from mcde._types import Floats


class Measurement(NamedTuple):
    """``errors`` has an entry for each point."""

    copulas: str
    quantity: str
    target: float
    errors: Floats
    case: str


Task = Callable[[], list[Measurement]]


def gaps(found: Floats, expected: Floats) -> Floats:
    """Absolute differences. Equal infinities agree, and NaN is as wrong as can be."""
    with np.errstate(invalid="ignore"):
        differences = np.where(found == expected, 0.0, np.abs(found - expected))
    return np.where(np.isnan(differences), np.inf, differences)


def scaled_gaps(found: Floats, expected: Floats) -> Floats:
    """Relative errors, or absolute ones below 1."""
    sizes = np.where(np.isfinite(expected), np.abs(expected), 1.0)
    return gaps(found, expected) / np.maximum(sizes, 1.0)


def worst(measurements: Iterable[Measurement]) -> pd.DataFrame:
    """A row for each kind of copula and quantity."""
    groups: dict[tuple[str, str], list[Measurement]] = {}
    for each in measurements:
        if each.errors.size:
            groups.setdefault((each.copulas, each.quantity), []).append(each)
    rows = []
    for (copulas, quantity), group in groups.items():
        top = max(group, key=lambda each: each.errors.max())
        rows.append(
            {
                "Copulas": copulas,
                "Quantity": quantity,
                "Points": sum(each.errors.size for each in group),
                "Worst error": float(top.errors.max()),
                "Target": top.target,
                "Verdict": "met" if top.errors.max() <= top.target else "MISSED",
                "Worst case": top.case,
            }
        )
    return pd.DataFrame(rows)
