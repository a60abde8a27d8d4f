"""Kendall's tau and tail dependence from the values of a generator.

Callers silence NumPy's floating-point warnings.
"""

import numpy as np

from mcde._types import Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families.archimedean.own._checks import REWRITE
from mcde.families.archimedean.own._generator import LOGIT_STEP, OwnGenerator
from mcde.numerics._quadrature import unit_rule

_DEPTHS = np.geomspace(0.3, 700, 45)
_DISTANCES = np.geomspace(0.3, 1e-12, 60)
_DEEPEST = 8
_SETTLED, _TOLERATED = 1e-8, 1e-4


def kendall_tau(generator: OwnGenerator, theta: float) -> float:
    """1 + 4 times the integral of phi / phi', which convexity holds between u - 1 and 0."""
    u, weights = unit_rule()
    ratios = np.array(
        [u / generator.steepness(u, theta, step).value for step in (LOGIT_STEP, 0.7 * LOGIT_STEP)]
    )
    tau, again = 1 - 4 * np.nan_to_num(ratios).clip(0, 1 - u) @ weights
    # Where the formula fails, towards an end, the integrand is no larger than it was last seen.
    known = np.isfinite(ratios[0])
    unknown = np.minimum(np.interp(u, u[known], ratios[0, known]), 1 - u) if known.any() else 1 - u
    error = abs(tau - again) + 4 * weights[~known] @ np.abs(unknown[~known])
    return _checked("Kendall's tau", theta, tau, error)


def lower_tail(generator: OwnGenerator, theta: float) -> float:
    """2^(-1/a), where phi behaves as u^-a near 0."""
    index = np.diff(generator.log(np.exp(-_DEPTHS), theta)) / np.diff(_DEPTHS)
    index = index[np.isfinite(index)][-_DEEPEST:]
    if index.size < _DEEPEST:
        return _checked("The lower tail dependence", theta, np.nan, np.inf)
    # An index that grows without bound has a reciprocal that converges.
    reciprocal = (
        _extrapolated(1 / index) if index[-1] > index[0] else 1 / _extrapolated(index).clip(1e-300)
    )
    return _limit("The lower tail dependence", theta, 2 ** -np.abs(reciprocal))


def upper_tail(generator: OwnGenerator, theta: float) -> float:
    """2 - 2^(1/a), where phi behaves as (1 - u)^a near 1."""
    u = _while_precise(generator, theta, 1 - _DISTANCES)
    index = np.diff(generator.log(u, theta)) / np.diff(np.log(1 - u))
    return _limit("The upper tail dependence", theta, _extrapolated(2 - 2 ** (1 / index)))


def discordant_tail(generator: OwnGenerator, theta: float) -> float:
    """phi'(1) / phi'(0): the tail dependence with one coordinate low and the other high."""
    if generator.log_at_zero(theta) == np.inf:
        return 0.0
    u = [_while_precise(generator, theta, each) for each in (1 - _DISTANCES, _DISTANCES)]
    high, low = generator.log_slope(np.array(u), theta)
    return _limit("The tail dependence", theta, _extrapolated(np.exp(high - low)))


def _while_precise(generator: OwnGenerator, theta: float, u: Floats) -> Floats:
    """``u`` on its way to 0 or 1, and NaN from where rounding could pass for a settled limit."""
    precise = generator.steepness(u, theta).blur * u < _TOLERATED * _DISTANCES
    return np.where(np.logical_and.accumulate(precise), u, np.nan)


def _extrapolated(terms: Floats) -> Floats:
    """Aitken's estimates of the limit, where the steps shrink; elsewhere the terms themselves."""
    steps = np.diff(terms)
    ratios = steps[1:] / steps[:-1]
    return terms[2:] + np.where(np.abs(ratios) < 1, steps[1:] * ratios / (1 - ratios), 0.0)


def _limit(name: str, theta: float, limits: Floats) -> float:
    """The last of the steadiest estimates: rounding may spoil those after it."""
    changes = np.nan_to_num(np.abs(np.diff(limits)), nan=np.inf)
    errors = np.max([changes[:-2], changes[1:-1], changes[2:]], axis=0).clip(_SETTLED)
    best = errors.size - 1 - errors[::-1].argmin()
    limit = limits[best + 3]
    return _checked(name, theta, min(limit, 1.0) if limit > 10 * errors[best] else 0, errors[best])


def _checked(name: str, theta: float, value: float, error: float) -> float:
    if error < _TOLERATED:
        return float(value)
    warn(
        f"{name} cannot be found from the generator's values at theta = {theta:.6g}, and is "
        f"given as NaN. {REWRITE}",
        AccuracyWarning,
    )
    return np.nan
