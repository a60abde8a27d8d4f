"""Outcomes as plain data, and their comparison with a record."""

import warnings

import numpy as np
import pandas as pd

import mcde

# No search is involved, so only rounding differs: by processor, BLAS, LLVM and SciPy's functions.
COMPUTED = 1e-10
# Rounding can end a search one step earlier or later, and the solver stops within 2e-8. Covariances
# rest on finite differences, which magnify rounding too.
SEARCHED = 1e-6

_ZERO = 1e-12  # what rounding leaves of a sum that is 0, such as the likelihood of independence
_LONGEST = 150


def plain(value):
    """What JSON can hold of a value, with its labels."""
    if isinstance(value, pd.DataFrame):
        columns = {str(name): plain(value[name].to_numpy()) for name in value}
        return {"index": plain(value.index), "order": list(columns), "columns": columns}
    if isinstance(value, pd.Series):
        return {"index": plain(value.index), "values": plain(value.to_numpy())}
    if isinstance(value, pd.Index):
        labels = "|".join(map(str, value.tolist()))
        return {"kind": value.inferred_type, "names": plain(list(value.names)), "labels": labels}
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    if isinstance(value, np.ndarray) and value.dtype == float and value.size > _LONGEST:
        some = value.ravel()[:: value.size // 20 | 1]
        return plain({"shape": value.shape, "some": some, "total": np.nansum(np.abs(value))})
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    assert isinstance(value, str | int | float | None), f"{value!r} is not data"
    return value


def outcome(function, *arguments):
    """The values that a call gives and, apart from them, its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", mcde.MCDEWarning)
        values = plain(function(*arguments))
    return {"values": values, "warnings": [[w.category.__name__, str(w.message)] for w in caught]}


def quietly(function, *arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)
        return function(*arguments)


def differences(found, recorded, tolerance, path="", scale=0.0):
    """A line for each place where they differ. All but floats must be equal, in type too.

    The tolerance is relative to a number or, if more, to a tenth of the largest in its list: an
    entry that is nearly 0 by cancellation has the rounding error of its neighbours.
    """
    if type(found) is not type(recorded):
        return [f"{path}: {found!r} is not {recorded!r}"]
    if isinstance(recorded, dict) and found.keys() == recorded.keys():
        parts = [(f"{path}/{key}", found[key], recorded[key]) for key in recorded]
    elif isinstance(recorded, list) and len(found) == len(recorded):
        parts = [(f"{path}[{i}]", found[i], part) for i, part in enumerate(recorded)]
        sizes = [abs(part) for part in recorded if isinstance(part, float) and np.isfinite(part)]
        scale = max(sizes, default=0.0) / 10
    else:
        same = found == recorded
        if isinstance(recorded, float) and np.isfinite(recorded):
            same = abs(found - recorded) <= tolerance * max(abs(recorded), scale)
            same |= abs(found) < _ZERO and abs(recorded) < _ZERO
        elif isinstance(recorded, float) and np.isnan(recorded):
            same = np.isnan(found)
        return [] if same else [f"{path}: {found!r} is not {recorded!r}"]
    return [line for at, a, b in parts for line in differences(a, b, tolerance, at, scale)]


def for_record(tolerance, record):
    """The gradient by a t copula's df is itself a finite difference, which costs a digit more."""
    return 10 * tolerance if "'df'" in repr(record) else tolerance


def assert_same(found, recorded, tolerance):
    lines = differences(found, recorded, tolerance)
    assert not lines, "\n".join(lines[:20])
