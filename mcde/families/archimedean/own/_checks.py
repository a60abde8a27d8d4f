"""Whether a user's function generates copulas, and for which theta its values can be trusted.

Callers silence NumPy's floating-point warnings.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit

from mcde._types import Floats
from mcde.families.archimedean.own._generator import LOGIT_STEP, NOISE_GAIN, OwnGenerator

REWRITE = (
    "Write the generator so that it neither cancels nor overflows: with np.expm1 and np.log1p, "
    "or as its logarithm with log=True."
)

_GRID = expit(np.arange(-7, 7, LOGIT_STEP))
_LEVELS = np.array([0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.99])
_MOST_BLUR = 1e-8
_MOST_ORDERS = 20  # differences of a higher order are lost in rounding


def check_call(generator: OwnGenerator) -> None:
    """Check that the function maps an array and a number to an array."""
    if not callable(generator.function):
        raise TypeError(f"generator must be a function of (u, theta); got {generator.function!r}.")
    advice = (
        "generator must take an array u and a number theta, and give one float for each element "
        "of u: write it with NumPy"
    )
    function: Any = generator.function
    try:
        values = np.asarray(function(_LEVELS.copy(), np.float64(_ordinary_theta(generator))))
    except (TypeError, ValueError) as error:
        raise TypeError(f"{advice}, as np.log for math.log. It raised: {error}") from error
    if values.shape != _LEVELS.shape or values.dtype != float:
        raise TypeError(f"{advice}. For {_LEVELS.size} numbers it gave {values!r}.")


def with_holes(generator: OwnGenerator) -> tuple[OwnGenerator, float | None]:
    """The generator with its limits filled in, and the theta of independence if one is found."""
    lower, upper = generator.bounds
    plain = np.log(np.log(_LEVELS) / np.log(0.5))
    holes, independence = [], None
    for theta in dict.fromkeys((lower, upper, 0.0, 1.0, -1.0)):
        if not (lower <= theta <= upper and np.isfinite(theta)):
            continue
        values = generator.log(_LEVELS, theta)
        is_defined = np.isfinite(values).all()
        limit = values if is_defined else generator.approach(_LEVELS, theta, theta)
        if np.abs(limit - plain).max() < 1e-7:
            independence = theta
        if not is_defined and (theta == independence or lower < theta < upper):
            holes.append(theta)
    return replace(generator, holes=tuple(holes)), independence


def usable_range(generator: OwnGenerator, origin: float) -> tuple[float, float]:
    """The longest stretch of theta in which the generator is finite, smooth and precise."""
    ladder = _ladder(generator, origin)
    precise = np.array([_is_precise(generator, theta) for theta in ladder])
    for theta in sorted(ladder[precise], key=lambda theta: abs(theta - _ordinary_theta(generator))):
        _check_shape(generator, theta)
    edges = np.flatnonzero(np.diff(np.r_[False, precise, False])).reshape(-1, 2)
    first, stop = max(edges, key=lambda run: run[1] - run[0], default=(0, 0))
    if stop - first < 5:
        raise _nowhere_usable(generator)
    ends = float(ladder[first]), float(ladder[stop - 1])
    shapes = [generator.log(_LEVELS, theta) for theta in ladder[first:stop]]
    if np.ptp(shapes, axis=0).max() < 1e-6:
        raise ValueError(
            "generator gives the same copula for every theta, so theta cannot be estimated. "
            "Make theta change its shape: a constant factor has no effect."
        )
    return ends


def check_dimension(generator: OwnGenerator, thetas: Floats, dim: int) -> None:
    """Refuse a generator that gives some box of the cube a negative probability.

    The probability of a box with k equal sides is a k-th difference of psi, up to its sign.
    """
    orders = np.arange(min(dim, _MOST_ORDERS) + 1)
    for theta in thetas:
        levels = generator.log(_LEVELS, theta)
        starts, sides = np.r_[-np.inf, levels], np.r_[levels, levels - np.log(dim)]
        log_t = np.logaddexp.outer(np.add.outer(np.log(orders), sides), starts)
        volumes = np.exp(generator.log_inverse(log_t, theta))
        for order in orders[1:]:
            volumes = volumes[:-1] - volumes[1:]
            if volumes.min() < -_MOST_BLUR * 2.0**order:
                raise ValueError(
                    f"generator makes no copula of {dim} columns at theta = {theta:.4g}: its "
                    f"inverse is not {order}-monotone, and gives a box the probability "
                    f"{volumes.min():.2g}. Narrow bounds, or use fewer columns."
                )


def _ordinary_theta(generator: OwnGenerator) -> float:
    lower, upper = generator.bounds
    return float(np.clip(0.7, lower + 0.7 * generator.unit, upper - 0.7 * generator.unit))


def _ladder(generator: OwnGenerator, origin: float) -> Floats:
    """Values of theta that crowd around ``origin`` and towards the bounds."""
    lower, upper = generator.bounds
    outwards = generator.unit * np.r_[0, np.geomspace(1e-2, 1e3, 121)]
    inwards = generator.unit * np.r_[0, np.geomspace(1e-6, 1, 19)]
    thetas = np.unique(
        np.r_[origin - outwards, origin + outwards, lower + inwards, upper - inwards]
    )
    return thetas[(thetas >= lower) & (thetas <= upper) & np.isfinite(thetas)]


def _blur(generator: OwnGenerator, theta: float) -> Floats:
    """The error in log u that rounding or a kink amounts to, along the inner part of the grid."""
    values = generator.log(_GRID, theta)
    steepness = (values[:-6] - values[6:]) / (6 * LOGIT_STEP * (1 - _GRID[3:-3]))
    return np.nan_to_num(np.abs(np.diff(values, 6) / (NOISE_GAIN * steepness)), nan=np.inf)


def _is_precise(generator: OwnGenerator, theta: float) -> bool:
    return bool(_blur(generator, theta).max() < _MOST_BLUR)


def _check_shape(generator: OwnGenerator, theta: float) -> None:
    half = generator.as_given(np.array([0.5]), theta)[0]
    values = generator.log(_GRID, theta)
    falls = -np.diff(values)
    if half < 0 and not generator.is_log and generator.hole_near(theta) is None:
        fault = "it is negative. Negate it, or narrow bounds"
    elif (falls <= 0).any():
        fault = f"it rises near u = {_GRID[falls.argmin()]:.3g}. Check it, or narrow bounds"
    elif not generator.log(np.array([1 - 1e-9]), theta)[0] < np.log(1e-5):
        fault = "it is not 0 at u = 1. Give phi, not its inverse psi"
    else:
        log_chords = values[:-1] + np.log(-np.expm1(-falls) / np.diff(_GRID))
        bends = np.diff(log_chords) - 300 * _MOST_BLUR / (1 - _GRID[1:-1])
        if bends.max() <= 0:
            return
        fault = f"it curves downwards near u = {_GRID[bends.argmax()]:.3g}. Narrow bounds"
    raise ValueError(
        f"generator must be convex and fall to 0 at u = 1, but at theta = {theta:.4g} {fault}."
    )


def _nowhere_usable(generator: OwnGenerator) -> ValueError:
    theta = _ordinary_theta(generator)
    values = generator.as_given(_GRID, theta)
    if not np.isfinite(values).all():
        first = np.isfinite(values).argmin()
        fault = f"it gives {values[first]} at u = {_GRID[first]:.3g}"
    elif not generator.is_log and values.min() <= 0:
        fault = f"it gives {values.min():.3g} at u = {_GRID[values.argmin()]:.3g}"
    else:
        where = _GRID[3 + _blur(generator, theta).argmax()]
        fault = f"it is flat, or has a kink or rounding noise, near u = {where:.3g}"
    return ValueError(
        "generator must be finite, positive, falling and smooth for 0 < u < 1, and is so for no "
        f"range of theta: at theta = {theta:.4g} {fault}. Check it and bounds. {REWRITE}"
    )
