"""A rule of integration for functions that bend at the ends of the unit interval."""

import numpy as np
from scipy.special import expit

from mcde._types import Floats

_STEP = 1 / 16


def unit_rule() -> tuple[Floats, Floats]:
    """Tanh-sinh nodes and weights on (0, 1). They crowd at the ends, where copulas bend."""
    grid = np.arange(-3, 3 + _STEP / 2, _STEP)
    angle = np.pi * np.sinh(grid)
    return expit(angle), _STEP * np.pi * np.cosh(grid) * expit(angle) * expit(-angle)
