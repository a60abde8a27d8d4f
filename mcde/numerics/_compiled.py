"""Compilation and threading for the loops that NumPy cannot vectorise."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import ArrayLike

from mcde._types import Floats

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache on disk where that is possible.

    One that Python calls must fill arrays, not return them: Numba runs Python code to return an
    array, and turns a Ctrl-C that arrives then into a SystemError.
    """
    # Reassociation lets sums use vector instructions; infinities and NaN keep their meaning.
    return _compile(function, fastmath={"reassoc", "contract"})


def inlined(function: Function) -> Function:
    """Compile into each caller, keeping the order of the arithmetic."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(
        Function, numba.njit(error_model="numpy", fastmath={"contract"}, **options)(function)
    )


def elementwise(loop: Callable[[Floats, Floats], None]) -> Callable[[ArrayLike], Floats]:
    """A function of arrays of any shape, from a loop that fills one flat array from another."""
    fill = _compile(loop, fastmath={"contract"})

    def apply(x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        out = np.empty(x.shape)
        fill(x.ravel(), out.ravel())
        return out

    return apply


def _compile(function: Function, fastmath: set[str]) -> Function:
    options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no writable cache directory
        return cast(Function, numba.njit(**options)(function))


def thread_count() -> int:
    """The usable cores, capped by NUMBA_NUM_THREADS, which joblib lowers in its workers."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cap = os.environ.get("NUMBA_NUM_THREADS", "")
    return max(1, min(cores or 1, int(cap))) if cap.isdigit() else cores or 1


def run_in_threads(task: Callable[[int, int], object], size: int, *, smallest: int) -> None:
    """Call ``task(start, stop)`` on slices of ``range(size)``, none shorter than ``smallest``.

    The threads are plain Python ones, because a second OpenMP runtime can crash an R host.
    """
    threads = min(thread_count(), size // smallest) if size >= 2 * smallest else 1
    if threads == 1:
        task(0, size)
        return
    edges = [size * part // threads for part in range(threads + 1)]
    with ThreadPoolExecutor(threads) as pool:
        for future in [pool.submit(task, start, stop) for start, stop in pairwise(edges)]:
            future.result()
