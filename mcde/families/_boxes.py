"""The probability of a box: a signed sum of orthants, or an integral where that cancels."""

from __future__ import annotations

from itertools import product

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde.families._chain import NoConditionalsError
from mcde.families._importance import Proposal
from mcde.families._law import ROUNDING, Estimate, Law
from mcde.families._points import ALMOST_ZERO, Points
from mcde.families._spans import Event, Span, widths
from mcde.families._walk import Walk

_MOST_BOUNDED = 8  # columns with two ends, each of which doubles the terms
_PATHS = 2**15
# The relative errors that integration should beat, with two columns and with more.
_OF_QUADRATURE, _OF_SIMULATION = 1e-9, 1e-3


def box_probabilities(law: Law, low: Points, high: Points) -> Estimate:
    """P(low < U <= high) for each column of the two."""
    has_floor, has_ceiling = low.u > 0, high.complement > ALMOST_ZERO
    flip = has_floor & (~has_ceiling | (low.complement < high.u))  # towards the nearer end
    kinds = flip + 2 * has_floor + 4 * has_ceiling
    sides = widths(low, high)
    value, error = sides.min(axis=0), np.zeros(low.size)
    left = (value > ALMOST_ZERO) & ((kinds > 0).sum(axis=0) > 1)
    value[value <= ALMOST_ZERO] = 0.0
    while left.any():
        first = left.argmax()
        rows = left & (kinds == kinds[:, [first]]).all(axis=0)
        columns = np.flatnonzero(kinds[:, first]).tolist()
        value[rows], error[rows] = _like_boxes(
            law if len(columns) == law.dim else law.margin(columns),
            low.margin(columns, rows),
            high.margin(columns, rows),
            flip[columns, first],
            (has_floor & has_ceiling)[columns, first],
        )
        left &= ~rows
    return Estimate(np.clip(value, 0.0, sides.min(axis=0)), error)


def _like_boxes(law: Law, low: Points, high: Points, flip: Booleans, bounded: Booleans) -> Estimate:
    value, error = _by_orthants(law, low, high, flip, bounded)
    tolerance = _OF_QUADRATURE if law.dim == 2 else _OF_SIMULATION
    doubtful = ~(error <= tolerance * value) if bounded.any() else np.isinf(error)
    for row in np.flatnonzero(doubtful):
        checkpoint()
        ends = np.array([low.u[:, row], high.u[:, row], low.complement[:, row]])
        above = np.where(high.complement[:, row] > ALMOST_ZERO, high.complement[:, row], 0.0)
        event = {j: Span(*span) for j, span in enumerate(np.vstack([ends, above]).T.tolist())}
        try:
            found = walked_probability(law, event)
        except NoConditionalsError:
            if np.isinf(error[row]):
                raise
            continue
        if not found.error > error[row]:
            value[row], error[row] = found
    return Estimate(value, error)


def _by_orthants(
    law: Law, low: Points, high: Points, flip: Booleans, bounded: Booleans
) -> Estimate:
    if bounded.sum() > _MOST_BOUNDED:
        return Estimate(np.zeros(low.size), np.full(low.size, np.inf))
    is_inner = np.zeros((law.dim, 2 ** bounded.sum(), 1), dtype=bool)
    is_inner[bounded, :, 0] = np.array([*product((False, True), repeat=bounded.sum())]).T
    takes_low = is_inner ^ flip[:, None, None]

    def at_corners(of_low: Floats, of_high: Floats) -> Floats:
        return np.where(takes_low, of_low[:, None], of_high[:, None]).reshape(law.dim, -1)

    corners = Points(at_corners(low.u, high.u), at_corners(low.complement, high.complement))
    terms, errors = (
        each.reshape(-1, low.size) for each in law.orthant(flip, corners.flipped(flip))
    )
    return Estimate(((-1.0) ** is_inner.sum(axis=0) * terms).sum(axis=0), errors.sum(axis=0))


def walked_probability(law: Law, event: Event) -> Estimate:
    """The probability of the ranges of ``event``, given its values."""
    if (own := law.conditioned(event)) is not None:
        return own.probability()
    walk = Walk(law, event)
    first, count = walk.first, len(walk.ranges)
    mass = first.mass[0]
    if count == 1 or mass == 0:
        return Estimate(mass, ROUNDING * min(first.high.u[0], first.low.complement[0]) * (mass > 0))
    if count == 2:
        panels = walk.over_first()
        return Estimate(mass * panels.integral, mass * panels.errors.sum())
    mean, error = Proposal.fitted(walk.log_weight, count - 1).mean(walk.log_weight, _PATHS)
    return Estimate(mass * min(mean, 1.0), mass * error)
