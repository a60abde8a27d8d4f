"""How often 95% bootstrap intervals cover, for independent and for serially dependent rows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.families._copula import law_of
from validation.rates import Source, rate, read_options, trials
from validation.reporting import markdown

N_BOOT = 39  # the fewest that reach the ends of a 95% interval

_SERIAL = Source(mcde.Clayton(2.0), 500, "serial")
CELLS = [
    (Source(mcde.Clayton(2.0), 200), 1),
    (Source(mcde.Frank.from_tau(0.05), 100), 1),
    (Source(mcde.Gumbel(2.0, dim=3), 200), 1),
    (Source(mcde.Gumbel(2.0), 200, "5 levels"), 1),
    (_SERIAL, 1),
    (_SERIAL, 20),
]


def trial(source: Source, block_length: int, rng: np.random.Generator) -> dict[str, Any]:
    fit = mcde.MCDE(source.draw(rng), law_of(source.copula).name).fit()
    boot = fit.bootstrap(N_BOOT, block_length=block_length, rng=rng, n_jobs=1, progress=False)
    truth = source.copula.params[0]
    (low, high), (wald_low, wald_high) = boot.conf_int().iloc[0], fit.conf_int().iloc[0]
    return {
        "estimate": fit.params.iloc[0],
        "bse": boot.bse.iloc[0],
        "bootstrap": low <= truth <= high,
        "wald": wald_low <= truth <= wald_high,
        "failed": boot.n_failed,
    }


def main(arguments: list[str] | None = None) -> None:
    options, rows = read_options("bootstrap", __doc__, 400, arguments), []
    for source, block_length in CELLS:
        task = partial(trial, source, block_length)
        found = trials(task, source, options.repetitions, options.n_jobs)
        ratio = np.sqrt(np.mean(found["bse"] ** 2)) / found["estimate"].std()
        figures = {
            "block": block_length,
            "bootstrap coverage": rate(found["bootstrap"]),
            "Wald coverage": rate(found["wald"]),
            "bse / true sd": f"{ratio:.2f} ({ratio / np.sqrt(2 * len(found)):.2f})",
            "failed": found["failed"].sum(),
        }
        rows.append(source.labels | figures)
    print(f"\n{options.repetitions} samples of {N_BOOT} replicates; Monte Carlo errors in ().\n")
    print(markdown(pd.DataFrame(rows)))


if __name__ == "__main__":
    main()
