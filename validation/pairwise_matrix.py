"""The adjusted matrix of a pairwise MCDE beside the pseudo-likelihood's, on collinear data."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.api._estimates import fit_of
from mcde.families._copula import law_of
from validation.many_dimensions import MatrixSource
from validation.rates import Source, read_options, trials
from validation.reporting import markdown

_ANGLES = np.array([0.0, 0.5, 1.1, 1.9, 2.6])  # of the loadings on two factors
MATRIX = 0.97 * np.cos(_ANGLES[:, None] - _ANGLES) + 0.03 * np.eye(5)
_GAUSSIAN, _T, _ROWS = mcde.Gaussian(MATRIX), mcde.StudentT(MATRIX, 4.0), 200

# The truth, the kind of data, the fixed parameters and the share of the repetitions.
CELLS: list[tuple[Any, str, dict[str, float], float]] = [
    (_GAUSSIAN, "clean", {}, 1.0),
    (_GAUSSIAN, "clean", {"rho_1_2": MATRIX[0, 1]}, 0.6),
    (_GAUSSIAN, "5 levels", {}, 0.6),
    (_GAUSSIAN, "5% independent", {}, 0.3),
    (_T, "clean", {}, 0.4),
]


def trial(source: Source, fixed: dict[str, float], rng: np.random.Generator) -> dict[str, Any]:
    truth, data, name = source.copula, source.draw(rng), law_of(source.copula).name
    results = mcde.MCDE(data, name, pairwise=True, fixed=fixed).fit()
    joint, fresh = mcde.PseudoMLE(data, name, fixed=fixed).fit(), truth.rvs(2000, rng)
    (low, high), best = results.conf_int().to_numpy().T, truth.logpdf(fresh).mean()
    covers = (low <= truth.params) & (truth.params <= high)
    return {
        "adjusted": fit_of(results).solution.unadjusted is not None,
        "coverage": covers[np.isfinite(low) & results.params.index.str.startswith("rho")].mean(),
        "loss": best - results.copula.logpdf(fresh).mean(),
        "loss of pseudo-likelihood": best - joint.copula.logpdf(fresh).mean(),
    }


def main(arguments: list[str] | None = None) -> None:
    options, rows = read_options("pairwise_matrix", __doc__, 100, arguments), []
    for copula, kind, fixed, effort in CELLS:
        source, count = (
            MatrixSource(copula, _ROWS, kind),
            max(2, round(effort * options.repetitions)),
        )
        found = trials(partial(trial, source, fixed), source, count, options.n_jobs).astype(float)
        means = {name: f"{part.mean():.3f} ({part.sem():.3f})" for name, part in found.items()}
        rows.append(source.labels | {"fixed": ", ".join(fixed), "samples": count} | means)
    print(f"\n{markdown(pd.DataFrame(rows))}")


if __name__ == "__main__":
    main()
