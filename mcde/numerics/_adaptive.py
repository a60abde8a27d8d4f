"""Adaptive integration of a function that is never negative, and the quantiles of its mass."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from mcde._types import Floats

# Both ends of a panel are nodes, so no step in the integrand can hide between two panels.
_NODES = chebyshev.chebpts2(17)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1)).T
_TO_PRIMITIVE = chebyshev.chebint(_TO_SERIES, lbnd=-1, axis=1)
_WEIGHTS = _TO_PRIMITIVE.sum(axis=1)
_PARTS = 4
_MOST_ROUNDS, _MOST_SPLITS = 16, 24
_TABLE = np.linspace(-1.0, 1.0, 2049)

# The logits of shares of an interval. Beyond them a share is lost in rounding.
LOGIT_EDGES = np.array([-38.0, -28, -20, -14, -10, -7, -4.5, -3, -1.5, 0])
LOGIT_EDGES = np.append(LOGIT_EDGES, -LOGIT_EDGES[-2::-1])


class Panels(NamedTuple):
    """An integrand's values on intervals that cover its range, in no order."""

    centres: Floats
    radii: Floats
    values: Floats  # one row a panel

    @property
    def integral(self) -> float:
        return float(self.radii @ self.values @ _WEIGHTS)

    @property
    def errors(self) -> Floats:
        return self.radii * np.abs(self.values @ _TO_SERIES[:, -2:]).sum(axis=1)

    def quantiles(self, levels: Floats) -> Floats:
        """The points below which lie these shares of the integral, each share to within 1e-6."""
        centres, radii, values = (part[np.argsort(self.centres)] for part in self)
        masses = np.maximum(np.diff(radii[:, None] * values @ _to_table(), axis=1), 0.0)
        points = np.append(centres[0] - radii[0], centres[:, None] + radii[:, None] * _TABLE[1:])
        below = np.append(0.0, np.cumsum(masses))
        return np.interp(levels, below / below[-1], points)


def integrate(integrand: Callable[[Floats], Floats], edges: Floats, tolerance: float) -> Panels:
    """Split the panels between ``edges`` until each errs by less than this share of the whole.

    The work is bounded, so noise in the integrand ends as a larger error.
    """

    def evaluated(centres: Floats, radii: Floats) -> Panels:
        nodes = centres[:, None] + radii[:, None] * _NODES
        return Panels(centres, radii, integrand(nodes.ravel()).reshape(nodes.shape))

    panels = evaluated((edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2)
    offsets = np.arange(1 - _PARTS, _PARTS, 2) / _PARTS
    for _ in range(_MOST_ROUNDS):
        rough = panels.errors > tolerance * panels.integral
        if not 0 < rough.sum() <= _MOST_SPLITS:
            break
        centres, radii = panels.centres[rough, None], panels.radii[rough, None]
        finer = evaluated((centres + radii * offsets).ravel(), np.repeat(radii, _PARTS) / _PARTS)
        joined = zip(panels, finer, strict=True)
        panels = Panels(*(np.concatenate([old[~rough], new]) for old, new in joined))
    return panels


@cache
def _to_table() -> Floats:
    return _TO_PRIMITIVE @ chebyshev.chebvander(_TABLE, _NODES.size).T
