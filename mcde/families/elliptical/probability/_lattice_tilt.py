"""Minimax exponential tilting (Botev 2017), which keeps relative accuracy in the lower tail.

With M the Cholesky factor scaled to a unit diagonal, and b the limits scaled likewise, the
tilted truncation points t solve  t + pull(t) - M M' pull(t) = b,  where pull = phi / Phi. The tilt
is (I - M') pull. Any tilt gives the same integral; solving to rounding level keeps it smooth.
"""

import math

import numpy as np

from mcde._types import Floats
from mcde.families.elliptical.probability._margin import tail_ratio
from mcde.numerics._compiled import compiled

_LARGEST_LIMIT = 1e100


@compiled
def _linearise(
    cuts: Floats, bounds: Floats, gram: Floats, table: Floats, state: Floats, residual: Floats
) -> float:
    """Fill the residual and ``state``, whose rows are the pulls and the truncated variances.

    Returns the convex function of the pulls whose gradient is minus the residual.
    """
    merit = 0.0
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
        if t < 0.0:
            merit += math.log(ratio) - 0.5 * gap * gap
        else:
            merit += math.log1p(-ratio * decay) - pull * (t + 0.5 * pull)
    for k in range(cuts.size):
        coupling = 0.0
        for j in range(cuts.size):
            coupling += gram[k, j] * state[0, j]
        residual[k] -= coupling
        merit += state[0, k] * (bounds[k] + 0.5 * coupling)
    return merit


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
    """Newton's method from the untilted cuts; leaves the pulls in the first row of ``state``."""
    dim = cuts.size
    matrix = np.empty((dim, dim))
    residual, step, start = np.empty(dim), np.empty(dim), np.empty(dim)
    for k in range(dim):
        cuts[k] = bounds[k]
    merit = _linearise(cuts, bounds, gram, table, state, residual)
    for _ in range(300):
        _newton_step(gram, state[1], residual, matrix, step)
        change = 0.0
        for k in range(dim):
            change = max(change, abs(step[k]) / (1.0 + abs(cuts[k])))
            start[k] = cuts[k]
        # Full steps can cycle when the matrix is nearly singular.
        ceiling = merit + 1e-9 * (1.0 + abs(merit))
        for _ in range(40):
            for k in range(dim):
                cuts[k] = start[k] + step[k]
                step[k] *= 0.5
            merit = _linearise(cuts, bounds, gram, table, state, residual)
            if merit <= ceiling:
                break
        if not change > 1e-7:
            return


@compiled
def find_tilt(
    bounds: Floats, unit_factor: Floats, inverse_df: float, table: Floats
) -> tuple[Floats, float]:
    """The normal shifts, and the value of the t's scale S at the mode of log S given the event."""
    dim = bounds.size
    gram, state = np.empty((dim, dim)), np.empty((2, dim))
    cuts, scaled, tilt = np.empty(dim), np.empty(dim), np.empty(dim)
    for k in range(dim):
        for j in range(k + 1):
            total = 0.0
            for m in range(j + 1):
                total += unit_factor[k, m] * unit_factor[j, m]
            gram[k, j] = gram[j, k] = total
    log_scale = -0.5 * math.log1p(min(bounds[0], 0.0) ** 2 * inverse_df)
    scale = 1.0
    previous = previous_excess = other = other_excess = 0.0
    for attempt in range(60):
        scale = math.exp(log_scale)
        for k in range(dim):
            scaled[k] = min(scale * bounds[k], _LARGEST_LIMIT)
        _solve(cuts, scaled, gram, table, state)
        slope = 0.0
        for k in range(dim):
            slope += scaled[k] * state[0, k]
        # The event is convex, so this changes sign once: at the mode.
        excess = math.asinh(scale * scale - 1.0 - slope * inverse_df)
        if inverse_df == 0.0 or not abs(excess) > 1e-9:
            break
        # Walk until the root is bracketed, then close in by the Illinois method.
        if excess * previous_excess < 0.0:
            other, other_excess = previous, previous_excess
        else:
            other_excess *= 0.5
        previous, previous_excess = log_scale, excess
        if other_excess == 0.0:
            log_scale -= 0.6 * excess * (1 + attempt)
        else:
            log_scale -= excess * (log_scale - other) / (excess - other_excess)
    for j in range(dim):
        tilt[j] = 0.0
        for k in range(j + 1, dim):
            tilt[j] -= unit_factor[k, j] * state[0, k]
    return tilt, scale
