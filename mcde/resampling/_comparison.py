"""The empirical copula of the rows that a fit describes, beside the fitted one."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mcde._types import Floats, Integers
from mcde.empirical._dominance import check_counting_work, count_below, sum_above
from mcde.estimation._problem import Problem
from mcde.families._family import Family
from mcde.families._points import Points


class Comparison(NamedTuple):
    """Both copulas at the pseudo-observation of each row."""

    log_model: Floats
    empirical: Floats


def weight_up_to(high: Integers, weights: Floats | None, ranks: Integers) -> Floats:
    """In each column, the weight of the rows whose maximum rank is at most each of ``ranks``."""
    totals = [np.bincount(column, weights, minlength=column.size + 1) for column in high]
    return np.take_along_axis(np.cumsum(totals, axis=1, dtype=float), ranks, axis=1)


def compares_pairs(problem: Problem) -> bool:
    return problem.by_pairs or problem.family.has_costly_cdf


def check_comparison_work(problem: Problem) -> None:
    if not compares_pairs(problem):
        check_counting_work(problem.nobs, problem.nobs, problem.dim, "Use a sample of the rows.")


def comparisons(
    copula: Family,
    high: Integers,
    *,
    by_pairs: bool,
    weights: Floats | None = None,
    background: float = 0.0,
) -> Iterator[Comparison]:
    """One for all columns, or one for each pair. Outliers are left out of the points.

    Maximum ranks serve for every estimator, because only at them does C = c hold under ties.
    The model is ``copula`` mixed with the share ``background`` of independent rows.
    """
    size = high.shape[1]
    rows = None if weights is None else weights >= 0.5
    top = 1 + (size if weights is None else weights.sum())
    ranks = high if weights is None else weight_up_to(high, weights, high)
    points = Points(np.maximum(ranks, 0.5) / top, (top - ranks) / top)

    def compare(margin: Family, columns: list[int]) -> Comparison:
        if weights is None:
            counts = count_below(high[columns])
        else:
            counts = sum_above(size + 1 - high[columns], weights)[rows]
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
