"""Both estimators on identical data: R's draws, and in a live run R's real data sets."""

from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from scipy.stats import rankdata

import mcde
from mcde._types import Floats
from mcde_rpy2 import dataset, r_copula
from mcde_rpy2._compare_fits import ask_fit, compare_fit
from mcde_rpy2._verdicts import Answer, Row
from validation.against_r import copulas
from validation.against_r.check import Check, seed_of
from validation.against_r.copulas import DIMENSIONS, ELLIPTICAL, NAMES, Case

_ROWS = 99
_LEVELS = 12  # of tied data

_LOSSES = [
    {"divergence": divergence, "power": power}
    for divergence, powers in (("beta", (0.1, 0, 1)), ("alpha", (0.1, 1)), ("gamma", (0.1, 1)))
    for power in powers
]


def checks() -> list[Check]:
    return [*_likelihood_checks(), *_divergence_checks(), *_real_data_checks()]


def _likelihood_checks() -> list[Check]:
    cases = [Case(family, 0.5, dim) for family in NAMES for dim in DIMENSIONS]
    cases += [Case(family, tau, dim) for family in NAMES for tau in (0.15, 0.85) for dim in (2, 5)]
    cases += [*copulas.negative(), *copulas.rotated(), *copulas.structured(3, 5)]
    drawn = partial(_drawn, "Pseudo-likelihood", mcde.PseudoMLE)
    found = [drawn(case) for case in cases]
    found += [drawn(Case(family, 0.5, dim), tied=True) for family in NAMES for dim in (2, 3)]
    found += [drawn(Case(family, 0.5, 3), pairwise=True) for family in NAMES]
    return [*found, drawn(Case("t", 0.5, 3, df=6.3), fixed={"df": 6.3})]


def _divergence_checks() -> list[Check]:
    def drawn(case: Case, **options: Any) -> Check:
        # R's t CDF needs a whole df.
        fixed: dict[str, Any] = {"fixed": {"df": case.df}} if case.family == "t" else {}
        return _drawn("MCDE", mcde.MCDE, case, **options, **fixed)

    # R's elliptical CDF is exact up to three dimensions, and so are the pairs of any more.
    cases = [Case(family, tau) for family in NAMES for tau in (0.15, 0.85)]
    cases += [
        Case(f, 0.5, d) for f in NAMES for d in DIMENSIONS[1 : 2 if f in ELLIPTICAL else None]
    ]
    cases += [case for case in copulas.negative() if case.dim <= 3]
    cases += [*copulas.rotated(), *copulas.structured(3)]
    found = [drawn(case, **loss) for case, loss in zip(cases, cycle(_LOSSES), strict=False)]
    found += [drawn(Case(family, 0.5), **loss) for family in NAMES for loss in _LOSSES]
    for name in ("hellinger", "itakura-saito", "geometric-mean", "harmonic-mean"):
        found += [drawn(Case("gumbel", 0.5), divergence=name)]
    for family in NAMES:
        found += [drawn(Case(family, 0.5), tied=True)]
        found += [drawn(Case(family, 0.5, 3), leave_one_out=True)]
        found += [drawn(Case(family, 0.5, 4), pairwise=True)]
    return found + [drawn(Case(f, 0.5, 5, structure="ar1"), pairwise=True) for f in ELLIPTICAL]


def _real_data_checks() -> list[Check]:
    """Live only, because the data belong to R's packages."""
    loaders: dict[str, Callable[[], Any]] = {
        "loss": lambda: dataset("loss")[["loss", "alae"]],
        "rdj": lambda: dataset("rdj"),
        "uranium (Co, Sc, Ti)": lambda: dataset("uranium")[["Co", "Sc", "Ti"]],
        "EuStockMarkets": lambda: np.log(dataset("EuStockMarkets")).diff().dropna(),
    }
    found = []
    for name, load in loaders.items():
        for family in NAMES:
            models: dict[str, Any] = {"pseudo-likelihood": partial(mcde.PseudoMLE, family=family)}
            if family not in ELLIPTICAL or name == "loss":
                fixed = {"df": 10} if family == "t" else None
                models["MCDE"] = partial(mcde.MCDE, family=family, fixed=fixed)
            for label, model in models.items():
                check = _check("Real data", family, f"{name}, {family}, {label}", load, model)
                found.append(check._replace(is_recorded=False))
    return found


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
        return ask_fit(model(ranks).fit()) | {"ranks": ranks}

    def compare(answer: Answer) -> list[Row]:
        return compare_fit(model(answer["ranks"]).fit(), answer)

    return Check(section, family, name, ask, compare)
