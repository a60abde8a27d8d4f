"""The pseudo-likelihood of a copula mixed with a background of independent rows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from mcde._types import Floats
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Sensitivity, Slope
from mcde.estimation._likelihood_criterion import LikelihoodCriterion, average_rank_points
from mcde.families._family import Family
from mcde.families._law import NOTHING

_SMALLEST_BACKGROUND, _LARGEST_BACKGROUND = 1e-12, 0.5
_SCORES_AT_ONCE = 2**21


class MixedDensity(NamedTuple):
    """The density (1 - a) c + a at each row, with the background share a at its best."""

    background: float
    log_density: Floats
    weights: Floats  # the chance that each row came from the copula

    @classmethod
    def of(cls, log_copula: Floats) -> MixedDensity:
        share = best_background(log_copula)
        if not share:
            return cls(share, log_copula, np.ones(log_copula.size))
        log_density = np.logaddexp(np.log1p(-share) + log_copula, np.log(share))
        return cls(share, log_density, expit(log_copula - logit(share)))

    @property
    def loss(self) -> float:
        penalty = _penalty(self.weights.size) * np.log1p(-self.background)
        return float(-self.log_density.mean() - penalty)


def _penalty(rows: int) -> float:
    """The weight of log(1 - a) beside the mean log-density.

    Weak dependence with no background looks much like stronger dependence with some. This acts as
    sqrt(n) more rows that are known to be clean: it settles that, and fades as n grows.
    """
    return rows**-0.5


def best_background(log_copula: Floats) -> float:
    """The share a that maximises the penalised likelihood, which is concave in it."""
    from scipy.optimize import brentq

    density = np.exp(np.minimum(log_copula, 700.0))

    def excess(share: float) -> float:
        return float(np.mean(1 / ((1 - share) * density + share))) - 1 - _penalty(density.size)

    if not excess(_SMALLEST_BACKGROUND) > 0:
        return 0.0
    if excess(_LARGEST_BACKGROUND) >= 0:
        return _LARGEST_BACKGROUND
    return float(brentq(excess, _SMALLEST_BACKGROUND, _LARGEST_BACKGROUND, xtol=1e-15))


class MixtureCriterion(LikelihoodCriterion):
    """The background share is profiled out, so the sandwich allows for its estimation."""

    @classmethod
    def of(cls, ranks: Ranks) -> MixtureCriterion:
        return cls(ranks, average_rank_points(ranks))

    def value(self, copula: Family) -> float:
        return MixedDensity.of(copula.log_pdf(self.points).value).loss

    def slope(self, copula: Family) -> Slope:
        if copula.has_parameter_per_pair:
            # With so many parameters, products of the scores guess the curvature poorly.
            mixture, plain = (
                MixedDensity.of(copula.log_pdf(self.points).value),
                super().slope(copula),
            )
            excess = self._mean_score(copula, 1 - mixture.weights)
            return Slope(mixture.loss, plain.gradient + excess, plain.curvature)
        log_copula, scores, _ = copula.log_pdf(self.points, gradient=True)
        mixture = MixedDensity.of(log_copula)
        weighted = scores * mixture.weights
        return Slope(mixture.loss, -weighted.mean(axis=1), weighted @ weighted.T / self.nobs)

    def sensitivity(self, copula: Family) -> Sensitivity:
        log_copula, score, slopes = copula.score_and_slopes(self.points)
        _, log_density, weights = MixedDensity.of(log_copula)
        gradient = self._mean_score(copula, 1 - weights) - score
        return Sensitivity(gradient, -log_density, NOTHING, -slopes * weights)

    def _mean_score(self, copula: Family, weights: Floats) -> Floats:
        """In batches, since the scores of all rows and correlations need not fit in memory."""
        rows, total = np.flatnonzero(weights), np.zeros(copula.params.size)
        step = max(1, _SCORES_AT_ONCE // total.size)
        for start in range(0, rows.size, step):
            batch = rows[start : start + step]
            points = self.points if batch.size == self.nobs else self.points.take(batch)
            total += copula.log_pdf(points, gradient=True).gradient @ weights[batch]
        return total / self.nobs
