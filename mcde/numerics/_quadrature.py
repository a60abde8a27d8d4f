"""A rule of integration for functions that bend at the ends of the unit interval."""

import numpy as np
from scipy.special import expit

from mcde._types import Floats


def unit_rule(step: float = 1 / 16) -> tuple[Floats, Floats]:
    """Tanh-sinh nodes and weights on (0, 1). They crowd at the ends, where copulas bend."""
    grid = np.arange(-3, 3 + step / 2, step)
    angle = np.pi * np.sinh(grid)
    return expit(angle), step * np.pi * np.cosh(grid) * expit(angle) * expit(-angle)
