"""The bootstrap and the goodness-of-fit test of a reweighted fit.

Each sample gets two replicates, and those of all the samples of a cell are pooled. That measures
what many replicates of each would, as far as their law is the same from sample to sample.
"""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._repetitions import each
from validation.reweighting.accuracy import rmse_ratio
from validation.reweighting.cells import SEED, Cell

_LEVEL = 0.05


def table(cases: list[tuple[Cell, str]], repetitions: int, n_jobs: int) -> pd.DataFrame:
    return pd.DataFrame([_row(cell, family, repetitions, n_jobs) for cell, family in cases])


def _row(cell: Cell, family: str, repetitions: int, n_jobs: int) -> dict[str, Any]:
    places, task = range(cell.repetitions(repetitions)), partial(_run, cell, family)
    runs = pd.DataFrame(each(task, places, n_jobs=n_jobs, progress=True, label=cell.name))
    null = np.concatenate(runs["null"])
    rejected = np.mean(runs["statistic"] > np.quantile(null, 1 - _LEVEL))
    # The critical value is itself estimated, which adds to the error.
    error = np.sqrt(rejected * (1 - rejected) * (1 / len(runs) + 1 / null.size))
    spread = (runs["estimate"] - runs["estimate"].mean()).to_numpy() ** 2
    spread *= len(runs) / (len(runs) - 1)
    return {
        **cell.labels,
        "Fitted": family,
        "Samples": len(runs),
        **{name: rmse_ratio(runs[name].to_numpy(), spread) for name in ("Sandwich", "Bootstrap")},
        "Rejected": f"{rejected:.2f} ± {error:.2f}",
    }


def _run(cell: Cell, family: str, repetition: int) -> dict[str, Any]:
    rng = np.random.default_rng([SEED, repetition])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)
        found = mcde.PseudoMLE(cell.sample(repetition), family).fit().reweight()
        test = found.goodness_of_fit(2, rng=rng, n_jobs=1, progress=False)
        return {
            "estimate": found.params.iloc[0],
            "Sandwich": found.bse.iloc[0] ** 2,
            "Bootstrap": found.bootstrap(2, rng=rng, n_jobs=1, progress=False).bse.iloc[0] ** 2,
            "statistic": test.statistic,
            "null": test.replicates,
        }
