"""Intervals and the test of fit, with weights and with margins that are taken as uniform."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import mcde
from mcde._types import Floats
from mcde.families._copula import law_of
from validation.rates import rate, read_options, trials
from validation.reporting import markdown

# The chance that a row of the population is sampled.
_CHANCES: dict[str, Callable[[Floats], Floats]] = {
    "by size": lambda u: 0.1 + 0.9 * u[:, 0],
    "by strata": lambda u: np.where(np.abs(u[:, 0] - u[:, 1]) > 0.2, 1.0, 0.2),
}
DESIGNS = (*_CHANCES, "by size, 5 levels", "decay", "uniform margins")
COPULAS = mcde.Clayton(2.0), mcde.Gumbel(2.0), mcde.Gaussian(0.7)


class Design(NamedTuple):
    copula: Any
    kind: str
    rows: int = 500

    @property
    def labels(self) -> dict[str, Any]:
        return {"truth": law_of(self.copula).label, "design": self.kind}

    def draw(self, rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
        """A table, and the options that it calls for."""
        if self.kind == "uniform margins":
            return self.copula.rvs(self.rows, rng), {"margins": "uniform"}
        if self.kind == "decay":
            return self.copula.rvs(self.rows, rng), {"weights": 0.99 ** np.arange(self.rows)[::-1]}
        u = self.copula.rvs(20 * self.rows, rng)
        chances = _CHANCES[self.kind.split(",")[0]](u)
        rows = np.flatnonzero(rng.random(len(u)) < chances)[: self.rows]
        data = np.floor(5 * u[rows]) if "levels" in self.kind else u[rows]
        return data, {"weights": 1 / chances[rows]}


def _trial(design: Design, rng: np.random.Generator) -> dict[str, Any]:
    (data, options), family = design.draw(rng), law_of(design.copula).name
    ties = "interval" if "levels" in design.kind else "average"
    likelihood = mcde.PseudoMLE(data, family, ties=ties, **options).fit()
    fits = {
        "Option left out": mcde.PseudoMLE(data, family, ties=ties).fit(),
        "Likelihood": likelihood,
        "MCDE": mcde.MCDE(data, family, **options).fit(),
        "Four quadrants": mcde.MCDE(data, family, quadrants="all", **options).fit(),
        "Reweighted": likelihood.reweight(),
    }
    test, truth = likelihood.goodness_of_fit(2, rng=rng), design.copula.params[0]
    ends = {name: fit.conf_int().iloc[0] for name, fit in fits.items()}
    found = {name: low <= truth <= high for name, (low, high) in ends.items()}
    return found | {
        "statistic": test.statistic,
        "replicates": test.replicates,
        "rows": likelihood.effective_nobs,
    }


def measure(kind: str, repetitions: int, n_jobs: int) -> dict[str, Any]:
    """Pooled over the families. A test's critical value comes from the replicates of its cell."""
    parts = []
    for copula in COPULAS:
        design = Design(copula, kind)
        found = trials(partial(_trial, design), design, repetitions, n_jobs)
        critical = np.quantile(np.concatenate(list(found.pop("replicates"))), 0.95)
        found["Rejected"] = found.pop("statistic") > critical
        parts.append(found)
    every = pd.concat(parts)
    line = {"Design": kind, "Effective rows": round(every.pop("rows").mean())}
    return line | {name: rate(every[name]) for name in every}


def main(arguments: list[str] | None = None) -> None:
    options = read_options("weights", __doc__, 60, arguments)
    lines = [measure(kind, options.repetitions, options.n_jobs) for kind in DESIGNS]
    print(f"\n{markdown(pd.DataFrame(lines))}")


if __name__ == "__main__":
    main()
