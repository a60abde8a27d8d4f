"""A copula's CDF and log-density beside R's."""

import numpy as np

import mcde
from mcde._types import Floats
from mcde_rpy2._conversion import member_of, unrotated
from mcde_rpy2._counterparts import is_elliptical
from mcde_rpy2._functions import mvtnorm_cdf, p_copula
from mcde_rpy2._referee import precise_value
from mcde_rpy2._verdicts import DIFFER, Answer, Row

VALUE_TOLERANCE = 1e-9
LATTICE_TOLERANCE = 1e-4  # mcde's own bound for elliptical copulas above four dimensions
_LONGER_RUN = 3_000_000


def ask_cdf(copula: mcde.Copula, u: Floats) -> Answer:
    """``pCopula``, or ``mvtnorm`` where ``pCopula`` would refuse or hide its error."""
    if not is_elliptical(member_of(copula)):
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
    if is_elliptical(member_of(copula)):
        return np.full_like(values, LATTICE_TOLERANCE if copula.dim > 4 else VALUE_TOLERANCE)
    return VALUE_TOLERANCE * (values if copula is unrotated(copula) else np.ones_like(values))


def _compared(
    quantity: str, copula: mcde.Copula, u: Floats, ours: Floats, theirs: Floats, tolerance: Floats
) -> list[Row]:
    rows = []
    for point, *values in zip(u, ours, theirs, tolerance, strict=True):
        row = Row.compared(quantity, *values)
        if row.verdict == DIFFER and not is_elliptical(member_of(copula)):
            row = _refereed(row, precise_value(quantity, copula, point))
        rows.append(row)
    return rows


def _refereed(row: Row, precise: float) -> Row:
    """With no referee a difference stands, unless R gave no number to differ from."""
    if not np.isnan(precise):
        return row.refereed(precise, row.tolerance, "mpmath")
    if np.isfinite(row.mcde) and not np.isfinite(row.r):
        return Row.unchecked(row.quantity, row.mcde, f"R gives {row.r}")
    return row
