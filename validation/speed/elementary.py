"""Whether the package's own exp and log earn their place beside NumPy's and SciPy's."""

from collections.abc import Callable
from functools import partial
from time import process_time
from timeit import repeat

import numpy as np
import pandas as pd
from scipy import special

from mcde._types import Floats
from mcde.numerics import _special, _vector_math

_SIZES = (400, 16_000)  # a small table, and a block of a large one
_NUMBERS = 200_000  # in each timing
_Function = Callable[[Floats], Floats]

# Ours, the shortest equivalent, and the sign of the arguments.
_PAIRS: dict[str, tuple[_Function, _Function, int]] = {
    "exp": (_vector_math.exp, np.exp, -1),
    "expm1": (_vector_math.expm1, np.expm1, -1),
    "log": (_vector_math.log, np.log, 1),
    "log1p": (_vector_math.log1p, np.log1p, 1),
    "log(1 + e^x)": (_special.softplus, partial(np.logaddexp, 0.0), 1),
    "log((e^x - 1) / x)": (_special.log_exprel, lambda x: np.log(special.exprel(x)), 1),
    "log(1 - e^x)": (_special.log_one_minus_exp, lambda x: np.log(-np.expm1(x)), -1),
}


def elementary() -> pd.DataFrame:
    """The library's time over ours."""
    rows = []
    for name, (ours, theirs, sign) in _PAIRS.items():
        row: dict[str, object] = {"function": name}
        for size in _SIZES:
            x = sign * np.random.default_rng(0).exponential(2.0, size)
            row[f"{size:,} numbers"] = _seconds(theirs, x) / _seconds(ours, x)
        rows.append(row)
    return pd.DataFrame(rows)


def _seconds(function: _Function, x: Floats) -> float:
    return min(
        repeat(partial(function, x), number=_NUMBERS // x.size, repeat=20, timer=process_time)
    )
