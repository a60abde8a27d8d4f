"""What cannot be reweighted, and reasons to doubt a reweighted fit."""

from __future__ import annotations

from mcde._warnings import ContaminationWarning, TiesWarning
from mcde.estimation._diagnosis import Finding
from mcde.estimation._limits import MOST_JOINT_COLUMNS, STRUCTURES_ADVICE, is_unstructured
from mcde.estimation._model import CopulaModel
from mcde.estimation._solver import Solution
from mcde.reweighting._procedure import Rows
from mcde.reweighting._ties import ties_matter

_LEAST_ROWS = 20
_LEAST_ROWS_PER_COLUMN = 10  # with fewer, an unstructured fit flags many clean rows
_MOST_CONTAMINATION = 0.25


def check_reweighting(model: CopulaModel) -> None:
    unstructured = is_unstructured(model._space.template)
    if unstructured and model.dim > MOST_JOINT_COLUMNS:
        raise ValueError(
            f"reweight fits an unstructured matrix jointly, for up to {MOST_JOINT_COLUMNS} "
            f"columns; got {model.dim}. Use {STRUCTURES_ADVICE}."
        )
    least = max(_LEAST_ROWS, _LEAST_ROWS_PER_COLUMN * model.dim * unstructured)
    if model.nobs < least:
        raise ValueError(
            f"reweight needs at least {least} rows to tell outliers from the rest; got "
            f"{model.nobs}. Use more rows" + f", or {STRUCTURES_ADVICE}" * unstructured + "."
        )


def diagnose_rows(model: CopulaModel, solution: Solution, rows: Rows) -> list[Finding]:
    findings = []
    if rows.contamination > _MOST_CONTAMINATION:
        message = (
            f"reweight takes {rows.contamination:.0%} of the rows for contamination, and is "
            f"unreliable above {_MOST_CONTAMINATION:.0%}. The family may not suit the data: try "
            "another family or rotation, or fit separate groups of rows."
        )
        findings.append(Finding(message, ContaminationWarning))
    kept = model._ranks.take(rows.kept)
    if ties_matter(kept, model._space, solution.params):
        chances = kept.tie_probability()
        message = (
            f"Ties bias this fit: in column {model.column_names[chances.argmax()]!r}, "
            f"{chances.max():.1%} of the pairs of rows are equal. reweight rests on the density, "
            "so it can then also flag clean rows. Use MCDE without reweighting, which stays "
            "consistent."
        )
        findings.append(Finding(message, TiesWarning))
    return findings
