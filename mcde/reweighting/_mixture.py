"""The pseudo-likelihood of a copula mixed with a background of independent rows."""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit

from mcde._types import Floats
from mcde.empirical._ranks import times
from mcde.estimation._likelihood_criterion import LikelihoodCriterion

_SMALLEST_BACKGROUND, _LARGEST_BACKGROUND = 1e-12, 0.5
FEW_ROWS = 50  # below this, a fit is guarded against following chance


def belonging(log_copula: Floats, share: float) -> Floats:
    """The chance that each row came from the copula, and not from a background of this share."""
    return expit(log_copula - logit(share)) if share else np.ones(log_copula.size)


def log_mixed(log_copula: Floats, share: float) -> Floats:
    """The log of the density (1 - a) c + a."""
    return np.logaddexp(np.log1p(-share) + log_copula, np.log(share)) if share else log_copula


def _penalty(rows: int, weights: Floats | None) -> float:
    """The weight of log(1 - a) beside the mean log-density.

    Weak dependence with no background looks much like stronger dependence with some. This acts as
    sqrt(n) more rows that are known to be clean: it settles that, and fades as n grows. A small
    table is filled up with more, since many of its rows have the same rank twice by chance.
    """
    total = rows if weights is None else float(weights.sum() ** 2 / (weights @ weights))
    return total**-0.5 + max(FEW_ROWS - total, 0) / total


def best_background(
    log_copula: Floats, weights: Floats | None = None, is_penalised: bool = True
) -> float:
    """The share a that maximises the penalised likelihood, which is concave in it.

    Several lines of log-densities, as of pairs of columns, share it.
    """
    from scipy.optimize import brentq

    density = np.exp(np.minimum(log_copula, 700.0))
    level = 1 + is_penalised * _penalty(density.shape[-1], weights)
    relative = None if weights is None else weights / weights.mean()

    def excess(share: float) -> float:
        return float(np.mean(times(1 / ((1 - share) * density + share), relative))) - level

    if not excess(_SMALLEST_BACKGROUND) > 0:
        return 0.0
    if excess(_LARGEST_BACKGROUND) >= 0:
        return _LARGEST_BACKGROUND
    return float(brentq(excess, _SMALLEST_BACKGROUND, _LARGEST_BACKGROUND, xtol=1e-15))


class MixtureCriterion(LikelihoodCriterion):
    """The background share is profiled out, so the sandwich allows for its estimation."""

    is_penalised = True

    def _terms(self, logs: Floats) -> tuple[float, Floats, Floats | None]:
        share = best_background(logs, self.weights, self.is_penalised)
        mixed = log_mixed(logs, share)
        loss = -times(mixed, self.weights).mean()
        loss -= self.is_penalised * _penalty(logs.size, self.weights) * np.log1p(-share)
        return float(loss), mixed, times(belonging(logs, share), self.weights)


class FreeMixtureCriterion(MixtureCriterion):
    is_penalised = False
