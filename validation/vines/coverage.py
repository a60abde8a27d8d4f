"""The coverage of a vine's intervals, with its true trees and families."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import mcde
from validation.rates import read_options, trials
from validation.reporting import markdown
from validation.vines.designs import spoiled

TRUTH = mcde.Vine(
    {
        (0, 1): mcde.Clayton(2.5),
        (1, 2): mcde.StudentT(0.7, 5.0),
        (2, 3): mcde.Rotated(mcde.BB1(0.5, 1.5), [True, False]),
        (0, 2, 1): mcde.Gumbel(1.5),
        (1, 3, 2): mcde.Frank(-3.0),
        (0, 3, 1, 2): mcde.Gaussian(0.3),
    }
)


class Cell(NamedTuple):
    estimator: str
    rows: str
    share: float  # of the repetitions

    @property
    def labels(self) -> dict[str, Any]:
        return {"truth": self.estimator, "rows": self.rows}


CELLS = [
    Cell("likelihood", "clean", 1),
    Cell("mcde", "clean", 0.5),
    Cell("likelihood", "two tied columns", 0.3),
    Cell("reweighted", "clean", 0.25),
    Cell("reweighted", "independent", 0.25),
]


def trial(cell: Cell, rng: np.random.Generator) -> dict[str, Any]:
    data = TRUTH.rvs(1000, rng)
    if cell.rows == "two tied columns":
        data[:, 0], data[:, 3] = np.floor(5 * data[:, 0]), np.maximum(data[:, 3], 0.4)
    elif cell.rows != "clean":
        data = spoiled(data, cell.rows, rng)
    fit = mcde.select_vine(data, estimator=cell.estimator, structure=TRUTH, keep_families=True)
    low, high = fit.conf_int().to_numpy().T
    return dict(zip(TRUTH.param_names, (low <= TRUTH.params) & (TRUTH.params <= high), strict=True))


def main(arguments: list[str] | None = None) -> None:
    options, lines = read_options("vines.coverage", __doc__, 200, arguments), []
    for cell in CELLS:
        count = max(round(options.repetitions * cell.share), 2)
        hits = trials(partial(trial, cell), cell, count, options.n_jobs)
        by_sample, by_parameter = hits.mean(axis=1), hits.mean()
        lines.append(
            {
                "Estimator": cell.estimator,
                "Rows": cell.rows,
                "Samples": count,
                "All parameters": f"{by_sample.mean():.3f} ({by_sample.sem():.3f})",
                "First tree": by_parameter.iloc[:5].mean(),
                "Later trees": by_parameter.iloc[5:].mean(),
                "Lowest": by_parameter.min(),
                "Highest": by_parameter.max(),
            }
        )
        print(markdown(pd.DataFrame(lines), ".3f"), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
