"""Two checks of a fit, on its strongest pairs: does the family fit, and does the MCDE agree?"""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from mcde._progress import counted
from mcde._types import Floats
from mcde.divergences._registry import find_divergence
from mcde.estimation._account import Check
from mcde.estimation._dependence import Serial
from mcde.estimation._fit import Fit
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._solver import refine
from mcde.families._family import Family
from mcde.families._rotated import Rotation
from mcde.families.vine._cascade import label_of
from mcde.families.vine._derivatives import by_params
from mcde.resampling._multiplier_test import multiplier_test
from mcde.vines._estimators import VineFit
from mcde.vines._pairs import pair_fit

REPLICATES = 499
_MOST_PAIRS, _MOST_ROWS = 6, 20_000
_TOLERANCE = 1e-5
_BIAS = 1.0  # times 1 / rows: by how much ranks can move the two estimates of tau apart


def strongest_pairs(fit: Fit, tied: tuple[bool, ...], rng: np.random.Generator) -> list[Fit]:
    """Each as a fit of its own. They are edges of a vine's first tree, or of a spanning tree."""
    problem = fit.problem
    if problem.dim == 2 and problem.nobs <= _MOST_ROWS and not isinstance(fit, VineFit):
        return [fit]
    law, rows = problem.law(fit.params), None
    if problem.nobs > _MOST_ROWS:  # one stretch, so that rows keep their neighbours
        start = rng.integers(problem.nobs - _MOST_ROWS + 1)
        rows = np.isin(np.arange(problem.nobs), range(start, start + _MOST_ROWS))
        rows = rows if isinstance(fit.dependence, Serial) else rng.permutation(rows)
    strengths = np.abs(np.corrcoef(fit.kept_ranks.high + fit.kept_ranks.low))
    if isinstance(fit, VineFit):
        pairs = [list(edge[:2]) for edge in fit.plain.trees.edges[: problem.dim - 1]]
    else:
        from scipy.sparse.csgraph import minimum_spanning_tree

        pairs = np.transpose(minimum_spanning_tree(np.triu(2 - strengths, 1)).nonzero()).tolist()
    pairs = sorted(pairs, key=lambda columns: -strengths[tuple(columns)])[:_MOST_PAIRS]
    return [pair_fit(fit, each, law.margin(each), tied, rows=rows) for each in pairs]


def checks_of(pairs: list[Fit], rng: np.random.Generator) -> tuple[Check, ...]:
    return tuple(counted(lambda pair: _checked(pair, rng), pairs))


def _checked(fit: Fit, rng: np.random.Generator) -> Check:
    problem, law = fit.problem, fit.problem.law(fit.params)
    assert isinstance(law, Family | Rotation)
    tau, other, p_difference = float(law.kendall_tau()), np.nan, np.nan
    if fit.estimated.any():
        rival = by_divergence(fit)
        if rival.solution.converged:
            other = float(problem.law(rival.params).kendall_tau())
            p_difference = difference_test(fit, rival)
    p_fit = multiplier_test(fit, REPLICATES, rng).pvalue
    return Check(", ".join(problem.sample.names), label_of(law), tau, other, p_difference, p_fit)


def by_divergence(fit: Fit) -> Fit:
    estimator = MinimumDivergence(divergence=find_divergence("beta", None)).on_all_quadrants()
    problem = fit.problem.under(estimator)
    criterion = problem.criterion_on(None if fit.rows is None else fit.rows.kept)
    return Fit(
        problem, refine(criterion, fit.space, fit.params, tolerance=_TOLERANCE), rows=fit.rows
    )


def difference_test(fit: Fit, rival: Fit) -> float:
    """Of Kendall's tau, by the difference of the two estimators' influence values."""
    values = _influence_on_tau(fit) - _influence_on_tau(rival)
    if not np.isfinite(values).all():
        return np.nan
    root = values[None] if fit.dependence is None else fit.dependence.root(values[None])[0]
    gap = abs(fit.plain.kendall_tau() - rival.plain.kendall_tau())
    error = np.hypot(np.linalg.norm(root), _BIAS / fit.problem.effective_rows)
    return float(2 * ndtr(-gap / error))


def _influence_on_tau(fit: Fit) -> Floats:
    if not fit.estimated.any():
        return np.zeros(fit.problem.nobs)
    slopes = by_params(lambda member: member.kendall_tau(), fit.plain)
    return slopes[fit.estimated] @ fit.influence()


def together(pvalues: list[float]) -> float:
    """Simes's p-value for the hypothesis that all of several hold."""
    ordered = np.sort([each for each in pvalues if not np.isnan(each)])
    ranks = np.arange(1, ordered.size + 1)
    return float(np.min(ordered * ordered.size / ranks)) if ordered.size else np.nan
