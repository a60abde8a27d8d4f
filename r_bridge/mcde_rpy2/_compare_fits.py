"""A fit beside R's fit of the same model to the same ranks, or uniform values."""

from typing import Any

import numpy as np

import mcde
from mcde._types import Booleans, Floats
from mcde.api._estimates import fit_of
from mcde.api._model import problem_of
from mcde.estimation._likelihood import OfRows
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._places import average_rank_points
from mcde.estimation._problem import Problem
from mcde.estimation._space import Space
from mcde_rpy2._compare_values import compare_logpdf
from mcde_rpy2._counterparts import needs_vinecopula, obstacle_in_r
from mcde_rpy2._functions import d_copula, pobs
from mcde_rpy2._models import describe_model, evaluated_part, placeholder
from mcde_rpy2._session import RError, call
from mcde_rpy2._verdicts import AGREE, DIFFER, R_IS_WRONG, Answer, Row

ESTIMATE_TOLERANCE = 1e-5
LIKELIHOOD_TOLERANCE = 1e-6
# A standard error inherits the tolerance of its estimate, times its sensitivity to the estimate.
ERROR_TOLERANCE = 10 * ESTIMATE_TOLERANCE
# R's rotations and densities form 1 - u, so nearer to an end they can miss these tolerances.
_LEAST_TAIL, _LEAST_VINE_TAIL = 1e-6, 1e-4


def ranks_of(problem: Problem) -> Floats:
    """Data that any rank method takes for those of the problem."""
    return problem.sample.ranks.high.T.astype(float)


def obstacle_to_fit(results: mcde.CopulaResults) -> str:
    """Why R's search could not reach this estimate; empty if it could."""
    fit = fit_of(results)
    if obstacle := _obstacle_in_rows(fit.problem):
        return obstacle
    if fit.solution.unadjusted is not None:
        return "the nearly singular matrix was adjusted after the fit, a step that R lacks"
    members = fit.plain, placeholder(fit.problem)
    return next(filter(None, (obstacle_in_r(evaluated_part(fit.problem, m)) for m in members)), "")


def _obstacle_in_rows(problem: Problem) -> str:
    ranks, estimator = problem.sample.ranks, problem.estimator
    if ranks.weights is not None:
        return "the rows have weights, which fitCopula and R's empirical copula do not take"
    takes_boxes = isinstance(estimator, OfRows) and estimator.takes_boxes(problem.margins)
    if takes_boxes and ranks.tied_share().any():
        return "ties is 'interval', and fitCopula has no likelihood of intervals"
    if ranks.uniform is None:
        return ""
    if not estimator.is_likelihood:
        return "margins is 'uniform', and the divergence in R is of ranks only"
    least = _LEAST_VINE_TAIL if needs_vinecopula(problem.family) else _LEAST_TAIL
    if ranks.uniform.min() < least:
        return f"a value lies within {least:g} of 0 or 1, where R's densities lose digits"
    return ""


def ask_fit(results: mcde.CopulaResults) -> Answer:
    """``fitCopula`` for a joint pseudo-likelihood, and plain R for the other estimators.

    R sees mcde's estimate only after its own, and only if the two differ.
    """
    problem = problem_of(results.model)
    spec, method = describe_model(problem), _describe_method(problem)
    x = problem.sample.ranks.scaled("average") if spec["uniform"] else ranks_of(problem)
    if problem.has_likelihood:
        found = call("fit_copula", spec, x, "ml" if spec["uniform"] else "mpl", quiet=True)
        with np.errstate(invalid="ignore"):
            bse = np.sqrt(np.diag(found["cov"]))
        answer = {"params": found["params"], "llf": found["llf"], "bse": bse}
        if results.at_bound.any():
            # R's search stops just short of a bound, where its density is mostly rounding error.
            answer["llf"] = _likelihood_at(results.copula, x if spec["uniform"] else pobs(x))
    else:
        answer = {"params": call("fit_plainly", spec, x, method, quiet=True)}
    best = answer["params"]
    if any(row.verdict == DIFFER for row in _compare_optimum(results, answer)):
        best, moved = results.params.to_numpy(), fit_of(results).estimated
        answer |= call("review", spec, x, method, best, answer["params"], moved, quiet=True)
        if problem.has_likelihood and not results.at_bound.any():
            answer["logpdf"] = d_copula(results.copula, _points(problem), log=True)
    if problem.has_likelihood and not (results.at_bound.any() or fit_of(results).dependence):
        answer["sandwich"] = call("sandwich_errors", {**spec, "params": best}, x, quiet=True)
    return answer


def compare_fit(results: mcde.CopulaResults, answer: Answer) -> list[Row]:
    rows = _compare_optimum(results, answer)
    if "reviewed" in answer and _is_upheld(results, answer):
        at_ours, at_theirs = answer["losses"]
        grounds = f"R's own loss is least at mcde's estimate, lower by {at_theirs - at_ours:.3g}"
        rows = [
            row if row.verdict == AGREE else row._replace(verdict=R_IS_WRONG, note=grounds)
            for row in rows
        ]
    elif "reviewed" in answer and results.at_bound.any() and np.isinf(answer["losses"][0]):
        reason = "R has no loss at this bound, so its search cannot end there"
        rows = [
            Row.unchecked(row.quantity, row.mcde, reason) if row.verdict == DIFFER else row
            for row in rows
        ]
    elif _is_too_rough(results, answer):
        reason = "by mpmath, R's density is wrong at some rows, which moves so flat a maximum"
        return [
            Row.unchecked(row.quantity, row.mcde, reason) if row.verdict == DIFFER else row
            for row in rows + _compare_errors(results, answer)
        ]
    if fit_of(results).dependence:
        reason = f"cov_type is {results.cov_type!r}, and R's sandwich is for independent rows"
        return [*rows, Row.unchecked("bse", np.nan, reason)]
    return rows + _compare_errors(results, answer) if "llf" in answer else rows


