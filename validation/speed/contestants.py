"""The work that is timed in Python. ``python -m`` of this module times one piece in a process."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mcde._types import Floats

Work = Callable[[], object]


def fit(data: Floats, estimator: str, errors: bool, **options: Any) -> Work:
    import mcde

    model = getattr(mcde, estimator)
    return lambda: getattr(model(data, **options).fit(), "bse" if errors else "params")


def cdf(data: Floats, df: float | None) -> Work:
    import mcde

    u = mcde.pseudo_observations(data, "average")
    corr = np.corrcoef(u.T)
    copula = mcde.StudentT(corr, df) if df else mcde.Gaussian(corr)
    return lambda: copula.cdf(u)


def goodness_of_fit(data: Floats, estimator: str, replicates: int) -> Work:
    import mcde

    model = getattr(mcde, estimator)
    return lambda: model(data, "clayton").fit().goodness_of_fit(replicates, rng=0, progress=False)


def sort(data: Floats) -> Work:
    return lambda: np.argsort(data, axis=0)


def pyvinecopulib(data: Floats, family: str) -> Work:
    import pyvinecopulib as peer

    u = np.asfortranarray((data.argsort(axis=0).argsort(axis=0) + 1) / (len(data) + 1))
    kind = getattr(peer.BicopFamily, "student" if family == "t" else family)
    return lambda: peer.Bicop(family=kind).fit(u)


def rcopula(data: Floats) -> Work:
    import rcopula as peer

    return lambda: peer.fit(peer.ClaytonCopula(dim=data.shape[1]), peer.pseudo_obs(data)).bse


def seconds(work: Work, budget: float) -> list[float]:
    """Times after a warm-up call. A call that outlasts the ``budget`` is its own warm-up."""
    times: list[float] = []
    while sum(times) < budget or (len(times) < 4 and times[0] < budget):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return times[1:] or times


def peak_kilobytes() -> float:
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((float(line.split()[1]) for line in lines if line.startswith("VmHWM")), np.nan)


def main() -> None:
    path, width, budget, name, options = sys.argv[1:]
    data = np.fromfile(path).reshape(-1, int(width))
    prepare = globals()[name]
    warnings.simplefilter("ignore")
    prepare(data[:150], **json.loads(options))()  # loads and compiles the code
    times = seconds(prepare(data, **json.loads(options)), float(budget))
    print(np.median(times), peak_kilobytes())


if __name__ == "__main__":
    main()
