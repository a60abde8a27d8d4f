"""The designs, and what is measured in each."""

import warnings
import zlib
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import mcde
from mcde._types import Floats
from mcde.estimation._space import Space
from mcde.families._copula import copula_of
from mcde.families._family import Family
from mcde.families._registry import FAMILIES, STANDARD, find_family
from validation.rates import Source

_SLOW = {("gaussian", 5): 0.25, ("t", 2): 0.375, ("t", 5): 0.15}
MARGINS = {"continuous": "clean", "zero-inflated": "half zeros", "five levels": "5 levels"}
STANDARD_NAMES = [family.name for family in STANDARD]
DIVERGENCES = ("alpha", "beta", "gamma")
METHODS = (*DIVERGENCES, "likelihood")


class Cell(NamedTuple):
    family: str
    method: str
    n: int
    d: int
    tau: float
    margins: str

    @property
    def template(self) -> Family:
        """Its df, if it has one, is 5."""
        return find_family(self.family).template(self.d, "exchangeable")

    @property
    def effort(self) -> float:
        """The share of the repetitions that this cell gets: less where fits are slow."""
        if self.method == "likelihood":
            return 1.0 if self.margins == "continuous" else 0.1  # ties always bring a warning
        return _SLOW.get((self.family, self.d), 0.5 if self.n > 500 else 1.0)

    def model(self, data: Any, power: float | None = None) -> Any:
        options: dict[str, Any] = {"structure": "exchangeable"}
        if self.method == "likelihood":
            return mcde.PseudoMLE(data, self.family, **options)
        if self.method == "quadrants":
            return mcde.MCDE(data, self.family, power=power, quadrants="all", **options)
        options["pairwise"] = self.template.has_costly_cdf
        return mcde.MCDE(data, self.family, self.method, power, **options)


CELLS = [
    Cell(family.name, method, n, d, tau, margins)
    for family in FAMILIES
    for method, n, d, tau, margins in product(
        METHODS, (100, 500, 2500), (2, 5), (0.2, 0.7), MARGINS
    )
    if d <= family.most_columns and tau in family.taus
]


def measure(repetitions: int, cell: Cell, power: float | None = None) -> list[dict[str, Any]]:
    """One row a parameter. Each cell has a seed of its own."""
    copula = copula_of(cell.template.with_tau(cell.tau))
    source = Source(copula, cell.n, MARGINS[cell.margins])
    is_shape = Space(cell.template, {}).is_shape
    rng = np.random.default_rng(zlib.crc32(repr(tuple(cell)).encode()))
    count = max(2, round(cell.effort * repetitions))
    trials = np.array([_trial(cell, power, source.draw(rng), copula.params) for _ in range(count)])
    return [
        cell._asdict() | _figures(name, copula.params[i], is_shape[i], *trials.T[i])
        for i, name in enumerate(copula.param_names)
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
    name: str, truth: float, is_shape: bool, estimates: Floats, covers: Floats, warned: Floats
) -> dict[str, Any]:
    if is_shape:  # a few estimates of df near the Gaussian limit would decide its moments
        name, truth, estimates = f"1/{name}", 1 / truth, 1 / estimates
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
