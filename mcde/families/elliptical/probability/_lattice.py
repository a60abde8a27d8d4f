"""Probabilities in any dimension: Genz's (1992) separation of variables on a fixed lattice.

A t vector is a normal one divided by a scale S, which takes the lattice's first coordinate.
Every sample is positive and is carried as a logarithm, so nothing cancels or underflows.
"""

import math
from functools import lru_cache

import numpy as np

from mcde._types import Floats, Integers
from mcde.families.elliptical.probability._lattice_math import scaled_tail, tail_quantile
from mcde.families.elliptical.probability._lattice_rule import lattice_rule
from mcde.families.elliptical.probability._lattice_tilt import find_tilt
from mcde.families.elliptical.probability._margin import margin_table
from mcde.numerics._compiled import compiled, run_in_threads
from mcde.numerics._scalar_math import quick_exp, quick_log

_BLOCK = 256  # samples handled together; their draws stay in the fastest cache
_LOWEST_NORMAL_LIMIT = -1e100  # beyond it even the logarithm can overflow
_NEGLIGIBLE_INVERSE_DF = 1e-18  # below it the weights of S cancel, and S is 1 to nine digits


@lru_cache(maxsize=16)
def _scale_samples(size: int, inverse_df: float) -> tuple[Floats, Floats]:
    """Values of S and their log weights, from a skewed logistic law for log S.

    Its tails are heavier than the true ones, so it tolerates being centred only roughly.
    """
    if inverse_df == 0.0:
        return np.ones(size), np.full(size, -math.log(size))
    steps, shifts = lattice_rule(size, 1)
    w = np.abs(2 * ((np.arange(size) * steps[0] + shifts[0]) % 1) - 1)
    right = 0.6 * math.sqrt(inverse_df / (1 + inverse_df))
    left = right + 1.5 * inverse_df
    log_scale = left * np.log(1.5 * w) - right * np.log(3 * (1 - w))
    log_scale += right * math.log(2) * (1 - inverse_df / (0.05 + inverse_df))
    log_weights = (log_scale - np.expm1(2 * log_scale) / 2) / inverse_df
    log_weights += np.log(left / w + right / (1 - w))
    return np.exp(log_scale), log_weights - math.log(np.exp(log_weights).sum())


@compiled
def _separate(limits: Floats, corr: Floats, order: Integers) -> tuple[Floats, Floats]:
    """The ordered limits and Cholesky factor, each row divided by the factor's diagonal."""
    dim = limits.size
    bounds, factor = np.empty(dim), np.empty((dim, dim))
    for k in range(dim):
        for j in range(k + 1):
            rest = corr[order[k], order[j]]
            for m in range(j):
                rest -= factor[k, m] * factor[j, m]
            factor[k, j] = rest / factor[j, j] if j < k else math.sqrt(max(rest, 1e-15))
    for k in range(dim):
        bounds[k] = limits[order[k]] / factor[k, k]
        for j in range(k + 1):
            factor[k, j] /= factor[k, k]
    return bounds, factor


@compiled
def _truncate(cuts: Floats, masses: Floats, log_masses: Floats) -> None:
    for i in range(cuts.size):
        h = min(abs(cuts[i]), 1e152)
        ratio = scaled_tail(h)
        tail = ratio * quick_exp(-0.5 * h * h)
        masses[i] = tail if cuts[i] < 0.0 else 1.0 - tail
        log_masses[i] = ratio if cuts[i] < 0.0 else 1.0 - tail
    for i in range(cuts.size):
        log_masses[i] = quick_log(log_masses[i]) - 0.5 * min(max(cuts[i], -1e152), 0.0) ** 2


