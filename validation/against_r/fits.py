"""Both estimators on identical data: R's draws, and in a live run R's real data sets."""

from collections.abc import Callable
from functools import partial
from itertools import cycle, product
from typing import Any

import numpy as np
from scipy.stats import rankdata

import mcde
from mcde._types import Floats
from mcde.families._family import Family
from mcde_rpy2 import dataset, r_copula
from mcde_rpy2._compare_fits import ask_fit, compare_fit, obstacle_to_fit
from mcde_rpy2._counterparts import is_elliptical, most_columns
from mcde_rpy2._verdicts import Answer, Row
from validation.against_r import copulas
from validation.against_r.check import Check, seed_of
from validation.against_r.copulas import DIMENSIONS, Case, cases, distinct

_ROWS = 99
_LEVELS = 12  # of tied data

QUADRANTS = "Four quadrants"

_LOSSES = [
    {"divergence": divergence, "power": power}
    for divergence, powers in (("beta", (0.1, 0, 1)), ("alpha", (0.1, 1)), ("gamma", (0.1, 1)))
    for power in powers
]


def checks() -> list[Check]:
    return [*_likelihood_checks(), *_divergence_checks(), *_quadrant_checks(), *_real_data_checks()]


def _likelihood_checks() -> list[Check]:
    every = copulas.families()
    plain = [*cases(every, dims=DIMENSIONS), *cases(every, (0.15, 0.85), (2, 5))]
    plain += [*copulas.negative(every), *copulas.rotated(every), *copulas.structured(every, 3, 5)]
    drawn = partial(_drawn, "Pseudo-likelihood", mcde.PseudoMLE)
    found = [drawn(case) for case in plain]
    found += [drawn(case, tied=True) for case in cases(every, dims=(2, 3))]
    found += [drawn(case, pairwise=True) for case in cases(every, dims=[3]) if case.dim > 2]
    fractional = Case("t", 0.5, 3, df=6.3)
    return [*found, drawn(fractional, **fractional.known_df)]


def _divergence_checks() -> list[Check]:
    def drawn(case: Case, **options: Any) -> Check:
        # R's t CDF needs a whole df.
        return _drawn("MCDE", mcde.MCDE, case, **options, **case.known_df)

    every = copulas.families()
    found = [
        drawn(case, **loss)
        for cohort in copulas.cohorts()
        for case, loss in zip(_varied(cohort), cycle(_LOSSES), strict=False)
    ]
    found += [drawn(case, **loss) for case in cases(every) for loss in _LOSSES]
    for name in ("hellinger", "itakura-saito", "geometric-mean", "harmonic-mean"):
        found += [drawn(Case("gumbel", 0.5), divergence=name)]
    found += [drawn(case, tied=True) for case in cases(every)]
    found += [drawn(case, leave_one_out=True) for case in cases(every, dims=[3])]
    paired = [case for case in cases(every, dims=[4]) if case.dim > 2]
    paired += [Case(f.name, 0.5, 5, structure="ar1") for f in copulas.with_structures(every)]
    return found + [drawn(case, pairwise=True) for case in paired]


def _quadrant_checks() -> list[Check]:
    def drawn(case: Case, **options: Any) -> Check:
        model = partial(mcde.MCDE, quadrants="all")
        check = _drawn(QUADRANTS, model, case, **options, **case.known_df)
        return check._replace(addition="in four quadrants")

    every = copulas.families()
    found = [drawn(case, tied=tied) for case in cases(every) for tied in (False, True)]
    found += [drawn(Case("frank", -0.5), tied=True, **loss) for loss in _LOSSES]
    found += [drawn(Case("gumbel", 0.5, rotation=90), tied=True, divergence="itakura-saito")]
    found += [drawn(Case("clayton", 0.5, 4), tied=True, divergence="gamma")]
    return [*found, drawn(Case("gaussian", 0.5, 3, structure="unstructured"))]


def _varied(cohort: list[type[Family]]) -> list[Case]:
    """The cases that take the losses in turn, so their order is part of the record."""
    found = cases(cohort, (0.15, 0.85))
    found += [case for case in cases(cohort, dims=DIMENSIONS) if case.dim > 2]
    found += [*copulas.negative(cohort), *copulas.rotated(cohort), *copulas.structured(cohort, 3)]
    # R's elliptical CDF is exact up to three dimensions, and so are the pairs of any more.
    return [case for case in distinct(found) if case.dim <= 3 or not is_elliptical(case.kind)]


def _real_data_checks() -> list[Check]:
    """Live only, because the data belong to R's packages."""
    tables: dict[str, tuple[int, Callable[[], Any]]] = {
        "loss": (2, lambda: dataset("loss")[["loss", "alae"]]),
        "rdj": (3, lambda: dataset("rdj")),
        "uranium (Co, Sc, Ti)": (3, lambda: dataset("uranium")[["Co", "Sc", "Ti"]]),
        "EuStockMarkets": (4, lambda: np.log(dataset("EuStockMarkets")).diff().dropna()),
    }
    found = []
    for (name, (width, load)), family in product(tables.items(), copulas.families()):
        dim = min(width, most_columns(family))
        model: dict[str, Any] = Case(family.name, 0).options
        model.pop("structure", None)
        models: dict[str, Any] = {"pseudo-likelihood": partial(mcde.PseudoMLE, **model)}
        if dim == 2 or not is_elliptical(family):
            models["MCDE"] = partial(mcde.MCDE, **model, **Case(family.name, 0, df=10).known_df)
        title = name + f", first {dim} columns" * (dim < width) + f", {family.name}"
        part = partial(_first_columns, load, dim)
        for label, make in models.items():
            check = _check("Real data", family.name, f"{title}, {label}", part, make)
            found.append(check._replace(is_recorded=False))
    return found


def _first_columns(load: Callable[[], Any], count: int) -> Any:
    return load().iloc[:, :count]


def _drawn(section: str, estimator: Any, case: Case, tied: bool = False, **options: Any) -> Check:
    def draw() -> Floats:
        u = r_copula(case.copula, _ROWS, seed=seed_of(str(case)))
        return np.ceil(_LEVELS * u) if tied else u

    words = [str(case), *["tied"] * tied]
    for name, value in options.items():
        words += [name if value is True else "df fixed" if name == "fixed" else str(value)]
    model = partial(estimator, **case.options, **options)
    return _check(section, case.family, ", ".join(words), draw, model)


def _check(section: str, family: str, name: str, load: Callable[[], Any], model: Any) -> Check:
    def ask() -> Answer:
        ranks = rankdata(load(), "max", axis=0).astype(float)
        results = model(ranks).fit()
        return ({} if obstacle_to_fit(results) else ask_fit(results)) | {"ranks": ranks}

    def compare(answer: Answer) -> list[Row]:
        results = model(answer["ranks"]).fit()
        # Where R has answered, an estimate that has left R's range since is a difference.
        if "params" not in answer and (obstacle := obstacle_to_fit(results)):
            return [Row.unchecked("estimate", np.nan, obstacle)]
        return compare_fit(results, answer)

    return Check(section, family, name, ask, compare)
