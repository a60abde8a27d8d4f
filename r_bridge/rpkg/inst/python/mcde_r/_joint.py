"""A joint distribution, and its draws and answers. An ordered level travels as its position."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.joint._joint import state_of
from mcde.joint._summary import copula_label
from mcde_r._families import read_copula
from mcde_r._margins import read_margin
from mcde_r._outcome import outcome
from mcde_r._wire import from_r, to_r

Record = dict[str, Any]

_BY_COLUMN = {"above", "below", "event", "given"}


def of_fit(
    fit: mcde.CopulaResults, data: Any, levels: list[Any], margins: list[Record], tail_share: Any
) -> Record:
    table = None if data is None else _labelled(data, levels)
    wanted = {each["column"]: read_margin(**each) for each in margins}
    return record(fit.joint(table, wanted, tail_share=tail_share))


def of_copula(copula: Record, margins: list[Record]) -> Record:
    fixed = {each["column"]: read_margin(**each, can_estimate=False) for each in margins}
    return record(mcde.Joint(read_copula(copula), fixed))


def record(joint: mcde.Joint) -> Record:
    state = state_of(joint)
    return {
        "copula": copula_label(state),
        "columns": joint.column_names,
        "margins": [each.label + " (fixed)" * (not each.size) for each in state.margins],
        "levels": tuple(each and list(map(str, each)) for each in _levels(joint)),
        "notes": list(dict.fromkeys(text for _, (text, _) in state.uncertainty.doubts)),
        "observed": state.observed and state.observed._asdict(),
        "json": joint.to_json(),
    }


def summary(joint: mcde.Joint, alpha: float) -> Record:
    qualities = state_of(joint).qualities
    return {
        "quality": pd.DataFrame(qualities, dtype=float) if qualities else None,
        "parameters": joint.margin_params(alpha).reset_index(),
        "notes": joint.summary().extra_txt,
    }


def draw(joint: mcde.Joint, **options: Any) -> Any:
    return _positions(joint.rvs(**_read_options(joint, options)))


def evaluate(joint: mcde.Joint, method: str, x: pd.DataFrame) -> Any:
    found = getattr(joint, method)(x if method == "from_unit" else _labelled(x, _levels(joint)))
    return _positions(found) if isinstance(found, pd.DataFrame) else found


def answer(joint: mcde.Joint, method: str, options: Record) -> Record:
    found = getattr(joint, method)(**_read_options(joint, options))
    return {
        "question": found.question,
        "value": _plain(found.value),
        "numerical_error": found.numerical_error,
        "has_sampling_error": found.has_sampling_error,
    }


def interval(joint: mcde.Joint, method: str, options: Record, alpha: float) -> Record:
    """The warnings of the interval and of the printed text wait until R's user asks for each."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # those of the value came when it was first computed
        found = getattr(joint, method)(**_read_options(joint, options))

    def ends() -> Any:
        both = found.conf_int(alpha)
        return both.to_numpy() if isinstance(both, pd.DataFrame) else list(map(_plain, both))

    return {
        "value": _plain(found.value),
        "ends": outcome(ends),
        "text": outcome(repr, found) if alpha == 0.05 else None,
    }


def _plain(value: Any) -> Any:
    return value if isinstance(value, float | pd.Series) else str(value)


def _levels(joint: mcde.Joint) -> list[Any]:
    return [margin.levels for margin in state_of(joint).margins]


def _labelled(table: pd.DataFrame, levels: list[Any]) -> pd.DataFrame:
    for j, labels in enumerate(levels):
        if labels:
            codes = table.iloc[:, j].fillna(-1).to_numpy(int)
            table.isetitem(j, pd.Categorical.from_codes(codes, labels, ordered=True))
    return table


def _positions(table: pd.DataFrame) -> Any:
    columns = [x.cat.codes if x.dtype == "category" else x for _, x in table.items()]
    return np.array(columns, dtype=float).T


def _read_options(joint: mcde.Joint, options: Record) -> Record:
    levels = dict(zip(joint.column_names, _levels(joint), strict=True))

    def read(column: str, value: Any) -> Any:
        if isinstance(value, list):
            return tuple(None if np.isinf(end) else read(column, end) for end in value)
        return value if levels[column] is None else levels[column][int(value)]

    found = dict(options)
    for name in _BY_COLUMN & set(options):
        found[name] = {column: read(column, value) for column, value in options[name]}
    if "loss" in options:
        found["loss"] = _loss(options["loss"]["call"])
    return found


def _loss(in_r: Callable[[Any], Any]) -> Callable[[pd.DataFrame], Any]:
    def loss(draws: pd.DataFrame) -> Any:
        losses = in_r(to_r(_positions(draws)))
        if losses is None:
            raise RuntimeError("The loss failed.")  # R has kept its own condition to signal
        return from_r(losses)

    return loss
