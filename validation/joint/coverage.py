"""Coverage of the intervals of a Joint, for a Gumbel copula with GEV margins."""

from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import ndtr

import mcde
from mcde._types import Floats
from mcde.margins._parametric import Parametric
from validation.rates import Source, read_options, trials
from validation.reporting import markdown

COPULA = mcde.Gumbel(2.0)
_GROUP_SIZE = 10
_SHARE_FOR_COSTLY = 0.2  # of the repetitions


class Cell(NamedTuple):
    rows: int
    shape: float  # positive for a heavy tail, so minus SciPy's c
    margins: Any = stats.genextreme
    data: str = "independent"
    level: float = 0.99

    @property
    def labels(self) -> dict[str, Any]:
        margins = self.margins if isinstance(self.margins, str) else "GEV"
        shown = {"rows": self.rows, "data": self.data, "margins": margins}
        return {"truth": f"shape {self.shape:g}", **shown, "level": str(self.level)}

    @property
    def truth(self) -> mcde.Joint:
        return mcde.Joint(COPULA, 2 * [stats.genextreme(-self.shape)])

    @property
    def threshold(self) -> float:
        return float(stats.genextreme.ppf(self.level, -self.shape))

    def fitted(self, rng: np.random.Generator) -> mcde.Joint:
        model: dict[str, Any] = {}
        options: dict[str, Any] = {}
        if self.data == "serial":
            u, options = Source(COPULA, self.rows, "serial").draw(rng), {"cov_type": "HAC"}
        elif self.data == "clusters":
            groups = np.arange(self.rows) // _GROUP_SIZE
            scores = rng.standard_normal((2, self.rows, 2))
            u = COPULA.inverse_rosenblatt(ndtr((scores[0][groups] + scores[1]) / np.sqrt(2)))
            options = {"cov_type": "cluster", "cov_kwds": {"groups": groups}}
        elif self.data == "weighted":
            u = COPULA.rvs(4 * self.rows, rng)
            u = u[rng.random(len(u)) < 0.25 + 0.75 * u[:, 0]][: self.rows]
            model = {"weights": 1 / (0.25 + 0.75 * u[:, 0])}
        else:
            u = COPULA.rvs(self.rows, rng)
        x = self.truth.from_unit(u)
        return mcde.PseudoMLE(x, "gumbel", **model).fit(**options).joint(x, self.margins)


CELLS = [
    *(Cell(50, shape) for shape in (-0.2, 0.1, 0.3)),
    *(Cell(500, 0.1, data=data) for data in ("independent", "weighted", "serial", "clusters")),
    Cell(500, 0.1, "pareto-tails"),
    Cell(500, 0.1, "empirical", level=0.95),
]
COSTLY_CELLS = [Cell(50, 0.1), Cell(500, 0.1)]


def exceedances(u: Any, v: Any, theta: Any) -> dict[str, Any]:
    with np.errstate(all="ignore"):
        neither = np.exp(-(((-np.log(u)) ** theta + (-np.log(v)) ** theta) ** (1 / theta)))
    return {"one column": 1 - u, "AND": 1 - u - v + neither, "OR": 1 - neither}


def quick_intervals(joint: mcde.Joint, threshold: float) -> dict[str, Floats]:
    """What `Answer.conf_int` gives, with Gumbel's closed form over all replicates at once."""
    state, at = vars(joint)["_state"], np.array([threshold])
    replicates, (kind,) = state.uncertainty.replicates, state.model.law.parameters()
    theta = kind.interval_end(joint.copula.params, replicates.copula[:, 0].astype(float))
    levels = []
    with np.errstate(all="ignore"):
        for margin, shifts in zip(state.margins, replicates.margins, strict=True):
            parts = [shifts.T] if isinstance(margin, Parametric) else shifts
            levels.append(np.hstack([margin.moved(p.astype(float)).split(at).below for p in parts]))
    outside = int(theta.size * 0.025)
    found = exceedances(levels[0], levels[1], theta)
    return {name: np.sort(values)[[outside, -1 - outside]] for name, values in found.items()}


def trial(cell: Cell, rng: np.random.Generator) -> dict[str, Any]:
    truths = exceedances(cell.level, cell.level, COPULA.params[0])
    found = quick_intervals(cell.fitted(rng), cell.threshold)
    return {name: low <= truths[name] <= high for name, (low, high) in found.items()}


def costly_answers(joint: mcde.Joint, cell: Cell) -> dict[str, mcde.Answer]:
    risk = joint.risk(lambda x: x.sum(axis=1), 0.95, size=2**14, rng=0)
    return {
        "Kendall period": joint.return_period(
            dict.fromkeys(["x1", "x2"], cell.threshold), "kendall"
        ),
        "median given a value": joint.quantile("x1", 0.5, given={"x2": cell.threshold}),
        "value at risk": risk.value_at_risk,
        "expected shortfall": risk.expected_shortfall,
    }


@cache
def _costly_truths(cell: Cell) -> dict[str, float]:
    return {name: each.value for name, each in costly_answers(cell.truth, cell).items()}


def costly_trial(cell: Cell, rng: np.random.Generator) -> dict[str, Any]:
    truths = _costly_truths(cell)
    try:
        found = {n: each.conf_int() for n, each in costly_answers(cell.fitted(rng), cell).items()}
    except ValueError:  # the condition lies beyond the end of a fitted margin
        return dict.fromkeys(truths, np.nan) | {"refused": True}
    return {n: low <= truths[n] <= high for n, (low, high) in found.items()} | {"refused": False}


def main(arguments: list[str] | None = None) -> None:
    options = read_options("joint.coverage", __doc__, 250, arguments)
    fewer = max(2, round(_SHARE_FOR_COSTLY * options.repetitions))
    for cells, run, count in (
        (CELLS, trial, options.repetitions),
        (COSTLY_CELLS, costly_trial, fewer),
    ):
        rows = []
        for cell in cells:
            hits = trials(partial(run, cell), cell, count, options.n_jobs)
            rows.append(cell.labels | hits.astype(float).mean().to_dict())
        print(markdown(pd.DataFrame(rows), ".3f"), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