@compiled
def _draw(masses: Floats, log_masses: Floats, step: float, shift: float, draws: Floats) -> None:
    """Quantiles of the truncated normals; overwrites ``masses``."""
    for i in range(masses.size):
        position = shift + step * np.int32(i)
        w = abs(2.0 * (position - np.floor(position)) - 1.0)
        p = w * masses[i]
        draws[i] = quick_log(w if p < 0.5 else 1.0 - p) + (log_masses[i] if p < 0.5 else 0.0)
        masses[i] = p
    for i in range(masses.size):
        draws[i] = math.copysign(tail_quantile(draws[i]), masses[i] - 0.5)


@compiled
def _log_integral(
    bounds: Floats,
    factor: Floats,
    tilt: Floats,
    centre: float,
    inverse_df: float,
    rule: tuple[Floats, Floats, Floats, Floats],
) -> float:
    steps, shifts, scales, log_weights = rule
    dim = bounds.size
    draws = np.empty((dim, _BLOCK))
    cuts, masses = np.empty(_BLOCK), np.empty(_BLOCK)
    log_masses, logs = np.empty(_BLOCK), np.empty(_BLOCK)
    # Moving S to the centre changes its log density by offset + slope S^2.
    offset = slope = 0.0
    if inverse_df > 0.0:
        offset = math.log(centre) / inverse_df
        slope = 0.5 * (1.0 - centre * centre) / inverse_df
    peak, total = -np.inf, 0.0
    for first in range(0, scales.size, _BLOCK):
        block_scales, block_weights = scales[first:], log_weights[first:]
        count = min(_BLOCK, block_scales.size)
        for i in range(count):
            logs[i] = block_weights[i] + slope * block_scales[i] ** 2
        for k in range(dim):
            bound, shift = centre * bounds[k], tilt[k]
            for i in range(count):
                cuts[i] = bound * block_scales[i] - shift
            for j in range(k):
                loading = factor[k, j]
                for i in range(count):
                    cuts[i] -= loading * draws[j, i]
            _truncate(cuts[:count], masses, log_masses)
            if k < dim - 1:
                _draw(masses[:count], log_masses, steps[k], shifts[k] + first * steps[k], draws[k])
                for i in range(count):
                    logs[i] -= shift * (0.5 * shift + draws[k, i])
                    draws[k, i] += shift
            for i in range(count):
                logs[i] += log_masses[i]
        previous = peak
        for i in range(count):
            peak = max(peak, logs[i])
        total *= math.exp(previous - peak)
        for i in range(count):
            total += quick_exp(logs[i] - peak)
    return offset + peak + math.log(total)


@compiled
def _fill(
    points: Floats,
    orders: Integers,
    corr: Floats,
    inverse_df: float,
    table: Floats,
    rule: tuple[Floats, Floats, Floats, Floats],
    out: Floats,
) -> None:
    for i in range(out.size):
        bounds, factor = _separate(points[i], corr, orders[i])
        tilt, centre = find_tilt(bounds, factor, inverse_df, table)
        out[i] = _log_integral(bounds, factor, tilt, centre, inverse_df, rule)


def log_lattice_probability(
    limits: Floats, corr: Floats, inverse_df: float, priority: Floats, size: int
) -> Floats:
    """log P(X <= limits) from ``size`` samples, integrating the lowest ``priority`` first."""
    if inverse_df < _NEGLIGIBLE_INVERSE_DF:
        inverse_df = 0.0
    floor = _LOWEST_NORMAL_LIMIT if inverse_df == 0 else -np.inf
    points = np.ascontiguousarray(np.maximum(limits.T, floor))
    orders = np.ascontiguousarray(np.argsort(priority.T, axis=1, kind="stable"))
    steps, shifts = lattice_rule(size, len(corr))
    skip = int(inverse_df > 0)
    rule = steps[skip:], shifts[skip:], *_scale_samples(size, inverse_df)
    arguments = np.array(corr, order="C"), inverse_df, margin_table(0.0), rule
    out = np.empty(len(points))
    run_in_threads(
        lambda start, stop: _fill(
            points[start:stop], orders[start:stop], *arguments, out[start:stop]
        ),
        out.size,
        smallest=1 + 200_000 // (size * len(corr)),
    )
    return out
