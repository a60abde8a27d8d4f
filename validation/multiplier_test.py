"""How often the multiplier test of fit rejects at 5%, for the true family and for wrong ones."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

import mcde
from validation.rates import Source, rate, read_options, trials
from validation.reporting import markdown

N_BOOT = 99
_CLUSTER = 5


class Cell(NamedTuple):
    source: Source
    family: str
    estimator: str = "PseudoMLE"
    design: str = ""  # "HAC", "cluster", "weights", "uniform" or "turned"


_ESTIMATORS: dict[str, Any] = {
    "PseudoMLE": mcde.PseudoMLE,
    "intervals": partial(mcde.PseudoMLE, ties="interval"),
    "MCDE": mcde.MCDE,
    "four quadrants": partial(mcde.MCDE, quadrants="all"),
}
_CLAYTON, _GUMBEL, _GAUSSIAN = mcde.Clayton(2.0), mcde.Gumbel(2.0), mcde.Gaussian.from_tau(0.5)
SIZE = [
    Cell(Source(_CLAYTON, 30), "clayton"),
    Cell(Source(_CLAYTON, 1000), "clayton"),
    Cell(Source(mcde.Gumbel.from_tau(0.8), 200), "gumbel", "MCDE"),
    Cell(Source(mcde.Gaussian.from_tau(0.95), 100), "gaussian"),
    Cell(Source(_GUMBEL, 200), "gumbel", "four quadrants", "turned"),
    Cell(Source(mcde.Clayton(2.0, 5), 200), "clayton", "MCDE"),
    Cell(Source(mcde.Gaussian.from_tau(0.5, 4), 200), "gaussian"),
    Cell(Source(mcde.StudentT.from_tau(0.5, 4), 200), "t"),
    Cell(Source(_GUMBEL, 300, "5 levels"), "gumbel", "four quadrants"),
    Cell(Source(_GUMBEL, 300, "5 levels"), "gumbel"),
    Cell(Source(_CLAYTON, 300, "half zeros"), "clayton", "intervals"),
    Cell(Source(_CLAYTON, 300, "half zeros"), "clayton"),
    Cell(Source(_CLAYTON, 300), "clayton", "PseudoMLE", "weights"),
    Cell(Source(_CLAYTON, 300), "clayton", "PseudoMLE", "uniform"),
    Cell(Source(_GAUSSIAN, 500, "serial"), "gaussian", "PseudoMLE", "HAC"),
    Cell(Source(_CLAYTON, 300), "clayton", "PseudoMLE", "cluster"),
    Cell(Source(_CLAYTON, 300), "clayton", "reweighted"),
    Cell(Source(_CLAYTON, 300, "5% independent"), "clayton", "reweighted"),
    Cell(Source(_CLAYTON, 300, "5% corner"), "clayton", "reweighted"),
]
POWER = [
    Cell(Source(_CLAYTON, 300), "gaussian", "MCDE"),
    Cell(Source(_GUMBEL, 300), "frank", "MCDE"),
    Cell(Source(_GAUSSIAN, 300), "gumbel", "MCDE"),
    Cell(Source(_GAUSSIAN, 300), "gumbel"),
    Cell(Source(_GUMBEL, 300, "5 levels"), "clayton", "MCDE"),
    Cell(Source(_GUMBEL, 500, "serial"), "frank", "PseudoMLE", "HAC"),
    Cell(Source(_CLAYTON, 300, "5% corner"), "gaussian", "reweighted"),
]


def trial(cell: Cell, rng: np.random.Generator) -> dict[str, Any]:
    data, rows = cell.source.draw(rng), cell.source.rows
    options: dict[str, Any] = {}
    covariance: dict[str, Any] = {}
    if cell.design == "turned":
        data, options = data * [-1, 1], {"rotation": 90}
    elif cell.design == "uniform":
        options = {"margins": "uniform"}
    elif cell.design == "weights":  # rows that are low in the first column are sampled less often
        data = cell.source.copula.rvs(3 * rows, rng)
        data = data[rng.random(3 * rows) < (1 + 3 * data[:, 0]) / 4][:rows]
        options = {"weights": 1 / (1 + 3 * data[:, 0])}
    elif cell.design == "HAC":
        covariance = {"cov_type": "HAC"}
    elif cell.design == "cluster":
        groups = np.arange(rows) // _CLUSTER
        shared, own = rng.standard_normal((2, *data.shape))
        data = cell.source.copula.inverse_rosenblatt(ndtr(0.8 * shared[groups] + 0.6 * own))
        covariance = {"cov_type": "cluster", "cov_kwds": {"groups": groups}}
    model = _ESTIMATORS.get(cell.estimator, mcde.PseudoMLE)(data, cell.family, **options)
    fit = model.fit(**covariance)
    fit = fit.reweight() if cell.estimator == "reweighted" else fit
    test = fit.goodness_of_fit(N_BOOT, method="multiplier", rng=rng)
    return {"rejected": test.pvalue <= 0.05}


def table(cells: list[Cell], repetitions: int, n_jobs: int) -> pd.DataFrame:
    rows = []
    for cell in cells:
        found = trials(partial(trial, cell), cell.source, repetitions, n_jobs)
        fit = ", ".join(filter(None, cell[1:]))
        rows.append(cell.source.labels | {"fit": fit, "rejected": rate(found["rejected"])})
    return pd.DataFrame(rows)


def main(arguments: list[str] | None = None) -> None:
    options = read_options("multiplier_test", __doc__, 400, arguments)
    parts = ("Size", SIZE, options.repetitions), ("Power", POWER, max(2, options.repetitions // 5))
    for title, cells, repetitions in parts:
        print(f"\n{title}: {repetitions} samples of {N_BOOT} replicates; Monte Carlo errors in ().")
        print(f"\n{markdown(table(cells, repetitions, options.n_jobs))}", flush=True)


if __name__ == "__main__":
    main()
