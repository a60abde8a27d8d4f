"""The first fit in a new process, with a cold and a warm compile cache."""

import os
import subprocess
import sys
import tempfile

import pandas as pd

from validation.speed.timing import Seconds

_FIRST_FIT = """
import numpy as np, mcde
rng = np.random.default_rng(0)
data = rng.normal(size=(200, 1)) + rng.normal(size=(200, 2))
mcde.MCDE(data, {family!r}).fit().bse
"""


def startup() -> pd.DataFrame:
    rows = []
    for family in ("clayton", "t"):
        code = _FIRST_FIT.format(family=family)
        runs = {"cold": code, "warm": code, "import statsmodels.api": "import statsmodels.api"}
        with tempfile.TemporaryDirectory() as cache:
            rows.append({"family": family} | {key: _time(runs[key], cache) for key in runs})
    return pd.DataFrame(rows)


def _time(code: str, cache: str) -> str:
    code += "\nimport time; print(time.process_time())"
    command = [sys.executable, "-W", "ignore", "-c", code]  # 200 rows barely determine df
    return str(
        Seconds(subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}))
    )
