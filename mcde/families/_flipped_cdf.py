"""The CDF of an Archimedean copula with flipped coordinates, by inclusion and exclusion."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families._archimedean import Archimedean
from mcde.families._copula import Evaluation
from mcde.families._own_copula import OwnCopula
from mcde.families._points import ALMOST_ZERO, Points

_MOST_FLIPS = 12
_MOST_DIGITS = 10_000
_CANCELLATION = 1e-4  # a sum this small beside its terms is redone with more digits


def flipped_log_cdf(
    copula: Archimedean | OwnCopula, flip: Booleans, points: Points, gradient: bool
) -> Evaluation:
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
        u = np.where(kept[:, None], np.maximum(plain.u, ALMOST_ZERO), 1.0)
        if isinstance(copula, OwnCopula):  # its checks tell where the generator fails
            term = copula._checked_log_cdf(plain.u ** kept[:, None], gradient)
        else:
            term = copula._log_cdf(Points(u, plain.complement * kept[:, None]), gradient)
        largest = term.value if largest is None else largest
        share = np.exp(term.value - largest)
        total += sign * share
        magnitude += share
        if gradient:
            slope += sign * np.where(share > 0, share * term.gradient[0], 0.0)
    value, slope = largest + np.log(total), slope / total
    if isinstance(copula, OwnCopula):
        return copula._after_cancelling(Evaluation(value, slope[None]), largest, total / magnitude)
    cancelled = np.flatnonzero(~(total > _CANCELLATION * magnitude))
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
