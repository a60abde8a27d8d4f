"""The CDF of an Archimedean copula with flipped coordinates, by inclusion and exclusion."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families._copula import Evaluation
from mcde.families._family import Family
from mcde.families._points import Points

if TYPE_CHECKING:
    from mcde.families._archimedean import Archimedean

_MOST_FLIPS = 12
_MOST_DIGITS = 10_000
_CANCELLATION = 1e-4  # a sum this small beside its terms is redone with more digits


class SignedSum(NamedTuple):
    """The log of the sum, its slope by theta, and how far its terms cancel."""

    value: Floats
    slope: Floats
    log_largest: Floats
    share_left: Floats


def signed_sum(
    copula: Family,
    log_term: Callable[[Points, Booleans], Evaluation],
    flip: Booleans,
    points: Points,
    gradient: bool,
) -> SignedSum:
    """``log_term(points, kept)`` is the plain log-CDF with the coordinates not kept set to 1."""
    if flip.sum() > _MOST_FLIPS:
        raise ValueError(
            f"The CDF of a rotated {copula._label} copula sums 2^m terms for m flipped "
            f"coordinates and is limited to m = {_MOST_FLIPS}; got {flip.sum()}. Estimate it "
            "from rvs instead. The density, sampling and fitting have no such limit."
        )
    plain = points.flipped(flip)
    total, magnitude, slope = np.zeros((3, points.size))
    largest = None
    for sign, kept in _terms(flip):
        term = log_term(plain, kept)
        largest = term.value if largest is None else largest
        share = np.exp(term.value - largest)
        total += sign * share
        magnitude += share
        if gradient:
            slope += sign * np.where(share > 0, share * term.gradient[0], 0.0)
    assert largest is not None
    return SignedSum(largest + np.log(total), slope / total, largest, total / magnitude)


def with_more_digits(
    copula: Archimedean, found: SignedSum, flip: Booleans, points: Points, gradient: bool
) -> Evaluation:
    """``found``, done again in higher precision where it cancelled."""
    value, slope = found.value, found.slope
    cancelled = np.flatnonzero(~(found.share_left > _CANCELLATION))
    if cancelled.size:
        import mpmath

        mp = mpmath.mp.clone()  # the shared context holds the caller's precision
        for row in cancelled:
            value[row], slope[row] = _precise(mp, copula, flip, points.u[:, row], gradient)
    return Evaluation(value, slope[None])


def _terms(flip: Booleans) -> Iterator[tuple[int, Booleans]]:
    """Each term's sign and the coordinates that it keeps below 1, the largest term first."""
    for chosen in product((False, True), repeat=int(flip.sum())):
        kept = ~flip
        kept[flip] = chosen
        yield (-1) ** sum(chosen), kept


def _precise(
    mp: Any, copula: Archimedean, flip: Booleans, u: Floats, gradient: bool
) -> tuple[float, float]:
    """The log-CDF at one point and its derivative, with as many digits as they take to settle."""

    def probability(theta: Any) -> Any:
        plain = [
            1 - mp.mpf(x) if flipped else mp.mpf(x) for x, flipped in zip(u, flip, strict=True)
        ]
        total = mp.zero
        for sign, kept in _terms(flip):
            coordinates = [plain[j] for j in np.flatnonzero(kept)]
            if min(coordinates, default=1) > 0:
                total += sign * (copula._precise_cdf(mp, theta, coordinates) if coordinates else 1)
        return total

    if copula.theta == copula._independence and not gradient:
        return float(np.log(u).sum()), 0.0
    mp.dps = 30
    theta, previous = mp.mpf(copula.theta or 1e-300), mp.zero
    while mp.dps <= _MOST_DIGITS:
        current = probability(theta)
        if mp.isfinite(current) and current > 0 and abs(current - previous) < 1e-15 * current:
            step = mp.mpf(10) ** (-mp.dps // 4)
            slope = (probability(theta + step) / current - 1) / step if gradient else 0
            return float(mp.log(current)), float(slope)
        previous, mp.dps = current, 2 * mp.dps
    warn(
        "The CDF of this rotated copula is too small to resolve at some points, and its log is "
        "given as -inf there. Use cdf, for which 0 is the nearest float.",
        AccuracyWarning,
    )
    return -np.inf, 0.0
