"""Families of which only the textbook CDF is written down. mpmath differentiates it."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from mcde import AMH, BB1, Copula
from mcde._types import Floats
from validation.accuracy.archimedean import hard_points
from validation.accuracy.measurement import Measurement, Task, scaled_gaps
from validation.accuracy.precise import mp

_TARGET, _GRADIENT_TARGET = 1e-10, 1e-8


def _amh(params: list[Any], u: list[Any]) -> Any:
    (theta,) = params
    return (1 - theta) / (mp.fprod((1 - theta * (1 - x)) / x for x in u) - theta)


def _bb1(params: list[Any], u: list[Any]) -> Any:
    theta, delta = params
    return (1 + mp.fsum((x**-theta - 1) ** delta for x in u) ** (1 / delta)) ** (-1 / theta)


_CDFS = {"AMH": _amh, "BB1": _bb1}
_COPULAS = [
    *(AMH(theta) for theta in (0.7, -1, -0.5, -1e-9, 0, 1e-9, 0.999, 1)),
    *(AMH(theta, 4) for theta in (0, 0.3, 0.99, 1)),
    *(BB1(*pair) for pair in product((0.7, 0, 1e-9, 8), (1.6, 1, 1 + 1e-9, 4))),
]


def tasks(quick: bool) -> list[Task]:
    if quick:
        return [
            partial(measure, copula, 4) for copula in (AMH(-1), AMH(1, 3), BB1(0, 4), BB1(8, 1))
        ]
    return [partial(measure, copula, 20 if copula.dim == 2 else 6) for copula in _COPULAS]


def measure(copula: Copula, size: int) -> list[Measurement]:
    u, name = hard_points(copula, size), type(copula).__name__
    # Far from the diagonal, the density is below the CDF by 12 digits times theta delta.
    with mp.workdps(300 + 13 * int(abs(copula.params.prod()))):
        expected = np.array([_logs_and_gradients(copula, point) for point in u])
    values = np.column_stack([copula.logcdf(u), copula.logpdf(u)])
    gradients = np.stack([copula.logcdf_gradient(u), copula.logpdf_gradient(u)], axis=2)
    errors, case = scaled_gaps(values, expected[:, 0]), repr(copula)
    of_gradients = scaled_gaps(gradients, expected[:, 1:]).max(axis=(1, 2))
    return [
        Measurement(name, "log-CDF", _TARGET, errors[:, 0], case),
        Measurement(name, "log-density", _TARGET, errors[:, 1], case),
        Measurement(name, "their gradients", _GRADIENT_TARGET, of_gradients, case),
    ]


def _logs_and_gradients(copula: Copula, point: Floats) -> Floats:
    """A line for the two logs, and then one for their derivatives by each parameter."""
    cdf, u = _CDFS[type(copula).__name__], [mp.mpf(float(x)) for x in point]
    side, step = mp.mpf(10) ** -30, mp.mpf(10) ** -40
    # The textbook forms are 0 / 0 at the ends of some ranges.
    params = [mp.mpf(value) + step**2 for value in copula.params.tolist()]

    def logs(at: list[Any]) -> Any:
        mass = mp.fsum(
            mp.fprod(signs) * cdf(at, [x + sign * side for x, sign in zip(u, signs, strict=True)])
            for signs in product((-1, 1), repeat=len(u))
        )
        return np.array([mp.log(cdf(at, u)), mp.log(mass / (2 * side) ** len(u))])

    here = logs(params)
    moved = [[p + step * (j == k) for j, p in enumerate(params)] for k in range(len(params))]
    return np.array([here, *((logs(each) - here) / step for each in moved)], dtype=float)
