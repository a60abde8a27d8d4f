"""Derivatives through a vine: differences across each edge, chained backwards through the trees.

A slot is an array (k, n) of logits: k is 1 for values, and 2 for the ends of intervals.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Floats
from mcde.families._chain import stacked
from mcde.families._points import Points
from mcde.families._walk import of_logits
from mcde.families.vine._cascade import Cascade, Pair, Wiring, conditional, given_first

_STEP = 1e-4


class Partials(NamedTuple):
    """Of m functions of one edge, at each of n rows."""

    by_slots: tuple[Floats, ...]  # two of (m, k, n)
    by_params: Floats  # (m, p, n)


def neighbours(pair: Pair) -> Iterator[tuple[Pair, Pair, float]]:
    """For each parameter: the members just below and above, and the distance between them."""
    for place, kind in enumerate(pair.parameters()):
        step = _STEP * np.abs(kind.scale.slope(pair.params[place]))
        ends = np.tile(pair.params, (2, 1))
        ends[:, place] = np.clip(ends[:, place] + [-step, step], *kind.limits)
        yield pair.with_params(ends[0]), pair.with_params(ends[1]), np.ptp(ends[:, place])


def by_params(function: Callable[[Any], Floats], pair: Pair) -> Floats:
    """The parameters take the first axis."""
    return np.array([(function(high) - function(low)) / gap for low, high, gap in neighbours(pair)])


def by_slots(function: Callable[..., Floats], *slots: Floats) -> tuple[Floats, ...]:
    def along(side: int, end: int) -> Floats:
        shift = np.zeros((len(slots[side]), 1))
        shift[end] = _STEP
        low, high = (
            function(*slots[:side], slots[side] + move, *slots[side + 1 :])
            for move in (-shift, shift)
        )
        return _finite((high - low) / (2 * _STEP))

    return tuple(
        np.stack([along(side, end) for end in range(len(slot))], axis=1)
        for side, slot in enumerate(slots)
    )


def partials(function: Callable[..., Floats], pair: Pair, *slots: Floats) -> Partials:
    """Of ``function(pair, first, second)``, which gives an array (m, n)."""
    return Partials(
        by_slots(lambda *moved: function(pair, *moved), *slots),
        _finite(by_params(lambda moved: function(moved, *slots), pair)).swapaxes(0, 1),
    )


def _finite(values: Floats) -> Floats:
    """An end of an interval that lies at 0 or 1 stays there."""
    return np.where(np.isfinite(values), values, 0.0)


def swept_back(
    wiring: Wiring, seeds: dict[int, Floats], of_slot: Callable[[int], Partials]
) -> Iterator[tuple[int, Floats]]:
    """Carry the derivatives (r, k, n) of r functions by some slots back to the columns.

    It yields edges with terms (r, p, n) of the derivatives by their parameters, and leaves those by
    the columns in ``seeds``.
    """
    while (slot := max(seeds, default=0)) >= wiring.dim:
        checkpoint()
        seed, local, place = seeds.pop(slot), of_slot(slot), wiring.trees.source(slot)[0]
        for feed, slopes in zip(wiring.feeds[place], local.by_slots, strict=True):
            seeds[feed] = seeds.get(feed, 0.0) + _chained(seed, slopes)
        yield place, _chained(seed, local.by_params)


def _chained(seed: Floats, slopes: Floats) -> Floats:
    return seed * slopes if len(slopes) == 1 else np.einsum("rmi,mki->rki", seed, slopes)


def total_slopes(
    wiring: Wiring, of_edge: Callable[[int], Partials], of_slot: Callable[[int], Partials]
) -> tuple[list[Floats], dict[int, Floats]]:
    """Of the sum of a term for each edge: by the parameters of each edge, and by the columns."""
    scores: dict[int, Floats] = {}
    seeds: dict[int, Floats] = {}
    for place in wiring.dependent:
        own = of_edge(place)
        scores[place] = own.by_params[0]
        for feed, slopes in zip(wiring.feeds[place], own.by_slots, strict=True):
            seeds[feed] = seeds.get(feed, 0.0) + slopes
    for place, terms in swept_back(wiring, seeds, of_slot):
        scores[place] = scores[place] + terms[0]
    return list(scores.values()), seeds


def density_slopes(wiring: Wiring, points: Points) -> tuple[Floats, Floats]:
    """Of the log-density: by the parameters, and by the coordinates."""
    cascade = Cascade(wiring, points)

    def across(place: int, function: Callable[..., Floats]) -> Partials:
        slots = (logits_of(cascade[slot])[None] for slot in wiring.feeds[place])
        return partials(
            lambda pair, *moved: function(pair, *(of_logits(each[0]) for each in moved))[None],
            wiring.pairs[place],
            *slots,
        )

    def of_slot(slot: int) -> Partials:
        place, side = wiring.trees.source(slot)
        return across(
            place,
            lambda pair, *at: logits_of(
                conditional(given_first(pair, side), at[1 - side], at[side])
            ),
        )

    scores, seeds = total_slopes(
        wiring, lambda e: across(e, lambda pair, *at: pair.log_pdf(stacked(*at)).value), of_slot
    )
    slopes = np.zeros(points.shape)
    for column, seed in seeds.items():
        slopes[column] = seed[0, 0] / (points.u[column] * points.complement[column])
    return np.vstack([np.empty((0, points.size)), *scores]), slopes


def logits_of(at: Points) -> Floats:
    return np.log(at.u / at.complement)
