"""Divergences at single points, from log C0 and log C1, never negative and exact at every power."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.special import exprel

from mcde._types import Floats

Integrand: TypeAlias = Callable[[Floats, Floats], Floats]


def alpha_integrand(power: float, first: Floats, second: Floats) -> Floats:
    at_zero = np.exp(first) / power if power > 0 else np.inf
    terms = _second_difference(first, first + power * (second - first), second)
    return np.where(second == -np.inf, at_zero, (second - first) ** 2 * terms)


def beta_integrand(power: float, first: Floats, second: Floats) -> Floats:
    order = power + 1
    at_zero = np.exp(order * first) / (power * order) if power > 0 else np.inf
    terms = _second_difference(order * first, first + power * second, order * second)
    return np.where(second == -np.inf, at_zero, (second - first) ** 2 * terms)


def _second_difference(*nodes: Floats) -> Floats:
    """The second divided difference of exp. The nodes are the logs of the three terms."""
    low, middle, high = np.sort(nodes, axis=0)
    apart = (exprel(middle - high) - np.exp(middle - high) * exprel(low - middle)) / (high - low)
    close = np.exp((low + middle - 2 * high) / 3) / 2
    return np.exp(high) * np.where(high - low < 3e-5, close, apart)
