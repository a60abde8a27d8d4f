"""An edge of a vine's first tree as an ordinary fit of two columns."""

from __future__ import annotations

from mcde.estimation._dependent_fit import with_dependence
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Estimator, Problem
from mcde.estimation._sample import Sample
from mcde.estimation._solver import refine
from mcde.estimation._space import Space
from mcde.families.vine._cascade import plain_of, rotation_of
from mcde.vines._estimators import Stepwise, VineFit


def pair_fit(fit: VineFit, place: int) -> Fit:
    law, whole, sample = fit.plain, fit.problem.estimator, fit.problem.sample
    assert isinstance(whole, Stepwise)
    columns, plain = list(law.trees.edges[place][:2]), plain_of(law.pairs[place])
    estimator: Estimator = Likelihood(
        ties="interval" if any(whole.tied[j] for j in columns) else "average"
    )
    if whole.divergence is not None:
        estimator = MinimumDivergence(divergence=whole.divergence).on_all_quadrants()
    if fit.verdicts is not None and fit.weights is not None:
        kept = fit.verdicts.kept
        sample = sample.of_rows(kept, sample.ranks.take(kept).weighted(fit.weights[kept]))
    gross = None if sample.gross is None else sample.gross[columns]
    names = tuple(sample.names[j] for j in columns)
    rows = Sample(sample.ranks.margin(columns), names, sample.index, 0, gross=gross)
    values = zip(plain.param_names, plain.params, fit.space.free[law.spans[place]], strict=True)
    space = Space(plain, {name: float(value) for name, value, is_free in values if not is_free})
    problem = Problem(rows, space, rotation_of(law.pairs[place]), "unstructured", estimator)
    found = Fit(problem, refine(problem.criterion, space, plain.params))
    dependence = fit.dependence
    if dependence is not None and fit.verdicts is not None:
        dependence = dependence.of_rows(fit.verdicts.kept)
    return with_dependence(found, dependence)
