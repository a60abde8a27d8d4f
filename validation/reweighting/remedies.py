"""Whether following the advice of a `TiesWarning` from `reweight` brings the estimate closer."""

import warnings
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._repetitions import each
from validation.reweighting.cells import Cell

_COPULAS = mcde.Gaussian(0.8), mcde.Clayton(3.0)
_TIES = {
    "25 levels": lambda u: np.floor(25 * u),
    "7 levels": lambda u: np.floor(7 * u),
    "40% zeros": lambda u: np.maximum(u, 0.4),
    "3 levels": lambda u: np.floor(3 * u),
}
CASES = list(product((50, 500), _TIES, [(0, "corner"), (8, "corner"), (8, "independent")]))


def table(repetitions: int, n_jobs: int) -> pd.DataFrame:
    """RMSEs of Kendall's tau, over the samples that warn."""
    return pd.DataFrame([_row(rows, ties, bad, repetitions, n_jobs) for rows, ties, bad in CASES])


def _row(
    rows: int, ties: str, bad: tuple[int, str], repetitions: int, n_jobs: int
) -> dict[str, Any]:
    cells = [Cell(copula, *bad, rows, effort=1.0 if rows < 100 else 0.3) for copula in _COPULAS]
    samples = [(cell, place) for cell in cells for place in range(cell.repetitions(repetitions))]
    found = each(
        partial(_run, ties), samples, n_jobs=n_jobs, progress=True, label=f"{ties}, n {rows}"
    )
    runs = pd.DataFrame([run for run in found if run])
    return {
        "Size": rows,
        "Ties": ties,
        "Rows": cells[0].labels["Rows"],
        "Warned": f"{len(runs)} of {len(samples)}",
        "Sent to the MCDE": f"{runs.pop('sent').mean():.0%}",
        **{name: f"{np.sqrt(np.mean(runs[name] ** 2)):.3f}" for name in runs},
    }


def _run(ties: str, sample: tuple[Cell, int]) -> dict[str, float]:
    cell, repetition = sample
    data = _TIES[ties](cell.unrounded(repetition))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plain = mcde.MCDE(data, **cell.options, quadrants="all").fit()
        caught.clear()
        reweighted = plain.reweight()
    advice = [str(each.message) for each in caught if each.category is mcde.TiesWarning]
    if not advice:
        return {}
    is_sent, tau = "Use MCDE" in advice[0], cell.copula.kendall_tau()
    fits = {"Reweighted": reweighted, "MCDE": plain, "As advised": plain if is_sent else reweighted}
    return {"sent": is_sent, **{name: fit.copula.kendall_tau() - tau for name, fit in fits.items()}}
