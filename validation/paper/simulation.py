"""The repetitions of a design."""

import warnings
import zlib
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._repetitions import repeat
from validation.paper.designs import Design, Study
from validation.paper.estimators import FITS


def simulate(study: Study, design: Design, n_jobs: int) -> pd.DataFrame:
    """One row for each repetition and estimator. No fit is dropped, whatever it warns of."""
    label = f"{study.name}: {design.label}"
    task, seed = partial(_fit_all, design, study.rows), zlib.crc32(label.encode())
    found = repeat(task, study.repetitions, seed, n_jobs=n_jobs, progress=True, label=label)
    return pd.DataFrame([fit for fits in found for fit in fits])


def estimates_of(fits: pd.DataFrame) -> dict[str, np.ndarray]:
    return {name: own["theta"].to_numpy() for name, own in fits.groupby("estimator", sort=False)}


def _fit_all(design: Design, rows: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    data, found = design.draw(rows, rng=rng), []
    for name in design.estimators:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", mcde.MCDEWarning)
            results = FITS[name](data, rng)
        found.append(
            {
                "estimator": name,
                "theta": results.params["theta"],
                "power": getattr(results.model, "power", np.nan),
                "warnings": sorted({each.category.__name__ for each in caught}),
            }
        )
    return found
