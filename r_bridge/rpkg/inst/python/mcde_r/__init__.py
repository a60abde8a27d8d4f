"""The Python side of the R package: it takes and gives plain data only."""

from contextlib import nullcontext
from typing import Any

from mcde._progress import Stage
from mcde_r import _tasks
from mcde_r._outcome import outcome
from mcde_r._wire import from_r, to_r
from mcde_r._workers import own_libraries_first, workers_stopped_after

__all__ = ["call"]


def call(task: str, arguments: dict[str, Any], interactive: bool) -> Any:
    # As is usual in R, a script or a report shows no progress bar unless it asks for one.
    display = nullcontext() if arguments.get("progress", interactive) else Stage(shown=False)
    with own_libraries_first(), workers_stopped_after(arguments.get("n_jobs", 1)), display:
        return to_r(outcome(lambda: getattr(_tasks, task)(**from_r(arguments))))
