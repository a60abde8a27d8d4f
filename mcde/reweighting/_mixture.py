"""The pseudo-likelihood of a copula mixed with a background of independent rows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from mcde._types import Floats
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Sensitivity, Slope, scattered_rows
from mcde.estimation._likelihood_criterion import LikelihoodCriterion, average_rank_points
from mcde.families._copula import NOTHING
from mcde.families._family import Family

LARGEST_BACKGROUND = 0.5

_SMALLEST_BACKGROUND = 1e-12
KAPPA = 1.0


class Mixture(NamedTuple):
    """The density (1 - a) c + a at each row, with the background share a at its best."""

    background: float
    log_density: Floats
    weights: Floats  # the chance that each row came from the copula

    @classmethod
    def of(cls, log_copula: Floats, background: float) -> Mixture:
        log_density = np.logaddexp(np.log1p(-background) + log_copula, np.log(background))
        weights = expit(log_copula - logit(background)) if background else np.ones(log_copula.size)
        return cls(background, log_density, weights)


def penalty(rows: int) -> float:
    """The weight of log(1 - a) beside the mean log-density.

    Weak dependence with no background looks much like stronger dependence with some. This acts as
    sqrt(n) more rows that are known to be clean: it settles that, and fades as n grows.
    """
    return KAPPA * rows**-0.5


def best_background(log_copula: Floats, strength: float) -> float:
    """The share a that maximises the penalised likelihood, which is concave in it."""
    from scipy.optimize import brentq

    density = np.exp(np.minimum(log_copula, 700.0))

    def excess(share: float) -> float:
        return float(np.mean(1 / ((1 - share) * density + share))) - 1 - strength

    if not excess(_SMALLEST_BACKGROUND) > 0:
        return 0.0
    if excess(LARGEST_BACKGROUND) >= 0:
        return LARGEST_BACKGROUND
    return float(brentq(excess, _SMALLEST_BACKGROUND, LARGEST_BACKGROUND, xtol=1e-15))


class MixtureCriterion(LikelihoodCriterion):
    """The background share is profiled out, so the sandwich allows for its estimation."""

    @classmethod
    def of(cls, ranks: Ranks) -> MixtureCriterion:
        return cls(ranks, average_rank_points(ranks))

    def mixture(self, log_copula: Floats) -> Mixture:
        return Mixture.of(log_copula, best_background(log_copula, penalty(self.nobs)))

    def value(self, copula: Family) -> float:
        return self._loss(self.mixture(copula._log_pdf(self.points).value))

    def slope(self, copula: Family) -> Slope:
        log_copula, scores, _ = copula._log_pdf(self.points, gradient=True)
        mixture = self.mixture(log_copula)
        weighted = scores * mixture.weights
        return Slope(self._loss(mixture), -weighted.mean(axis=1), weighted @ weighted.T / self.nobs)

    def thinned(self, size: int) -> MixtureCriterion:
        return MixtureCriterion(self.ranks, self.points.take(scattered_rows(self.nobs, size)))

    def _loss(self, mixture: Mixture) -> float:
        fit = mixture.log_density.mean() + penalty(self.nobs) * np.log1p(-mixture.background)
        return float(-fit)

    def _sensitivity(self, copula: Family) -> Sensitivity:
        log_copula, scores, slopes = copula._log_pdf(self.points, gradient=True, slopes=True)
        _, log_density, weights = self.mixture(log_copula)
        return Sensitivity(-scores @ weights / self.nobs, -log_density, NOTHING, -slopes * weights)
