"""The empirical copula of each pair of columns less the fitted one, with its derivatives."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mcde._types import Floats, Integers
from mcde.empirical._dominance import count_below
from mcde.empirical._ranks import Ranks, rank_order
from mcde.families._family import Family
from mcde.resampling._comparison import compared_points


class Residuals(NamedTuple):
    """Those of one pair, at each row."""

    high: Integers
    order: Integers  # of the first column
    values: Floats
    slopes: Floats  # of the model by each coordinate; 0 where the margins are known
    gradient: Floats  # of the model by the parameters at `places`
    places: Integers  # the share of the background comes after the copula's parameters

    @property
    def inner_corners(self) -> int:
        """How many of the values can differ, of those that the margins do not settle."""
        size = self.order.size
        first, second = self.high[:, self.high.max(axis=0) < size]
        return np.unique(first * np.int64(size) + second).size


def residuals_by_pair(copula: Family, ranks: Ranks, background: float) -> Iterator[Residuals]:
    """The model is ``copula`` mixed with the share ``background`` of independent rows."""
    points, top = compared_points(ranks, ranks.weights)
    margins = copula.bivariate_margins()
    for i, pair in enumerate(map(list, combinations(range(copula.dim), 2))):
        high, at = np.ascontiguousarray(ranks.high[pair], dtype=np.int32), points.margin(pair)
        with np.errstate(all="ignore"):
            logs, gradient, slopes = margins.pair(i).log_cdf(at, gradient=True, slopes=True)
            cdf = np.exp(logs)
            gradient, slopes = (np.where(cdf > 0, cdf * each, 0.0) for each in (gradient, slopes))
        by_background = at.u.prod(axis=0) - cdf
        yield Residuals(
            high,
            rank_order(high[0], ranks.size),
            count_below(high, None, ranks.weights) / top - (cdf + background * by_background),
            (slopes + background * (at.u[::-1] - slopes)) * (ranks.uniform is None),
            np.vstack([(1 - background) * margins.slopes[i][:, None] * gradient, by_background]),
            np.append(margins.sources[i], copula.params.size),
        )
