"""Columns that are said to be on the copula scale already."""

from collections.abc import Iterator

import numpy as np
from scipy.special import bdtrc, kolmogi

from mcde._types import Floats
from mcde.data._table import Table
from mcde.empirical._ranks import Ranks, times
from mcde.screening._faults import Fault

_LEVEL = 1e-3  # for each test of a whole table
_PLAIN_GAP = 0.03  # a large table also shows gaps that are too small to matter
_TAILS = np.array([1e-2, 1e-3, 1e-4, 1e-6, 1e-9])
_PLAIN_EXCESS = 2.0

_REMEDY = (
    "That biases the fit, and its intervals can miss. Fit better margins, or leave "
    "margins='uniform' out to use the ranks."
)


def read_uniform(table: Table) -> Floats:
    u = np.empty((len(table.columns), len(table.index)))
    for j, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        u[j] = column
        if table.is_coded[j]:
            raise ValueError(
                f"Column {name!r} does not hold floats, but margins='uniform' takes "
                "probabilities. Convert it, or leave margins out to use the ranks."
            )
        if (outside := ~((u[j] >= np.finfo(float).tiny) & (u[j] < 1))).any():
            remedy = "Transform it by its distribution function, or leave margins out to use"
            if u[j].min() >= 0 and u[j].max() <= 1:
                remedy = "Its margin gives no chance to values so extreme: fit a better one, or use"
            raise ValueError(
                f"Column {name!r} has {outside.sum():,} value(s) outside (0, 1), the first in row "
                f"{table.index[outside.argmax()]}, but margins='uniform' takes probabilities "
                f"strictly between the two. {remedy} the ranks."
            )
    return u


def uniformity_faults(names: tuple[str, ...], ranks: Ranks) -> Iterator[Fault]:
    """By Kolmogorov's distance, and by counts in the tails, which that hardly sees."""
    assert ranks.uniform is not None
    u, rows, level = ranks.uniform[0], ranks.total, _LEVEL / ranks.dim
    below, up_to = (ranks.weight_up_to(each) / rows for each in (ranks.low - 1, ranks.high))
    gaps = np.maximum(u - below, up_to - u).max(axis=1)
    for name, gap, tails in zip(names, gaps, ranks.uniform.min(axis=0), strict=True):
        counts = times(tails < _TAILS[:, None], ranks.weights).sum(axis=1)
        chances = bdtrc(np.floor(counts) - 1, round(rows), 2 * _TAILS)
        is_excess = (chances < level / _TAILS.size) & (counts > _PLAIN_EXCESS * 2 * _TAILS * rows)
        if gap > max(kolmogi(level) / rows**0.5, _PLAIN_GAP):
            sign = f"its distribution function is up to {gap:.2f} off"
        elif is_excess.any():
            tail = _TAILS[np.where(is_excess, chances, 1.0).argmin()]
            sign = (
                f"too many of its values, {np.sum(tails < tail):,}, lie within {tail:g} of 0 or 1"
            )
        else:
            continue
        message = f"Column {name!r} is not uniform: {sign}. {_REMEDY}"
        yield Fault("not uniform", name, ranks.size, message, f"are not uniform. {_REMEDY}")
