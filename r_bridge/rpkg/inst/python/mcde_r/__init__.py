"""The Python side of the R package: it takes and gives plain data only."""

import sys
from typing import Any

from mcde_r import _tasks
from mcde_r._outcome import outcome
from mcde_r._wire import from_r, to_r


def call(task: str, arguments: dict[str, Any]) -> Any:
    return to_r(outcome(lambda: getattr(_tasks, task)(**from_r(arguments))))


def stop_workers() -> None:
    """R quits without shutting Python down, which would leave joblib's processes running."""
    if "joblib" in sys.modules:
        from joblib.externals.loky import get_reusable_executor

        executor = get_reusable_executor(reuse=True)
        getattr(executor, "terminate", executor.shutdown)()
