"""A divergence between the model and the empirical copula at the pseudo-observations."""

from __future__ import annotations

import copy

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.divergences._divergence import Divergence
from mcde.empirical._dominance import sum_above
from mcde.empirical._ranks import Ranks, add_sums_from_rank_up
from mcde.estimation._criterion import Sensitivity, Slope, scattered_rows
from mcde.estimation._means import weighted_mean, weighted_products
from mcde.estimation._pointwise import PointwiseCriterion
from mcde.families._family import Family
from mcde.families._points import Points, RankPoints


def maximum_rank_points(ranks: Ranks, leave_one_out: bool) -> Points:
    if not leave_one_out:
        return RankPoints(ranks.high, ranks.size + 1)
    # Rows with a coordinate of 0 are left out later; until then it must only be harmless.
    return RankPoints(np.maximum(ranks.high - 1, 0.5), ranks.size - 1)


def rows_off_zero(ranks: Ranks) -> Booleans:
    """The rows whose leave-one-out coordinates are all positive."""
    return ranks.high.min(axis=0) > 1


class DivergenceCriterion(PointwiseCriterion):
    """``points`` are those of ``rows``: all in the paper's form, and `rows_off_zero` otherwise."""

    def __init__(
        self,
        divergence: Divergence,
        ranks: Ranks,
        counts: Integers,
        points: Points,
        rows: Booleans | None = None,
    ) -> None:
        self.divergence, self.ranks, self.points, self.nobs = divergence, ranks, points, ranks.size
        self.rows = slice(None) if rows is None else rows
        self.width, self.is_tame = ranks.dim, divergence.is_tame
        if rows is None:
            self.empirical = counts / (self.nobs + 1)
        else:
            self.empirical = (counts[rows] - 1) / (self.nobs - 1)

    def value(self, copula: Family) -> float:
        return self.divergence.loss(copula.log_cdf(self.points).value, self.empirical)

    def _whole_slope(self, copula: Family) -> Slope:
        log_model, gradient, _ = copula.log_cdf(self.points, gradient=True)
        scoring = self.divergence.scoring(log_model, self.empirical)
        mean = weighted_mean(gradient, scoring.residual)
        if self.divergence.scale_free:
            centre = weighted_mean(gradient, scoring.weight) / scoring.weight.mean()
            gradient = gradient - centre[:, None]
        return Slope(scoring.loss, mean, weighted_products(gradient, scoring.weight))

    def difference(self, below: Family, above: Family) -> tuple[Floats, Floats, Floats]:
        if not self._splits(below):
            return super().difference(below, above)
        low, high, change = self._change_by_blocks(below, above)
        effects, by_empirical = self._through_terms_and_ranks(change), change.by_empirical
        del change  # memory peaks in the dominance sum
        effects += self._through_counts(by_empirical)
        return low, high, effects

    def thinned(self, size: int) -> DivergenceCriterion:
        rows = scattered_rows(self.points.size, size)
        return self.on(rows, self.points.take(rows))

    def leaving_one_out(self) -> DivergenceCriterion:
        """The leave-one-out form of this paper's form, good for values and slopes only."""
        others = np.rint(self.points.u * (self.nobs + 1)) - 1
        rows, top = others.min(axis=0) > 0, self.nobs - 1
        other = copy.copy(self)
        other.points = Points(others[:, rows] / top)
        other.empirical = (np.rint(self.empirical[rows] * (self.nobs + 1)) - 1) / top
        return other

    def on(self, rows: Integers | slice, points: Points) -> DivergenceCriterion:
        other = copy.copy(self)
        other.points, other.empirical = points, self.empirical[rows]
        return other

    def sensitivity(self, copula: Family) -> Sensitivity:
        log_model, gradient, slopes = copula.log_cdf(self.points, gradient=True, slopes=True)
        residual = self.divergence.scoring(log_model, self.empirical).residual
        # A slope at c = 0 may be infinite, though c moves by no less than one count.
        moved = np.maximum(self.empirical, 1 / (self.nobs + 1))
        return Sensitivity(
            weighted_mean(gradient, residual),
            self.divergence.contributions(log_model, self.empirical),
            self.divergence.by_empirical(log_model, moved),
            residual * slopes,
        )

    def _effects(self, change: Sensitivity) -> Floats:
        return self._through_terms_and_ranks(change) + self._through_counts(change.by_empirical)

    def _through_terms_and_ranks(self, change: Sensitivity) -> Floats:
        effects = self._on_all_rows(change.own - change.own.sum() / change.own.size)
        effects *= self.nobs
        for high, weights in zip(self.ranks.high, change.by_u, strict=True):
            add_sums_from_rank_up(high, self._on_all_rows(weights), high, effects)
        effects /= self.points.size
        return effects

    def _through_counts(self, by_empirical: Floats) -> Floats:
        return sum_above(self.ranks.high, self._on_all_rows(by_empirical)) / self.points.size

    def _on_all_rows(self, values: Floats) -> Floats:
        if values.size == self.nobs:
            return values
        spread = np.zeros(self.nobs)
        spread[self.rows] = values
        return spread
