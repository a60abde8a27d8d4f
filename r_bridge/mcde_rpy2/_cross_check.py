"""A user's own fit, checked against R."""

from collections.abc import Callable
from functools import partial
from math import comb
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.api._model import CopulaModel
from mcde.estimation._criterion import scattered_rows
from mcde_rpy2._compare_fits import ask_fit, compare_fit, ranks_of
from mcde_rpy2._compare_values import ask_cdf, compare_cdf, compare_logpdf
from mcde_rpy2._functions import d_copula
from mcde_rpy2._session import RError
from mcde_rpy2._verdicts import AGREE, DIFFER, R_IS_WRONG, Row

_POINTS = 20
_MOST_PARAMETERS = 30
_MOST_PROBABILITIES = 600_000  # R computes a few thousand elliptical probabilities a second


def cross_check(results: mcde.CopulaResults) -> pd.DataFrame:
    """Repeat a fit in R, and compare.

    A `PseudoMLE` is repeated by ``fitCopula``, and an `MCDE` or a pairwise fit by plain R that
    minimises the same loss. The fitted CDF and log-density are compared at 20 of the rows, of
    which the table shows the worst.

    Returns
    -------
    DataFrame
        A row for each quantity, with the columns ``mcde``, ``r``, ``difference``, ``tolerance``,
        ``verdict`` and ``note``. The verdict is "agree", "differ", "R is wrong" (by mpmath, by
        R's own loss or by a longer run of R) or "not checked"; the note gives the grounds.
    """
    if not isinstance(results, mcde.CopulaResults):
        raise TypeError(f"results must be what a model's fit() returns; got {results!r}.")
    if not isinstance(results.model, mcde.MCDE | mcde.PseudoMLE):
        raise TypeError("R has no counterpart of this estimator. Check the fit it started from.")
    model, copula = results.model, results.copula
    u = ranks_of(model)[scattered_rows(model.nobs, _POINTS)] / (model.nobs + 1)
    whole, note = copula, ""
    if model.family == "t" and model.dim > 3:
        whole = model._copula(np.append(copula.params[:-1], _whole_df(results)))
        note = f"at df = {_whole_df(results)}" * (whole != copula)
    rows = _attempt("params", lambda: _check_estimates(results))
    rows += _attempt("cdf", lambda: [_worst(compare_cdf(whole, u, ask_cdf(whole, u)), note)])
    density = partial(d_copula, copula, u, log=True)
    rows += _attempt("logpdf", lambda: [_worst(compare_logpdf(copula, u, density()))])
    table = pd.DataFrame(rows).set_index("quantity")
    table.insert(2, "difference", [row.difference for row in rows])
    return table


def _attempt(quantity: str, check: Callable[[], list[Row]]) -> list[Row]:
    try:
        return check()
    except RError as error:
        return [Row.unchecked(quantity, np.nan, f"R failed: {error}")]


def _worst(rows: list[Row], note: str = "") -> Row:
    order = [AGREE, R_IS_WRONG, DIFFER]
    worst = max(rows, key=lambda row: (order.index(row.verdict), abs(row.difference)))
    return worst._replace(note=worst.note or note)


def _whole_df(results: mcde.CopulaResults) -> int:
    return max(1, round(results.params["df"]))


def _check_estimates(results: mcde.CopulaResults) -> list[Row]:
    model, note = results.model, ""
    if model.family == "t" and model.fixed.get("df") != _whole_df(results):
        # R's CDF needs a whole df, and its likelihood does not stop at mcde's bound for df.
        held = isinstance(model, mcde.MCDE) or results.at_bound["df"]
        model = _holding_df(model, _whole_df(results)) if held else model
    if obstacle := _obstacle(model):
        return [Row.unchecked("params", np.nan, obstacle)]
    if model is not results.model:
        results = mcde.CopulaResults(model, model._solve())
        note = f"both refitted with df = {model.fixed['df']:g}"
    rows = compare_fit(results, ask_fit(results))
    return [row._replace(note=row.note or note) for row in rows]


def _holding_df(model: CopulaModel, df: int) -> CopulaModel:
    options: dict[str, Any] = model._options | {"fixed": model.fixed | {"df": df}}
    return type(model)(model._sample, **options)


def _obstacle(model: CopulaModel) -> str:
    """Why R cannot repeat this fit, or not within minutes."""
    free = int(model._space.free.sum())
    if not free:
        return "no parameter is left for R to estimate"
    if isinstance(model, mcde.MCDE) and model.power is None:
        return "R has no counterpart of a user-defined divergence"
    if free > _MOST_PARAMETERS:
        return f"R would take too long for {free} parameters; check a fit to fewer columns"
    if not (isinstance(model, mcde.MCDE) and model.family in ("gaussian", "t")):
        return ""
    if model.dim > 3 and not model.pairwise:
        return "R's CDF is not exact above three dimensions; check a fit to fewer columns"
    evaluations = 40 if free == 1 else 4 * free * (free + 10)
    margins = comb(model.dim, 2) if model.pairwise else 1
    if evaluations * margins * model.nobs > _MOST_PROBABILITIES:
        return "R's CDF would take too long; check a fit to fewer rows or columns"
    return ""
