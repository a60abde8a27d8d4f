"""Evaluation of many points a block at a time, so that the temporaries stay in the cache."""

from collections.abc import Callable

import numpy as np

from mcde._compiled import run_in_threads
from mcde.families._copula import NOTHING, Evaluation
from mcde.families._points import Points


def in_blocks(
    kernel: Callable[[Points, bool, bool], Evaluation], points: Points, gradient: bool, slopes: bool
) -> Evaluation:
    """``kernel`` is that of a family with one parameter."""
    blocks = points.blocks
    if not blocks:
        return kernel(points, gradient, slopes)
    whole = Evaluation(
        np.empty(points.size),
        np.empty((1, points.size)) if gradient else NOTHING,
        np.empty(points.u.shape) if slopes else NOTHING,
    )

    def fill(start: int, stop: int) -> None:
        with np.errstate(all="ignore"):  # each thread has its own
            for rows, block in blocks[start:stop]:
                for target, part in zip(whole, kernel(block, gradient, slopes), strict=True):
                    if target.size:
                        target[..., rows] = part

    run_in_threads(fill, len(blocks), smallest=2)
    return whole
