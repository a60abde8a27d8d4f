"""Each contestant runs in a process of its own, which gives its peak memory too."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from mcde._types import Floats

BUDGET_SECONDS = 1.0
ROUNDS = 5
_LONG_SECONDS = 3.0  # a call this long outlasts the swings in a machine's speed


class Timing(NamedTuple):
    """NaN stands for a peer that is not installed or not run."""

    seconds: float = np.nan
    megabytes: float = np.nan

    def __str__(self) -> str:
        if np.isnan(self.seconds):
            return ""
        value, unit = (self.seconds, "s") if self.seconds >= 0.9995 else (1e3 * self.seconds, "ms")
        return f"{value:.3g} {unit}" + f", {self.megabytes:.0f} MB" * (self.megabytes > 0)


class Target(NamedTuple):
    """``measured`` is NaN where the peer is missing."""

    name: str
    measured: float
    bound: float
    is_least: bool = True

    def row(self) -> dict[str, Any]:
        is_met = self.measured >= self.bound if self.is_least else self.measured <= self.bound
        return {
            "quantity": self.name,
            "measured": self.measured,
            "target": f"at {'least' if self.is_least else 'most'} {self.bound:g}",
            "verdict": "no peer" if np.isnan(self.measured) else "met" if is_met else "MISSED",
        }


def side_by_side(contestants: Mapping[str, Callable[[], Timing]]) -> dict[str, Timing]:
    """The median time and the highest peak of each, over rounds in which they take turns.

    A shared machine changes speed from second to second, which one round would put into a ratio.
    """
    found = {name: [contestant()] for name, contestant in contestants.items()}
    for _ in range(ROUNDS - 1):
        for name, contestant in contestants.items():
            if found[name][0].seconds < _LONG_SECONDS:
                found[name].append(contestant())
    return {
        name: Timing(median(each.seconds for each in runs), max(each.megabytes for each in runs))
        for name, runs in found.items()
    }


def in_python(name: str, data: Floats, **options: Any) -> Timing:
    if name in ("pyvinecopulib", "rcopula") and not find_spec(name):
        return Timing()
    command = [sys.executable, "-m", "validation.speed.contestants"]
    return _run(command, data, name, json.dumps(options))


def in_r(name: str, data: Floats) -> Timing:
    if not ask_r('cat(format(packageVersion("copula")))'):
        return Timing()
    return _run(["Rscript", str(Path(__file__).with_name("contestants.R"))], data, name)


@cache
def ask_r(code: str) -> str:
    """What the code prints; nothing if R is missing or the code fails."""
    if not shutil.which("Rscript"):
        return ""
    return subprocess.run(["Rscript", "-e", code], capture_output=True, text=True).stdout


def _run(command: list[str], data: Floats, *arguments: str) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data")
        data.tofile(path)
        shape = [str(path), str(data.shape[1]), str(BUDGET_SECONDS)]
        output = subprocess.check_output([*command, *shape, *arguments], text=True)
    seconds, kilobytes = map(float, output.split()[-2:])
    return Timing(seconds, kilobytes * 1024 / 1e6)
