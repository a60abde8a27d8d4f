"""A user's own fit, checked against R."""

from collections.abc import Callable
from math import comb

import numpy as np
import pandas as pd

import mcde
from mcde._types import Floats
from mcde.api._estimates import fit_of
from mcde.api._public import results_of
from mcde.estimation._criterion import scattered_rows
from mcde.estimation._dependent_fit import allowing_for
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Problem
from mcde.families._copula import copula_of
from mcde_rpy2._compare_fits import ask_fit, compare_fit, obstacle_to_fit, ranks_of
from mcde_rpy2._compare_values import ask_cdf, compare_cdf, compare_logpdf
from mcde_rpy2._conversion import member_of
from mcde_rpy2._counterparts import has_df, is_elliptical, obstacle_in_r
from mcde_rpy2._functions import d_copula
from mcde_rpy2._session import RError
from mcde_rpy2._verdicts import AGREE, DIFFER, NOT_CHECKED, R_IS_WRONG, Row

_POINTS = 20
_MOST_PARAMETERS = 30
_MOST_PROBABILITIES = 600_000  # R computes a few thousand elliptical probabilities a second


def cross_check(results: mcde.CopulaResults) -> pd.DataFrame:
    """Repeat a fit in R, and compare.

    A likelihood is repeated by ``fitCopula``, and an MCDE or a pairwise fit by plain R that
    minimises the same loss, on the same quadrants. The fitted CDF and log-density are compared at
    20 of the rows, of which the table shows the worst. R has no "HAC" or "cluster" errors, no
    weights and no intervals of tied values. Of ``margins="uniform"`` it repeats likelihoods only.

    Parameters
    ----------
    results : mcde.CopulaResults
        A fit by `mcde.MCDE` or `mcde.PseudoMLE`.

    Returns
    -------
    DataFrame
        A row for each quantity, with the columns ``mcde``, ``r``, ``difference``, ``tolerance``,
        ``verdict`` and ``note``. The verdict is "agree", "differ", "R is wrong" (by mpmath, by
        R's own loss or by a longer run of R) or "not checked"; the note gives the grounds.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> claims = mcde_rpy2.dataset("loss")[["loss", "alae"]]
    >>> table = mcde_rpy2.cross_check(mcde.PseudoMLE(claims, "gumbel").fit())
    >>> set(table["verdict"])
    {'agree'}
    """
    if not isinstance(results, mcde.CopulaResults):
        raise TypeError(f"results must be what a model's fit() returns; got {results!r}.")
    if not isinstance(results.model, mcde.MCDE | mcde.PseudoMLE):
        raise TypeError("R has no counterpart of this estimator. Check the fit it started from.")
    problem, copula = fit_of(results).problem, results.copula
    obstacle = obstacle_in_r(member_of(copula))
    u = ranks_of(problem)[scattered_rows(problem.nobs, _POINTS)] / (problem.nobs + 1)
    rows = _attempt("params", obstacle_to_fit(results), lambda: _check_estimates(results))
    rows += _attempt("cdf", obstacle, lambda: _check_cdf(results, u))
    rows += _attempt("logpdf", obstacle, lambda: _check_density(copula, u))
    table = pd.DataFrame(rows).set_index("quantity")
    table.insert(2, "difference", [row.difference for row in rows])
    return table


def _attempt(quantity: str, obstacle: str, check: Callable[[], list[Row]]) -> list[Row]:
    if obstacle:
        return [Row.unchecked(quantity, np.nan, obstacle)]
    try:
        return check()
    except RError as error:
        return [Row.unchecked(quantity, np.nan, f"R failed: {error}")]


def _worst(rows: list[Row], note: str = "") -> Row:
    order = [AGREE, NOT_CHECKED, R_IS_WRONG, DIFFER]
    worst = max(rows, key=lambda row: (order.index(row.verdict), abs(row.difference)))
    return worst._replace(note=worst.note or note)


def _whole_df(fit: Fit) -> int:
    return max(1, round(fit.params[-1]))


def _check_cdf(results: mcde.CopulaResults, u: Floats) -> list[Row]:
    fit, copula, note = fit_of(results), results.copula, ""
    if has_df(fit.plain) and copula.dim > 3 and fit.params[-1] != _whole_df(fit):
        copula = copula_of(fit.plain.with_params(np.append(fit.params[:-1], _whole_df(fit))))
        copula = mcde.Rotated(copula, fit.problem.flip) if fit.problem.rotation else copula
        note = f"at df = {_whole_df(fit)}"
    return [_worst(compare_cdf(copula, u, ask_cdf(copula, u)), note)]


def _check_density(copula: mcde.Copula, u: Floats) -> list[Row]:
    return [_worst(compare_logpdf(copula, u, d_copula(copula, u, log=True)))]


def _check_estimates(results: mcde.CopulaResults) -> list[Row]:
    fit, note = fit_of(results), ""
    problem = fit.problem
    if has_df(problem.family) and fit.space.fixed.get(last := fit.space.names[-1]) != _whole_df(
        fit
    ):
        # R's CDF needs a whole df, and its likelihood does not stop at mcde's bound for df.
        held = not problem.estimator.is_likelihood or fit.solution.at_bound[-1]
        problem = problem.holding({last: float(_whole_df(fit))}) if held else problem
    if obstacle := _obstacle(problem):
        return [Row.unchecked("params", np.nan, obstacle)]
    if problem is not fit.problem:
        results = results_of(allowing_for(Fit.of(problem), fit.dependence))
        note = f"both refitted with df = {_whole_df(fit):g}"
        if obstacle := obstacle_to_fit(results):
            return [Row.unchecked("params", np.nan, obstacle)]
    rows = compare_fit(results, ask_fit(results))
    return [row._replace(note=row.note or note) for row in rows]


def _obstacle(problem: Problem) -> str:
    """Why R cannot repeat this fit, or not within minutes."""
    free, uses_cdf = int(problem.space.free.sum()), not problem.estimator.is_likelihood
    if not free:
        return "no parameter is left for R to estimate"
    if uses_cdf and problem.options["power"] is None:
        return "R has no counterpart of a user-defined divergence"
    if free > _MOST_PARAMETERS:
        return f"R would take too long for {free} parameters; check a fit to fewer columns"
    if not (uses_cdf and is_elliptical(problem.family)):
        return ""
    if problem.dim > 3 and not problem.by_pairs:
        return "R's CDF is not exact above three dimensions; check a fit to fewer columns"
    evaluations = 40 if free == 1 else 4 * free * (free + 10)
    margins = comb(problem.dim, 2) if problem.by_pairs else 1
    if evaluations * margins * problem.nobs > _MOST_PROBABILITIES:
        return "R's CDF would take too long; check a fit to fewer rows or columns"
    return ""
