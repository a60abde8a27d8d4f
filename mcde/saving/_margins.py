"""A margin as JSON. An empirical one is the distinct values of its column."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from mcde.margins._empirical import Empirical, Tail
from mcde.margins._margin import Margin
from mcde.margins._parametric import SCALES, Parametric, checked, is_family, parameter_names
from mcde.margins._tally import Tally
from mcde.saving._fields import count, field, numbers
from mcde.saving._labels import read_index, write_index

_FINITE = -sys.float_info.max, sys.float_info.max


def write_margin(margin: Margin) -> dict[str, Any]:
    if isinstance(margin, Parametric):
        if type(_scipy_family(margin.label)) is not type(margin.family):
            raise TypeError(
                f"The distribution {margin.label!r} is not one of SciPy's own, so it cannot be "
                "saved as JSON, which holds no code. Use pickle."
            )
        return {"family": margin.label, "params": margin.parameters(), "estimated": margin.free}
    assert isinstance(margin, Empirical)
    record: dict[str, Any] = {key: each.tolist() for key, each in margin.tally._asdict().items()}
    record["tails"] = [vars(tail) | {"excess": write_margin(tail.excess)} for tail in margin.tails]
    if margin.levels is not None:
        labels = [str(x) if isinstance(x, pd.Interval) else x for x in margin.levels]
        record |= {"levels": write_index(pd.Index(labels)), "n_levels": len(labels)}
    return record


def read_margin(record: dict[str, Any]) -> Margin:
    if "family" in record:
        return _read_parametric(record)
    values = numbers(record, "values", (None,), _FINITE)
    weights = numbers(record, "weights", values.shape, (sys.float_info.min, 1e18))
    counts = numbers(record, "counts", values.shape, (1, 1e18)).astype(int)
    if np.any(np.diff(values) <= 0):
        raise ValueError("the values of a margin must increase.")
    levels = None
    if "levels" in record:
        levels = tuple(read_index(record["levels"], count(record, "n_levels", 1, 10**7)))
        if not np.isin(values, range(len(levels))).all():
            raise ValueError("the values of a margin must be positions among its levels.")
    tails = tuple(_read_tail(each, values) for each in field(record, "tails", list))
    return Empirical(Tally(values, weights, counts), tails, levels)


def _read_tail(record: dict[str, Any], values: Any) -> Tail:
    return Tail(
        field(record, "is_upper", bool),
        float(numbers(record, "start", (), (values[0], values[-1]))),
        field(record, "is_logged", bool),
        _read_parametric(record["excess"]),
    )


def _read_parametric(record: dict[str, Any]) -> Parametric:
    family = _scipy_family(field(record, "family", str))
    if family is None:
        raise ValueError(f"SciPy has no distribution {record['family']!r}.")
    names, free = parameter_names(family), dict(record["estimated"])
    if not (set(free) <= set(names) and set(free.values()) <= set(SCALES)):
        raise KeyError("estimated")
    params = {name: float(numbers(record["params"], name, (), _FINITE)) for name in names}
    return checked(Parametric(family, params, free))


def _scipy_family(name: str) -> Any:
    from scipy import stats

    family = vars(stats).get(name)
    return family if is_family(family) else None
