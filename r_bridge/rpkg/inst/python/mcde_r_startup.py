"""Chooses the copy of the library that R uses. This runs before anything imports it."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path


def start(carried: str, stamp_file: str, stamp: str) -> str:
    """The version of mcde, imported from ``carried`` unless this Python's own may serve."""
    if sys.version_info < (3, 10):  # noqa: UP036
        raise RuntimeError(f"This is Python {sys.version.split()[0]}, and 3.10 or later is needed.")
    if "mcde" not in sys.modules and not _may_use_own(Path(carried), stamp_file, stamp):
        sys.path.insert(0, carried)  # for good, as worker processes import it by this path
    return str(getattr(import_module("mcde"), "__version__", "unknown"))


def _may_use_own(carried: Path, stamp_file: str, stamp: str) -> bool:
    own = find_spec("mcde")
    if own is None or own.origin is None:
        return False
    stamped = Path(sys.prefix, stamp_file)
    if stamped.is_file() and stamped.read_text().strip() == stamp:
        return True
    # The same code, which Numba may have compiled already.
    return _sources(Path(own.origin).parent) == _sources(carried / "mcde")


def _sources(folder: Path) -> dict:
    files = folder.rglob("*.py") if folder.name == "mcde" else []
    return {file.relative_to(folder): file.read_bytes() for file in files}
