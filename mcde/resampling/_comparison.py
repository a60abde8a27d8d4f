"""The empirical copula of the rows that a fit describes, beside the fitted one."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mcde._types import Floats
from mcde.empirical._dominance import check_counting_work, count_below
from mcde.empirical._ranks import Ranks, times, weight_up_to
from mcde.estimation._problem import Problem
from mcde.families._family import Family
from mcde.families._points import ALMOST_ZERO, Points


class Comparison(NamedTuple):
    """Both copulas at the pseudo-observation of each row."""

    log_model: Floats
    empirical: Floats


def compares_pairs(problem: Problem) -> bool:
    return problem.by_pairs or problem.family.has_costly_cdf


def check_comparison_work(problem: Problem) -> None:
    if not compares_pairs(problem):
        check_counting_work(problem.nobs, problem.nobs, problem.dim, "Use a sample of the rows.")


def compared_points(ranks: Ranks, weights: Floats | None) -> tuple[Points, float]:
    """Where each row is compared, and what the counts there are divided by."""
    top = 1 + (ranks.size if weights is None else weights.sum())
    if ranks.uniform is not None:
        return Points(*ranks.uniform), top
    up_to = ranks.high if weights is None else weight_up_to(ranks.high, weights, ranks.high)
    return Points(np.maximum(up_to / top, ALMOST_ZERO), (top - up_to) / top), top


def comparisons(
    copula: Family,
    ranks: Ranks,
    *,
    by_pairs: bool,
    belonging: Floats | None = None,
    background: float = 0.0,
) -> Iterator[Comparison]:
    """One for all columns, or one for each pair. Outliers are left out of the points.

    Maximum ranks serve for every estimator, because only at them does C = c hold under ties.
    The model is ``copula`` mixed with the share ``background`` of independent rows.
    """
    high, rows = ranks.high, None if belonging is None else belonging >= 0.5
    weights = ranks.weights if belonging is None else times(belonging, ranks.weights)
    points, top = compared_points(ranks, weights)

    def compare(margin: Family, columns: list[int]) -> Comparison:
        counts = count_below(high[columns], None, weights)[slice(None) if rows is None else rows]
        chosen = points.margin(columns, rows)
        with np.errstate(all="ignore"):
            log_model = margin.log_cdf(chosen).value
            if background:
                independent = np.log(background) + chosen.log_u.sum(axis=0)
                log_model = np.logaddexp(np.log1p(-background) + log_model, independent)
        return Comparison(log_model, counts / top)

    if not by_pairs:
        yield compare(copula, list(range(copula.dim)))
        return
    margins = copula.bivariate_margins()
    for i, pair in enumerate(combinations(range(copula.dim), 2)):
        yield compare(margins.pair(i), list(pair))
