"""exp, log and their kin for compiled loops, good to two units in the last place.

A call to the C library keeps a loop from using vector instructions. These have no calls and no
branches but selections, which makes such a loop several times faster.
"""

import math

import numpy as np

from mcde.numerics._compiled import inlined

_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the first has 32 bits
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to a whole number, which the low bits then hold
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(13, 1, -1))
_LOG_SERIES = tuple(2 / k for k in range(21, 1, -2))
_SHORT_EXP_SERIES, _SHORT_LOG_SERIES = _EXP_SERIES[2:], _LOG_SERIES[4:]
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000


@inlined
def polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Highest first, and an even number of them: two halves, which the processor overlaps."""
    odd, even = coefficients[0], coefficients[1]
    for k in range(2, len(coefficients), 2):
        odd = odd * (x * x) + coefficients[k]
        even = even * (x * x) + coefficients[k + 1]
    return odd * x + even


@inlined
def _power_of_two(exponent: float) -> float:
    bits = np.float64(exponent + (_ROUNDER + 1023)).view(np.int64)
    return np.int64(bits << 52).view(np.float64)


@inlined
def _split(x: float, series: tuple[float, ...]) -> tuple[float, float]:
    """(m, a) with e^x = (1 + m) 2^a."""
    power = (x * (1 / math.log(2)) + _ROUNDER) - _ROUNDER
    rest = (x - power * _LOG_2_HIGH) - power * _LOG_2_LOW
    return rest + rest * rest * polynomial(series, rest), power


@inlined
def _reduce(x: float) -> tuple[float, float, float]:
    """(m, a, b) with e^x = (1 + m) 2^a 2^b. Two powers reach subnormal numbers and infinity."""
    x = -746.0 if x < -746.0 else x
    x = 710.0 if x > 710.0 else x
    excess, power = _split(x, _EXP_SERIES)
    half = (0.5 * power + _ROUNDER) - _ROUNDER
    return excess, half, power - half


@inlined
def exp(x: float) -> float:
    excess, first, second = _reduce(x)
    return (1.0 + excess) * _power_of_two(first) * _power_of_two(second)


@inlined
def quick_exp(x: float) -> float:
    """To 1e-13, for x below 700. It stops falling at -700."""
    excess, power = _split(max(x, -700.0), _SHORT_EXP_SERIES)
    return (1.0 + excess) * _power_of_two(power)


@inlined
def expm1(x: float) -> float:
    excess, first, second = _reduce(x)
    scale = _power_of_two(first)
    return (scale * excess + (scale - _power_of_two(-second))) * _power_of_two(second)


@inlined
def _log_of_normal(x: float, shift: float, series: tuple[float, ...]) -> float:
    """log(x / 2^shift), for a positive x that is neither subnormal nor infinite."""
    bits = np.float64(x).view(np.int64)
    # The mantissa is taken within a factor sqrt(2) of 1.
    biased = ((bits + (_ONE_BITS - _ROOT_HALF_BITS)) >> 52) & 0x7FF
    excess = np.int64(bits - (biased << 52) + _ONE_BITS).view(np.float64) - 1.0
    power = np.int64(biased | 0x4330000000000000).view(np.float64) - (2.0**52 + 1023 + shift)
    ratio = excess / (2.0 + excess)
    rest = ratio * ratio * polynomial(series, ratio * ratio)
    return float(power * _LOG_2_HIGH + (excess - (ratio * (excess - rest) - power * _LOG_2_LOW)))


@inlined
def quick_log(x: float) -> float:
    """To 1e-12, for a positive x that is neither subnormal nor infinite."""
    return _log_of_normal(x, 0.0, _SHORT_LOG_SERIES)


@inlined
def log(x: float) -> float:
    is_tiny = x < 1e-300
    scaled = x * (2.0**100 if is_tiny else 1.0)
    finite = _log_of_normal(scaled, 100.0 if is_tiny else 0.0, _LOG_SERIES)
    value = finite if x < math.inf else x
    value = -math.inf if x == 0.0 else value
    return math.nan if x < 0.0 else value


@inlined
def log1p(x: float) -> float:
    total = 1.0 + x
    lost = (x - (total - 1.0)) / total
    return log(total) + (lost if lost == lost else 0.0)
