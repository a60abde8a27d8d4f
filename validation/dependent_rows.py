"""Coverage of HAC and cluster intervals, and how often a default fit warns of dependent rows."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr, ndtri

import mcde
from mcde._types import Floats, Integers
from mcde.families._copula import law_of
from validation.rates import read_options, trials
from validation.reporting import markdown

ROWS, LONG = 1000, 400_000
_BURN_IN = 500

Process = Callable[[mcde.Copula, int, np.random.Generator], Floats]


def autoregressive(phi: float, copula: mcde.Copula, rows: int, rng: np.random.Generator) -> Floats:
    noise = rng.standard_normal((rows + _BURN_IN, 2)) * np.sqrt(1 - phi**2)
    return copula.inverse_rosenblatt(ndtr(lfilter([1], [1, -phi], noise, axis=0)[_BURN_IN:]))


def garch(
    arch: float, memory: float, copula: mcde.Copula, rows: int, rng: np.random.Generator
) -> Floats:
    """``copula`` joins the shocks. That of the columns themselves is another."""
    shocks = ndtri(copula.rvs(rows + _BURN_IN, rng))
    columns = []
    for growth in (arch * shocks**2 + memory).T.tolist():
        variances = [1.0]
        for factor in growth[:-1]:
            variances.append(1 - arch - memory + factor * variances[-1])
        columns.append(variances)
    return (shocks * np.sqrt(columns).T)[_BURN_IN:]


def groups_of(rows: int, count: int) -> Integers:
    return np.arange(rows) * count // rows


def clustered(count: int, copula: mcde.Copula, rows: int, rng: np.random.Generator) -> Floats:
    """Half of the variance is common to a group."""
    common = rng.standard_normal((count, 2))[groups_of(rows, count)]
    return copula.inverse_rosenblatt(ndtr((common + rng.standard_normal((rows, 2))) / np.sqrt(2)))


def walks(copula: mcde.Copula, rows: int, rng: np.random.Generator) -> Floats:
    return ndtri(copula.rvs(rows, rng)).cumsum(axis=0)


def cut(edges: list[float], copula: mcde.Copula, rows: int, rng: np.random.Generator) -> Floats:
    """Independent rows, in levels. A table that no copula can be fitted to is drawn again."""
    while True:
        levels = np.digitize(copula.rvs(rows, rng), edges).astype(float)
        if np.ptp(levels, axis=0).all() and abs(np.corrcoef(levels.T)[0, 1]) < 0.95:
            return levels


class Cell(NamedTuple):
    name: str
    process: Process
    copula: mcde.Copula
    rows: int = ROWS
    clusters: int = 0
    has_its_copula: bool = True

    @property
    def labels(self) -> dict[str, Any]:
        return {"rows": self.name, "truth": law_of(self.copula).label, "n": self.rows}

    @property
    def options(self) -> dict[str, Any]:
        if not self.clusters:
            return {"cov_type": "HAC"}
        return {"cov_type": "cluster", "cov_kwds": {"groups": groups_of(self.rows, self.clusters)}}

    def models(self, rows: int, rng: np.random.Generator) -> dict[str, Any]:
        data, family = self.process(self.copula, rows, rng), law_of(self.copula).name
        return {"MCDE": mcde.MCDE(data, family), "PseudoMLE": mcde.PseudoMLE(data, family)}


_GAUSSIAN, _CLAYTON = mcde.Gaussian(0.5), mcde.Clayton(2.0)
COVERAGE = [
    *(
        Cell(f"AR(1) {phi}", partial(autoregressive, phi), copula)
        for phi in (0, 0.5, 0.8)
        for copula in (_GAUSSIAN, _CLAYTON)
    ),
    Cell("GARCH 0.1, 0.85", partial(garch, 0.1, 0.85), _GAUSSIAN, has_its_copula=False),
    Cell("GARCH 0.1, 0.85", partial(garch, 0.1, 0.85), _CLAYTON, has_its_copula=False),
    Cell("50 clusters", partial(clustered, 50), _GAUSSIAN, clusters=50),
    Cell("50 clusters", partial(clustered, 50), _CLAYTON, clusters=50),
    Cell("10 clusters", partial(clustered, 10), _CLAYTON, clusters=10),
    Cell("AR(1) 0.95", partial(autoregressive, 0.95), _CLAYTON),
    Cell("GARCH 0.15, 0.83", partial(garch, 0.15, 0.83), _CLAYTON, has_its_copula=False),
    Cell("random walks", walks, mcde.Frank(0.0)),
]
REWEIGHTED = [COVERAGE[5], COVERAGE[9]]
INDEPENDENT: dict[str, Process] = {
    "continuous": lambda copula, rows, rng: copula.rvs(rows, rng),
    "5 levels": partial(cut, [0.2, 0.4, 0.6, 0.8]),
    "rare events": partial(cut, [0.9]),
}
SIZES = [20, 50, 100, 300, 1000]


def warned(fit: Callable[[], mcde.CopulaResults]) -> tuple[mcde.CopulaResults, bool]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = fit()
    return results, any(each.category is mcde.DependentRowsWarning for each in caught)


def coverage_trial(
    cell: Cell, truths: dict[str, float], rng: np.random.Generator
) -> dict[str, Any]:
    models, found = cell.models(cell.rows, rng), {}
    for name, truth in truths.items():
        fit = models[name].fit if name in models else models["PseudoMLE"].fit().reweight
        for kind, options in ("default", {}), ("allowed for", cell.options):
            results, has_warned = warned(partial(fit, **options))
            low, high = results.conf_int().iloc[0]
            found[f"{name}|{kind}: covers"] = low <= truth <= high
            found[f"{name}|{kind}: warns"] = has_warned
    return found


def coverage(cell: Cell, repetitions: int, n_jobs: int) -> list[dict[str, Any]]:
    truths = dict.fromkeys(["MCDE", "PseudoMLE"], cell.copula.params[0])
    if cell in REWEIGHTED:
        truths["reweighted"] = cell.copula.params[0]
    if not cell.has_its_copula:  # each estimator then has a limit of its own
        models = cell.models(LONG, np.random.default_rng(0))
        truths = {name: warned(model.fit)[0].params.iloc[0] for name, model in models.items()}
    found = trials(partial(coverage_trial, cell, truths), cell, repetitions, n_jobs).mean()
    return [
        {"rows": cell.name, "copula": cell.labels["truth"], "estimator": name}
        | {key.split("|")[1]: share for key, share in found.items() if key.startswith(name)}
        for name in truths
    ]


def alarm_trial(cell: Cell, rng: np.random.Generator) -> dict[str, Any]:
    data = cell.process(cell.copula, cell.rows, rng)
    return {"warns": warned(mcde.MCDE(data, law_of(cell.copula).name).fit)[1]}


def main(arguments: list[str] | None = None) -> None:
    options = read_options("dependent_rows", __doc__, 500, arguments)
    repetitions, n_jobs = options.repetitions, options.n_jobs
    rows = [row for cell in COVERAGE for row in coverage(cell, repetitions, n_jobs)]
    print(f"\n95% intervals from {ROWS:,} rows; {repetitions} samples a cell.\n")
    print(markdown(pd.DataFrame(rows), ".3f"))
    rows = []
    for name, process in INDEPENDENT.items():
        rows.append({"independent rows": name})
        for size in SIZES:
            cell = Cell(name, process, mcde.Frank(4.0), size)
            found = trials(partial(alarm_trial, cell), cell, repetitions, n_jobs)
            rows[-1][f"n = {size}"] = found["warns"].mean()
    print("\nThe share of default fits that warn.\n")
    print(markdown(pd.DataFrame(rows), ".3f"))


if __name__ == "__main__":
    main()
