"""The pairs of a vine, and the conditional distributions that pass down through them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde.families._chain import last_in_both_tails, stacked
from mcde.families._family import Family
from mcde.families._points import Points
from mcde.families._rotated import FLIPS, Rotation
from mcde.families.vine._trees import Edge, Trees, chains, drawing_order

Pair: TypeAlias = Family | Rotation

LEAST = 1e-60  # conditional probabilities stop here, where a t quantile is still a float


def plain_of(pair: Pair) -> Family:
    return pair.plain if isinstance(pair, Rotation) else pair


def unrotated(pair: Pair) -> tuple[Family, tuple[bool, ...]]:
    """The member of a family, and which of its two columns are flipped."""
    return plain_of(pair), tuple(pair.flip.tolist()) if isinstance(pair, Rotation) else FLIPS[0]


def rotation_of(pair: Pair) -> int:
    return next(angle for angle, flip in FLIPS.items() if flip == unrotated(pair)[1])


def label_of(pair: Pair) -> str:
    return plain_of(pair).label + f" {rotation_of(pair)}" * (rotation_of(pair) != 0)


def flipped(pair: Pair, flip: Booleans) -> Pair:
    plain, flip = plain_of(pair), flip ^ unrotated(pair)[1]
    return Rotation(plain, flip) if flip.any() and plain.params.size else plain


def given_first(pair: Pair, side: int) -> Pair:
    """``pair`` with its column ``side`` second, as a Rosenblatt transform takes it."""
    return pair if side else pair.margin([1, 0])


def conditional(turned: Pair, known: Points, at: Points) -> Points:
    return _floored(last_in_both_tails(turned.rosenblatt, stacked(known, at)))


def _floored(at: Points) -> Points:
    return Points(np.maximum(at.u, LEAST), np.maximum(at.complement, LEAST))


class Wiring:
    """Trees with their pairs. An independent pair passes its slots on as they are."""

    def __init__(self, trees: Trees, pairs: Sequence[Pair]) -> None:
        self.trees, self.pairs, self.dim = trees, tuple(pairs), trees.dim
        self.dependent = [place for place, pair in enumerate(pairs) if pair.params.size]
        self.alias = list(range(trees.dim))
        self.feeds: list[tuple[int, int]] = []
        for pair, (first, second) in zip(pairs, trees.feeds, strict=True):
            self.feeds.append((self.alias[first], self.alias[second]))
            own = len(self.alias), len(self.alias) + 1
            self.alias += own if pair.params.size else self.feeds[-1]
        self._turned: dict[tuple[int, int], Pair] = {}

    @cached_property
    def dependent_edges(self) -> tuple[Edge, ...]:
        return tuple(self.trees.edges[place] for place in self.dependent)

    def turned(self, place: int, side: int) -> Pair:
        if (place, side) not in self._turned:
            self._turned[place, side] = given_first(self.pairs[place], side)
        return self._turned[place, side]

    def route(self, wishes: Sequence[int]) -> dict[int, list[tuple[int, int]]]:
        """The columns, as nearly in this order as can be, each with its edges and sides."""
        edges = self.dependent_edges
        found = chains(edges, drawing_order(edges, tuple(wishes)))
        return {
            column: [(self.dependent[k], int(edges[k].second == column)) for k in own]
            for column, own in found.items()
        }


class Cascade:
    """The slots of some points, each computed when it is first needed. Its `Points` are flat."""

    def __init__(self, wiring: Wiring, points: Points | None = None) -> None:
        columns = [] if points is None else map(Points, points.u, points.complement)
        self._wiring, self._slots = wiring, dict(enumerate(columns))

    def __getitem__(self, slot: int) -> Points:
        if slot not in self._slots:
            place, side = self._wiring.trees.source(slot)
            at = self[self._wiring.feeds[place][side]]
            self._slots[slot] = conditional(*self._facing(place, side), at)
        return self._slots[slot]

    def __setitem__(self, column: int, at: Points) -> None:
        self._slots[column] = at

    def log_density(self, place: int) -> Floats:
        checkpoint()
        at = stacked(*(self[slot] for slot in self._wiring.feeds[place]))
        return self._wiring.pairs[place].log_pdf(at).value

    def level(self, steps: list[tuple[int, int]], at: Points) -> Points:
        """The CDF of a column that is not yet known, given the columns before it."""
        for place, side in steps:
            at = conditional(*self._facing(place, side), at)
        return at

    def draw(self, column: int, steps: list[tuple[int, int]], level: Points) -> None:
        checkpoint()
        for place, side in reversed(steps):
            self._slots[self._wiring.dim + 2 * place + side] = level
            turned, known = self._facing(place, side)
            level = _floored(turned.last_quantile(stacked(known, level)))
        self._slots[column] = level

    def _facing(self, place: int, side: int) -> tuple[Pair, Points]:
        return self._wiring.turned(place, side), self[self._wiring.feeds[place][1 - side]]
