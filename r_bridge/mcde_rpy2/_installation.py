"""Which R is installed, and which rpy2 suits it.

The Makefile runs this file before anything is installed, so it uses the standard library alone.
"""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress


def r_version() -> tuple[int, int] | None:
    """The major and minor version of the R that rpy2 would load, or None if there is none."""
    found = re.search(r"R version (\d+)\.(\d+)", _ask_r("--version"))
    return (int(found[1]), int(found[2])) if found else None


def r_home() -> str | None:
    """The folder of that R."""
    lines = _ask_r("RHOME").splitlines()
    return os.environ.get("R_HOME") or next(filter(os.path.isdir, lines), _registered_home())


def rpy2_requirement(version: tuple[int, int]) -> str:
    """Recent releases of rpy2 3.6 call functions that R has only from 4.5 on."""
    return "rpy2>=3.6" if version >= (4, 5) else "rpy2>=3.5.17,<3.6"


def _registered_home() -> str | None:
    """On Windows, R's installer writes its folder into the registry, and not into PATH."""
    if sys.platform == "win32":
        import winreg

        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            with suppress(OSError), winreg.OpenKey(root, r"Software\R-core\R") as key:
                return str(winreg.QueryValueEx(key, "InstallPath")[0])
    return None


def _ask_r(argument: str) -> str:
    home = os.environ.get("R_HOME")
    program = shutil.which("R", path=os.path.join(home, "bin") if home else None)
    if program is None and not home and (home := _registered_home()):
        program = shutil.which("R", path=os.path.join(home, "bin"))
    if program is None:
        return ""
    run = subprocess.run([program, argument], capture_output=True, text=True, check=False)
    return run.stdout + run.stderr


if __name__ == "__main__" and (installed := r_version()):
    print("{}.{}".format(*installed), rpy2_requirement(installed))
