"""Two columns of a fit of many, as an ordinary fit of their own."""

from __future__ import annotations

import numpy as np

from mcde._types import Booleans
from mcde.divergences._divergence import Divergence
from mcde.estimation._dependent_fit import with_dependence
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Estimator, Problem
from mcde.estimation._sample import Sample
from mcde.estimation._solver import refine
from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde.families._law import Law
from mcde.families._rotated import Rotation
from mcde.families.vine._cascade import plain_of, rotation_of
from mcde.vines._estimators import at_limits


def pair_fit(
    fit: Fit,
    columns: list[int],
    pair: Law,
    tied: tuple[bool, ...],
    divergence: Divergence | None = None,
    rows: Booleans | None = None,
) -> Fit:
    """It starts at ``pair``, and has those of the ``rows`` that ``fit`` kept."""
    assert isinstance(pair, Family | Rotation)
    sample, plain, dependence = fit.problem.sample, plain_of(pair), fit.dependence
    ties = "interval" if any(tied[j] for j in columns) else "average"
    estimator: Estimator = Likelihood(ties=ties)
    if divergence is not None:
        estimator = MinimumDivergence(divergence=divergence).on_all_quadrants()
    rows = np.ones(sample.size, bool) if rows is None else rows
    rows = rows if fit.verdicts is None else rows & fit.verdicts.kept
    ranks = sample.ranks.margin(columns).take(rows)
    ranks = ranks if fit.weights is None else ranks.weighted(fit.weights[rows])
    gross = None if sample.gross is None else sample.gross[columns][:, rows]
    own = Sample(ranks, tuple(sample.names[j] for j in columns), sample.index[rows], 0, gross=gross)
    space = Space(plain, at_limits(plain))
    problem = Problem(own, space, rotation_of(pair), "unstructured", estimator)
    found = Fit(problem, refine(problem.criterion, space, plain.params))
    return with_dependence(found, dependence and dependence.of_rows(rows))
