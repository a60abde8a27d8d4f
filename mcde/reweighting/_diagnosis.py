"""What cannot be reweighted, and reasons to doubt a reweighted fit."""

from __future__ import annotations

from mcde._warnings import ContaminationWarning, Finding, TiesWarning
from mcde.estimation._limits import MOST_JOINT_COLUMNS, STRUCTURES_ADVICE
from mcde.estimation._problem import Problem
from mcde.estimation._solver import Solution
from mcde.estimation._verdicts import Rows
from mcde.reweighting._ties import ties_matter

_LEAST_ROWS = 20
_LEAST_ROWS_PER_COLUMN = 10  # with fewer, an unstructured fit flags many clean rows
_MOST_CONTAMINATION = 0.25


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


def diagnose_rows(problem: Problem, solution: Solution, rows: Rows) -> list[Finding]:
    findings = []
    if rows.contamination > _MOST_CONTAMINATION:
        message = (
            f"reweight takes {rows.contamination:.0%} of the rows for contamination, and is "
            f"unreliable above {_MOST_CONTAMINATION:.0%}. The family may not suit the data: try "
            "another family or rotation, or fit separate groups of rows."
        )
        findings.append(Finding(message, ContaminationWarning))
    kept = problem.ranks.take(rows.kept)
    if ties_matter(kept, problem.space, solution.params):
        chances = kept.tie_probability()
        message = (
            f"Ties bias this fit: in column {problem.sample.names[chances.argmax()]!r}, "
            f"{chances.max():.1%} of the pairs of rows are equal. reweight rests on the density, "
            "so it can then also flag clean rows. Use MCDE without reweighting, which stays "
            "consistent."
        )
        findings.append(Finding(message, TiesWarning))
    return findings
