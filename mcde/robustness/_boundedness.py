"""Power-boundedness: whether C^power times the gradient of log C stays finite."""

import math

import numpy as np

from mcde._types import Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.robustness._fitted import Fitted


def surface(fitted: Fitted, power: float, points: Floats) -> Floats:
    """At points of the plain family: one row a point, one column a free parameter."""
    log_model = fitted.plain.logcdf(points)
    with np.errstate(over="ignore"):
        weight = np.exp(power * np.where(log_model > -np.inf, log_model, 0.0))
    return weight[:, None] * fitted.plain.logcdf_gradient(points)[:, fitted.free]


def corner_limit(fitted: Fitted, power: float) -> float:
    """The limit of the size of the surface at (u, u) as u falls to 0."""
    gradient = fitted.family.corner_gradient()
    if gradient is None:
        raise TypeError(
            f"The corner limit is known for the built-in families only; got {fitted.plain!r}. Its "
            "surface is copula.cdf(u)[:, None] ** power * copula.logcdf_gradient(u)."
        )
    return 0.0 if power > 0 else math.hypot(*gradient[fitted.free]) if power == 0 else np.inf


def summit(fitted: Fitted, power: float) -> tuple[float, Floats]:
    """The supremum of the size of the surface, and where it is reached or approached."""
    from mcde.robustness._supremum import find_summit

    def size(u: Floats) -> Floats:
        return np.linalg.norm(surface(fitted, power, u), axis=1)

    limit, corner, family = corner_limit(fitted, power), np.zeros(2), fitted.family
    if limit == np.inf:
        return limit, corner
    found = find_summit(size, family.depth, family.has_symmetric_pairs)
    if found.height <= limit * (1 + 1e-6):
        return limit, corner
    if power > 0 and found.at_depth:
        warn(
            f"The surface still rises at u = {found.point.min():.0e}, where the search ends, "
            "so the supremum given is only a lower bound. Use a larger power.",
            AccuracyWarning,
        )
    return found.height, found.point
