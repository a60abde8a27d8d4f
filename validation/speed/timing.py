"""Processor time of contestants that take turns, in this process or in one of R."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from statistics import median

import numpy as np

from mcde._types import Floats

Contestant = Callable[[], float]  # does its work, and says how many seconds that took

ROUNDS, SECONDS = 3, 0.5  # the least number of turns, and of their total time
LONG_SECONDS = 1.0  # a call this long outlasts the swings in a machine's speed, and runs once
_TURN_SECONDS = 0.02  # a short call repeats, so that its rival has not just emptied the cache


class Seconds(float):
    """NaN stands for a peer that is not installed or not run."""

    def __str__(self) -> str:
        if np.isnan(self):
            return ""
        return f"{self:.3g} s" if self >= 0.9995 else f"{1e3 * self:.3g} ms"


def absent() -> float:
    return np.nan


def in_python(
    work: Callable[[], object], warm_up: Callable[[], object] | None = None
) -> Contestant:
    """``warm_up`` loads and compiles the code; by default the work itself does."""
    (warm_up or work)()

    def turn() -> float:
        start, calls = time.process_time(), 0
        while not calls or time.process_time() - start < _TURN_SECONDS:
            work()
            calls += 1
        return (time.process_time() - start) / calls

    return turn


def side_by_side(contestants: Mapping[str, Contestant]) -> dict[str, Seconds]:
    """The median time of each. A shared machine changes speed, so they take turns."""
    found = {name: [contestant()] for name, contestant in contestants.items()}
    quick = [name for name, times in found.items() if times[0] < LONG_SECONDS]
    rounds, each = 1, sum(max(found[name][0], _TURN_SECONDS) for name in quick)
    while quick and (rounds < ROUNDS or rounds * each < SECONDS * len(quick)):
        for name in quick:
            found[name].append(contestants[name]())
        rounds += 1
    return {name: Seconds(median(times)) for name, times in found.items()}


def in_r(name: str, data: Floats) -> Contestant:
    """The work of that name in contestants.R."""
    if not r_copula_version():
        return absent

    def turn() -> float:
        session = _r_session()
        assert session.stdin and session.stdout
        with tempfile.TemporaryDirectory() as folder:
            data.tofile(path := Path(folder, "data"))
            print(name, data.shape[1], path, sep="\n", file=session.stdin, flush=True)
            return float(session.stdout.readline())

    return turn


@cache
def _r_session() -> subprocess.Popen[str]:
    """It ends when its input does."""
    command = [_rscript(), str(Path(__file__).with_name("contestants.R"))]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def r_copula_version() -> str:
    return ask_r('cat(format(packageVersion("copula")), "on R", format(getRversion()))')


@cache
def ask_r(code: str) -> str:
    """What the code prints; nothing if R is missing or the code fails."""
    if not shutil.which(_rscript()):
        return ""
    return subprocess.run([_rscript(), "-e", code], capture_output=True, text=True).stdout


def _rscript() -> str:
    return os.environ.get("RSCRIPT", "Rscript")
