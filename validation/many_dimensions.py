"""The joint and the pairwise MCDE beside the pseudo-likelihood, for four columns and 500 rows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.families._copula import law_of
from validation.rates import Source, read_options, trials
from validation.reporting import markdown

CORRELATIONS = [0.7, 0.6, 0.5, 0.4, 0.3, 0.5]
_PAIRS = len(CORRELATIONS)
_GAUSSIAN, _T = mcde.Gaussian(CORRELATIONS), mcde.StudentT(CORRELATIONS, 5.0)

# A t fit is several times slower, and a contaminated cell has no coverage to resolve.
CELLS = [
    (_GAUSSIAN, "clean", 1.0),
    (_GAUSSIAN, "5% independent", 0.25),
    (_GAUSSIAN, "5% corner", 0.25),
    (_T, "clean", 0.2),
]
METHODS: dict[str, Any] = {
    "pseudo-likelihood": mcde.PseudoMLE,
    "joint MCDE": mcde.MCDE,
    "joint MCDE, leaving one out": partial(mcde.MCDE, leave_one_out=True),
    "pairwise MCDE": partial(mcde.MCDE, pairwise=True),
}


class MatrixSource(Source):
    @property
    def labels(self) -> dict[str, Any]:
        return {"truth": law_of(self.copula).label, "data": self.kind}


def trial(source: Source, estimator: Any, rng: np.random.Generator) -> dict[str, Any]:
    fit, truth = estimator(source.draw(rng), law_of(source.copula).name).fit(), source.copula.params
    errors, (low, high) = fit.params.to_numpy() - truth, fit.conf_int().to_numpy().T
    covers = (low <= truth) & (truth <= high)
    return {
        "bias": errors[:_PAIRS].mean(),
        "squared": np.mean(errors[:_PAIRS] ** 2),
        "coverage": covers[:_PAIRS].mean(),
        "df coverage": float(covers[-1]) if np.isfinite(low[_PAIRS:]).any() else np.nan,
    }


def _mean(values: pd.Series) -> str:
    return f"{values.mean():.3f} ({values.sem():.3f})" if values.notna().any() else ""


def main(arguments: list[str] | None = None) -> None:
    options, rows = read_options("many_dimensions", __doc__, 200, arguments), []
    for copula, kind, effort in CELLS:
        source, count = MatrixSource(copula, 500, kind), max(2, round(effort * options.repetitions))
        for name, estimator in METHODS.items():
            found = trials(partial(trial, source, estimator), source, count, options.n_jobs)
            rmse = np.sqrt(found["squared"].mean())
            figures = {
                "samples": count,
                "method": name,
                "bias": _mean(found["bias"]),
                "RMSE": f"{rmse:.3f} ({found['squared'].sem() / (2 * rmse):.3f})",
                "coverage": _mean(found["coverage"]),
                "df coverage": _mean(found["df coverage"]),
            }
            rows.append(source.labels | figures)
    print("\nMeans over the six correlations; Monte Carlo errors in ().\n")
    print(markdown(pd.DataFrame(rows)))


if __name__ == "__main__":
    main()
