"""What cannot be reweighted, and reasons to doubt a reweighted fit."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import ContaminationWarning, Finding, SmallSampleWarning, TiesWarning
from mcde.empirical._margins import Margins
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import NOTABLE_BIAS, bias_of_ties
from mcde.estimation._limits import MOST_JOINT_COLUMNS, STRUCTURES_ADVICE, has_too_many_boxes
from mcde.estimation._problem import Problem
from mcde.estimation._verdicts import RowTotals
from mcde.reweighting._clusters import CONVINCING, Cluster, find_cluster
from mcde.reweighting._mixture import FreeMixtureCriterion
from mcde.reweighting._procedure import Procedure
from mcde.reweighting._rivals import LEAST_ROWS_PER_COLUMN, Rival, best_rival

_LEAST_ROWS = 20
_AMPLE_ROWS_PER_COLUMN = 10
_MOST_CONTAMINATION = 0.25
_MANY_ROWS, _MANY_SHARE = 5, 0.02
_UNMOVED, _HARMLESS = 1e-4, 0.75  # the second in standard errors
_SIGNIFICANT = 1.92  # a log-likelihood ratio that clean data reach one time in forty


def check_reweighting(problem: Problem) -> None:
    unstructured = problem.family.has_parameter_per_pair
    if unstructured and problem.dim > MOST_JOINT_COLUMNS:
        raise ValueError(
            f"reweight fits an unstructured matrix jointly, for up to {MOST_JOINT_COLUMNS} "
            f"columns; got {problem.dim}. Use {STRUCTURES_ADVICE}."
        )
    least = max(_LEAST_ROWS, LEAST_ROWS_PER_COLUMN * problem.dim * unstructured)
    if problem.effective_rows < least:
        raise ValueError(
            f"reweight needs at least {least} rows to tell outliers from the rest; got "
            f"{problem.rows_label}. Use more rows"
            + f", or {STRUCTURES_ADVICE}" * unstructured
            + "."
        )


def diagnose_rows(fit: Fit, procedure: Procedure, barred: Booleans) -> list[Finding]:
    """The ``barred`` rows were set aside for their values, whatever the family."""
    assert fit.verdicts is not None
    rival = cache(partial(best_rival, fit.problem, procedure, fit.params, fit.verdicts))
    own = RowTotals.of(fit.verdicts, fit.problem.ranks.weights, ~barred)
    findings = _few_rows(fit.problem) + _unheeded_ties(fit, procedure)
    flags_many = own.outliers >= max(_MANY_ROWS, _MANY_SHARE * fit.problem.nobs)
    if flags_many and (of_family := _wrong_family(fit, procedure, barred, rival())):
        return findings + of_family
    if own.contamination > _MOST_CONTAMINATION:
        return findings + _excess(fit.problem, own.contamination)
    cluster = find_cluster(procedure, fit.kept_ranks, fit.params)
    if cluster is not None and cluster.is_formless and not cluster.is_tail_of(rival()):
        return findings + _kept_cluster(fit, cluster)
    return findings + _hidden_background(fit, procedure)


def _few_rows(problem: Problem) -> list[Finding]:
    ample = _AMPLE_ROWS_PER_COLUMN * problem.dim
    if not problem.family.has_parameter_per_pair or problem.effective_rows >= ample:
        return []
    message = (
        f"With {problem.rows_label} for {problem.dim} columns, reweight can miss outliers and "
        f"flag clean rows. Take its flags as hints, or use {ample} rows or {STRUCTURES_ADVICE}."
    )
    return [Finding(message, SmallSampleWarning)]


def _unheeded_ties(fit: Fit, procedure: Procedure) -> list[Finding]:
    problem = fit.problem
    if procedure.boxes or not has_too_many_boxes(problem.dim, problem.nobs):
        return []
    if bias_of_ties(fit.kept_ranks) < NOTABLE_BIAS:
        return []
    message = (
        "Ties can bias this fit and flag clean rows: the table is too large for them to be taken "
        "as intervals. Use fewer columns, or a random sample of the rows."
    )
    return [Finding(message, TiesWarning)]


def _wrong_family(
    fit: Fit, procedure: Procedure, barred: Booleans, rival: Rival | None
) -> list[Finding]:
    if rival is None or not rival.gain > CONVINCING:
        return []
    other = Procedure(rival.problem.space, procedure.boxes, procedure.maxiter)
    rows = other.run(rival.problem.ranks, barred)[1]
    assert fit.verdicts is not None
    flagged = fit.verdicts.outliers & ~barred
    excused = int(np.sum(flagged & ~rows.outliers))
    if 2 * excused <= flagged.sum():
        return []
    message = (
        f"reweight flags {flagged.sum():,} of {fit.problem.nobs:,} rows, but the family, and not "
        f"the rows, may be at fault: {rival.arguments} fits the others better, and takes "
        f"{excused:,} of these for clean. Fit that, or use select_family, before you discard any."
    )
    return [Finding(message, ContaminationWarning)]


def _excess(problem: Problem, contamination: float) -> list[Finding]:
    cause = (
        "Do not rely on this fit or its flags. Remove the rows that you know to be bad, or split "
        "the table if it holds separate groups, and fit again without reweighting."
    )
    if problem.dim > 2 and not problem.family.has_parameter_per_pair:
        cause = (
            "The pairs of columns may differ more than this model allows: use family='gaussian' "
            "or 't', with an unstructured matrix."
        )
    message = (
        f"reweight takes {contamination:.0%} of the rows for contamination, and is unreliable "
        f"above {_MOST_CONTAMINATION:.0%}. {cause}"
    )
    return [Finding(message, ContaminationWarning)]


def _kept_cluster(fit: Fit, cluster: Cluster) -> list[Finding]:
    assert fit.verdicts is not None
    problem, corner = fit.problem, cluster.corner
    is_upper, names = corner.is_upper != problem.flip, problem.sample.names
    ends = [
        f"{'high' if up else 'low'} in {name!r}" for up, name in zip(is_upper, names, strict=True)
    ]
    labels = problem.sample.index[np.flatnonzero(fit.verdicts.kept)[corner.rows[:3]]]
    shifts = _shifts(fit, cluster.params)
    moved = int(shifts.argmax())
    if shifts[moved] < _HARMLESS:
        return []
    can_screen = cluster.is_set_aside(screen=True) and "screen" not in problem.options
    message = (
        f"{corner.rows.size:,} rows form a cluster that is {', '.join(ends[:3])}"
        f"{', ...' * (len(ends) > 3)}, such as rows {', '.join(map(str, labels))}. The fit takes "
        f"them for dependence: without them {fit.space.names[moved]} is "
        f"{cluster.params[moved]:.4g}, not {fit.params[moved]:.4g}. If they are errors, "
        f"{'use reweight(screen=True)' if can_screen else 'remove them'}. If they are real, fit "
        "them apart from the others, or look for a family with such a tail."
    )
    return [Finding(message, ContaminationWarning)]


def _hidden_background(fit: Fit, procedure: Procedure) -> list[Finding]:
    """A free shape can stand in for independent rows, and the penalty leans to that."""
    shapes = np.flatnonzero(fit.estimated & fit.space.is_shape)
    if not shapes.size or procedure.by_pairs:
        return []
    ranks = fit.kept_ranks
    criterion = FreeMixtureCriterion.over(Margins(ranks, False), procedure.boxes)
    free = procedure.refit(ranks, fit.params, criterion)
    if not np.abs(free.params - fit.params).max() > _UNMOVED:
        return []
    none = procedure.refit(ranks, fit.params, procedure.likelihood(ranks))
    if not ranks.total * (none.value - free.value) > _SIGNIFICANT:
        return []
    shifts = np.where(fit.space.is_shape, 0, _shifts(fit, free.params))
    if shifts.max() <= 1:
        return []
    moved, shape = int(shifts.argmax()), fit.space.names[shapes[0]]
    message = (
        "Independent rows look much like this family's heavy tails, and some may have been taken "
        f"for them: with more such rows, {fit.space.names[moved]} = {free.params[moved]:.4g} and "
        f"{shape} = {free.params[shapes[0]]:.3g} fit better. If the table may hold such rows, fit "
        f"again with fixed={{{shape!r}: {free.params[shapes[0]]:.3g}}}."
    )
    return [Finding(message, ContaminationWarning)]


def _shifts(fit: Fit, other: Floats) -> Floats:
    """In standard errors. Any move off a bound is large."""
    moves = np.abs(other - fit.params)
    return np.where(np.isnan(fit.errors), np.where(moves > _UNMOVED, np.inf, 0), moves / fit.errors)
