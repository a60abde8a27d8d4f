"""Normal and Student-t probabilities in three or more dimensions, and their derivatives.

Limits are (d, n) arrays with one column a point, and the normal is the case ``inverse_df = 0``.
Up to four dimensions a path integral gives near-exact values. A fixed lattice takes over in more
dimensions, and where that integral cancels. The lattice orders the coordinates by their limits
alone, and methods are blended rather than switched, so every result is smooth in the correlations
and, at fixed margins, in df.
"""

import math
from itertools import combinations

import numpy as np

from mcde._progress import counted, watched
from mcde._types import Floats
from mcde.families.elliptical.probability._bivariate import log_bivariate_probability
from mcde.families.elliptical.probability._lattice import log_lattice_probability
from mcde.families.elliptical.probability._margin import log_tails
from mcde.families.elliptical.probability._path import log_path_probability, smooth_step
from mcde.numerics._compiled import aside_if

_LARGEST_LIMIT = 1e150
_SLOW_POINTS_ABOVE = 200  # dimensions; a point is never sliced
_TAIL_SAMPLES = 1021
_DERIVATIVE_SAMPLES = 2039
_HIGH_DIMENSION_SAMPLES = 16381
_FIRST_SAMPLES = 8191
# (samples, the difficulty from which they take over); measured to keep the error below 1e-4
_REFINEMENTS = ((65521, 0.5), (262139, 4.0))


@aside_if(lambda limits, corr, *_: len(corr) > _SLOW_POINTS_ABOVE)
def _log_probability(
    limits: Floats, corr: Floats, inverse_df: float, priority: Floats, samples: int
) -> Floats:
    if len(corr) == 1:
        tail = log_tails(limits[0], inverse_df)
        return np.where(limits[0] < 0, tail, np.log1p(-np.exp(tail)))
    if len(corr) == 2:
        tails = log_tails(limits, inverse_df)
        return log_bivariate_probability(limits, tails, corr[0, 1], inverse_df)
    if len(corr) > 4:
        return np.minimum(log_lattice_probability(limits, corr, inverse_df, priority, samples), 0.0)
    log_p, trust = log_path_probability(limits, corr, inverse_df)
    doubtful = trust < 1
    if doubtful.any():
        fallback = log_lattice_probability(
            limits[:, doubtful], corr, inverse_df, priority[:, doubtful], _TAIL_SAMPLES
        )
        log_p[doubtful] = trust[doubtful] * log_p[doubtful] + (1 - trust[doubtful]) * fallback
    return np.minimum(log_p, 0.0)


def _refine(log_p: Floats, limits: Floats, corr: Floats, inverse_df: float) -> Floats:
    """Blend in larger lattices where the absolute error calls for them.

    That error grows with the probability and, up to a point, with the mean variance inflation.
    """
    inflation = np.mean(1 / np.maximum(np.linalg.eigvalsh(corr), 1e-15))
    difficulty = np.exp(log_p) / (1 / inflation + 1 / 40)
    takeovers = [smooth_step(difficulty / start - 1) for _, start in _REFINEMENTS]
    blend = (1 - takeovers[0]) * log_p
    for (samples, _), share in zip(
        _REFINEMENTS, -np.diff(takeovers, axis=0, append=0), strict=True
    ):
        needed = share > 0
        if needed.any():
            part = limits[:, needed]
            blend[needed] += share[needed] * _log_probability(part, corr, inverse_df, part, samples)
    return blend


def _condition(
    limits: Floats, corr: Floats, given: list[int], inverse_df: float, inverse_df_after: float
) -> tuple[Floats, Floats]:
    """The given coordinates' squared radius, and the log probability of the others there.

    The others, standardised, follow the law with ``inverse_df_after``.
    """
    count = len(given)
    others = [j for j in range(len(corr)) if j not in given]
    factor = np.linalg.cholesky(corr[np.ix_(given + others, given + others)])
    residuals = limits[given + others]
    radius_squared = np.zeros(limits.shape[1])
    # Row by row, because a matrix product may round differently in different batches.
    for j in range(count):
        white = residuals[j] / factor[j, j]
        residuals -= factor[:, j, None] * white
        radius_squared += np.minimum(np.abs(white), 2e153) ** 2
    spreads = np.linalg.norm(factor[count:, count:], axis=1, keepdims=True)
    rows = factor[count:, count:] / spreads
    partial = np.clip(rows @ rows.T, -1 + 1e-15, 1 - 1e-15)
    np.fill_diagonal(partial, 1.0)
    stretch = np.sqrt(1 + radius_squared * inverse_df)
    if inverse_df > 0:
        stretch *= math.sqrt(inverse_df_after / inverse_df)
    standardised = np.clip(residuals[count:] / (spreads * stretch), -_LARGEST_LIMIT, _LARGEST_LIMIT)
    # The order comes from the original limits: the standardised ones move with the parameters.
    return radius_squared, _log_probability(
        standardised, partial, inverse_df_after, limits[others], _DERIVATIVE_SAMPLES
    )


@watched("probabilities")
def log_probability(limits: Floats, corr: Floats, inverse_df: float) -> Floats:
    """log P(X <= limits) for each column of ``limits``."""
    inverse_df = float(inverse_df)
    if len(corr) > 10:
        return _log_probability(limits, corr, inverse_df, limits, _HIGH_DIMENSION_SAMPLES)
    log_p = _log_probability(limits, corr, inverse_df, limits, _FIRST_SAMPLES)
    return log_p if len(corr) <= 4 else _refine(log_p, limits, corr, inverse_df)


def log_probability_correlation_gradient(
    limits: Floats, corr: Floats, inverse_df: float, log_p: Floats
) -> Floats:
    """d log P / d corr[j, k] by Plackett's identity, one row a pair, in `np.triu_indices` order."""
    inverse_df = float(inverse_df)

    def row(pair: tuple[int, int]) -> Floats:
        j, k = pair
        radius_squared, log_rest = _condition(limits, corr, [j, k], inverse_df, inverse_df)
        if inverse_df > 0:
            radius_squared = np.log1p(radius_squared * inverse_df) / inverse_df
        spread = math.sqrt((1 - corr[j, k]) * (1 + corr[j, k]))
        log_ratio = np.minimum(log_rest - radius_squared / 2 - log_p, 600.0)
        return np.exp(log_ratio) / (2 * math.pi * spread)

    return np.array(counted(row, list(combinations(range(len(corr)), 2))))


def log_conditional_probabilities(limits: Floats, corr: Floats, inverse_df: float) -> Floats:
    """Row j is log P(X_-j <= limits_-j | X_j = limits_j), the copula's log dC/du_j."""
    inverse_df = float(inverse_df)
    one_more = inverse_df / (1 + inverse_df)
    return np.array(
        counted(lambda j: _condition(limits, corr, [j], inverse_df, one_more)[1], range(len(corr)))
    )


def seconds_per_point(dim: int, is_t: bool) -> float:
    """The rough cost of `log_probability` at one point on one core, for moderate correlations."""
    if dim <= 4:
        return (4e-6 if dim <= 3 else 3e-5) * (1.5 if is_t else 1.0)
    # Up to ten dimensions, the refined points bring the average near this many samples too.
    return _HIGH_DIMENSION_SAMPLES * dim * (1e-8 + 5e-11 * dim)
