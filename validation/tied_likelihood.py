"""The likelihood of tied intervals: its coverage, and its estimates beside those of peers."""

from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

import mcde
from mcde.families._copula import copula_of, law_of
from validation.calibration.cells import CELLS, MARGINS, STANDARD_NAMES, Cell
from validation.rates import Source, rate, read_options, trials
from validation.reporting import markdown

TIED = [cell for cell in CELLS if cell.method == "likelihood" and cell.margins != "continuous"]


def _source(cell: Cell) -> Source:
    return Source(copula_of(cell.template.with_tau(cell.tau)), cell.n, MARGINS[cell.margins])


def _trial(source: Source, rng: np.random.Generator) -> dict[str, Any]:
    """Whether each interval of the first parameter covers; NaN where there is none."""
    data, found, truth = source.draw(rng), {}, source.copula.params[0]
    for ties in "average", "interval":
        try:
            model = mcde.PseudoMLE(
                data, law_of(source.copula).name, structure="exchangeable", ties=ties
            )
        except ValueError:  # two coarse columns can be equal
            return {}
        low, high = model.fit().conf_int().iloc[0]
        found[ties] = np.nan if np.isnan(low) else float(low <= truth <= high)
    return found


def coverage(cells: list[Cell], repetitions: int, n_jobs: int) -> list[pd.DataFrame]:
    """Single cells have few samples, so they are pooled in two ways."""
    parts = []
    for cell in cells:
        share = (0.1 if cell.d > 2 else 1) * (0.2 if cell.family == "t" else 1)
        count = max(2, round(repetitions * share * (0.5 if cell.n > 500 else 1)))
        found = trials(partial(_trial, _source(cell)), _source(cell), count, n_jobs)
        parts.append(found.assign(**cell._asdict()))
    every = pd.concat(parts)
    return [
        every.groupby(keys, sort=False)
        .agg(
            samples=("interval", "count"), average=("average", _rate), interval=("interval", _rate)
        )
        .reset_index()
        for keys in (["d", "margins", "n"], ["family", "tau"])
    ]


def _rate(covers: pd.Series) -> str:
    return rate(covers.dropna())


def against_pyvinecopulib() -> pd.DataFrame:
    """Both get the same ends of the intervals. The gap is in our standard errors."""
    peer, lines = import_module("pyvinecopulib"), []
    for name in STANDARD_NAMES:
        line: dict[str, Any] = {"family": name}
        for margins in "five levels", "zero-inflated":
            data = _source(Cell(name, "likelihood", 1000, 2, 0.5, margins)).draw(
                np.random.default_rng(0)
            )
            ours = mcde.PseudoMLE(data, name, ties="interval").fit()
            ends = [rankdata(data, "max", axis=0), rankdata(data, "min", axis=0) - 1]
            theirs = peer.Bicop(
                getattr(peer.BicopFamily, {"t": "student"}.get(name, name)), var_types=["d", "d"]
            )
            theirs.fit(np.asfortranarray(np.hstack(ends) / len(data)))
            line[margins] = (np.abs(ours.params - theirs.parameters.ravel()) / ours.bse).iloc[0]
        lines.append(line)
    return pd.DataFrame(lines)


def main(arguments: list[str] | None = None) -> None:
    options = read_options("tied_likelihood", __doc__, 40, arguments)
    if find_spec("pyvinecopulib"):
        print(f"\n{markdown(against_pyvinecopulib(), '.1g')}", flush=True)
    for table in coverage(TIED, options.repetitions, options.n_jobs):
        print(f"\n{markdown(table)}", flush=True)


if __name__ == "__main__":
    main()
