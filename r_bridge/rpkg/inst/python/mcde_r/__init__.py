"""The Python side of the R package: one entry point that takes and gives plain data."""

from typing import Any

from mcde_r import _tasks
from mcde_r._outcome import outcome
from mcde_r._wire import from_r, to_r


def call(task: str, arguments: dict[str, Any]) -> Any:
    return to_r(outcome(lambda: getattr(_tasks, task)(**from_r(arguments))))
