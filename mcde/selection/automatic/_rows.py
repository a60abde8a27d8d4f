"""The rows that `mcde.fit` sets aside beyond the screen of each column's values.

It sets few aside. A real table's odd rows recur, and a fit without them is too sure of itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mcde._types import Booleans, Floats
from mcde.data._table import Table
from mcde.estimation._places import placed_among
from mcde.estimation._sample import Sample
from mcde.screening._gross import CONTRADICTED, IN_A_GROUP
from mcde.vines._rows import gaussian_verdicts

# How far out a value is, in widths of its column's shoulder, and by how many standard deviations
# the other columns then have to contradict it.
_FAR_AND_CONTRARY = (5.0, 2.5), (10.0, 1.0)
_SUSPECT = 1.5
_SHOULDER_ROWS, _SHOULDER_SHARES = 20, (0.01, 0.1)  # beyond it; a long table shows its tail
_SMALLEST_GROUP = 3
_RIDGE = 1e-3


def with_contradictions(table: Table, sample: Sample) -> Sample:
    """Mark each value that is far out in its column, where the other columns speak against it."""
    assert sample.gross is not None
    kept, distances = sample.gross.max(axis=0) == 0, np.zeros(sample.gross.shape)
    with np.errstate(all="ignore"):
        for j, column in enumerate(table.columns):
            if not table.is_coded[j]:
                distances[j, kept] = _distances(column[kept].astype(float))
    ordinary = kept & (distances.max(axis=0) < _SUSPECT)
    if distances.max() < _FAR_AND_CONTRARY[0][0] or ordinary.sum() < 2 * len(distances):
        return sample
    scores = placed_among(sample.ranks._replace(uniform=None), kept, False).points.quantiles(0.0)
    precision = np.linalg.inv(np.cov(scores[:, ordinary]) + _RIDGE * np.eye(len(scores)))
    residuals = precision @ scores / np.sqrt(precision.diagonal())[:, None] * np.sign(scores)
    cells = np.any([(distances > far) & (residuals > by) for far, by in _FAR_AND_CONTRARY], axis=0)
    return sample._replace(gross=np.where(cells, CONTRADICTED, sample.gross).astype(np.int8))


def _distances(values: Floats) -> Floats:
    """Of positive values the lower end is judged on a log scale too, and the upper by both."""
    below, above = _beyond_shoulders(values)
    if values.min() > 0:
        log_below, log_above = _beyond_shoulders(np.log(values))
        below, above = np.maximum(below, log_below), np.minimum(above, 2 * log_above)
    return np.maximum(below, above)


def _beyond_shoulders(values: Floats) -> tuple[Floats, Floats]:
    """A column that is mostly one value has no shoulder, and then nothing counts as far."""
    share = np.clip(_SHOULDER_ROWS / values.size, *_SHOULDER_SHARES)
    low, middle, high = np.quantile(values, [share, 0.5, 1 - share])
    widths = [width if width > 0 else np.inf for width in (middle - low, high - middle)]
    least = (high - low) / 4
    return (low - values) / max(widths[0], least), (values - high) / max(widths[1], least)


class Group(NamedTuple):
    """Rows that a Gaussian copula of the others cannot explain, even with a background."""

    rows: Booleans
    clustered: Booleans  # those of them that agree with the dependence, but stand apart

    def marked_in(self, sample: Sample) -> Sample:
        assert sample.gross is not None
        return sample._replace(gross=np.where(self.rows, IN_A_GROUP, sample.gross).astype(np.int8))


def suspect_group(sample: Sample) -> Group | None:
    try:
        rows = gaussian_verdicts(sample, screen=True)
    except ValueError:  # too few rows, or too many columns
        return None
    found = ~rows.kept & ~sample.barred(True)
    clustered = np.zeros_like(found) if rows.clustered is None else rows.clustered & found
    return Group(found, clustered) if found.sum() >= _SMALLEST_GROUP else None
