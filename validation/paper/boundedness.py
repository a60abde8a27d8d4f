"""Table 1: the limit of C^a grad log C at the corner. The paper states no parameter values."""

import math

import pandas as pd

import mcde

COPULAS = {
    "Clayton 2": mcde.Clayton(2.0),
    "Gumbel 2": mcde.Gumbel(2.0),
    "Frank 5": mcde.Frank(5.0),
    "Joe 2": mcde.Joe(2.0),
    "Gaussian 0.5": mcde.Gaussian(0.5),
    "t 0.5, 5 df": mcde.StudentT(0.5, 5),
}

# At a = 0. The last two are stated in the text, and of the t only that it is finite.
_PRINTED_AT_ZERO = [math.inf, math.inf, 1 / 5 - 1 / math.expm1(5), 1 / 2, math.inf, None]


def boundedness_table() -> pd.DataFrame:
    rows = []
    for (label, copula), at_zero in zip(COPULAS.items(), _PRINTED_AT_ZERO, strict=True):
        fixed = ["df"] if isinstance(copula, mcde.StudentT) else []
        # A surface that is bounded at a = 0 has the limit 0 for a > 0.
        printed = {0.5: 0.0, 0.0: at_zero}
        if not isinstance(copula, mcde.Gaussian | mcde.StudentT):
            printed[-0.5] = math.inf
        for power, limit in printed.items():
            found = mcde.power_boundedness(copula, power, fixed=fixed)
            ours = found.corner_limit
            agrees = math.isfinite(ours) if limit is None else math.isclose(ours, limit)
            rows.append(
                {
                    "copula": label,
                    "a": power,
                    "limit, paper": "finite" if limit is None else limit,
                    "limit, ours": ours,
                    "value at u = v = 1e-100": found.surface([1e-100, 1e-100]).item(),
                    "supremum": found.supremum,
                    "verdict": "agrees" if agrees else "differs",
                }
            )
    return pd.DataFrame(rows)
