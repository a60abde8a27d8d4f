"""The designs, and what is measured in each."""

import warnings
import zlib
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import mcde
from mcde._types import Floats
from mcde.families._registry import FAMILIES
from validation.rates import Source

_KINDS: dict[str, Any] = {family._name: family for family in FAMILIES}
_MARGINS = {"continuous": "clean", "zero-inflated": "half zeros", "five levels": "5 levels"}
DIVERGENCES = ("alpha", "beta", "gamma")
METHODS = (*DIVERGENCES, "likelihood")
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
        slow = {("gaussian", 5): 0.25, ("t", 2): 0.375, ("t", 5): 0.15}
        return slow.get((self.family, self.d), 0.5 if self.n > 500 else 1.0)

    def model(self, data: Any, power: float | None = None) -> Any:
        options: dict[str, Any] = {"structure": "exchangeable"}
        if self.method == "likelihood":
            return mcde.PseudoMLE(data, self.family, **options)
        options["pairwise"] = self.is_elliptical
        return mcde.MCDE(data, self.family, self.method, power, **options)


CELLS = [
    Cell(*levels)
    for levels in product(_KINDS, METHODS, (100, 500, 2500), (2, 5), (0.2, 0.7), _MARGINS)
]


def measure(repetitions: int, cell: Cell, power: float | None = None) -> list[dict[str, Any]]:
    """One row a parameter. Each cell has a seed of its own."""
    shape = {"df": TRUE_DF} if cell.family == "t" else {}
    copula = _KINDS[cell.family].from_tau(cell.tau, dim=cell.d, **shape)
    source = Source(copula, cell.n, _MARGINS[cell.margins])
    rng = np.random.default_rng(zlib.crc32(repr(tuple(cell)).encode()))
    count = max(2, round(cell.effort * repetitions))
    trials = np.array([_trial(cell, power, source.draw(rng), copula.params) for _ in range(count)])
    return [
        cell._asdict() | _figures(name, truth, *outcomes)
        for name, truth, outcomes in zip(copula.param_names, copula.params, trials.T, strict=True)
    ]


def _trial(cell: Cell, power: float | None, data: Floats, truth: Floats) -> Floats:
    """The estimates, whether their intervals cover, and whether the fit warns."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            fit = cell.model(data, power).fit()
        except ValueError:  # two coarse columns can be equal, which a model refuses
            return np.outer([np.nan, np.nan, 1.0], np.ones(truth.size))
        low, high = fit.conf_int().to_numpy().T
    covers = np.where(np.isnan(low), np.nan, (low <= truth) & (truth <= high))
    return np.array([fit.params, covers, np.full(truth.size, bool(caught))])


def _figures(
    name: str, truth: float, estimates: Floats, covers: Floats, warned: Floats
) -> dict[str, Any]:
    if name == "df":  # a few estimates near the Gaussian limit would decide its moments
        name, truth, estimates = "1/df", 1 / truth, 1 / estimates
    errors = estimates[np.isfinite(estimates)] - truth
    rmse = np.sqrt(np.mean(errors**2))
    return {
        "parameter": name,
        "samples": estimates.size,
        "truth": truth,
        "bias": errors.mean(),
        "bias_error": errors.std(ddof=1) / np.sqrt(errors.size),
        "rmse": rmse,
        "rmse_error": (errors**2).std(ddof=1) / np.sqrt(errors.size) / (2 * rmse),
        "intervals": int(np.isfinite(covers).sum()),
        "covering": int(np.nansum(covers)),
        "warned": int(warned.sum()),
        "silent_misses": int(np.sum((covers == 0) & (warned == 0))),
    }
