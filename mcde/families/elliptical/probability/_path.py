"""Three- and four-variate probabilities by Plackett's (1954) identity.

The probability is its value without correlation plus the integral of its derivative along
(1 - t) I + t R. Each pair contributes a bivariate kernel times a probability of the other
coordinates. Negative correlations subtract, so every result comes with a measure of trust.
"""

import math
from functools import lru_cache

import numpy as np

from mcde._types import Floats, Integers
from mcde.families.elliptical.probability._bivariate import (
    log_quadrant,
    log_radial_survival,
    tail_rule,
)
from mcde.families.elliptical.probability._margin import log_tail, margin_table, tail_ratio
from mcde.numerics._compiled import compiled, run_in_threads

# The log condition numbers at which the next rule starts to take over, and the rules' sizes
_RULE_ENDS = np.array([3.0, 4.5, 8.0, math.inf])
_BULK_SIZES = (12, 20, 32, 56)
_TAIL_SIZES = (20, 32, 48, 72)
_HANDOVER = 0.5
_LARGEST_LIMIT = 1e152


def smooth_step(x: Floats) -> Floats:
    """Rise from 0 at x = 0 to 1 at x = 1, with two continuous derivatives."""
    x = np.clip(x, 0.0, 1.0)
    return np.minimum(x**3 * (10 - x * (15 - 6 * x)), 1.0)


