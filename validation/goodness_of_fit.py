"""How often the goodness-of-fit test rejects at 5%, for the true family and for wrong ones."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from validation.rates import Source, rate, read_options, trials
from validation.reporting import markdown

N_BOOT = 19  # the fewest for a test at 5%; more give the same size and somewhat more power

_CLAYTON, _GUMBEL, _GAUSSIAN = mcde.Clayton(2.0), mcde.Gumbel(2.0), mcde.Gaussian.from_tau(0.5)
SIZE = [
    (Source(_CLAYTON, 150), "clayton"),
    (Source(_GAUSSIAN, 150), "gaussian"),
    (Source(mcde.Frank.from_tau(0.25, dim=3), 150), "frank"),
    (Source(_GUMBEL, 150, "5 levels"), "gumbel"),
    (Source(_CLAYTON, 150, "half zeros"), "clayton"),
]
POWER = [
    (Source(_CLAYTON, 300), "gaussian"),
    (Source(_GUMBEL, 300), "clayton"),
    (Source(_GUMBEL, 300), "frank"),
    (Source(_GAUSSIAN, 300), "gumbel"),
    (Source(mcde.StudentT.from_tau(0.5, 4), 300), "gaussian"),
    (Source(_GUMBEL, 300, "5 levels"), "clayton"),
]


def trial(source: Source, family: str, rng: np.random.Generator) -> dict[str, Any]:
    fit = mcde.MCDE(source.draw(rng), family).fit()
    test = fit.goodness_of_fit(N_BOOT, rng=rng, n_jobs=1, progress=False)
    return {"rejected": test.pvalue <= 0.05, "failed": test.n_failed}


def table(cells: list[tuple[Source, str]], repetitions: int, n_jobs: int) -> pd.DataFrame:
    rows = []
    for source, family in cells:
        found = trials(partial(trial, source, family), source, repetitions, n_jobs)
        figures = {"rejected": rate(found["rejected"]), "failed": found["failed"].sum()}
        rows.append(source.labels | {"tested": family} | figures)
    return pd.DataFrame(rows)


def main(arguments: list[str] | None = None) -> None:
    options = read_options("goodness_of_fit", __doc__, 800, arguments)
    parts = ("Size", SIZE, options.repetitions), ("Power", POWER, max(2, options.repetitions // 10))
    for title, cells, repetitions in parts:
        print(f"\n{title}: {repetitions} samples of {N_BOOT} replicates; Monte Carlo errors in ().")
        print(f"\n{markdown(table(cells, repetitions, options.n_jobs))}", flush=True)


if __name__ == "__main__":
    main()
