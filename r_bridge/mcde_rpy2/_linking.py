"""What Linux's loader makes of R, rpy2 and this Python together, when they come from apart."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from mcde_rpy2._installation import r_home


class Clash(NamedTuple):
    """R needs a ``version`` of a library that the ``loaded`` copy lacks. It has its ``own``."""

    loaded: Path
    version: str
    own: Path

    @property
    def preload(self) -> str:
        """The LD_PRELOAD that cures it. Unlike LD_LIBRARY_PATH, it swaps that library alone."""
        return f"{self.own} {os.environ.get('LD_PRELOAD', '')}".strip()


def find_clash() -> Clash | None:
    """Load R's library, and tell if an older copy of one that it needs is in the way.

    A process keeps the first copy that it loads, so only a new process can get round this.
    """
    library = _r_library()
    if library is None:
        return None
    try:
        ctypes.CDLL(str(library))
    except OSError as error:
        if found := re.match(r"(/.+?): version `(.+?)' not found", str(error)):
            loaded = Path(found[1])
            own = _linked(library, loaded.name)
            if own and not own.samefile(loaded):
                return Clash(loaded, found[2], own)
    return None


def is_rpy2_linked_to_another_r() -> bool:
    """Whether rpy2's compiled module would load another R than the one on PATH or in R_HOME."""
    library, module = _r_library(), find_spec("_rinterface_cffi_api")
    if library is None or module is None or module.origin is None:
        return False
    linked = _linked(Path(module.origin), library.name)
    return linked is not None and not linked.samefile(library)


def _r_library() -> Path | None:
    home = r_home() if sys.platform == "linux" else None
    library = Path(home, "lib", "libR.so") if home else None
    return library if library and library.is_file() else None


def _linked(binary: Path, name: str) -> Path | None:
    """The copy of the library ``name`` that ``binary`` would get in a new process."""
    if shutil.which("ldd") is None:
        return None
    run = subprocess.run(["ldd", str(binary)], capture_output=True, text=True, check=False)
    found = re.search(rf"^\s*{re.escape(name)} => (/.+) \(0x", run.stdout, re.MULTILINE)
    return Path(found[1]).parent.resolve() / name if found else None
