"""Weighted quasi-random points of a copula that reach far into its tails."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from mcde._types import Floats
from mcde.families._family import Family
from mcde.families._law import strictly_inside
from mcde.families._points import Points
from mcde.numerics._sobol import sobol_runs

NEAREST_TO_FACE = 1e-10

_LOGITS = np.linspace(-30, 30, 6001)


class Nodes(NamedTuple):
    """`REPLICATES` independent runs, one after the other, whose weights each average 1."""

    points: Points
    weights: Floats


def draw_nodes(family: Family, leader: int, size: int, rng: np.random.Generator) -> Nodes:
    """Coordinate ``leader`` is drawn first, and often in a tail; the others follow from it."""
    dim = family.dim
    cube = sobol_runs(dim, size, rng).T
    tail_shares = [0.3, *[0.15 / (dim - 1)] * (dim - 1)]
    levels, weights = zip(*map(_stretched, cube, tail_shares), strict=True)
    order = np.roll(np.arange(dim), -leader)
    with np.errstate(all="ignore"):
        u = family.margin(order.tolist()).inverse_rosenblatt(Points(np.array(levels)))
    return Nodes(Points(strictly_inside(u[np.argsort(order)])), np.prod(weights, axis=0))


def _stretched(uniform: Floats, tail_share: float) -> tuple[Floats, Floats]:
    """Draws that are uniform in the logit for ``tail_share`` of the time, and their weights."""
    reached = (1 - tail_share) * expit(_LOGITS) + tail_share * np.linspace(0, 1, _LOGITS.size)
    cells = (np.searchsorted(reached, uniform) - 1).clip(0, _LOGITS.size - 2)
    logit = np.interp(uniform, reached, _LOGITS)
    return expit(logit), expit(logit) * expit(-logit) * (np.diff(_LOGITS) / np.diff(reached))[cells]
