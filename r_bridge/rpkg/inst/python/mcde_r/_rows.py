"""Values for each row that a fit used."""

from typing import Any

import numpy as np

import mcde
from mcde.api._estimates import fit_of
from mcde.empirical._ranks import weight_up_to
from mcde.plots._contours import positions


def pseudo_observations(fit: mcde.CopulaResults, ties: str) -> Any:
    return fit.model.pseudo_observations(ties).to_numpy()


def evaluated(copula: mcde.Copula, method: str, u: Any, **options: Any) -> Any:
    found = getattr(copula, method)(u, **options)
    return np.column_stack(found) if isinstance(found, tuple) else found


def evaluate(fit: mcde.CopulaResults, method: str, **options: Any) -> Any:
    """A function of the copula at the rows. Outliers do not count in the ranks of the others."""
    inner = fit_of(fit)
    ranks = inner.problem.sample.ranks
    if inner.verdicts is None or ranks.uniform is not None:
        return evaluated(fit.copula, method, ranks.scaled("max"), **options)
    up_to = weight_up_to(ranks.high, inner.weights, ranks.high).clip(0.5)
    return evaluated(fit.copula, method, up_to.T / (up_to.max() + 1), **options)


def residuals(fit: mcde.CopulaResults) -> Any:
    """Ties are spread over the ranks that they share, or no family would leave uniform values."""
    return fit.copula.rosenblatt(positions(fit_of(fit), "uniform").to_numpy())
