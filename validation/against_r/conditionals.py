"""Conditional probabilities and quantiles against `cCopula`, and Kendall's tail against `pK`."""

from contextlib import suppress
from functools import partial

import numpy as np

from mcde._types import Floats
from mcde.families._conditioning import Span, kendall_tail, probability
from mcde.families._copula import law_of
from mcde.families._law import Law
from mcde.families._points import Points
from mcde_rpy2 import RError, c_copula, p_kendall
from mcde_rpy2._counterparts import has_conditionals, has_kendall_function
from mcde_rpy2._verdicts import Answer, Row
from validation.against_r import copulas
from validation.against_r.check import Check
from validation.against_r.copulas import Case, cases
from validation.against_r.values import spread_points

SECTION = "Conditionals"

_LEVELS = 0.01, 0.3, 0.7, 0.99
_TOLERANCE = 1e-9  # absolute
_OF_ROOTS = 2e-4  # R finds some quantiles by uniroot, whose default tolerance is 1.2e-4


def checks() -> list[Check]:
    every = list(filter(has_conditionals, copulas.families()))
    found = [*cases(every, [0.5], (2, 3, 5)), *cases(every, [0.1]), *copulas.structured(every, 4)]
    return [
        Check(
            SECTION,
            case.family,
            str(case),
            partial(_ask, case),
            partial(_compare, case),
            addition="conditionals",
        )
        for case in copulas.distinct(found)
    ]


def _ask(case: Case) -> Answer:
    copula = case.copula
    u = spread_points(copula)
    answer = {"levels": c_copula(copula, u), "quantiles": np.full(u.shape, np.nan)}
    for row, levels in enumerate(u):
        with suppress(RError):  # its search can start where its own function is NaN
            answer["quantiles"][row] = c_copula(copula, levels, inverse=True)
    # The levels that R's rough roots really have allow a sharp comparison too.
    answer["reached"] = c_copula(copula, np.nan_to_num(answer["quantiles"], nan=0.5))
    if has_kendall_function(case.member):
        answer["kendall"] = p_kendall(copula, _LEVELS)
    return answer


def _compare(case: Case, answer: Answer) -> list[Row]:
    law, rows = law_of(case.copula), []
    parts = [answer[name] for name in ("levels", "quantiles", "reached")]
    for u, levels, quantiles, reached in zip(spread_points(case.copula), *parts, strict=True):
        for k in range(1, law.dim):
            given = {j: Span.of(u[j], u[j]) for j in range(k)}
            ours = probability(law, {k: Span.of(0.0, u[k])}, given)[0]
            rows.append(Row.compared("conditional CDF", ours, levels[k], _TOLERANCE))
            if np.isnan(quantiles[k]):
                rows.append(Row.unchecked("conditional quantile", np.nan, "R's search fails"))
                continue
            ours = _quantile(law, quantiles[:k], u[k])
            rows.append(Row.compared("conditional quantile", ours, quantiles[k], _OF_ROOTS))
            ours = _quantile(law, quantiles[:k], reached[k])
            rows.append(Row.compared("conditional quantile, sharp", ours, quantiles[k], _TOLERANCE))
    for t, theirs in zip(_LEVELS, answer.get("kendall", ()), strict=False):
        rows.append(Row.compared("Kendall tail", kendall_tail(law, t)[0], 1 - theirs, _TOLERANCE))
    return rows


def _quantile(law: Law, known: Floats, level: float) -> float:
    """As conditional draws find it, given R's own earlier coordinates."""
    with np.errstate(all="ignore"):
        link = law.chain([*range(known.size + 1)])
        for value in known[:, None]:
            link = link.given(Points(value))
        return link.quantile(Points(np.array([level]))).u[0]
