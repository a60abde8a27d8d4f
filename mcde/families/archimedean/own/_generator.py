"""A user's generator phi: its log, its inverse and its derivatives, all from its values.

Callers silence NumPy's floating-point warnings.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from mcde._types import Floats
from mcde.families.archimedean.own._inverse import log_inverse

LOGIT_STEP = 0.02
NOISE_GAIN = 30.0  # how much a sixth difference magnifies rounding errors
_STENCIL = np.arange(-3, 4)
_GAP = 1e-3  # in units of theta
_LIMIT_NODES = (1, 2, 3, 4, 5)


class Steepness(NamedTuple):
    """-d log phi / d log u, and the error in log u that the rounding of phi amounts to."""

    value: Floats
    blur: Floats


@dataclass(frozen=True)
class OwnGenerator:
    """phi is scaled to 1 at u = 1/2, which changes no copula.

    Attributes
    ----------
    unit : a distance in theta over which the copula changes moderately
    holes : values of theta at which the formula is 0 / 0 and stands for its limit
    """

    function: Callable[[Floats, float], Floats]
    is_log: bool
    bounds: tuple[float, float]
    unit: float
    holes: tuple[float, ...] = ()

    def as_given(self, u: Floats, theta: float) -> Floats:
        # A NumPy scalar divides by zero, where a Python float would raise.
        return np.asarray(self.function(u.flatten(), np.float64(theta))).reshape(u.shape)

    def log(self, u: Floats, theta: float) -> Floats:
        hole = self.hole_near(theta)
        values = self._direct(u, theta) if hole is None else self.approach(u, theta, hole)
        return np.where(u == 1, -np.inf, values)

    def hole_near(self, theta: float) -> float | None:
        return next((hole for hole in self.holes if abs(theta - hole) < _GAP * self.unit), None)

    def approach(self, u: Floats, theta: float, hole: float) -> Floats:
        """`log` near ``hole``, extrapolated from where the formula does not cancel."""
        gap = _GAP * self.unit * (-1 if theta < hole or hole == self.bounds[1] else 1)
        values = np.array([self._direct(u, hole + node * gap) for node in _LIMIT_NODES])
        nodes = np.subtract(_LIMIT_NODES, (theta - hole) / gap)
        limit = np.tensordot(_weights(nodes, 0), values, 1)
        return np.where(np.isfinite(limit), limit, values[0])

    def log_inverse(self, log_t: Floats, theta: float) -> Floats:
        """log psi(t)."""
        return log_inverse(lambda u: self.log(u, theta), log_t)

    def log_at_zero(self, theta: float) -> float:
        """Finite if the copula has a region without mass, and infinite for a strict generator."""
        if self.hole_near(theta) == theta:
            return np.inf
        value = float(self.log(np.zeros(1), theta)[0])
        return np.inf if np.isnan(value) else value

    def steepness(self, u: Floats, theta: float, step: float = LOGIT_STEP) -> Steepness:
        values = self.log(expit(np.add.outer(step * _STENCIL, logit(u))), theta)
        values = values - values[3]
        slope = -np.tensordot(_slope_weights(0), values, 1) / (step * (1 - u))
        return Steepness(slope, np.abs(np.diff(values, 6, axis=0)[0] / (NOISE_GAIN * slope)))

    def log_slope(self, u: Floats, theta: float) -> Floats:
        """log(-phi'(u))."""
        return self.log(u, theta) + np.log(self.steepness(u, theta).value / u)

    def by_theta(self, u: Floats, theta: float, step: float, within: tuple[float, float]) -> Floats:
        """d log phi / d theta, from values of theta that stay ``within`` a range."""
        below, above = (int(min(abs(end - theta) / step, 3)) for end in within)
        shift = above - below
        values = np.array([self.log(u, theta + step * node) for node in _STENCIL + shift])
        return np.tensordot(_slope_weights(shift), values - values[3], 1) / step

    def _direct(self, u: Floats, theta: float) -> Floats:
        values = self.as_given(np.append(u, 0.5), theta)
        if not self.is_log:
            values = np.log(np.abs(values))
        return (values[:-1] - values[-1]).reshape(u.shape)


def _weights(nodes: Floats, order: int) -> Floats:
    """Weights that turn values at ``nodes`` into their polynomial's value or slope at 0."""
    return np.linalg.solve(np.vander(nodes, increasing=True).T, np.eye(nodes.size)[order])


@cache
def _slope_weights(shift: int) -> Floats:
    return _weights((_STENCIL + shift).astype(float), 1)
