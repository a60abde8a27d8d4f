"""exp, log and their kin for arrays. Without AVX-512, NumPy's own take one number at a time."""

from mcde._types import Floats
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import elementwise


@elementwise
def exp(x: Floats, out: Floats) -> None:
    for i in range(x.size):
        out[i] = scalar.exp(x[i])


@elementwise
def expm1(x: Floats, out: Floats) -> None:
    for i in range(x.size):
        out[i] = scalar.expm1(x[i])


@elementwise
def log(x: Floats, out: Floats) -> None:
    for i in range(x.size):
        out[i] = scalar.log(x[i])


@elementwise
def log1p(x: Floats, out: Floats) -> None:
    for i in range(x.size):
        out[i] = scalar.log1p(x[i])
