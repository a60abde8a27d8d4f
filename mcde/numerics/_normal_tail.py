"""The log of the normal CDF and its derivative, as loops that compiled code can call."""

import math

from mcde._types import Floats
from mcde.numerics._compiled import elementwise, inlined

_FAR = -30.0  # below it erfc nears underflow, and the asymptotic series is exact
_LOG_PEAK = -0.5 * math.log(2 * math.pi)


@inlined
def _far_slope(x: float) -> float:
    series = 1.0
    for odd in range(17, 0, -2):
        series = 1 - odd / (x * x) * series
    return -x / series


@elementwise
def log_ndtr(x: Floats, out: Floats) -> None:
    for i in range(x.size):
        if x[i] < _FAR:
            out[i] = _LOG_PEAK - 0.5 * x[i] * x[i] - math.log(_far_slope(x[i]))
        else:
            tail = 0.5 * math.erfc(abs(x[i]) * math.sqrt(0.5))
            out[i] = math.log(tail) if x[i] < 0 else math.log1p(-tail)


@elementwise
def log_ndtr_slope(x: Floats, out: Floats) -> None:
    for i in range(x.size):
        if x[i] < _FAR:
            out[i] = _far_slope(x[i])
        else:
            density = math.exp(_LOG_PEAK - 0.5 * x[i] * x[i])
            out[i] = density / (0.5 * math.erfc(-x[i] * math.sqrt(0.5)))
