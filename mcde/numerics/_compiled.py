"""Compilation and threading for the loops that NumPy cannot vectorise."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from functools import partial, wraps
from time import perf_counter
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import ArrayLike

from mcde._progress import REDRAW_SECONDS, Stage, checkpoint, is_main_thread
from mcde._types import Floats

Function = TypeVar("Function", bound=Callable[..., Any])
Task: TypeAlias = Callable[[int, int], object]

HEAVY_VALUES = 2_000_000  # on so many, one call of NumPy can take a second

_SLICE_SECONDS = 0.1
_MOST_GROWTH = 8.0  # from one slice to the next, whose units may cost more
_PATIENCE_SECONDS = 0.4
_MANY_VALUES = 20_000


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
        if x.size > _MANY_VALUES:  # nearly all long work comes by here
            checkpoint()
        fill(x.ravel(), out.ravel())
        return out

    vars(apply)["loop"] = fill
    return apply


def loop_of(function: Callable[[ArrayLike], Floats]) -> Callable[[Floats, Floats], None]:
    """The loop of an `elementwise` function, for compiled code to call."""
    return vars(function)["loop"]


def _compile(function: Function, fastmath: set[str]) -> Function:
    options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    try:
        dispatcher: Any = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no writable cache directory
        dispatcher = numba.njit(**options)(function)
    # LLVM calls back into Python, and a Ctrl-C that lands in such a call is lost.
    if hasattr(dispatcher, "compile"):  # not under NUMBA_DISABLE_JIT
        dispatcher.compile = aside_if(lambda *_, **__: True)(dispatcher.compile)
    return cast(Function, dispatcher)


def thread_count() -> int:
    """The usable cores, capped by NUMBA_NUM_THREADS, which joblib lowers in its workers."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cap = os.environ.get("NUMBA_NUM_THREADS", "")
    return max(1, min(cores or 1, int(cap))) if cap.isdigit() else cores or 1


def run_in_threads(task: Task, size: int, *, smallest: int) -> None:
    """Call ``task(start, stop)`` on slices of ``range(size)``, in any order and in any thread.

    ``smallest`` is a length that is worth a thread: work of milliseconds, well below a second.
    The threads are plain Python ones, because a second OpenMP runtime can crash an R host.
    """
    threads = min(thread_count(), size // smallest) if size >= 2 * smallest else 1
    if threads == 1:
        run_in_slices(task, size, smallest=smallest)
        return
    # With one unit a thread there is nothing to count, and the loops inside them say more.
    with Stage(total=size if size > threads else 0) as stage:
        _supervise(stage, _Slices(task, size, smallest, threads, stage).work, threads)


def run_in_slices(task: Task, size: int, *, smallest: int) -> None:
    """As `run_in_threads`, but in order and in this thread."""
    if size < 2 * smallest:
        checkpoint()
        task(0, size)
        return
    with Stage(total=size) as stage:
        _Slices(task, size, smallest, 1, stage).work()


def by_slices(function: Callable[[Floats], Any], x: Floats) -> Floats:
    """An elementwise ``function`` that is slow, as SciPy's special functions are, of any array."""
    if np.size(x) < 2 * _MANY_VALUES:
        return function(x)
    flat, out = x.ravel(), np.empty(x.size)

    def fill(start: int, stop: int) -> None:
        out[start:stop] = function(flat[start:stop])

    run_in_threads(fill, x.size, smallest=_MANY_VALUES)
    return out.reshape(x.shape)


def aside_if(is_heavy: Callable[..., bool]) -> Callable[[Function], Function]:
    """Run heavy calls in a second thread, for work with long steps that cannot be sliced.

    The main thread is then free to draw the bar and to see Ctrl-C during a sort or a matrix
    factorisation. ``is_heavy`` takes the arguments of the call.
    """

    def decorate(function: Function) -> Function:
        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            if not (is_heavy(*arguments, **options) and is_main_thread()):
                return function(*arguments, **options)
            with Stage() as stage:
                return _supervise(stage, partial(function, *arguments, **options), 1)[0]

        return cast(Function, call)

    return decorate


def _supervise(stage: Stage, work: Callable[[], Any], threads: int) -> list[Any]:
    """``work`` in each of several threads, which an error or an interrupt stops together."""
    errors = np.geterr()  # each thread has its own

    def run(future: Future[Any]) -> None:
        try:
            with np.errstate(**errors):
                future.set_result(stage.run(work))
        except BaseException as error:
            future.set_exception(error)

    futures: list[Future[Any]] = []
    try:
        for _ in range(threads):
            futures.append(Future())
            # A daemon, so that an interrupted script need not wait for it to exit.
            threading.Thread(target=run, args=futures[-1:], daemon=True).start()
        while True:
            ended, running = wait(futures, REDRAW_SECONDS, FIRST_EXCEPTION)
            results = [future.result() for future in ended]
            if not running:
                return results
            checkpoint()
    finally:
        # A thread in a step that cannot be cut short is left to stop when that is over.
        stage.is_stopped = True
        wait(futures, _PATIENCE_SECONDS)


class _Slices:
    """Slices that take a fraction of a second: Python sees Ctrl-C only between compiled calls."""

    def __init__(self, task: Task, size: int, smallest: int, threads: int, stage: Stage) -> None:
        self._task, self._size, self._smallest = task, size, smallest
        self._threads, self._stage = threads, stage
        self._next, self._lock = 0, threading.Lock()

    def work(self) -> None:
        length = self._smallest
        while True:
            with self._lock:
                share = max(self._smallest, (self._size - self._next) // self._threads)
                start, stop = self._next, min(self._next + min(length, share), self._size)
                self._next = stop
            if start == stop:
                return
            checkpoint()
            began = perf_counter()
            self._task(start, stop)
            growth = min(_SLICE_SECONDS / max(perf_counter() - began, 1e-9), _MOST_GROWTH)
            length = max(1, int((stop - start) * growth))
            with self._lock:
                self._stage.done += stop - start
