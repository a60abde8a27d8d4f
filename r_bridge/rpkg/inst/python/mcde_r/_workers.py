"""What joblib's worker processes need when their parent is R."""

import multiprocessing
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def own_libraries_first() -> Iterator[None]:
    """On Linux, R's search path would give the workers the system's libpython."""
    before = os.environ.get("LD_LIBRARY_PATH")
    if before:
        own = Path(sys.executable).resolve().parents[1] / "lib"
        os.environ["LD_LIBRARY_PATH"] = f"{own}:{before}"
    try:
        yield
    finally:
        if before:
            os.environ["LD_LIBRARY_PATH"] = before


@contextmanager
def workers_stopped_after(n_jobs: object) -> Iterator[None]:
    """Idle workers would outlive R, which quits without telling Python, and hang a fork of R."""
    try:
        yield
    finally:
        if n_jobs != 1 and multiprocessing.active_children():
            from joblib.externals.loky import get_reusable_executor

            executor = get_reusable_executor(reuse=True)
            getattr(executor, "terminate", executor.shutdown)()
