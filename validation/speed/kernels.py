"""The density, conditional distribution, its inverse and draws, beside pyvinecopulib's."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from mcde._types import Floats
from mcde.families._copula import copula_of
from mcde.families._peers import to_pyvinecopulib
from validation.speed.races import on, peer, shared_families
from validation.speed.timing import Seconds, absent, side_by_side

POINTS, _FEW_POINTS = 200_000, (2_000, 100)
_WORKS = {
    "density": ("pdf", "pdf"),
    "conditional": ("conditional_cdf", "hfunc1"),
    "its inverse": ("conditional_ppf", "hinv1"),
    "draws": ("rvs", "simulate"),
}


def kernels() -> pd.DataFrame:
    """Our time, and in brackets the peer's over ours. Each gets the layout that it prefers."""
    library, rows, kinds = peer("pyvinecopulib"), [], shared_families()
    for kind, size in [*product(kinds, [POINTS]), *product(kinds[:1], _FEW_POINTS)]:
        member, u = kind.template(2).with_tau(0.5), np.random.default_rng(0).random((size, 2))
        row = {"family": kind.label, "points": f"{size:,}"}
        name, rotation, parameters = to_pyvinecopulib(member)
        if library:
            theirs = library.Bicop(getattr(library.BicopFamily, name), rotation, parameters)
        for work, (own, other) in _WORKS.items():
            method, rival = getattr(copula_of(member), own), absent
            given = partial(_as_many, work == "draws")
            if library:
                rival = on(np.asfortranarray(u), partial(given, getattr(theirs, other)))
            times = side_by_side({"ours": on(u, partial(given, method)), "peer": rival})
            row[work] = _cell(times["ours"], times["peer"])
        rows.append(row)
    return pd.DataFrame(rows)


def _as_many(is_drawn: bool, method: Callable[[Any], object], u: Floats) -> object:
    return method(len(u) if is_drawn else u)


def _cell(ours: Seconds, theirs: Seconds) -> str:
    return str(ours) + f" ({theirs / ours:.1f})" * (not np.isnan(theirs))
