"""`reweight` beside R's MMDCopula, on the same samples."""

import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import mcde
from validation.reweighting import peer
from validation.reweighting.accuracy import rmse_ratio
from validation.reweighting.cells import Cell


def accuracy(cells: list[Cell], most: int | None, path: Path = peer.RECORD) -> pd.DataFrame:
    """RMSEs over the first ``most`` of the recorded samples, or over all of them."""
    return pd.DataFrame([_accuracy(cell, most, path) for cell in cells])


def speed(cells: list[Cell], repetitions: int) -> pd.DataFrame:
    """Processor seconds a fit, with both run now."""
    ours, theirs = np.zeros(len(cells)), np.zeros(len(cells))
    for cell in cells:
        _reweighted(cell, 0)  # compiles and imports, as loading does for R
    for repetition in range(repetitions):
        ours += [_reweighted(cell, repetition)[1] for cell in cells]
        theirs += peer.run(cells, repetition)[:, 1]
    table = pd.DataFrame([cell.labels for cell in cells])
    table["MMD, s"], table["Reweighted, s"] = theirs / repetitions, ours / repetitions
    table["Times faster"] = (theirs / ours).astype(int)
    return table


def _accuracy(cell: Cell, most: int | None, path: Path) -> dict[str, Any]:
    theirs = peer.recorded(cell, path)[:most]
    ours = np.array([_reweighted(cell, repetition)[0] for repetition in range(theirs.size)])
    our_squares, their_squares = ((each - cell.copula.params[0]) ** 2 for each in (ours, theirs))
    return {
        **cell.labels,
        "Samples": theirs.size,
        "MMD": np.sqrt(their_squares.mean()),
        "Reweighted": np.sqrt(our_squares.mean()),
        "Ratio": rmse_ratio(our_squares, their_squares),
    }


def _reweighted(cell: Cell, repetition: int) -> tuple[float, float]:
    """The estimate, and the processor seconds from raw data on, the MCDE fit included."""
    data, start = cell.sample(repetition), time.process_time()
    estimate = mcde.MCDE(data, **cell.options).fit().reweight().params.iloc[0]
    return estimate, time.process_time() - start
