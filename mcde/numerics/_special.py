"""Elementary functions of arrays, arranged to keep their accuracy at both ends of their range."""

import math

import numpy as np

from mcde._types import Floats
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import elementwise
from mcde.numerics._vector_math import exp, log

LOG_HALF = math.log(0.5)


def log_sum(x: Floats) -> Floats:
    """log(sum(e^x)) over the first axis."""
    top = x.max(axis=0).clip(-1e300, 1e300)
    return top + log(exp(x - top).sum(axis=0))


@elementwise
def softplus(x: Floats, out: Floats) -> None:
    """log(1 + e^x)."""
    for i in range(x.size):
        out[i] = max(x[i], 0.0) + scalar.log1p(scalar.exp(-abs(x[i])))


@elementwise
def log_exprel(x: Floats, out: Floats) -> None:
    """log((e^x - 1) / x)."""
    for i in range(x.size):
        falling = -abs(x[i]) - 1e-300
        out[i] = max(x[i], 0.0) + scalar.log(scalar.expm1(falling) / falling)


@elementwise
def log_exprel_slope(x: Floats, out: Floats) -> None:
    """The derivative of `log_exprel`."""
    for i in range(x.size):
        square = x[i] * x[i]
        series = 1 / 12 - square * (1 / 720 - square * (1 / 30240 - square * (1 / 1209600)))
        direct = -1 / scalar.expm1(-x[i]) - 1 / x[i]
        out[i] = 0.5 + x[i] * series if square < 0.01 else direct


@elementwise
def log_one_minus_exp(x: Floats, out: Floats) -> None:
    """log(1 - e^x) for x <= 0."""
    for i in range(x.size):
        rest = -scalar.expm1(x[i])
        # The second term restores what rounding took from a `rest` near 1.
        out[i] = scalar.log(rest) + ((1.0 - rest) - scalar.exp(x[i]))


def cloglog_of_exp(x: Floats) -> Floats:
    """log(-log(1 - e^x)) for x <= 0, also where e^x underflows."""
    return np.where(x < -37.0, x, log(-log_one_minus_exp(x)))


def log_inverse_cloglog(x: Floats) -> Floats:
    """log(1 - exp(-e^x)), the inverse of `cloglog_of_exp`."""
    return np.where(x < -37.0, x, log_one_minus_exp(-exp(x)))
