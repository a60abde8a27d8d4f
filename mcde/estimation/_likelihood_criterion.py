"""Minus the mean log-likelihood of the rows."""

from __future__ import annotations

import copy
from collections.abc import Callable

import numpy as np

from mcde._types import Floats
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._criterion import Criterion, JointCriterion, Sensitivity, Slope, scattered_rows
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.estimation._places import Places, places_of
from mcde.families._family import Family
from mcde.families._law import NOTHING


class LikelihoodCriterion(JointCriterion):
    """A subclass may score a row by any function of its log-likelihood."""

    is_tame = True

    def __init__(self, ranks: Ranks, places: Places) -> None:
        self.ranks, self.places, self.weights = ranks, places, ranks.relative
        self.nobs, self.width = ranks.size, ranks.dim

    @classmethod
    def over(cls, margins: Margins, boxes: bool) -> Criterion:
        """Of all the columns, or the sum over pairs. With ``boxes`` a tied value is an interval."""
        whole = places_of(margins.ranks, boxes)
        if not margins.by_pairs:
            return cls(margins.ranks, whole)
        return PairwiseCriterion(
            lambda i: cls(margins.ranks_of(i), whole.margin(margins.columns[i])),
            len(margins.columns),
        )

    def _terms(self, logs: Floats) -> tuple[float, Floats, Floats | None]:
        """The loss, the score of each row, and the weight of its log-likelihood in the gradient."""
        return float(-times(logs, self.weights).mean()), logs, self.weights

    def value(self, copula: Family) -> float:
        return self._terms(self.places.logs(copula))[0]

    def slope(self, copula: Family) -> Slope:
        terms = _Remembered(self._terms)
        _, score, information = self.places.score(copula, terms.weigh)
        return Slope(terms.loss, -score, information)

    def thinned(self, size: int) -> LikelihoodCriterion:
        other = copy.copy(self)
        other.places = self.places.take(scattered_rows(self.nobs, size, self.weights))
        other.weights = None
        return other

    def sensitivity(self, copula: Family) -> Sensitivity:
        terms = _Remembered(self._terms)
        _, score, slopes = self.places.score_and_slopes(copula, terms.weigh)
        if terms.weights is not None:
            slopes = np.where(terms.weights > 0, slopes * terms.weights, 0.0)
        return Sensitivity(-score, -terms.scores, NOTHING, -slopes)

    def _effects(self, change: Sensitivity) -> Floats:
        if self.ranks.uniform is not None:
            return change.own
        return change.own + self.places.through_ranks(self.ranks, change.by_u) / self.nobs


class _Remembered:
    """The terms of the log-likelihoods that a family computes on the way to its scores."""

    def __init__(self, terms: Callable[[Floats], tuple[float, Floats, Floats | None]]) -> None:
        self._terms = terms

    def weigh(self, logs: Floats) -> Floats | None:
        self.loss, self.scores, self.weights = self._terms(logs)
        return self.weights
