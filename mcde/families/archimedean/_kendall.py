"""Kendall's distribution of an Archimedean copula (Barbe, Genest, Ghoudi and Remillard 1996)."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from scipy.special import expit

from mcde._types import Floats
from mcde.families._law import ROUNDING, Estimate
from mcde.families._points import Points
from mcde.numerics._adaptive import integrate

# At some points: log phi, and the logs of the absolute derivatives of psi there, of these orders.
LogTerms: TypeAlias = Callable[[Points, Sequence[int]], tuple[Floats, list[Floats]]]

_MOST_TERMS = 50
_CANCELLED = 1e-3
_REACH = 36.0  # in logits; the density's tail beyond is lost in rounding


def archimedean_kendall_tail(log_terms: LogTerms, dim: int, t: Points) -> Estimate:
    """1 - t less the sum of phi^k |psi^(k)| / k!, or where that cancels, its density's integral."""
    above = t.complement[0]
    if dim <= _MOST_TERMS:
        log_phi, logs = log_terms(t, range(1, dim))
        terms = [k * log_phi + log - math.lgamma(k + 1) for k, log in enumerate(logs, 1)]
        if (value := above - np.exp(terms).sum()) > _CANCELLED * above:
            return Estimate(value, ROUNDING * above)

    def density(logits: Floats) -> Floats:
        at = Points(expit(logits), expit(-logits))
        log_phi, (first, last) = log_terms(at, (1, dim))
        log_density = (dim - 1) * log_phi + last - first - math.lgamma(dim)
        return np.exp(log_density + at.log_u + at.log_complement)

    start = t.log_u[0] - t.log_complement[0]
    panels = integrate(density, np.linspace(start, max(start, 0.0) + _REACH, 25), 1e-11)
    return Estimate(panels.integral, panels.errors.sum())
