"""The first fit in a new process, with a cold and a warm compile cache."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import pandas as pd

from validation.speed.timing import Target, Timing

_FIRST_FIT = """
import numpy as np, mcde
rng = np.random.default_rng(0)
data = rng.normal(size=(200, 1)) + rng.normal(size=(200, 2))
mcde.MCDE(data, {family!r}).fit().bse
"""


def startup() -> tuple[pd.DataFrame, list[Target]]:
    rows, targets = [], []
    for family in ("clayton", "frank", "t"):
        code = _FIRST_FIT.format(family=family)
        with tempfile.TemporaryDirectory() as cache:
            cold = _seconds(code, cache)
            pairs = [
                (_seconds(code, cache), _seconds("import statsmodels.api", cache)) for _ in range(5)
            ]
        warm, peer = map(statistics.median, zip(*pairs, strict=True))
        times = {"cold": cold, "warm": warm, "import statsmodels.api": peer}
        rows.append({"family": family} | {name: Timing(value) for name, value in times.items()})
        targets += [
            Target(f"{family}, warm: seconds beyond statsmodels", warm - peer, 1, is_least=False),
            Target(f"{family}, cold: seconds beyond statsmodels", cold - peer, 10, is_least=False),
        ]
    return pd.DataFrame(rows), targets


def _seconds(code: str, cache: str) -> float:
    command = [sys.executable, "-W", "ignore", "-c", code]  # 200 rows barely determine df
    start = time.perf_counter()
    subprocess.check_call(command, env=os.environ | {"NUMBA_CACHE_DIR": cache})
    return time.perf_counter() - start
