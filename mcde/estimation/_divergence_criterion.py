"""A divergence between the model and the empirical copula at the pseudo-observations."""

from __future__ import annotations

import copy

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.divergences._divergence import Divergence
from mcde.empirical._dominance import sum_above
from mcde.empirical._ranks import Ranks, add_sums_from_rank_up
from mcde.estimation._criterion import Sensitivity, Slope
from mcde.estimation._means import weighted_mean, weighted_products
from mcde.estimation._pointwise import PointwiseCriterion
from mcde.families._family import Family
from mcde.families._points import Points, RankPoints


def maximum_rank_points(ranks: Ranks, leave_one_out: bool) -> Points:
    if ranks.uniform is not None:
        return Points(*ranks.uniform)
    up_to = ranks.weight_up_to(ranks.high)
    if not leave_one_out:
        return RankPoints(up_to, ranks.total + 1)
    # Rows with a coordinate of 0 are left out later; until then it must only be harmless.
    if ranks.weights is None:
        return RankPoints(np.maximum(up_to - 1, 0.5), ranks.size - 1)
    others = np.maximum(up_to - ranks.weights, ranks.weights.min() / 2)
    return Points(np.minimum(others / (ranks.total - ranks.weights), 1.0))


def rows_off_zero(ranks: Ranks) -> Booleans:
    """The rows whose leave-one-out coordinates are all positive."""
    return ranks.high.min(axis=0) > 1


class DivergenceCriterion(PointwiseCriterion):
    """``points`` are those of ``rows``: all in the paper's form, and `rows_off_zero` otherwise."""

    def __init__(
        self,
        divergence: Divergence,
        ranks: Ranks,
        masses: Integers | Floats,
        points: Points,
        rows: Booleans | None = None,
    ) -> None:
        self.divergence, self.ranks, self.points, self.nobs = divergence, ranks, points, ranks.size
        self.rows = slice(None) if rows is None else rows
        self.width, self.is_tame = ranks.dim, divergence.is_tame
        own: Floats | int = 1
        if ranks.weights is not None:
            own = ranks.weights[self.rows]
            self.weights = own / np.mean(own)
        if rows is None:
            self.empirical = masses / (ranks.total + 1)
        else:
            self.empirical = np.maximum(masses[rows] - own, 0) / (ranks.total - own)

    def value(self, copula: Family) -> float:
        return self._loss(copula.log_cdf(self.points).value)

    def _loss(self, log_model: Floats) -> float:
        if isinstance(self.weights, np.ndarray):
            return float(self._weighed(self._weighing().terms(log_model, self.empirical)).mean())
        return self.divergence.loss(log_model, self.empirical)

    def _whole_slope(self, copula: Family) -> Slope:
        log_model, gradient, _ = copula.log_cdf(self.points, gradient=True)
        loss, residual, weight = self._weighing().scoring(log_model, self.empirical)
        if isinstance(self.weights, np.ndarray):
            loss, residual, weight = self._loss(log_model), *map(self._weighed, (residual, weight))
        mean = weighted_mean(gradient, residual)
        if self.divergence.scale_free:
            centre = weighted_mean(gradient, weight) / weight.mean()
            gradient = gradient - centre[:, None]
        return Slope(loss, mean, weighted_products(gradient, weight))

    def difference(self, below: Family, above: Family) -> tuple[Floats, Floats, Floats]:
        if not self._splits(below):
            return super().difference(below, above)
        low, high, change = self._change_by_blocks(below, above)
        effects, by_empirical = self._through_terms_and_ranks(change), change.by_empirical
        del change  # memory peaks in the dominance sum
        effects += self._through_counts(by_empirical)
        return low, high, self.ranks.weighed(effects)

    def leaving_one_out(self) -> DivergenceCriterion:
        """The leave-one-out form of this paper's form, of plain ranks, for values and slopes."""
        others = np.rint(self.points.u * (self.nobs + 1)) - 1
        rows, top = others.min(axis=0) > 0, self.nobs - 1
        other = copy.copy(self)
        other.points = Points(others[:, rows] / top)
        other.empirical = (np.rint(self.empirical[rows] * (self.nobs + 1)) - 1) / top
        return other

    def _part(self, rows: Integers | slice) -> DivergenceCriterion:
        other = copy.copy(self)
        other.empirical = self.empirical[rows]
        return other

    def sensitivity(self, copula: Family) -> Sensitivity:
        log_model, gradient, slopes = copula.log_cdf(self.points, gradient=True, slopes=True)
        # A slope at c = 0 may be infinite, though c moves by no less than one count.
        least = 1 / (self.ranks.total + 1)
        residual, own, by_empirical = self._weighing().responses(log_model, self.empirical, least)
        residual, by_empirical = self._weighed(residual), self._weighed(by_empirical)
        return Sensitivity(weighted_mean(gradient, residual), own, by_empirical, residual * slopes)

    def _effects(self, change: Sensitivity) -> Floats:
        return self._through_terms_and_ranks(change) + self._through_counts(change.by_empirical)

    def _through_terms_and_ranks(self, change: Sensitivity) -> Floats:
        effects = self._on_all_rows(change.own - self._weighed(change.own).mean())
        relative = self.ranks.relative
        effects *= self.nobs / (1 if relative is None else relative[self.rows].mean())
        if self.ranks.uniform is None:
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
