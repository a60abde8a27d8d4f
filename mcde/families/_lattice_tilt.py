"""Minimax exponential tilting (Botev 2017), which keeps relative accuracy in the lower tail.

With M the Cholesky factor scaled to a unit diagonal, and b the limits scaled likewise, the
tilted truncation points t solve  t + pull(t) - M M' pull(t) = b,  where pull = phi / Phi. The tilt
is (I - M') pull. Any tilt gives the same integral; solving to rounding level keeps it smooth.
"""

import math

import numpy as np

from mcde._compiled import compiled
from mcde._types import Floats
from mcde.families._multivariate_margin import tail_ratio

_SCALE_UPDATES = 5
_LARGEST_LIMIT = 1e100


@compiled
def _misfit(
    cuts: Floats, bounds: Floats, gram: Floats, table: Floats, state: Floats, residual: Floats
) -> float:
    """Fill the residual and ``state`` (pulls, truncated variances); return the residual's norm."""
    for k in range(cuts.size):
        t = cuts[k]
        ratio = tail_ratio(abs(t), 0.0, table)
        decay = math.exp(-0.5 * t * t)
        pull = (1.0 / ratio if t < 0.0 else decay / (1.0 - ratio * decay)) / math.sqrt(2 * math.pi)
        gap = t + pull
        variance = 1.0 - pull * gap
        if t < -100.0:  # both differences cancel
            variance = (1.0 - 6.0 / (t * t)) / (t * t)
            gap = -(1.0 - (2.0 - 10.0 / (t * t)) / (t * t)) / t
        state[0, k], state[1, k] = pull, variance
        residual[k] = gap - bounds[k]
    norm = 0.0
    for k in range(cuts.size):
        for j in range(cuts.size):
            residual[k] -= gram[k, j] * state[0, j]
        norm += residual[k] ** 2 / gram[k, k]
    return norm


@compiled
def _newton_step(
    gram: Floats, variances: Floats, residual: Floats, matrix: Floats, step: Floats
) -> None:
    """The Jacobian is a positive definite matrix with scaled columns, so it needs no pivoting."""
    dim = step.size
    for k in range(dim):
        for j in range(dim):
            matrix[k, j] = gram[k, j] * (1.0 - variances[j])
        matrix[k, k] += variances[k]
        step[k] = -residual[k]
    for k in range(dim - 1, 0, -1):
        for row in range(k):
            multiple = matrix[row, k] / matrix[k, k]
            step[row] -= multiple * step[k]
            for j in range(k):
                matrix[row, j] -= multiple * matrix[k, j]
    for k in range(dim):
        for j in range(k):
            step[k] -= matrix[k, j] * step[j]
        step[k] /= matrix[k, k]


@compiled
def _solve(cuts: Floats, bounds: Floats, gram: Floats, table: Floats, state: Floats) -> None:
    dim = cuts.size
    matrix = np.empty((dim, dim))
    residual, step, trial = np.empty(dim), np.empty(dim), np.empty(dim)
    _misfit(cuts, bounds, gram, table, state, residual)
    for _ in range(100):
        _newton_step(gram, state[1], residual, matrix, step)
        change = 0.0
        for k in range(dim):
            change = max(change, abs(step[k]) / (1.0 + abs(cuts[k])))
            trial[k] = cuts[k] + step[k]
            cuts[k] = trial[k]
        _misfit(cuts, bounds, gram, table, state, residual)
        if not change > 1e-7:
            return


@compiled
def find_tilt(
    bounds: Floats, unit_factor: Floats, deepest: float, inverse_df: float, table: Floats
) -> tuple[Floats, float]:
    """The normal shifts, and the typical value of the t's scale S given the event."""
    dim = bounds.size
    gram, state = np.empty((dim, dim)), np.empty((2, dim))
    cuts, scaled, tilt = np.empty(dim), np.empty(dim), np.empty(dim)
    for k in range(dim):
        cuts[k] = scaled[k] = 0.0
        for j in range(k + 1):
            total = 0.0
            for m in range(j + 1):
                total += unit_factor[k, m] * unit_factor[j, m]
            gram[k, j] = gram[j, k] = total
    depth = min(deepest, 0.0) ** 2
    scale = 1.0
    # A fixed count keeps the scale smooth; it need not be exact.
    for _ in range(_SCALE_UPDATES if inverse_df > 0.0 else 1):
        scale = 1.0 / math.sqrt(1.0 + depth * inverse_df)
        for k in range(dim):
            bound = min(scale * bounds[k], _LARGEST_LIMIT)
            if scaled[k] == 0.0 or cuts[k] > 8.0:
                cuts[k] = bound
            scaled[k] = bound
        _solve(cuts, scaled, gram, table, state)
        slope = 0.0
        for k in range(dim):
            slope -= scaled[k] * state[0, k]
        softened = slope / (1.0 + 0.01 / (slope * slope)) if slope > 0.0 else 0.0
        depth = min(softened / (scale * scale), 1e306)
    for j in range(dim):
        tilt[j] = 0.0
        for k in range(j + 1, dim):
            tilt[j] -= unit_factor[k, j] * state[0, k]
    return tilt, scale
