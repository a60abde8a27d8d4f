"""The size and the power of mcde.fit's test that the MCDE and the likelihood agree."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.api._estimates import fit_of
from mcde.families._copula import law_of
from mcde.selection.automatic._checks import by_divergence, difference_test
from validation.rates import Source, rate, read_options, trials
from validation.reporting import markdown

_COPULAS = mcde.Clayton(2.0), mcde.Gumbel(4.0), mcde.Gaussian(0.5), mcde.BB1(0.7, 1.5)
SOURCES = [
    *(Source(copula, rows) for rows in (40, 200, 1000) for copula in _COPULAS),
    Source(mcde.Frank(5.0), 500, "5 levels"),
    Source(mcde.Gaussian(0.5), 500, "serial"),
    Source(mcde.Clayton(2.0), 500, "5% independent"),
    Source(mcde.Gaussian(0.5), 500, "5% corner"),
]


def trial(source: Source, rng: np.random.Generator) -> dict[str, Any]:
    model = mcde.PseudoMLE(source.draw(rng), law_of(source.copula).name, ties="interval")
    fit = fit_of(model.fit(cov_type="HAC" if source.kind == "serial" else "rank"))
    return {"rejects": difference_test(fit, by_divergence(fit)) < 0.05}


def main(arguments: list[str] | None = None) -> None:
    options, lines = read_options("difference_test", __doc__, 200, arguments), []
    for source in SOURCES:
        found = trials(partial(trial, source), source, options.repetitions, options.n_jobs)
        lines.append(source.labels | {"rejects at 5%": rate(found["rejects"])})
    print(markdown(pd.DataFrame(lines)))


if __name__ == "__main__":
    main()
