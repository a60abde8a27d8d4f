"""Measure bias, RMSE and coverage in every cell, and sum them up."""

import argparse
from functools import partial
from pathlib import Path

import pandas as pd

from mcde._repetitions import each
from validation.calibration.cells import CELLS, STANDARD_NAMES, Cell, measure
from validation.calibration.report import doubtful, judged, report
from validation.reporting import machine


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.calibration", description=__doc__)
    parser.add_argument("--repetitions", type=int, default=400)
    parser.add_argument(
        "--where",
        default=f"family in {STANDARD_NAMES}",
        help="a pandas query, as \"family == 't'\"; by default, the standard six families",
    )
    parser.add_argument("--table", type=Path, help="a CSV file whose rows to add or renew")
    parser.add_argument("--doubtful-in", type=Path, help="a CSV file whose doubtful cells to take")
    parser.add_argument("--n-jobs", type=int, default=-1)
    options = parser.parse_args(arguments)
    chosen = [CELLS[i] for i in pd.DataFrame(CELLS).query(options.where).index]
    if options.doubtful_in:
        in_doubt = doubtful(pd.read_csv(options.doubtful_in))
        chosen = [cell for cell in chosen if cell in in_doubt]
    task = partial(measure, options.repetitions)
    found = each(task, chosen, n_jobs=options.n_jobs, progress=True, label="cells")
    rows = dict(zip(chosen, found, strict=True))
    if options.table and options.table.exists():
        kept = pd.read_csv(options.table).groupby(list(Cell._fields))
        rows = {cell: part.to_dict("records") for cell, part in kept} | rows
    table = judged(pd.DataFrame([row for cell in CELLS for row in rows.get(cell, [])]))
    if options.table:
        table.to_csv(options.table, index=False, float_format="%.4g")
    print(machine(), report(table), sep="\n\n")


if __name__ == "__main__":
    main()
