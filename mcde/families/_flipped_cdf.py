"""The CDF of a copula with flipped coordinates, by inclusion and exclusion."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families._family import Family
from mcde.families._law import MOST_FLIPS, Evaluation
from mcde.families._points import ALMOST_ZERO, Points

# The CDF at parameters and two or more coordinates, in the arithmetic of an mpmath context.
PreciseCDF: TypeAlias = Callable[[Any, list[Any], list[Any]], Any]

_THREAD = threading.local()
_MOST_DIGITS = 10_000
_CANCELLATION = 1e-4  # a sum this small beside its terms is redone with more digits


class SignedSum(NamedTuple):
    """The log of the sum, its gradient, and how far its terms cancel."""

    value: Floats
    gradient: Floats
    log_largest: Floats
    share_left: Floats


def flipped_log_cdf(
    copula: Family, precise_cdf: PreciseCDF, flip: Booleans, points: Points, gradient: bool
) -> Evaluation:
    """The sum in floats, done again in higher precision where it cancelled."""

    def term(plain: Points, kept: Booleans) -> Evaluation:
        u = np.where(kept[:, None], np.maximum(plain.u, ALMOST_ZERO), 1.0)
        return copula.log_cdf(Points(u, plain.complement * kept[:, None]), gradient)

    if not flip.any():
        return copula.log_cdf(points, gradient)
    value, by_params, _, share_left = signed_sum(copula, term, flip, points, gradient)
    found, cancelled = Evaluation(value, by_params), ~(share_left > _CANCELLATION)
    return redone(found, cancelled, copula, precise_cdf, flip, points, gradient)


def redone(
    found: Evaluation,
    rows: Booleans,
    copula: Family,
    precise_cdf: PreciseCDF,
    flip: Booleans,
    points: Points,
    gradient: bool,
) -> Evaluation:
    """``found``, with these rows computed again in higher precision."""
    if rows.any():
        mp = _context()
        for row in np.flatnonzero(rows):
            checkpoint()
            precise = _precise(
                mp, copula, precise_cdf, flip, points.take(np.array([row])), gradient
            )
            found.value[row], found.gradient[:, row] = precise
    return found


def _context() -> Any:
    """One a thread: mpmath's shared one holds the caller's precision, and a new one is slow."""
    if not hasattr(_THREAD, "mp"):
        import mpmath

        _THREAD.mp = mpmath.mp.clone()
    return _THREAD.mp


def signed_sum(
    copula: Family,
    log_term: Callable[[Points, Booleans], Evaluation],
    flip: Booleans,
    points: Points,
    gradient: bool,
) -> SignedSum:
    """``log_term(points, kept)`` is the plain log-CDF with the coordinates not kept set to 1."""
    if flip.sum() > MOST_FLIPS:
        raise ValueError(
            f"The CDF of a rotated {copula.label} copula sums 2^m terms for m flipped "
            f"coordinates and is limited to m = {MOST_FLIPS}; got {flip.sum()}. Estimate it "
            "from rvs instead. The density, sampling and fitting have no such limit."
        )
    plain = points.flipped(flip)
    total, magnitude = np.zeros((2, points.size))
    slope = np.zeros((copula.params.size, points.size))
    largest = None
    for sign, kept in _terms(flip):
        term = log_term(plain, kept)
        largest = term.value if largest is None else largest
        share = np.exp(term.value - largest)
        total += sign * share
        magnitude += share
        if gradient:
            slope += sign * np.where(share > 0, share * term.gradient, 0.0)
    assert largest is not None
    return SignedSum(largest + np.log(total), slope / total, largest, total / magnitude)


def _terms(flip: Booleans) -> Iterator[tuple[int, Booleans]]:
    """Each term's sign and the coordinates that it keeps below 1, the largest term first."""
    for chosen in product((False, True), repeat=int(flip.sum())):
        kept = ~flip
        kept[flip] = chosen
        yield (-1) ** sum(chosen), kept


def _distinct_terms(flip: Booleans, sides: list[Any]) -> Counter[tuple[int, ...]]:
    """The signed count of each term's columns. One column stands for all with the same side."""
    first = np.array([sides.index(side) for side in sides])
    counts: Counter[tuple[int, ...]] = Counter()
    for sign, kept in _terms(flip):
        counts[tuple(first[kept].tolist())] += sign
    return counts


def _precise(
    mp: Any, copula: Family, precise_cdf: PreciseCDF, flip: Booleans, point: Points, gradient: bool
) -> tuple[float, float | list[float]]:
    """The log-CDF at one point and its gradient, with as many digits as they take to settle."""
    u, complement = point.u[:, 0], point.complement[:, 0]
    counts = _distinct_terms(flip, [*zip(u, complement, flip, strict=True)])

    def coordinate(j: int) -> Any:
        """From the smaller tail, which has the digits."""
        is_upper = ALMOST_ZERO < complement[j] < u[j]
        tail = mp.mpf(complement[j] if is_upper else u[j])
        return tail if is_upper == flip[j] else 1 - tail

    def probability(params: list[Any]) -> Any:
        plain = [coordinate(j) for j in range(u.size)]
        total = mp.zero
        for columns, count in counts.items():
            coordinates = [plain[j] for j in columns]
            least = min(coordinates, default=1)
            is_trivial = least == 0 or len(coordinates) < 2
            total += count * (least if is_trivial else precise_cdf(mp, params, coordinates))
        return total

    def slope(place: int, at_params: Any) -> float:
        step = mp.mpf(10) ** (-mp.dps // 4)
        moved = [value + step * (j == place) for j, value in enumerate(params)]
        return float((probability(moved) / at_params - 1) / step)

    if not gradient and copula.is_independent:
        return float(np.log(u).sum()), 0.0
    mp.dps = 30
    params, previous = [mp.mpf(value or 1e-300) for value in copula.params.tolist()], mp.zero
    while mp.dps <= _MOST_DIGITS:
        current = probability(params)
        if mp.isfinite(current) and current > 0 and abs(current - previous) < 1e-15 * current:
            slopes = [slope(place, current) for place in range(len(params))] if gradient else 0.0
            return float(mp.log(current)), slopes
        previous, mp.dps = current, 2 * mp.dps
    warn(
        "The CDF of this rotated copula is too small to resolve at some points, and its log is "
        "given as -inf there. Use cdf, for which 0 is the nearest float.",
        AccuracyWarning,
    )
    return -np.inf, 0.0
