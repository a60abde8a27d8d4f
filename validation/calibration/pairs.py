"""The coverage of the intervals of the further families of two columns, with 500 rows."""

import argparse
from functools import partial
from itertools import chain

import pandas as pd

from mcde._repetitions import each
from mcde.families._registry import FAMILIES, STANDARD
from validation.calibration.cells import Cell, measure
from validation.calibration.report import judged
from validation.reporting import machine, markdown

_METHODS = "likelihood", "beta", "quadrants"

CELLS = [
    Cell(family.name, method, 500, 2, tau, "continuous")
    for family in FAMILIES[len(STANDARD) :]
    for tau in (0.2, 0.6)
    for method in _METHODS
    if tau in family.taus
]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.calibration.pairs", description=__doc__)
    parser.add_argument("--repetitions", type=int, default=200)
    parser.add_argument("--family", nargs="+", help="only these")
    parser.add_argument("--n-jobs", type=int, default=-1)
    options = parser.parse_args(arguments)
    chosen = [cell for cell in CELLS if cell.family in (options.family or [cell.family])]
    task = partial(measure, options.repetitions)
    found = each(task, chosen, n_jobs=options.n_jobs, progress=True, label="cells")
    table = judged(pd.DataFrame(chain.from_iterable(found)))
    table["text"] = [
        f"{row['coverage']:.3f}"
        + f", {row['warned'] / row['samples']:.0%} warn" * (row["warned"] >= 0.05 * row["samples"])
        + f" ({row['verdict']})" * (row["verdict"] not in ("in range", "warns"))
        for row in table.to_dict("records")
    ]
    shown = table.pivot(index=["family", "tau", "parameter"], columns="method", values="text")
    counts = table["verdict"].value_counts().reset_index()
    print(machine(), markdown(shown[list(_METHODS)].reset_index()), markdown(counts), sep="\n\n")


if __name__ == "__main__":
    main()
