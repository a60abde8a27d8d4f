"""The designs, and what is measured in each."""

import warnings
import zlib
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import mcde
from mcde.families._registry import FAMILIES
from validation.rates import Source

_KINDS: dict[str, Any] = {family._name: family for family in FAMILIES}
_MARGINS = {"continuous": "clean", "zero-inflated": "half zeros", "five levels": "5 levels"}
METHODS = ("alpha", "beta", "gamma", "likelihood")
TRUE_DF = 5.0


class Cell(NamedTuple):
    family: str
    method: str
    n: int
    d: int
    tau: float
    margins: str

    @property
    def is_elliptical(self) -> bool:
        return self.family in ("gaussian", "t")

    @property
    def effort(self) -> float:
        """The share of the repetitions that this cell gets: less where fits are slow."""
        if self.method == "likelihood":
            return 1.0 if self.margins == "continuous" else 0.1  # ties always bring a warning
        slow = {("gaussian", 2): 0.5, ("gaussian", 5): 0.25, ("t", 2): 0.25, ("t", 5): 0.1}
        return slow.get((self.family, self.d), 0.5 if self.n > 500 else 1.0)

    def model(self, data: Any) -> Any:
        options: dict[str, Any] = {"structure": "exchangeable"}
        if self.method == "likelihood":
            return mcde.PseudoMLE(data, self.family, **options)
        return mcde.MCDE(data, self.family, self.method, pairwise=self.is_elliptical, **options)


CELLS = [
    Cell(*levels)
    for levels in product(_KINDS, METHODS, (100, 500, 2500), (2, 5), (0.2, 0.7), _MARGINS)
]


def measure(repetitions: int, cell: Cell) -> dict[str, Any]:
    """The figures are those of theta or rho. Each cell has a seed of its own."""
    shape = {"df": TRUE_DF} if cell.family == "t" else {}
    copula = _KINDS[cell.family].from_tau(cell.tau, dim=cell.d, **shape)
    source = Source(copula, cell.n, _MARGINS[cell.margins])
    rng = np.random.default_rng(zlib.crc32(repr(tuple(cell)).encode()))
    count = max(2, round(cell.effort * repetitions))
    trials = np.array([_trial(cell, source.draw(rng), copula.params) for _ in range(count)])
    errors, covers, df_covers, warned = trials.T
    errors = errors[np.isfinite(errors)]
    rmse = np.sqrt(np.mean(errors**2))
    return cell._asdict() | {
        "samples": count,
        "truth": copula.params[0],
        "bias": errors.mean(),
        "bias_error": errors.std(ddof=1) / np.sqrt(errors.size),
        "rmse": rmse,
        "rmse_error": (errors**2).std(ddof=1) / np.sqrt(errors.size) / (2 * rmse),
        "intervals": int(np.isfinite(covers).sum()),
        "covering": int(np.nansum(covers)),
        "warned": int(warned.sum()),
        "silent_misses": int(np.sum((covers == 0) & (warned == 0))),
        "df_intervals": int(np.isfinite(df_covers).sum()),
        "df_covering": int(np.nansum(df_covers)),
    }


def _trial(cell: Cell, data: Any, truth: Any) -> list[float]:
    """The error, whether the intervals of the first parameter and of df cover, and any warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            fit = cell.model(data).fit()
        except ValueError:  # two coarse columns can be equal, which a model refuses
            return [np.nan, np.nan, np.nan, 1.0]
        low, high = fit.conf_int().to_numpy().T
    covers = np.where(np.isnan(low), np.nan, (low <= truth) & (truth <= high))
    return [fit.params.iloc[0] - truth[0], *np.append(covers, np.nan)[:2], bool(caught)]
