"""What joblib's worker processes need when their parent is R."""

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


def stop_workers() -> None:
    """R quits without shutting Python down, which would leave the workers running."""
    if "joblib" in sys.modules:
        from joblib.externals.loky import get_reusable_executor

        executor = get_reusable_executor(reuse=True)
        getattr(executor, "terminate", executor.shutdown)()
