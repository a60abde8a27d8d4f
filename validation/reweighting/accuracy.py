"""`reweight` beside the pseudo-likelihood and the MCDE, sample by sample."""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._repetitions import each
from mcde._types import Floats
from validation.reweighting.cells import Cell

_OF_ROWS = mcde.ContaminationWarning, mcde.TiesWarning


def errors(cell: Cell, params: Any) -> Floats:
    """Those of theta or of the correlations. The df of a t copula is estimated but not scored."""
    scored = np.array(cell.copula.param_names) != "df"
    return (np.asarray(params) - cell.copula.params)[scored]


def rmse_ratio(squares: Floats, others: Floats) -> str:
    """The ratio of two RMSEs on the same samples, and its Monte Carlo standard error."""
    ratio = np.sqrt(squares.mean() / others.mean())
    influence = (squares / squares.mean() - others / others.mean()) / 2
    return f"{ratio:.2f} ± {ratio * influence.std(ddof=1) / np.sqrt(squares.size):.2f}"


def share(hits: Floats) -> str:
    """A mean of shares, and its Monte Carlo standard error."""
    return f"{hits.mean():.2f} ± {hits.std(ddof=1) / np.sqrt(hits.size):.2f}"


def table(cells: list[Cell], repetitions: int, n_jobs: int) -> pd.DataFrame:
    """The oracle's RMSE, and those of the three estimators as multiples of it."""
    return pd.DataFrame([_row(cell, repetitions, n_jobs) for cell in cells])


def _row(cell: Cell, repetitions: int, n_jobs: int) -> dict[str, Any]:
    places, task = range(cell.repetitions(repetitions)), partial(_run, cell)
    runs = pd.DataFrame(each(task, places, n_jobs=n_jobs, progress=True, label=cell.name))
    mean = runs.mean()
    return {
        **cell.labels,
        "Samples": len(runs),
        "Oracle": np.sqrt(mean["Oracle"]),
        **{name: f"{np.sqrt(mean[name] / mean['Oracle']):.2f}" for name in ("Pseudo-MLE", "MCDE")},
        "Reweighted": rmse_ratio(runs["Reweighted"].to_numpy(), runs["Oracle"].to_numpy()),
        "Coverage": share(runs["covered"].to_numpy()),
        "Clean flagged": f"{mean['false']:.2%}",
        "Bad flagged": f"{mean['found']:.0%}" if cell.percent else "",
        "Warned": f"{mean['warned']:.0%}",
    }


def _run(cell: Cell, repetition: int) -> dict[str, float]:
    data, bad, options = cell.sample(repetition), cell.bad_rows, cell.options
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plain = mcde.PseudoMLE(data, **options).fit()
        ideal = mcde.PseudoMLE(data[bad:], **options, ties="interval")
        fits = {
            "Oracle": ideal.fit() if bad or cell.ties else plain,
            "Pseudo-MLE": plain,
            "MCDE": mcde.MCDE(data, **options, pairwise=cell.copula.params.size > 2).fit(),
        }
        caught.clear()
        fits["Reweighted"] = found = fits["MCDE"].reweight(screen=cell.screen)
        low, high = (errors(cell, end) for end in found.conf_int().to_numpy().T)
    outliers = found.outliers.to_numpy()
    return {
        **{name: np.mean(errors(cell, fit.params) ** 2) for name, fit in fits.items()},
        "covered": np.mean((low <= 0) & (high >= 0)),  # a missing interval is a miss
        "false": outliers[bad:].mean(),
        "found": outliers[:bad].mean() if bad else np.nan,
        "warned": any(each.category in _OF_ROWS for each in caught),
    }
