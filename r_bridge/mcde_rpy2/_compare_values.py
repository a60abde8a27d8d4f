"""A copula's CDF and log-density beside R's."""

import numpy as np

import mcde
from mcde._types import Floats
from mcde.families.elliptical._elliptical import Elliptical
from mcde_rpy2._conversion import unrotated
from mcde_rpy2._functions import mvtnorm_cdf, p_copula
from mcde_rpy2._referee import precise_value
from mcde_rpy2._verdicts import DIFFER, Answer, Row

VALUE_TOLERANCE = 1e-9
LATTICE_TOLERANCE = 1e-4  # mcde's own bound for elliptical copulas above four dimensions
_LONGER_RUN = 3_000_000


def ask_cdf(copula: mcde.Copula, u: Floats) -> Answer:
    """``pCopula``, or ``mvtnorm`` where ``pCopula`` would refuse or hide its error."""
    if not isinstance(unrotated(copula), Elliptical):
        return {"cdf": p_copula(copula, u)}
    is_plain = copula is unrotated(copula) and getattr(copula, "df", 0) % 1 == 0
    if copula.dim <= 3 and is_plain:
        return {"cdf": p_copula(copula, u)}
    value, error = mvtnorm_cdf(copula, u)
    answer = {"cdf": value, "error": error}
    # R's bound is a 99% one, so a miss gets a second hearing under a tighter bound.
    missed = np.abs(copula.cdf(u) - value) > error + _cdf_tolerance(copula, value)
    if missed.any():
        again = np.full((2, len(u)), np.nan)
        again[:, missed] = mvtnorm_cdf(copula, u[missed], max_points=_LONGER_RUN)
        answer.update(cdf_again=again[0], error_again=again[1])
    return answer


def compare_cdf(copula: mcde.Copula, u: Floats, answer: Answer) -> list[Row]:
    ours = copula.cdf(u)
    least = _cdf_tolerance(copula, ours)
    rows = _compared("cdf", copula, u, ours, answer["cdf"], least + answer.get("error", 0.0))
    if "cdf_again" not in answer:
        return rows
    again = zip(rows, answer["cdf_again"], least + answer["error_again"], strict=True)
    return [
        row.refereed(value, tolerance, "a longer run of R") if row.verdict == DIFFER else row
        for row, value, tolerance in again
    ]


def compare_logpdf(copula: mcde.Copula, u: Floats, theirs: Floats) -> list[Row]:
    tolerance = np.full(len(u), VALUE_TOLERANCE)
    return _compared("logpdf", copula, u, copula.logpdf(u), theirs, tolerance)


def _cdf_tolerance(copula: mcde.Copula, values: Floats) -> Floats:
    """Relative, except that R's elliptical and rotated values are exact in absolute terms only."""
    if isinstance(unrotated(copula), Elliptical):
        return np.full_like(values, LATTICE_TOLERANCE if copula.dim > 4 else VALUE_TOLERANCE)
    return VALUE_TOLERANCE * (values if copula is unrotated(copula) else np.ones_like(values))


def _compared(
    quantity: str, copula: mcde.Copula, u: Floats, ours: Floats, theirs: Floats, tolerance: Floats
) -> list[Row]:
    rows = []
    for point, *values in zip(u, ours, theirs, tolerance, strict=True):
        row = Row.compared(quantity, *values)
        if row.verdict == DIFFER and not isinstance(unrotated(copula), Elliptical):
            row = row.refereed(precise_value(quantity, copula, point), row.tolerance, "mpmath")
        rows.append(row)
    return rows
