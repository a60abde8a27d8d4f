"""Tables with one mistake each, by the kind of finding that it should give."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from numpy.random import Generator

from mcde._types import Floats
from validation.tables import clean
from validation.tables.clean import Maker, with_margins

_MIXED = with_margins(clean.any_margin)


def _beside(column: Callable[[int, Generator], Floats]) -> Maker:
    return lambda rows, rng: np.column_stack([column(rows, rng), _MIXED(rows, rng)])


def _ids(share: float, rows: int, rng: Generator) -> Floats:
    return (1001 + rng.permutation(int(rows / share))[:rows]).astype(float)


def _days(rows: int) -> pd.DatetimeIndex:
    return pd.date_range("1990-01-01", periods=2 * rows)[np.arange(2 * rows) % 7 < 5][:rows]


def _yyyymmdd(rows: int, _: Generator) -> Floats:
    days = _days(rows)
    return np.array(days.year * 10_000 + days.month * 100 + days.day, dtype=float)


def _coded(codes: list[float], share: float, columns: slice, margin: clean.Margin) -> Maker:
    def make(rows: int, rng: Generator) -> Floats:
        x = with_margins(margin)(rows, rng)
        x[rng.permutation(rows)[: max(1, round(share * rows))], columns] = rng.choice(codes)
        return x

    return make


def _repeated(share: float, margin: clean.Margin) -> Maker:
    def make(rows: int, rng: Generator) -> Floats:
        x = with_margins(margin)(round(rows / (1 + share)), rng)
        return rng.permutation(np.vstack([x, x[: rows - len(x)]]))

    return make


_FIRST, _ALL, _CODES = slice(1), slice(None), [-999, 9999, -99, 1e20, -9999.9]
FAULTY: dict[str, dict[str, Maker]] = {
    "row counter": {
        "0, 1, 2, ...": _beside(lambda rows, _: np.arange(rows, dtype=float)),
        "shuffled, 20% dropped": _beside(partial(_ids, 0.8)),
        "shuffled, 80% dropped": _beside(partial(_ids, 0.2)),
        "serial numbers of weekdays": _beside(
            lambda rows, _: np.array(_days(rows).to_julian_date())
        ),
    },
    "date": {
        "repeated years": _beside(lambda rows, rng: rng.integers(1975, 2025, rows).astype(float)),
        "yyyymmdd": _beside(_yyyymmdd),
    },
    "missing-value code": {
        "10% of one column": _coded(_CODES, 0.1, _FIRST, clean.any_margin),
        "4% of all columns": _coded(_CODES, 0.04, _ALL, clean.any_margin),
        "one value": _coded(_CODES, 0, _FIRST, clean.any_margin),
        "99 in 5% of a rating": _coded([99], 0.05, _FIRST, clean.ordinal),
        "-1 in 10% of amounts": _coded([-1], 0.1, _FIRST, clean.heaped),
    },
    "random walk": {
        "normal steps": lambda rows, rng: clean.normal_scores(rows, rng).cumsum(axis=0),
        "GARCH prices, in cents": lambda rows, rng: np.round(
            50 * np.exp(clean.garch(rows, rng).cumsum(axis=0)), 2
        ),
    },
    "repeated rows": {
        "all twice": _repeated(1, clean.continuous),
        "all twice, rounded": _repeated(1, clean.rounded),
        "20% twice": _repeated(0.2, clean.continuous),
        "20% twice, rounded": _repeated(0.2, clean.rounded),
    },
}
