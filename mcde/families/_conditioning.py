"""Probabilities and draws under conditions, on the unit scale, for any `Law`.

An error is absolute. It is 0 where the result is exact to rounding, and over three standard errors
where it comes from quasi-random points.
"""

from __future__ import annotations

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Floats
from mcde.families._boxes import box_probabilities, walked_probability
from mcde.families._chain import stacked
from mcde.families._kendall import kendall_estimate
from mcde.families._law import Estimate, Law, strictly_inside
from mcde.families._points import ALMOST_ZERO, Points
from mcde.families._range_draws import IMPOSSIBLE, drawn_shares
from mcde.families._spans import Event, Span
from mcde.families._walk import Walk

__all__ = ["Event", "Span", "conditional_draws", "kendall_tail", "probabilities", "probability"]

_AS_GOOD_AS_EXACT = 1e-9
_BLOCK = 2**14  # draws that are walked together


def probability(law: Law, event: Event, given: Event | None = None) -> tuple[float, float]:
    """P(event | given) and its error. An event that is empty, or one value, has chance 0.

    It is deterministic, and smooth in the parameters and in the ends of the spans. Where the
    method changes it jumps by no more than the errors of the two.
    """
    law = law.careful()
    with np.errstate(all="ignore"):
        given = _checked(law, given or {})
        below, error_below = _of_ranges(law, given)
        if not below > 0:
            raise ValueError(IMPOSSIBLE)
        if (both := _together(event, given)) is None:
            return 0.0, 0.0
        if both == given:
            return 1.0, 0.0
        above, error_above = _of_ranges(law, both)
    value = min(above / below, 1.0)
    return _reported(value, (error_above + value * error_below) / below)


def probabilities(law: Law, low: Points, high: Points) -> Floats:
    """P(low < U <= high) for many boxes. Both have shape (dim, n), and may touch the faces."""
    with np.errstate(all="ignore"):
        return box_probabilities(law.careful(), low, high).value


def kendall_tail(law: Law, t: float, above: float | None = None) -> tuple[float, float]:
    """P(C(U) > t) and its error. ``above`` is 1 - t, for a t that has lost its digits near 1."""
    above = 1 - t if above is None else above
    if t <= 0 or above <= 0:
        return float(t <= 0), 0.0
    with np.errstate(all="ignore"):
        value, error = kendall_estimate(law.careful(), Span(t, 1.0, above, 0.0))
    return _reported(min(value, above), error)


def conditional_draws(
    law: Law, size: int, given: Event, rng: np.random.Generator, quasi: bool
) -> Floats:
    """Draws of shape (dim, size), each strictly inside the cube.

    With any values and at most two ranges, each draw is a smooth function of its own uniform
    numbers, the parameters and the spans. So with one seed the draws move smoothly, but for the
    rare points at which two ranges swap places in the order. Three ranges or more take rejection,
    whose draws do not. With no condition this is slower than `Law.sample`, which is not smooth.
    """
    with np.errstate(all="ignore"):
        given = _checked(law, given)
        own = law.conditioned(given)
        draws = own.draws(size, rng, quasi) if own else _walked(law, size, given, rng, quasi)
    for column, span in given.items():  # rounding may have crossed an end
        draws[column] = span.low if span.is_value else draws[column].clip(span.low, span.high)
    return strictly_inside(draws)


def _walked(law: Law, size: int, given: Event, rng: np.random.Generator, quasi: bool) -> Floats:
    free = [j for j in range(law.dim) if j not in given]
    # A careful law is slow, and only a condition leads where its digits are needed.
    walk = Walk(law.careful() if given else law, given, free)
    shares = drawn_shares(walk, len(walk.ranges) + len(free), size, rng, quasi)
    draws = np.empty((law.dim, size))
    for start in range(0, size, _BLOCK):
        rows = slice(start, start + _BLOCK)
        block = [Points(share.u[rows], share.complement[rows]) for share in shares]
        for column, at in zip(walk.ranges + free, _drawn(walk, block), strict=True):
            draws[column, rows] = at.u
    return draws


def _drawn(walk: Walk, shares: list[Points]) -> list[Points]:
    coordinates, _, link = walk.through(shares[: len(walk.ranges)])
    for level in shares[len(walk.ranges) :]:
        checkpoint()
        at, link = link.step(level)
        coordinates.append(at)
    return coordinates


def _checked(law: Law, given: Event) -> Event:
    """``given`` without the spans that say nothing, or an error if it cannot hold."""
    values = {j: span for j, span in given.items() if span.is_value}
    if any(not span.width >= 0 for span in given.values()):
        raise ValueError("A range in the condition is empty. Put its lower end first.")
    if any(min(span.low, span.above_low) <= ALMOST_ZERO for span in values.values()):
        raise ValueError(
            "A value in the condition lies at or beyond an end of its column's range, where "
            "nothing follows from it. Give a value inside, or a range."
        )
    if len(values) > 1 and law.margin([*values]).excludes(
        stacked(*(span.start for span in values.values()))
    ):
        raise ValueError(
            "The condition is impossible: the copula has no density at these values. Change "
            "them, or give fewer columns."
        )
    return {j: span for j, span in given.items() if not span.is_whole}


def _together(event: Event, given: Event) -> Event | None:
    """The two as one; None if ``event`` cannot happen then."""
    both = dict(given)
    for column, span in event.items():
        known = given.get(column, Span.of(0.0, 1.0))
        if known.is_value:
            if not span.holds(known):
                return None
        elif not span.within(known).width > 0:
            return None
        elif not span.is_whole:
            both[column] = span.within(known)
    return both


def _of_ranges(law: Law, event: Event) -> Estimate:
    """The probability of the ranges of ``event``, given its values."""
    are_values = [span.is_value for span in event.values()]
    if all(are_values):
        return Estimate(1.0, 0.0)
    if any(are_values):
        return walked_probability(law, event)
    if len(event) == 1:
        return Estimate(next(iter(event.values())).width, 0.0)
    ends = np.array([event.get(j, Span.of(0.0, 1.0)) for j in range(law.dim)], dtype=float)
    low, high, above_low, above_high = ends.T[..., None]
    value, error = box_probabilities(law, Points(low, above_low), Points(high, above_high))
    return Estimate(value[0], error[0])


def _reported(value: float, error: float) -> tuple[float, float]:
    return float(value), 0.0 if error <= _AS_GOOD_AS_EXACT * value else float(error)
