"""The next tree of a vine.

The spanning tree of the strongest rank correlations is the usual choice. But two columns can be
strongly correlated through a third, and joining them then spoils the trees that follow. So each
close call is settled by the likelihood of this tree and the next together.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from mcde._types import Floats
from mcde.families.vine._cascade import Pair
from mcde.families.vine._derivatives import logits_of
from mcde.families.vine._trees import Edge, Trees
from mcde.vines._nodes import Node, passed_on

_CLOSE = 0.12  # in rank correlation
_SWAPS = 1.5  # the most that are tried, for each edge
_WORTH_A_SWAP = 1.0  # in log-likelihood

Ends: TypeAlias = tuple[int, int]
Sketch: TypeAlias = Callable[[tuple[Node, Node]], tuple[float, Pair]]  # a rough fit and its gain


class _Link(NamedTuple):
    edge: Edge
    nodes: tuple[Node, Node]
    strength: float


def next_tree(
    trees: Trees, slots: dict[int, Node], weights: Floats | None, sketch: Sketch | None
) -> list[Edge]:
    """Without a ``sketch`` the rank correlations decide alone."""
    links = _links(trees, slots, weights)
    tree = _strongest_tree(links)
    if sketch is not None and len(links) > len(tree):
        tree = _improved(tree, links, _Outlook(trees, weights, sketch).worth)
    return sorted((links[ends].edge for ends in tree), key=lambda edge: edge[:2])


def _links(trees: Trees, slots: dict[int, Node], weights: Floats | None) -> dict[Ends, _Link]:
    """Every edge that the next tree may have, by the places of its two nodes."""
    links = {}
    for given, group in trees.options():
        covariance = np.cov([slots[slot].middle.u for _, slot in group], aweights=weights)
        scales = np.sqrt(covariance.diagonal())
        # Rounding must not choose between pairs that are equally strong.
        strengths = np.nan_to_num(np.abs(covariance / scales / scales[:, None])).round(10)
        for (i, (first, one)), (j, (second, other)) in combinations(enumerate(group), 2):
            link = _Link(Edge(first, second, given), (slots[one], slots[other]), strengths[i, j])
            links[_ordered(trees.node(one), trees.node(other))] = link
    return links


def _strongest_tree(links: dict[Ends, _Link]) -> list[Ends]:
    from scipy.sparse.csgraph import minimum_spanning_tree

    distances = np.zeros((np.max(list(links)) + 1,) * 2)
    for ends, link in links.items():
        distances[ends] = 2 - link.strength
    return sorted(map(_ordered, *minimum_spanning_tree(distances).nonzero()))


def _improved(
    tree: list[Ends], links: dict[Ends, _Link], worth: Callable[[list[_Link]], float]
) -> list[Ends]:
    def close_calls(paths: dict[Ends, list[Ends]], new: Ends) -> Iterator[tuple[float, Ends, Ends]]:
        for old in paths[new] if new not in tree else ():
            if (gap := links[old].strength - links[new].strength) < _CLOSE:
                yield gap, new, old

    paths, best = _paths(tree), None
    swaps = sorted(swap for new in links for swap in close_calls(paths, new))
    for _, new, old in swaps[: round(_SWAPS * len(tree)) + 2]:
        if new not in tree and old in paths[new]:
            best = worth([links[ends] for ends in tree]) if best is None else best
            other = [new if ends == old else ends for ends in tree]
            if (found := worth([links[ends] for ends in other])) > best + _WORTH_A_SWAP:
                tree, paths, best = other, _paths(other), found
    return tree


def _paths(tree: list[Ends]) -> dict[Ends, list[Ends]]:
    """The edges between any two nodes."""
    groups = {node: {node} for ends in tree for node in ends}
    paths: dict[Ends, list[Ends]] = {(node, node): [] for node in groups}
    for one, other in tree:
        for a in groups[one]:
            for b in groups[other]:
                steps = paths[_ordered(a, one)] + [(one, other)] + paths[_ordered(other, b)]
                paths[_ordered(a, b)] = steps
        joined = groups[one] | groups[other]
        groups |= dict.fromkeys(joined, joined)
    return paths


class _Outlook:
    """It keeps each rough fit, since the trees that it compares share most of their pairs."""

    def __init__(self, trees: Trees, weights: Floats | None, sketch: Sketch) -> None:
        self._trees, self._weights, self._sketch = trees, weights, sketch
        self._fits: dict[Edge, tuple[float, Pair]] = {}
        self._slots: dict[Edge, list[Node]] = {}

    def worth(self, tree: list[_Link]) -> float:
        """The gain of a tree and of the one that would follow it."""
        trees = Trees(self._trees.dim, [*self._trees.edges, *(link.edge for link in tree)])
        first = trees.dim + 2 * len(self._trees.edges)
        slots = dict(enumerate((node for link in tree for node in self._passed_on(link)), first))
        links = _links(trees, slots, self._weights)
        return sum(
            self._fit(link)[0] for link in [*tree, *(links[e] for e in _strongest_tree(links))]
        )

    def _fit(self, link: _Link) -> tuple[float, Pair]:
        if link.edge not in self._fits:
            self._fits[link.edge] = self._sketch(_as_points(link.nodes))
        return self._fits[link.edge]

    def _passed_on(self, link: _Link) -> list[Node]:
        if link.edge not in self._slots:
            pair, nodes = self._fit(link)[1], _as_points(link.nodes)
            self._slots[link.edge] = [Node(passed_on(pair, side, *nodes)) for side in (0, 1)]
        return self._slots[link.edge]


def _as_points(nodes: tuple[Node, Node]) -> tuple[Node, Node]:
    first, second = (Node(logits_of(n.middle)[None]) if n.is_wide.any() else n for n in nodes)
    return first, second


def _ordered(one: int, other: int) -> Ends:
    return int(min(one, other)), int(max(one, other))
