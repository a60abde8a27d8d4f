"""A joint distribution as JSON, which docs/joint.md describes."""

from __future__ import annotations

import base64
import json
from typing import Any

import numpy as np

from mcde._version import __version__
from mcde._warnings import Finding
from mcde.joint._replicates import COUNT, Replicates
from mcde.joint._state import Quality, State
from mcde.joint._uncertainty import Uncertainty
from mcde.saving._copulas import read_copula, write_copula
from mcde.saving._fields import WARNINGS, field, list_of, numbers
from mcde.saving._margins import read_margin, write_margin

FORMAT, VERSION = "mcde-joint", 1


def write_state(state: State) -> str:
    uncertainty = state.uncertainty
    record = {
        "format": FORMAT,
        "version": VERSION,
        "mcde": __version__,
        "copula": write_copula(state.copula),
        "copula_is_estimated": uncertainty.is_copula_estimated,
        "columns": state.names,
        "margins": [write_margin(margin) for margin in state.margins],
        "quality": [[_finite(x) for x in each] for each in state.qualities or []],
        "warnings": [[j, kind.__name__, text] for j, (text, kind) in uncertainty.doubts],
        "replicates": None,
    }
    if (replicates := uncertainty.replicates) is not None:
        table = np.hstack([replicates.copula, *replicates.margins]).astype("<f4")
        record["replicates"] = base64.b64encode(table.tobytes()).decode()
    lines = (f"{json.dumps(k)}: {json.dumps(v, allow_nan=False)}" for k, v in record.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_state(record: dict[str, Any]) -> State:
    copula, names = read_copula(record["copula"]), tuple(list_of(record, "columns", str))
    margins = [read_margin(each) for each in field(record, "margins", list)]
    if not copula.dim == len(margins) == len(names) == len(set(names)):
        raise ValueError(f"it must have {copula.dim} different columns, each with a margin.")
    qualities = []
    if field(record, "quality", list):
        table = numbers(record, "quality", (copula.dim, 3), (-np.inf, np.inf), null=np.nan)
        qualities = [Quality(n, gap, None if np.isnan(aic) else aic) for n, gap, aic in table]
    doubts = [(j, Finding(str(text), WARNINGS[kind])) for j, kind, text in record["warnings"]]
    is_estimated, replicates = field(record, "copula_is_estimated", bool), None
    sizes = [copula.params.size, *(margin.size for margin in margins)]
    if record["replicates"] is not None or is_estimated or any(sizes[1:]):
        flat = np.frombuffer(
            base64.b64decode(field(record, "replicates", str), validate=True), "<f4"
        )
        is_sound = np.isfinite(flat).all() or np.isnan(flat).all()
        if flat.size != COUNT * sum(sizes) or not is_sound:
            raise ValueError("its replicates do not match its parameters.")
        own, *rest = np.split(flat.reshape(COUNT, -1), np.cumsum(sizes)[:-1], axis=1)
        replicates = Replicates(own, rest)
    return State(copula, names, margins, Uncertainty(replicates, is_estimated, doubts), qualities)


def _finite(value: float | None) -> float | None:
    return value if value is not None and np.isfinite(value) else None
