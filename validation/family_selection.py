"""How often select_family and AIC pick the true family, among all 15 candidates."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.families._copula import law_of
from validation.rates import Source, rate, read_options, trials
from validation.reporting import markdown

ROWS = 500
COPULAS = [
    *(family.from_tau(0.5) for family in (mcde.Clayton, mcde.Gumbel, mcde.Frank, mcde.Gaussian)),
    mcde.StudentT.from_tau(0.5, 4),
]
KINDS = ["clean", "5% independent", "5% corner"]


def trial(source: Source, rng: np.random.Generator) -> dict[str, Any]:
    found = mcde.select_family(source.draw(rng), rng=rng, n_jobs=1, progress=False)
    table, truth = found.table, law_of(source.copula).name
    return {
        "select_family": table.index[0] == truth,
        "AIC": table["aic"].idxmin() == truth,
        "truth within 2 errors": table["excess"][truth] <= 2 * table["excess_std_err"][truth],
        "set aside": found.set_aside.sum(),
    }


def _figures(found: pd.DataFrame) -> dict[str, Any]:
    rates = {name: rate(found[name], 2) for name in found.columns.drop("set aside")}
    return rates | {"set aside": found["set aside"].mean()}


def main(arguments: list[str] | None = None) -> None:
    options, rows = read_options("family_selection", __doc__, 30, arguments), []
    for kind in KINDS:
        parts = []
        for copula in COPULAS:
            source = Source(copula, ROWS, kind)
            found = trials(partial(trial, source), source, options.repetitions, options.n_jobs)
            rows.append({"data": kind, "truth": law_of(copula).name} | _figures(found))
            parts.append(found)
        rows.append({"data": kind, "truth": "all five"} | _figures(pd.concat(parts)))
    print(f"\n{options.repetitions} samples of {ROWS} rows, tau 0.5; Monte Carlo errors in ().\n")
    print(markdown(pd.DataFrame(rows), ".1f"))


if __name__ == "__main__":
    main()
