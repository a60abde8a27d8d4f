"""What cannot be reweighted, and reasons to doubt a reweighted fit."""

from __future__ import annotations

from mcde._warnings import Finding
from mcde.estimation._fit import Fit
from mcde.estimation._limits import MOST_JOINT_COLUMNS, STRUCTURES_ADVICE
from mcde.estimation._problem import Problem

_LEAST_ROWS = 20
_LEAST_ROWS_PER_COLUMN = 10  # with fewer, an unstructured fit flags many clean rows
_MOST_CONTAMINATION = 0.25
_COARSE_TIES = 0.25  # under four levels, the MCDE does better even with outliers
_TRIAL_ROWS, _MOST_TRIALS = 400, 4  # a small table needs several trials to show what ties can do

_ALL_ROWS = "MCDE with quadrants='all' on all the rows, without reweighting"


def check_reweighting(problem: Problem) -> None:
    unstructured = problem.family.has_parameter_per_pair
    if unstructured and problem.dim > MOST_JOINT_COLUMNS:
        raise ValueError(
            f"reweight fits an unstructured matrix jointly, for up to {MOST_JOINT_COLUMNS} "
            f"columns; got {problem.dim}. Use {STRUCTURES_ADVICE}."
        )
    least = max(_LEAST_ROWS, _LEAST_ROWS_PER_COLUMN * problem.dim * unstructured)
    if problem.nobs < least:
        raise ValueError(
            f"reweight needs at least {least} rows to tell outliers from the rest; got "
            f"{problem.nobs}. Use more rows" + f", or {STRUCTURES_ADVICE}" * unstructured + "."
        )


def diagnose_rows(fit: Fit) -> list[Finding]:
    return []
