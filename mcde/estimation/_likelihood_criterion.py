"""Minus the mean log-density at the pseudo-observations."""

from __future__ import annotations

import numpy as np

from mcde._types import Floats
from mcde.empirical._ranks import Ranks, add_sums_from_rank_up
from mcde.estimation._criterion import JointCriterion, Sensitivity, Slope, scattered_rows
from mcde.families._family import Family
from mcde.families._law import NOTHING
from mcde.families._points import Points, RankPoints


def average_rank_points(ranks: Ranks) -> Points:
    return RankPoints(ranks.high if ranks.high is ranks.low else ranks.average, ranks.size + 1)


class LikelihoodCriterion(JointCriterion):
    is_tame = True

    def __init__(self, ranks: Ranks, points: Points) -> None:
        self.ranks, self.points, self.nobs = ranks, points, ranks.size
        self.width = ranks.dim

    def value(self, copula: Family) -> float:
        return float(-copula.log_pdf(self.points).value.mean())

    def slope(self, copula: Family) -> Slope:
        value, score, information = copula.score(self.points)
        return Slope(-value, -score, information)

    def thinned(self, size: int) -> LikelihoodCriterion:
        return LikelihoodCriterion(self.ranks, self.points.take(scattered_rows(self.nobs, size)))

    def sensitivity(self, copula: Family) -> Sensitivity:
        value, score, slopes = copula.score_and_slopes(self.points)
        return Sensitivity(-score, -value, NOTHING, -slopes)

    def _effects(self, change: Sensitivity) -> Floats:
        through_ranks = np.zeros(self.nobs)
        for high, low, weights in zip(*self.ranks, change.by_u, strict=True):
            # A row adds 1 to the average rank of the rows above it and 1/2 to that of its ties.
            for thresholds in low, high + 1:
                add_sums_from_rank_up(high, weights, thresholds, through_ranks)
        return change.own + through_ranks / (2 * self.nobs)
