"""Evaluation of many points a block at a time, so that the temporaries stay in the cache."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from mcde.families._law import NOTHING, Evaluation
from mcde.families._points import Points
from mcde.numerics._compiled import run_in_threads

Result = TypeVar("Result")


def in_blocks(
    kernel: Callable[[Points, bool, bool], Evaluation],
    parameters: int,
    points: Points,
    gradient: bool,
    slopes: bool,
) -> Evaluation:
    if not points.blocks:
        return kernel(points, gradient, slopes)
    whole = Evaluation(
        np.empty(points.size),
        np.empty((parameters, points.size)) if gradient else NOTHING,
        np.empty(points.shape) if slopes else NOTHING,
    )

    def fill(rows: slice, block: Points) -> None:
        for target, part in zip(whole, kernel(block, gradient, slopes), strict=True):
            if target.size:
                target[..., rows] = part

    each_block(fill, points)
    return whole


def each_block(task: Callable[[slice, Points], Result], points: Points) -> list[Result]:
    """``task`` of the place and the points of every block, in threads."""
    results: list[Any] = [None] * len(points.blocks)

    def fill(start: int, stop: int) -> None:
        with np.errstate(all="ignore"):  # each thread has its own
            results[start:stop] = [task(*block) for block in points.blocks[start:stop]]

    run_in_threads(fill, len(results), smallest=2)
    return results
