"""Measure the coverage of 95% intervals at powers other than the default."""

import argparse
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from mcde._repetitions import each
from validation.calibration.cells import CELLS, DIVERGENCES, STANDARD_NAMES, Cell, measure
from validation.calibration.report import judged, pooled
from validation.reporting import machine, markdown

POWERS = (-2.0, -1.0, -0.75, -0.5, 0.5, 1.0, 2.0)
DESIGNS = [
    cell
    for cell in CELLS
    if cell.method in DIVERGENCES and cell.n == 500 and cell.margins == "continuous"
    if cell.family in STANDARD_NAMES and not cell.template.has_structures
]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.calibration.powers", description=__doc__)
    parser.add_argument("--repetitions", type=int, default=400)
    parser.add_argument("--n-jobs", type=int, default=-1)
    options = parser.parse_args(arguments)
    task, cases = partial(_row, options.repetitions), list(product(DESIGNS, POWERS))
    rows = each(task, cases, n_jobs=options.n_jobs, progress=True, label="cells")
    table = judged(pd.DataFrame(rows))
    shown = ["family", "method", "power", "d", "tau", "bias", "coverage", "warned", "verdict"]
    print(
        machine(),
        markdown(pooled(table, ["d", "power"], "method"), "g"),
        markdown(table["verdict"].value_counts().reset_index(), "g"),
        markdown(table.query("verdict in ('too low', 'too high')")[shown], ".3f"),
        sep="\n\n",
    )


def _row(repetitions: int, case: tuple[Cell, float]) -> dict[str, Any]:
    cell, power = case
    return measure(repetitions, cell, power)[0] | {"power": power}


if __name__ == "__main__":
    main()
