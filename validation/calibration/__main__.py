"""Measure bias, RMSE and coverage in every cell, and sum them up."""

import argparse
from functools import partial
from pathlib import Path

import pandas as pd

from mcde._repetitions import each
from validation.calibration.cells import CELLS, Cell, measure
from validation.calibration.report import judged, report
from validation.reporting import machine


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.calibration", description=__doc__)
    parser.add_argument("--repetitions", type=int, default=400)
    parser.add_argument("--where", default="n > 0", help="a pandas query, as \"family == 't'\"")
    parser.add_argument("--table", type=Path, help="a CSV file whose rows to add or renew")
    parser.add_argument("--n-jobs", type=int, default=-1)
    options = parser.parse_args(arguments)
    chosen = [CELLS[i] for i in pd.DataFrame(CELLS).query(options.where).index]
    task = partial(measure, options.repetitions)
    rows = each(task, chosen, n_jobs=options.n_jobs, progress=True, label="cells")
    if options.table and options.table.exists():
        rows = pd.read_csv(options.table).to_dict("records") + rows
    latest = {tuple(row[name] for name in Cell._fields): row for row in rows}
    table = judged(pd.DataFrame([latest[cell] for cell in CELLS if cell in latest]))
    if options.table:
        table.to_csv(options.table, index=False, float_format="%.4g")
    print(machine(), report(table), sep="\n\n")


if __name__ == "__main__":
    main()
