"""The covariance of the paper's Proposition 1, which takes the margins and the family as known.

With g the gradient of log C, it is inv(A) B inv(A) / n, where A is the mean of C^(x+1) g g' and B
is the covariance over rows k of the mean over rows i of C_i^x g_i 1{U_k <= U_i}. Alpha has x = 0.
Gamma has g less its mean with weights C^(x+1), because its loss fits a scale too.
"""

from __future__ import annotations

import numpy as np

from mcde._types import Floats
from mcde.estimation._covariance import Covariance, sandwich
from mcde.estimation._criterion import Criterion, Sensitivity
from mcde.estimation._divergence_criterion import DivergenceCriterion
from mcde.estimation._fit import Fit
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.families._family import Family
from mcde.families._law import NOTHING

NAME = "known margins (ignores rank effect)"


def known_margins(fit: Fit) -> Covariance:
    space, params = fit.space, fit.params
    with np.errstate(all="ignore"):
        criterion = _with_known_margins(fit.problem.criterion, fit.plain)
    return Covariance(NAME, sandwich(criterion, space, params, fit.estimated).root)


def _with_known_margins(criterion: Criterion, fitted: Family) -> Criterion:
    if not isinstance(criterion, PairwiseCriterion):
        return _KnownMargins(criterion, fitted)
    margins = fitted.bivariate_margins()
    return criterion.changed(lambda i, pair: _KnownMargins(pair, margins.pair(i)))


class _KnownMargins(DivergenceCriterion):
    """The loss where c is the fitted C, so that its Hessian is A. Rows act by the counts alone."""

    def __init__(self, criterion: Criterion, fitted: Family) -> None:
        vars(self).update(vars(criterion))
        self.empirical = np.maximum(np.exp(fitted.log_cdf(self.points).value), 1e-300)

    def sensitivity(self, copula: Family) -> Sensitivity:
        log_model, gradient, _ = copula.log_cdf(self.points, gradient=True)
        divergence = self._weighing()
        residual = self._weighed(divergence.scoring(log_model, self.empirical).residual)
        by_empirical = self._weighed(divergence.by_empirical(log_model, self.empirical))
        return Sensitivity(gradient @ residual / residual.size, NOTHING, by_empirical, NOTHING)

    def _through_terms_and_ranks(self, change: Sensitivity) -> Floats:
        return np.zeros(self.nobs)
