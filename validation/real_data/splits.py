"""Seeded halves of a table, and typing errors for the training half."""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from mcde._types import Floats, Integers

ERROR_SHARE = 0.04
_FACTORS = 10.0, 1000.0, 0.1, None, 100.0  # None stands for the code -999


class Split(NamedTuple):
    training: Floats
    mistyped: Floats
    rows: Integers  # of the other half
    held_out: Floats  # its pseudo-observations


def pseudo_observations(x: Floats) -> Floats:
    return rankdata(x, axis=0) / (len(x) + 1)


def splits(name: str, x: Floats, repeat: int) -> Iterator[Split]:
    """Each half trains once. Rows keep their order."""
    rng = np.random.default_rng([zlib.crc32(name.encode()), repeat])
    halves = [np.sort(half) for half in np.array_split(rng.permutation(len(x)), 2)]
    for own, other in halves, halves[::-1]:
        yield Split(x[own], _mistyped(x[own], rng), other, pseudo_observations(x[other]))


def _mistyped(x: Floats, rng: np.random.Generator) -> Floats:
    """One wrong cell in each of some rows. The kinds of error take turns."""
    x, start = x.copy(), rng.integers(len(_FACTORS))
    for turn, row in enumerate(rng.choice(len(x), round(ERROR_SHARE * len(x)), replace=False)):
        column, factor = rng.integers(x.shape[1]), _FACTORS[(start + turn) % len(_FACTORS)]
        x[row, column] = -999 if factor is None else factor * x[row, column]
    return x
