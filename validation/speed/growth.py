"""What ten times the rows cost. Each size has a process of its own, which gives its peak memory."""

import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from validation.speed.races import draws, fit
from validation.speed.timing import Seconds

SIZES = [(100_000, 2), (40_000, 3), (100_000, 10)]


def growth() -> pd.DataFrame:
    rows = []
    for size, dim in SIZES:
        command = [sys.executable, "-m", __name__, str(size), str(dim)]
        small, large, kilobytes = map(float, subprocess.check_output(command, text=True).split())
        row = {"rows x columns": f"{size:,} x {dim}", "time": str(Seconds(small))}
        row |= {"ten times the rows": str(Seconds(large)), "factor": f"{large / small:.0f}"}
        rows.append(row | {"peak memory": f"{kilobytes * 1024 / 1e6:.0f} MB"})
    return pd.DataFrame(rows)


def _peak_kilobytes() -> float:
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((float(line.split()[1]) for line in lines if line.startswith("VmHWM")), np.nan)


def main() -> None:
    """The smaller table is timed before the larger one and after it."""
    warnings.simplefilter("ignore")
    size, dim = map(int, sys.argv[1:])
    small, large = (fit("MCDE", draws("clayton", n, dim), "clayton") for n in (size, 10 * size))
    small()  # some code serves large tables only
    before, between, after = small(), large(), small()
    print((before + after) / 2, between, _peak_kilobytes())


if __name__ == "__main__":
    main()