def _points(problem: Problem) -> Floats:
    return average_rank_points(problem.sample.ranks).u.T


def _is_too_rough(results: mcde.CopulaResults, answer: Answer) -> bool:
    """Whether the two maxima are equally high, and a referee faults R's densities there."""
    if "logpdf" not in answer or not abs(results.llf - answer["llf"][0]) < LIKELIHOOD_TOLERANCE:
        return False
    points = _points(problem_of(results.model))
    verdicts = {row.verdict for row in compare_logpdf(results.copula, points, answer["logpdf"])}
    return R_IS_WRONG in verdicts and DIFFER not in verdicts


def _likelihood_at(copula: mcde.Copula, u: Floats) -> Floats:
    """Empty where R refuses the very end of a parameter's range."""
    try:
        return d_copula(copula, u, log=True).sum(keepdims=True)
    except RError:
        return np.empty(0)


def _describe_method(problem: Problem) -> dict[str, Any]:
    method: dict[str, Any] = {"pairwise": problem.by_pairs}
    if isinstance(estimator := problem.estimator, MinimumDivergence):
        kind = type(estimator.divergence).name  # also of a member with a name of its own
        power = estimator.options["power"]
        method.update(divergence=kind, power=power, leave_one_out=estimator.leave_one_out)
        method.update(quadrants=estimator.quadrants)
    return method


def _compare_estimates(results: mcde.CopulaResults, theirs: Floats) -> list[Row]:
    return [
        Row.compared(name, ours, their, ESTIMATE_TOLERANCE * max(abs(ours), 0.01))
        for (name, ours), their in zip(results.params.items(), theirs, strict=True)
        if name not in results.model.fixed
    ]


def _compare_optimum(results: mcde.CopulaResults, answer: Answer) -> list[Row]:
    rows = _compare_estimates(results, answer["params"])
    if "llf" in answer and not answer["llf"].size:
        rows.append(Row.unchecked("llf", results.llf, "R has no density at this bound"))
    elif "llf" in answer:
        rows.append(Row.compared("llf", results.llf, answer["llf"][0], LIKELIHOOD_TOLERANCE))
    return rows


def _is_upheld(results: mcde.CopulaResults, answer: Answer) -> bool:
    """Whether R's own loss is lower at mcde's estimate than at R's, and has its minimum there."""
    at_ours, at_theirs = answer["losses"]
    optimum = {"params": answer["reviewed"]}
    if "llf" in answer:
        optimum["llf"] = np.array([-results.nobs * at_ours])
    rows = _compare_optimum(results, optimum)
    return bool(at_ours < at_theirs) and all(row.verdict == AGREE for row in rows)


def _compare_errors(results: mcde.CopulaResults, answer: Answer) -> list[Row]:
    problem = problem_of(results.model)
    if results.at_bound.any() or "sandwich" not in answer:
        return [Row.unchecked("bse", np.nan, "an estimate lies at a bound")]
    space = problem.space
    rows = _error_rows("bse {}", space, space.free, results.bse.to_numpy(), answer["sandwich"])
    if problem.sample.margins == "uniform":
        reason = "fitCopula's variance for 'ml' is the inverse Hessian, and mcde's a sandwich"
        return [*rows, Row.unchecked("bse, R's formula", np.nan, reason)]
    ours = _errors_by_r_formula(problem, answer["params"])
    return rows + _error_rows("bse {}, R's formula", space, ~np.isnan(ours), ours, answer["bse"])


def _error_rows(
    label: str, space: Space, wanted: Booleans, ours: Floats, theirs: Floats
) -> list[Row]:
    rows = []
    for i in np.flatnonzero(wanted):
        quantity = label.format(space.names[i])
        row = Row.compared(quantity, ours[i], theirs[i], ERROR_TOLERANCE * ours[i])
        is_given = np.isfinite(theirs[i])
        rows.append(row if is_given else Row.unchecked(quantity, ours[i], "R gives none"))
    return rows


def _errors_by_r_formula(problem: Problem, params: Floats) -> Floats:
    """The standard errors that ``fitCopula`` would report, from mcde's gradients.

    R treats df as known. It replaces each second derivative of the log-density by minus the
    product of two first ones, which has the same mean only if the family is right.
    """
    points, size = average_rank_points(problem.ranks), problem.nobs
    estimated = problem.space.free & ~problem.space.is_shape
    with np.errstate(all="ignore"):
        found = problem.space.template.with_params(params).log_pdf(
            points, gradient=True, slopes=True
        )
    scores = found.gradient[estimated]
    effects = scores.copy()
    for u, slopes, rank in zip(points.u, found.slopes, problem.ranks.high, strict=True):
        descending = (scores * slopes)[:, np.argsort(-u)]
        above = np.cumsum(np.pad(descending, ((0, 0), (1, 0))), axis=1)
        effects -= above[:, size - rank] / size
    errors = np.full(params.size, np.nan)
    errors[estimated] = np.linalg.solve(scores @ scores.T, effects).std(axis=1, ddof=1)
    return errors * np.sqrt(size)
