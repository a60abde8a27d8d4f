"""The CDF and the log-density, from the lower tail to the upper."""

from functools import partial

import numpy as np

import mcde
from mcde._types import Floats
from mcde_rpy2 import d_copula
from mcde_rpy2._compare_values import ask_cdf, compare_cdf, compare_logpdf
from mcde_rpy2._referee import has_referee
from mcde_rpy2._verdicts import Answer, Row
from validation.against_r import copulas
from validation.against_r.check import Check
from validation.against_r.copulas import DIMENSIONS, Case, cases

_RANGES = ((0.001, 0.01), (0.02, 0.98), (0.3, 0.7), (0.49, 0.51), (0.7, 0.99), (0.99, 0.999))

# The ends of particular families' ranges.
_EXTRA = [
    Case("clayton", -0.3),
    Case("frank", -0.9),
    *(Case("t", 0.5, dim, df=df) for dim in (2, 3) for df in (1, 2.01, 6.3, 150.5)),
    *(Case("amh", tau) for tau in (-0.18, 0.33)),
]


def checks() -> list[Check]:
    every = copulas.families()
    found = [*cases(every, (0.02, 0.5, 0.9), DIMENSIONS), *copulas.negative(every)]
    found += [*copulas.rotated(every), *cases(every, dims=[5], rotations=[90])]
    found += [*copulas.structured(every, 3, 4, 5, 10, 20), *_EXTRA]
    # Near perfect dependence R overflows, so only a referee can tell.
    refereed = [case.kind for case in cases(every) if has_referee(case.member)]
    found += cases([family for family in refereed if family.taus.high == 1], [0.999])
    return [
        Check("Values", case.family, str(case), partial(_ask, case), partial(_compare, case))
        for case in copulas.distinct(found)
    ]


def spread_points(copula: mcde.Copula) -> Floats:
    """A point in each range, spread by the golden ratio with arithmetic that is exact anywhere."""
    shape = len(_RANGES), copula.dim
    spread = (np.arange(1, np.prod(shape) + 1) * 618_034 % 10**6).reshape(shape) / 10**6
    low, high = np.transpose(_RANGES)[:, :, None]
    return low + (high - low) * spread


def _ask(case: Case) -> Answer:
    copula = case.copula
    u = spread_points(copula)
    return ask_cdf(copula, u) | {"logpdf": d_copula(copula, u, log=True)}


def _compare(case: Case, answer: Answer) -> list[Row]:
    copula = case.copula
    u = spread_points(copula)
    return compare_cdf(copula, u, answer) + compare_logpdf(copula, u, answer["logpdf"])
