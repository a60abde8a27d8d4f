"""Robust variances and slopes of the normal or t scores of a table, along given directions."""

import numpy as np
from scipy.special import ndtri

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks, times
from mcde.families._points import Points
from mcde.families.elliptical._density import EllipticalDensity, Whitening

_CAP = 2.5  # no value counts for more than this many standard deviations
_CAPPED_SQUARE = 0.97756  # its mean square is then this, for a normal law


class ScoreVariances:
    """Huber's estimates along the columns of ``directions``, scaled to a mean of 1.

    An elliptical law has the same shape in every direction, so that scaling suits any df.
    """

    def __init__(self, ranks: Ranks, points: Points, inverse_df: float, directions: Floats) -> None:
        self._ranks = ranks
        self._density = EllipticalDensity(points, Whitening(np.eye(ranks.dim)), inverse_df)
        along = directions.T @ self._density.x
        self._weights = ranks.relative
        scales = _huber_variances(along**2, self._weights)
        self.variances = scales / scales.mean()
        self._loadings, along = directions / np.sqrt(scales), along / np.sqrt(scales)[:, None]
        self._capped, self._inside = along.clip(-_CAP, _CAP), np.abs(along) < _CAP
        self._spread = self._mean(along * self._capped)

    def covariances(self, k: int) -> Floats:
        """Of direction ``k`` with each, by one step of a robust regression from slopes of 0."""
        return self._to_covariance(k) * self._mean(self._capped * self._capped[k])

    def covariance_moves(self, k: int) -> Floats:
        """The influence of each row of the table (a column) on those covariances."""
        return self._to_covariance(k)[:, None] * self._effects(np.full(self._ranks.dim, k))

    def variance_moves(self) -> Floats:
        relative = self._effects(np.arange(self._ranks.dim))
        relative /= self._mean(self._inside * self._capped**2)[:, None]
        return self.variances[:, None] * (relative - self.variances @ relative / self._ranks.dim)

    def _to_covariance(self, k: int) -> Floats:
        spread = self._mean(self._inside[k]) * self._spread
        return np.sqrt(self.variances[k] * self.variances) / spread

    def _mean(self, values: Floats | Booleans) -> Floats:
        return times(values, self._weights).mean(axis=-1)

    def _effects(self, partners: Integers) -> Floats:
        """On the mean product of each capped value with its partner's: directly, and by ranks."""
        capped, size = self._capped, self._ranks.size
        effects, from_rank_up = capped * capped[partners], np.zeros((len(capped), size + 1))
        by_own, by_partner = self._inside * capped[partners], self._inside[partners] * capped
        ranks, score_by_u = self._ranks, times(np.exp(-self._density.log_margins), self._weights)
        columns = zip(ranks.high, ranks.low, score_by_u, self._loadings, strict=True)
        for high, low, slope, loads in columns if ranks.uniform is None else ():
            by_u = (loads[:, None] * by_own + loads[partners, None] * by_partner) * slope
            from_rank_up[:, :size] = by_u[:, np.argsort(-high)].cumsum(axis=1)[:, ::-1]
            # A row adds 1 to the average rank of the rows above it and 1/2 to that of its ties.
            effects += (from_rank_up[:, low - 1] + from_rank_up[:, high]) / (2 * size)
        return ranks.weighed(effects - effects.mean(axis=1, keepdims=True))


def _huber_variances(squares: Floats, weights: Floats | None) -> Floats:
    """For each row, the variance that gives the capped values the mean square of normal ones.

    Capping any number of the largest squares gives a bound on it, and the right number the least.
    """
    size = squares.shape[1]
    ordered = np.ones(size) if weights is None else weights[squares.argsort()]
    room = size * _CAPPED_SQUARE - _CAP**2 * (size - np.cumsum(ordered, axis=-1))
    sums = np.cumsum(np.sort(squares) * ordered, axis=1)
    bounds = np.divide(sums, room, out=np.full(sums.shape, np.inf), where=room > 0)
    return np.maximum(bounds.min(axis=1), 1e-30)


def variance_lost_to_ties(ranks: Ranks) -> Floats:
    """For each column, the share of the variance of its normal scores that ties take away."""
    untied = ranks.high.argsort().argsort().astype(np.int32) + 1
    before, after = (
        times(ndtri(each.average / (ranks.total + 1)) ** 2, ranks.relative).mean(axis=1)
        for each in (Ranks(untied, untied, ranks.weights), ranks)
    )
    return np.maximum(1 - after / before, 0.0)
