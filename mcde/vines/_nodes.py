"""The rows on their way through a vine. A tied value is an interval, and stays one."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.special import expit

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks
from mcde.estimation._box_mass import Cells, Side
from mcde.estimation._places import Boxes, Places
from mcde.families._chain import stacked
from mcde.families._points import Points
from mcde.families._walk import of_logits
from mcde.families.vine._cascade import LEAST, Pair, Wiring, conditional, given_first, unrotated
from mcde.families.vine._derivatives import logits_of

# An interval this narrow, beside its distance from the ends of the scale, is as good as a point.
_NARROW, _LEAST_WIDTH = 0.01, 1e-9
_LARGEST = -np.log(LEAST)


class Node:
    """One conditional distribution at each row, as logits: (1, n), or (2, n) for two ends."""

    def __init__(self, logits: Floats, is_wide: Booleans | None = None) -> None:
        self.logits = logits
        if is_wide is None and len(logits) == 2:
            is_wide = (self.side.relative_width > _NARROW) & (self.side.width > _LEAST_WIDTH)
        self.is_wide = np.zeros(logits.shape[1], bool) if is_wide is None else is_wide

    def __reduce__(self) -> tuple[type[Node], tuple[Floats, Booleans]]:
        return Node, (self.logits, self.is_wide)

    def at(self, logits: Floats) -> Node:
        """Moved a little, with the same rows as intervals."""
        return Node(logits, self.is_wide)

    @cached_property
    def flipped(self) -> Node:
        return self.at(-self.logits[::-1])

    @cached_property
    def ends(self) -> Floats:
        """(k, 2, n): each end as a value, and as 1 less that."""
        return expit(np.stack([self.logits, -self.logits], axis=1))

    @property
    def side(self) -> Side:
        return Side(self.ends[0], self.ends[-1])

    @cached_property
    def middle(self) -> Points:
        return Points(*np.maximum(self.ends.mean(axis=0), LEAST))

    @cached_property
    def scores(self) -> Floats:
        return self.middle.quantiles(0.0)

    @cached_property
    def codes(self) -> Integers:
        """Equal for rows with equal intervals."""
        return np.unique(self.ends[0, 0] + 1j * self.ends[-1, 1], return_inverse=True)[1]


def column_nodes(places: Places, is_tied: tuple[bool, ...]) -> list[Node]:
    """Only the columns that ``is_tied`` names keep their intervals."""
    nodes = []
    for j, middle in enumerate(logits_of(places.points)):
        if is_tied[j] and isinstance(places, Boxes):
            ends = np.log(places.ends[:, 0, j] / places.ends[:, 1, j])
            nodes.append(Node(np.where(places.is_wide[j], ends, middle), places.is_wide[j]))
        else:
            nodes.append(Node(middle[None]))
    return nodes


def ranks_of(nodes: tuple[Node, Node], weights: Floats | None) -> Ranks:
    return Ranks.of([node.middle.u / node.middle.complement for node in nodes]).weighted(weights)


def pair_places(first: Node, second: Node) -> Places:
    points, is_wide = (
        stacked(first.middle, second.middle),
        np.array([first.is_wide, second.is_wide]),
    )
    if not is_wide.any():
        return Places(points)
    ends = np.stack([first.side, second.side], axis=2)
    return Boxes(points, ends, is_wide, np.array([first.codes, second.codes]))


def passed_on(pair: Pair, side: int, *nodes: Node) -> Floats:
    """The logits of the node ``side``, given the other."""
    at, known, turned = nodes[side], nodes[1 - side], given_first(pair, side)
    if not pair.params.size:
        return at.logits
    found = np.tile(logits_of(at.middle), (len(at.logits), 1))
    found[:, at.is_wide] = at.logits[:, at.is_wide]
    # An end at 0 or 1 stays there, and a value is computed once.
    wanted = np.isfinite(found)
    wanted[1:] &= at.is_wide
    ends, rows = np.nonzero(wanted)
    for chosen, kernel in (~known.is_wide[rows], _at_values), (known.is_wide[rows], _on_intervals):
        if chosen.any():
            where = ends[chosen], rows[chosen]
            found[where] = kernel(turned, known, rows[chosen], of_logits(found[where]))
    found[-1] = np.where(at.is_wide, np.maximum(found[0], found[-1]), found[0])
    return found


def _at_values(turned: Pair, known: Node, rows: Integers, at: Points) -> Floats:
    middle = known.middle
    return logits_of(conditional(turned, Points(middle.u[rows], middle.complement[rows]), at))


def _on_intervals(turned: Pair, known: Node, rows: Integers, at: Points) -> Floats:
    side, end = known.side.take(rows), np.array([at.u, at.complement])
    bottom = np.array([np.zeros(rows.size), np.ones(rows.size)])
    below, above = (
        Cells(side, part).log_mass(turned) for part in (Side(bottom, end), Side(end, bottom[::-1]))
    )
    return np.clip(below - above, -_LARGEST, _LARGEST)


class Nodes:
    """The node of each slot of a vine, computed when it is first needed."""

    def __init__(self, wiring: Wiring, columns: list[Node]) -> None:
        self._wiring, self._nodes = wiring, dict(enumerate(columns))

    def __getitem__(self, slot: int) -> Node:
        if slot not in self._nodes:
            place, side = self._wiring.trees.source(slot)
            self._nodes[slot] = Node(passed_on(self._wiring.pairs[place], side, *self.of(place)))
        return self._nodes[slot]

    def of(self, place: int) -> tuple[Node, Node]:
        first, second = self._wiring.feeds[place]
        return self[first], self[second]

    def log_likelihoods(self) -> Floats:
        logs, pairs = np.zeros(self[0].logits.shape[1]), self._wiring.pairs
        for place in self._wiring.dependent:
            logs += pair_logs(pairs[place], *self.of(place))
        return logs


def pair_logs(pair: Pair, first: Node, second: Node) -> Floats:
    plain, flip = unrotated(pair)
    return pair_places(*oriented(flip, first, second)).logs(plain)


def oriented(flip: tuple[bool, ...], *nodes: Node) -> list[Node]:
    return [node.flipped if each else node for node, each in zip(nodes, flip, strict=True)]
