"""Importance sampling of a walk through three or more ranges."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from mcde._types import Floats
from mcde.families._law import Estimate
from mcde.families._points import Points
from mcde.numerics._sobol import REPLICATES, sobol_runs

# The log weights of the paths that have these shares.
Weigh: TypeAlias = Callable[[list[Points]], Floats]

_PILOT = 2048
_ROUNDS, _MOST_ROUNDS = 3, 30  # those that need no tempering, and all
_LEAST_EFFECTIVE = 0.05
_LEAST_SPREAD = 0.9  # a narrower proposal would miss the tails of the target
_MOST_SPREAD = 4.0  # in the search for any path with a weight
_STANDARD_ERRORS = 3.0


class Proposal(NamedTuple):
    """Independent normal laws for the normal scores of the shares."""

    centre: Floats
    spread: Floats

    @classmethod
    def plain(cls, dim: int) -> Proposal:
        return cls(np.zeros((dim, 1)), np.ones((dim, 1)))

    @classmethod
    def fitted(cls, weigh: Weigh, dim: int, size: int = _PILOT) -> Proposal:
        """By the cross-entropy method. Fixed points keep it continuous in the law."""
        proposal, normals, settled = cls.plain(dim), fixed_normals(dim, size), 0
        for _ in range(_MOST_ROUNDS):
            log_weights = proposal.log_weights(weigh, normals)
            if log_weights.max() == -np.inf:
                if proposal.spread.max() > _MOST_SPREAD:
                    break
                proposal = cls(proposal.centre, 2 * proposal.spread)
                continue
            power = _tempering(log_weights)
            scores, weights = proposal.scores(normals), softmax(power * log_weights)
            centre = (scores @ weights)[:, None]
            spread = np.sqrt((scores - centre) ** 2 @ weights)[:, None]
            proposal = cls(centre, np.maximum(spread, _LEAST_SPREAD))
            settled += power == 1
            if settled == _ROUNDS:
                break
        return proposal

    def scores(self, normals: Floats) -> Floats:
        return self.centre + self.spread * normals

    def shares(self, normals: Floats) -> list[Points]:
        return [Points(ndtr(score), ndtr(-score)) for score in self.scores(normals)]

    def log_weights(self, weigh: Weigh, normals: Floats) -> Floats:
        log_ratio = (normals**2 - self.scores(normals) ** 2) / 2 + np.log(self.spread)
        return weigh(self.shares(normals)) + log_ratio.sum(axis=0)

    def mean(self, weigh: Weigh, size: int) -> Estimate:
        """The mean weight. Its error is three standard errors, and one point's worth for what
        all the points may miss.
        """
        weights = np.exp(self.log_weights(weigh, fixed_normals(len(self.centre), size)))
        runs, mean = weights.reshape(REPLICATES, -1).mean(axis=1), weights.mean()
        spread = mean * (runs / mean).std(ddof=1) if mean else 0.0  # squares may underflow
        return Estimate(mean, _STANDARD_ERRORS * spread / np.sqrt(REPLICATES) + mean / size)


@lru_cache(maxsize=4)
def fixed_normals(dim: int, size: int) -> Floats:
    return ndtri(sobol_runs(dim, size, np.random.default_rng(size))).T.copy()


def _tempering(log_weights: Floats) -> float:
    """The power that flattens the weights until enough points count."""
    from scipy.optimize import brentq

    least = _LEAST_EFFECTIVE * np.isfinite(log_weights).sum()

    def surplus(log_power: float) -> float:
        return 1 / (softmax(np.exp(log_power) * log_weights) ** 2).sum() - least

    return 1.0 if surplus(0) >= 0 else float(np.exp(brentq(surplus, -30, 0)))