@lru_cache(maxsize=8)
def _legendre(size: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(size)
    return (nodes + 1) / 2, weights / 2


def _path_rule(corr: Floats, sizes: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Nodes and weights in t.

    The rule is Gaussian in the log condition number of the matrix on the path, which sends the
    singular matrices beyond both ends to infinity. Rules of different sizes are blended.
    """
    eigenvalues = np.linalg.eigvalsh(corr)
    below = min(max(1 - eigenvalues[0], 1e-8), 1 - 1e-14)
    above = max(eigenvalues[-1] - 1, 1e-8)
    length = math.log1p(above) - math.log1p(-below)
    passed = smooth_step((length - _RULE_ENDS) / _HANDOVER)
    shares = -np.diff(passed, prepend=1.0)
    used = [(*_legendre(size), share) for size, share in zip(sizes, shares, strict=True)]
    nodes = np.concatenate([nodes for nodes, _, share in used if share > 0])
    weights = np.concatenate([weights * share for _, weights, share in used if share > 0])
    excess = np.expm1(length * nodes)
    divisor = above + below * (1 + excess)
    return excess / divisor, weights * length * (1 + excess) * (above + below) / divisor**2


def _path_terms(corr: Floats, sizes: tuple[int, ...]) -> tuple[Integers, Floats]:
    """For each pair, its coordinates and then the others; for each pair and node, constants.

    The constants are the weight, the pair's correlation and spread, the partial correlation of the
    others, and for each of the others its two loadings on the whitened pair and its own spread.
    """
    dim = len(corr)
    t, weights = _path_rule(corr, sizes)
    pairs = zip(*np.triu_indices(dim, 1), strict=True)
    roles = np.array([[j, k, *(m for m in range(dim) if m not in (j, k))] for j, k in pairs])
    permuted = corr[roles[:, :, None], roles[:, None, :]][:, None]
    factor = np.linalg.cholesky(np.eye(dim) + t[:, None, None] * (permuted - np.eye(dim)))
    spread = factor[..., 1, 1]
    last_spread = np.linalg.norm(factor[..., -1, 2:], axis=-1)
    constants = [
        weights * permuted[..., 0, 1] / (2 * math.pi * spread),
        factor[..., 1, 0],
        spread,
        np.clip(factor[..., -1, 2] / last_spread, -1 + 1e-15, 1 - 1e-15),
        *(factor[..., 2, column] for column in range(3)),
        factor[..., -1, 0],
        factor[..., -1, 1],
        last_spread,
    ]
    return roles, np.stack(constants, axis=-1)


@lru_cache(maxsize=64)
def _scale_rule(inverse_df: float) -> tuple[Floats, Floats]:
    """Trapezoidal rule in log S for S^2 = chi-square / df."""
    if inverse_df == 0.0:
        return np.ones(1), np.ones(1)
    step = math.sqrt(inverse_df / (45 * inverse_df + 5))
    reach = 7 * math.sqrt(inverse_df)
    log_scale = step * np.arange(-int((reach + 36 * inverse_df) / step), int(min(reach, 5) / step))
    weights = np.exp((log_scale - np.expm1(2 * log_scale) / 2) / inverse_df)
    matters = weights > 1e-17
    return np.exp(log_scale[matters]), weights[matters] / weights.sum()


@compiled
def _log_uncorrelated(
    limits: Floats, inverse_df: float, scales: Floats, weights: Floats, normal_table: Floats
) -> float:
    """log E prod Phi(S limit), with the Gaussian decay of the factors absorbed in the law of S."""
    depth = 0.0
    for limit in limits:
        depth += min(limit, 0.0) ** 2
    shrink = 1.0 / math.sqrt(1.0 + depth * inverse_df)
    total = 0.0
    for i in range(scales.size):
        product = weights[i]
        for limit in limits:
            x = limit * shrink * scales[i]
            if x < 9.0:
                ratio = tail_ratio(abs(x), 0.0, normal_table)
                product *= ratio if x <= 0.0 else 1.0 - ratio * math.exp(-0.5 * x * x)
        total += product
    return log_radial_survival(depth, inverse_df) + math.log(total)


@compiled
def _fill(
    points: Floats,
    inverse_df: float,
    roles: Integers,
    terms: Floats,
    tables: tuple[Floats, Floats],
    rules: tuple[Floats, Floats, Floats, Floats],
    out: Floats,
) -> None:
    """Rows of ``out``: the log start value; the result and the terms' size, as multiples of it."""
    table, normal_table = tables
    scales, scale_weights, nodes, weights = rules
    for i in range(points.shape[0]):
        limits = points[i]
        log_start = _log_uncorrelated(limits, inverse_df, scales, scale_weights, normal_table)
        total = size = 1.0
        for pair in range(roles.shape[0]):
            first, second = limits[roles[pair, 0]], limits[roles[pair, 1]]
            third, last = limits[roles[pair, 2]], limits[roles[pair, -1]]
            for node in range(terms.shape[1]):
                c = terms[pair, node]
                white = (second - c[1] * first) / c[2]
                radius_squared = first * first + white * white
                log_term = log_radial_survival(radius_squared, inverse_df) - log_start
                if not log_term > -45.0:
                    continue
                stretch = math.sqrt(1.0 + radius_squared * inverse_df)
                h = (third - c[4] * first - c[5] * white) / (c[6] * stretch)
                h = min(max(h, -_LARGEST_LIMIT), _LARGEST_LIMIT)
                tail_h = log_tail(h, inverse_df, table)
                if limits.size == 4:
                    k = (last - c[7] * first - c[8] * white) / (c[9] * stretch)
                    k = min(max(k, -_LARGEST_LIMIT), _LARGEST_LIMIT)
                    tail_k = log_tail(k, inverse_df, table)
                    log_term += log_quadrant(h, k, tail_h, tail_k, c[3], inverse_df, nodes, weights)
                else:
                    log_term += tail_h if h < 0.0 else math.log1p(-math.exp(tail_h))
                term = c[0] * math.exp(log_term)
                total += term
                size += abs(term)
        out[i, 0], out[i, 1], out[i, 2] = log_start, total, size


def _integrate(limits: Floats, corr: Floats, inverse_df: float, sizes: tuple[int, ...]) -> Floats:
    points = np.ascontiguousarray(limits.T)
    out = np.empty((len(points), 3))
    tables = margin_table(inverse_df), margin_table(0.0)
    rules = *_scale_rule(inverse_df), *tail_rule(inverse_df)
    arguments = inverse_df, *_path_terms(corr, sizes), tables, rules
    run_in_threads(
        lambda start, stop: _fill(points[start:stop], *arguments, out[start:stop]),
        len(points),
        smallest=50 if len(corr) == 4 else 400,
    )
    return out


def log_path_probability(limits: Floats, corr: Floats, inverse_df: float) -> tuple[Floats, Floats]:
    """The log probabilities, and how far each can be trusted, from 0 to 1 and smoothly.

    Trust is lost when the terms cancel, and when the point lies so deep in a Gaussian-like tail
    that the integrand is too sharply peaked for the rule.
    """
    depth = np.zeros(limits.shape[1])
    for row in limits:
        depth += np.minimum(row, 0.0) ** 2
    sharpness = depth / (1 + depth * inverse_df)
    in_tail = smooth_step((sharpness - 20) / 5)
    out = np.zeros((depth.size, 3))
    for sizes, share in (_BULK_SIZES, 1 - in_tail), (_TAIL_SIZES, in_tail):
        needed = share > 0
        if needed.any():
            part = _integrate(limits[:, needed], corr, inverse_df, sizes)
            out[needed] += share[needed, None] * part
    log_start, total, size = out.T
    usable = np.isfinite(out).all(axis=1) & (total > 0)
    log_total = np.log(np.where(usable, total, 1.0))
    digits_lost = (np.log(np.where(usable, size, 1.0)) - log_total) / math.log(10)
    trust = np.where(usable, smooth_step((6 - digits_lost) / 2), 0.0)
    trust *= smooth_step((300 - sharpness) / 100)
    return np.where(usable, log_start + log_total, 0.0), trust
