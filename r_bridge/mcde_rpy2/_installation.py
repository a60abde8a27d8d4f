"""Which R is installed, and which rpy2 suits it.

The Makefile runs this file before anything is installed, so it uses the standard library alone.
"""

import os
import re
import shutil
import subprocess


def r_version() -> tuple[int, int] | None:
    """The major and minor version of the R that rpy2 would load, or None if there is none."""
    found = re.search(r"R version (\d+)\.(\d+)", _ask_r("--version"))
    return (int(found[1]), int(found[2])) if found else None


def r_home() -> str | None:
    """The folder of that R."""
    lines = _ask_r("RHOME").splitlines()
    return os.environ.get("R_HOME") or next(filter(os.path.isdir, lines), None)


def rpy2_requirement(version: tuple[int, int]) -> str:
    """Recent releases of rpy2 3.6 call functions that R has only from 4.5 on."""
    return "rpy2>=3.6" if version >= (4, 5) else "rpy2>=3.5.17,<3.6"


def _ask_r(argument: str) -> str:
    home = os.environ.get("R_HOME")
    program = shutil.which("R", path=os.path.join(home, "bin") if home else None)
    if program is None:
        return ""
    run = subprocess.run([program, argument], capture_output=True, text=True, check=False)
    return run.stdout + run.stderr


if __name__ == "__main__" and (installed := r_version()):
    print("{}.{}".format(*installed), rpy2_requirement(installed))
