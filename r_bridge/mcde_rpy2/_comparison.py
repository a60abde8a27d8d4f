"""Questions to R, and the comparison of its answers with mcde's.

The two are kept apart so that recorded answers can stand in for a live R.
"""

from typing import Any, NamedTuple

import numpy as np

import mcde
from mcde._types import Floats
from mcde.estimation._likelihood_criterion import average_rank_points
from mcde.estimation._model import CopulaModel
from mcde.families._elliptical import Elliptical
from mcde_rpy2._fit import describe_model
from mcde_rpy2._functions import mvtnorm_cdf, p_copula
from mcde_rpy2._referee import precise_value
from mcde_rpy2._session import call

AGREE, DIFFER, R_IS_WRONG, NOT_CHECKED = "agree", "differ", "R is wrong", "not checked"

VALUE_TOLERANCE = 1e-9
ESTIMATE_TOLERANCE = 1e-5
LIKELIHOOD_TOLERANCE = 1e-6
# A standard error inherits the tolerance of its estimate, times its sensitivity to the estimate.
ERROR_TOLERANCE = 10 * ESTIMATE_TOLERANCE


class Row(NamedTuple):
    """One number by mcde and by R."""

    quantity: str
    mcde: float
    r: float
    tolerance: float
    verdict: str
    note: str = ""

    @property
    def difference(self) -> float:
        return 0.0 if self.mcde == self.r else self.mcde - self.r

    @classmethod
    def compared(cls, quantity: str, ours: float, theirs: float, tolerance: float) -> "Row":
        row = cls(quantity, float(ours), float(theirs), float(tolerance), DIFFER)
        return row._replace(verdict=AGREE) if abs(row.difference) <= tolerance < np.inf else row

    @classmethod
    def unchecked(cls, quantity: str, ours: float, reason: str) -> "Row":
        return cls(quantity, float(ours), np.nan, np.nan, NOT_CHECKED, reason)


def ask_cdf(copula: mcde.Copula, u: Floats) -> dict[str, Floats]:
    """``pCopula`` where it is exact, and otherwise ``mvtnorm``, which tells its error."""
    if _is_elliptical(copula) and (copula.dim > 3 or isinstance(copula, mcde.Rotated)):
        return mvtnorm_cdf(copula, u)._asdict()
    return {"value": p_copula(copula, u), "error": np.zeros(len(u))}


def compare_cdf(copula: mcde.Copula, u: Floats, answer: dict[str, Floats]) -> list[Row]:
    ours = copula.cdf(u)
    # R's elliptical and rotated probabilities are exact in absolute terms only.
    absolute = _is_elliptical(copula) or isinstance(copula, mcde.Rotated)
    tolerance = answer["error"] + VALUE_TOLERANCE * (1.0 if absolute else ours)
    if _is_elliptical(copula) and copula.dim > 4:
        tolerance += 1e-4  # mcde's own bound, where it too integrates on a lattice
    return _refereed("cdf", copula, u, ours, answer["value"], tolerance)


def compare_logpdf(copula: mcde.Copula, u: Floats, theirs: Floats) -> list[Row]:
    ours = copula.logpdf(u)
    return _refereed("logpdf", copula, u, ours, theirs, np.full(len(u), VALUE_TOLERANCE))


def ranks_of(model: CopulaModel) -> Floats:
    """Data that any rank method takes for those of the model."""
    return model._sample.ranks.high.T.astype(float)


def describe_method(model: CopulaModel) -> dict[str, Any]:
    method: dict[str, Any] = {"pairwise": model._by_pairs}
    if isinstance(model, mcde.MCDE):
        kind = type(model._divergence).name
        method.update(divergence=kind, power=model.power, leave_one_out=model.leave_one_out)
    return method


def ask_fit(model: CopulaModel) -> dict[str, Floats]:
    """``fitCopula`` for a joint pseudo-likelihood, and plain R for the other estimators."""
    spec, x = describe_model(model), ranks_of(model)
    if not model._has_likelihood:
        return {"params": call("fit_plainly", spec, x, describe_method(model), quiet=True)}
    found = call("fit_copula", spec, x, "mpl", quiet=True)
    sandwich = call("sandwich_errors", {**spec, "params": found["params"]}, x, quiet=True)
    with np.errstate(invalid="ignore"):
        bse = np.sqrt(np.diag(found["cov"]))
    return {"params": found["params"], "llf": found["llf"], "bse": bse, "sandwich": sandwich}


def compare_fit(results: mcde.CopulaResults, answer: dict[str, Floats]) -> list[Row]:
    model, params = results.model, results.params.to_numpy()
    free = [(i, name) for i, name in enumerate(model.exog_names) if name not in model.fixed]
    tolerances = ESTIMATE_TOLERANCE * np.maximum(np.abs(params), 0.01)
    rows = [Row.compared(name, params[i], answer["params"][i], tolerances[i]) for i, name in free]
    if not model._has_likelihood:
        return rows
    rows.append(Row.compared("llf", results.llf, answer["llf"][0], LIKELIHOOD_TOLERANCE))
    if results.at_bound.any():
        return [*rows, Row.unchecked("bse", np.nan, "an estimate lies at a bound")]
    for label, ours, theirs in (
        ("bse {}", results.bse.to_numpy(), answer["sandwich"]),
        ("bse {}, R's formula", errors_by_r_formula(model, params), answer["bse"]),
    ):
        rows += [
            Row.compared(label.format(name), ours[i], theirs[i], ERROR_TOLERANCE * ours[i])
            if np.isfinite(theirs[i])
            else Row.unchecked(label.format(name), ours[i], "R gives none")
            for i, name in free
        ]
    return rows


def errors_by_r_formula(model: CopulaModel, params: Floats) -> Floats:
    """The standard errors that ``fitCopula`` would report, from mcde's gradients.

    R treats df as known. It replaces each second derivative of the log-density by minus the
    product of two first ones, which has the same mean only if the family is right.
    """
    points, size = average_rank_points(model._ranks), model.nobs
    estimated = model._space.free & ~model._space.is_shape
    with np.errstate(all="ignore"):
        found = model._space.template._with(params)._log_pdf(points, gradient=True, slopes=True)
    scores = found.gradient[estimated]
    effects = scores.copy()
    for u, slopes, rank in zip(points.u, found.slopes, model._ranks.high, strict=True):
        descending = (scores * slopes)[:, np.argsort(-u)]
        above = np.cumsum(np.pad(descending, ((0, 0), (1, 0))), axis=1)
        effects -= above[:, size - rank] / size
    errors = np.full(params.size, np.nan)
    errors[estimated] = np.linalg.solve(scores @ scores.T, effects).std(axis=1, ddof=1)
    return errors * np.sqrt(size)


def _is_elliptical(copula: mcde.Copula) -> bool:
    return isinstance(getattr(copula, "copula", copula), Elliptical)


def _refereed(
    quantity: str, copula: mcde.Copula, u: Floats, ours: Floats, theirs: Floats, tolerance: Floats
) -> list[Row]:
    """Where the two differ, R is wrong if mcde is within the same tolerance of mpmath."""
    rows = []
    for point, *values in zip(u, ours, theirs, tolerance, strict=True):
        row = Row.compared(quantity, *values)
        if row.verdict == DIFFER and not _is_elliptical(copula):
            precise = precise_value(quantity, copula, point)
            right = Row.compared(quantity, row.mcde, precise, row.tolerance).verdict == AGREE
            verdict = R_IS_WRONG if right else DIFFER
            row = row._replace(verdict=verdict, note=f"mpmath gives {precise:.12g}")
        rows.append(row)
    return rows
