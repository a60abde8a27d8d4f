"""Where in their ranges the coordinates of conditional draws lie."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from mcde._types import Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families._importance import Proposal, Weigh, fixed_normals
from mcde.families._points import Points
from mcde.families._walk import Walk, of_logits
from mcde.numerics._sobol import uniforms

IMPOSSIBLE = (
    "The condition is impossible under this copula, or too rare to compute with: its probability "
    "is 0 or below 1e-300. Widen the ranges, or give fewer columns."
)

_PILOT = 2**14
_LARGEST_BATCH = 2**20  # numbers, not paths
_TRIES_IF_EXACT = 10.0  # for each draw
_MOST_TRIES, _FREE_TRIES = 100.0, 2e6  # for each draw, and in all however few the draws
_TOLERATED = 1e-3


def drawn_shares(
    walk: Walk, count: int, size: int, rng: np.random.Generator, quasi: bool
) -> list[Points]:
    """For ``count`` coordinates, the ranges first. Each is uniform unless a range follows it."""
    if walk.ranges and not walk.first.mass[0] > 0:
        raise ValueError(IMPOSSIBLE)
    if len(walk.ranges) > 2:
        return accepted_shares(walk.log_weight, len(walk.ranges) - 1, count, size, rng, quasi)
    shares = [Points(row) for row in uniforms(count, size, rng, quasi)]
    if len(walk.ranges) == 2:
        panels = walk.over_first()
        if not panels.integral > 0:
            raise ValueError(IMPOSSIBLE)
        shares[0] = of_logits(panels.quantiles(shares[0].u))
    return shares


def accepted_shares(
    weigh: Weigh,
    dim: int,
    count: int,
    size: int,
    rng: np.random.Generator,
    quasi: bool,
    is_bounded: bool = True,
) -> list[Points]:
    """By rejection of whole points, so that quasi-random ones stay even in all coordinates.

    The first ``dim`` shares set the weight. If that ``is_bounded`` by 1, rejection is exact.
    Otherwise, or where it would take too many tries, the proposal is fitted and the bound is the
    greatest weight of a pilot run. The draws' law is then off, in total variation, by the share of
    the weight that lies above the bound.
    """
    proposal, log_bound = Proposal.plain(dim), 0.0
    rate = np.exp(proposal.log_weights(weigh, fixed_normals(dim, _PILOT // 8))).mean()
    if rate * _TRIES_IF_EXACT < 1 or not is_bounded:
        proposal = Proposal.fitted(weigh, dim)
        pilot = proposal.log_weights(weigh, fixed_normals(dim, _PILOT))
        log_bound, rate = _bound(pilot, max(_MOST_TRIES, _FREE_TRIES / max(size, 1)))
    kept, found, tried, total, excess = [np.empty((count, 0))], 0, 0, 0.0, 0.0
    while found < size:
        if tried > _PILOT + 10 * (size + 10) / rate:
            raise ValueError(IMPOSSIBLE)
        batch = min(int(1.1 * (size - found + 10) / rate), _LARGEST_BATCH // count)
        levels = uniforms(1 + count, batch, rng, quasi)
        ratio = np.exp(proposal.log_weights(weigh, ndtri(levels[1 : 1 + dim])) - log_bound)
        kept.append(levels[1:, levels[0] < ratio])
        found, tried = found + kept[-1].shape[1], tried + batch
        total, excess = total + ratio.sum(), excess + np.maximum(ratio - 1, 0.0).sum()
    # Fewer draws than 1 / error could not show it, and few tries measure it too roughly.
    if excess > max(_TOLERATED, 1 / max(size, 1)) * total:
        warn(
            f"These conditions are hard to draw from together, and about {excess / total:.1%} of "
            "the draws' probability is misplaced. Give fewer of them, or wider ranges.",
            AccuracyWarning,
        )
    levels = np.hstack(kept)[:, :size]
    return [*proposal.shares(ndtri(levels[:dim])), *map(Points, levels[dim:])]


def _bound(log_weights: Floats, most_tries: float) -> tuple[float, float]:
    """The log of the highest bound that takes no more tries than this, and the share accepted."""
    falling = np.sort(log_weights[np.isfinite(log_weights)])[::-1]
    if not falling.size:
        raise ValueError(IMPOSSIBLE)
    log_below = np.logaddexp.accumulate(falling[::-1])[::-1]
    rates = (np.arange(falling.size) + np.exp(log_below - falling)) / log_weights.size
    place = min(int(np.searchsorted(rates, 1 / most_tries)), falling.size - 1)
    return falling[place], rates[place]
