"""Stages of long work: they show its progress, and carry an interrupt to its threads.

A call opens a `Stage`, and its loops call `checkpoint`. The outermost stage owns the one bar.
"""

from __future__ import annotations

import io
import math
import multiprocessing
import sys
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import wraps
from time import monotonic
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

REDRAW_SECONDS = 0.2
_SHOW_AFTER_SECONDS = 2.0
_COUNTED = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt}{postfix}"
_UNCOUNTED = "{desc}: working{postfix}"

_current: ContextVar[Stage | None] = ContextVar("stage", default=None)


class Stopped(BaseException):
    """Ends a thread whose caller has given up. No ``except Exception`` may swallow it."""


class Stage:
    """Work of ``total`` units, if that is known. Only the outermost stage heeds ``shown``."""

    def __init__(self, label: str = "", total: int = 0, shown: bool = True) -> None:
        self.label, self.total, self.done, self.began = label, total, 0, monotonic()
        self.is_stopped, self.parent = False, _current.get()
        self.display: _Display = self.parent.display if self.parent else _Display(self, shown)

    def __enter__(self) -> Stage:
        self._token = _current.set(self)
        if self.total > 1:
            self.display.counted.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
        self.is_stopped = True
        if self.total > 1:
            self.display.counted.remove(self)
        if self.parent is None:
            self.display.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets a stage that shows nothing."""
        return _hidden_stage, ()

    def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        """``task``, in any thread, as part of this stage."""
        token = _current.set(self)
        try:
            return task(*arguments)
        finally:
            _current.reset(token)

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        """Draw from a second thread, while this one waits where it can pass no checkpoint."""
        # A host such as R puts its own object for stderr, which only the main thread may use.
        if not (self.display.is_ours() and isinstance(sys.stderr, io.TextIOBase)):
            yield
            return
        over = threading.Event()

        def draw() -> None:
            while not over.wait(REDRAW_SECONDS):
                self.display.draw_if_due()

        thread = threading.Thread(target=draw, daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()


def checkpoint() -> None:
    """Stop if the caller has given up, and otherwise keep the bar moving."""
    stage = _current.get()
    if stage is None:
        return
    display = stage.display
    while stage is not None:
        if stage.is_stopped:
            raise Stopped
        stage = stage.parent
    if monotonic() >= display.due and display.is_ours():
        display.draw_if_due()


def watched(label: str) -> Callable[[Function], Function]:
    """Make each call a `Stage`, which a keyword argument ``progress=False`` hides."""

    def decorate(function: Function) -> Function:
        def staged(arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
            with Stage(label, shown=bool(options.get("progress", True))):
                return function(*arguments, **options)

        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            # In a copy, so that Ctrl-C on the way in or out cannot leave the stage open.
            return copy_context().run(staged, arguments, options)

        return cast(Function, call)

    return decorate


def counted(task: Callable[[Item], Result], items: Collection[Item]) -> list[Result]:
    """``task`` of every item in turn, as a `Stage`."""
    results = []
    with Stage(total=len(items)) as stage:
        for item in items:
            checkpoint()
            results.append(task(item))
            stage.done += 1
    return results


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _hidden_stage() -> Stage:
    stage = Stage()
    stage.parent, stage.display = None, _Display(stage, shown=False)
    return stage


class _Display:
    """The bar of an outermost stage. Until it is due, it costs a look at the clock."""

    def __init__(self, stage: Stage, shown: bool) -> None:
        self._label, self._began = stage.label, stage.began
        self.due = stage.began + _SHOW_AFTER_SECONDS if shown else math.inf
        self.counted: list[Stage] = []  # the open stages that have a total, oldest first
        self._lock = threading.Lock()
        self._bar: Any = None
        self._drawn: Stage | None = None

    def is_ours(self) -> bool:
        """Workers draw nothing, whoever started them: their bars would overwrite each other."""
        is_worker = not is_main_thread() or multiprocessing.parent_process() is not None
        return not is_worker and sys.stderr is not None

    def draw_if_due(self) -> None:
        with self._lock:
            now = monotonic()
            if now >= self.due:
                self.due = now + REDRAW_SECONDS
                self._draw(now)

    def close(self) -> None:
        self.due, self._drawn = math.inf, None
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def _draw(self, now: float) -> None:
        from tqdm.auto import tqdm

        # Short loops come and go too fast to read.
        long = [each for each in list(self.counted) if now - each.began >= _SHOW_AFTER_SECONDS / 2]
        stage = long[0] if long else None
        times = f"{tqdm.format_interval(now - self._began)} so far"
        if stage and stage.done:
            left = (now - stage.began) * (stage.total / stage.done - 1)
            times += f", {tqdm.format_interval(left)} left in this step"
        if self._bar is not None and stage is self._drawn:
            self._bar.n = stage.done if stage else 0
            self._bar.set_postfix_str(times)
            return
        if self._bar is not None:
            self._bar.close()
        self._drawn = stage
        self._bar = tqdm(
            desc=self._label or "mcde",
            total=stage.total if stage else None,
            initial=stage.done if stage else 0,
            postfix=times,
            bar_format=_COUNTED if stage else _UNCOUNTED,
            leave=False,
        )
