"""Weighted means over points. BLAS would start threads of its own, and einsum is slow to call."""

import numpy as np

from mcde._types import Floats
from mcde.numerics._compiled import compiled


def weighted_mean(gradient: Floats, weights: Floats) -> Floats:
    mean = np.empty(len(gradient))
    _fill_weighted_mean(gradient, weights, mean)
    return mean


def weighted_products(gradient: Floats, weights: Floats) -> Floats:
    mean = np.empty((len(gradient), len(gradient)))
    _fill_weighted_products(gradient, weights, mean)
    return mean


@compiled
def _fill_weighted_mean(gradient: Floats, weights: Floats, mean: Floats) -> None:
    for a in range(mean.size):
        total = 0.0
        for i in range(weights.size):
            total += gradient[a, i] * weights[i]
        mean[a] = total / weights.size


@compiled
def _fill_weighted_products(gradient: Floats, weights: Floats, mean: Floats) -> None:
    for a in range(len(mean)):
        for b in range(a + 1):
            total = 0.0
            for i in range(weights.size):
                total += gradient[a, i] * weights[i] * gradient[b, i]
            mean[a, b] = mean[b, a] = total / weights.size
