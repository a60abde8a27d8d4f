"""The structure of a regular vine, which may be truncated.

A *slot* numbers a conditional distribution: slot j is column j, and slots dim + 2e and dim + 2e + 1
are the first and the second column of edge e, each given the edge's other columns.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

MOST_COLUMNS = 200
_MOST_SHOWN = 3


class Edge(NamedTuple):
    first: int
    second: int
    given: frozenset[int]

    @property
    def level(self) -> int:
        """0 in the first tree."""
        return len(self.given)

    @property
    def key(self) -> tuple[int, ...]:
        """As users write it."""
        return self.first, self.second, *sorted(self.given)

    def other(self, column: int) -> int:
        return self.first + self.second - column

    def label(self, names: Sequence[str]) -> str:
        """No other edge has the same first two columns, so a long condition can be cut."""
        given = [names[j] for j in sorted(self.given)]
        if len(given) > _MOST_SHOWN:
            given = [f"{len(given)} others"]
        pair = f"{names[self.first]}, {names[self.second]}"
        return f"{pair} | {', '.join(given)}" if given else pair


class Trees:
    """Edges in the order of their trees. ``feeds`` has the two slots that each one joins."""

    def __init__(self, dim: int, edges: Iterable[Edge]) -> None:
        self.dim, self.edges = dim, tuple(sorted(edges, key=lambda edge: edge.level))
        self.slots: dict[tuple[int, frozenset[int]], int] = {
            (j, frozenset()): j for j in range(dim)
        }
        self.feeds: list[tuple[int, int]] = []
        for place, edge in enumerate(self.edges):
            self.feeds.append((self._slot(edge, edge.first), self._slot(edge, edge.second)))
            for side, column in enumerate(edge[:2]):
                self.slots[column, edge.given | {edge.other(column)}] = dim + 2 * place + side

    def _slot(self, edge: Edge, column: int) -> int:
        if (column, edge.given) not in self.slots:
            raise ValueError(
                f"The edge {edge.key} needs column {column} given {sorted(edge.given)}, which no "
                f"edge of tree {edge.level} yields. Each edge must join two neighbouring edges of "
                "the tree before."
            )
        return self.slots[column, edge.given]

    @property
    def depth(self) -> int:
        return self.edges[-1].level + 1 if self.edges else 0

    def places(self, level: int) -> range:
        """Of the edges of one tree."""
        start = level * (2 * self.dim - level - 1) // 2
        return range(start, start + self.dim - 1 - level)

    def source(self, slot: int) -> tuple[int, int]:
        """The edge that yields a slot, and which of its two columns that is."""
        return divmod(slot - self.dim, 2)

    def node(self, slot: int) -> int:
        """The place, in the tree before, of the edge that a slot comes from."""
        if slot < self.dim:
            return slot
        place = self.source(slot)[0]
        return place - self.places(self.edges[place].level).start

    def options(self) -> list[tuple[frozenset[int], list[tuple[int, int]]]]:
        """For the next tree: each condition, with the columns and slots that can join under it."""
        groups, depth = defaultdict(list), self.depth
        for (column, given), slot in self.slots.items():
            if len(given) == depth:
                groups[given].append((column, slot))
        return [(given, sorted(group)) for given, group in groups.items() if len(group) > 1]

    def checked(self) -> Trees:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        sizes = Counter(edge.level for edge in self.edges)
        for level in range(self.depth):
            count = self.dim - 1 - level
            if sizes[level] != count:
                raise ValueError(
                    f"Tree {level + 1} of a vine of {self.dim} columns needs {count} edges; got "
                    f"{sizes[level]}. Give Independence() to those that you left out."
                )
            ends = [[self.node(self.feeds[e][side]) for e in self.places(level)] for side in (0, 1)]
            graph = coo_array(([1] * count, ends), shape=(count + 1, count + 1))
            if connected_components(graph, directed=False)[0] > 1:
                raise ValueError(
                    f"The edges of tree {level + 1} close a circle, so they are no tree. Replace "
                    "one of them with an edge to what is left unjoined."
                )
        return self


@lru_cache(maxsize=64)
def drawing_order(edges: tuple[Edge, ...], wishes: tuple[int, ...]) -> tuple[int, ...]:
    """An order in which each column's law, given those before it, needs no integral.

    It is built from the end: of the columns that can come last, the one that is latest in
    ``wishes``. Leaving independent pairs out of ``edges`` allows more orders.
    """
    own = {j: [edge for edge in edges if j in edge[:2]] for j in wishes}
    needed = Counter(j for edge in edges for j in edge.given)
    waiting, order = list(reversed(wishes)), []
    while waiting:
        last = next(j for j in waiting if not needed[j] and _is_chain(own[j], j))
        waiting.remove(last)
        order.append(last)
        for edge in own[last]:
            needed.subtract(edge.given)
            own[edge.other(last)].remove(edge)
    return tuple(reversed(order))


def _is_chain(edges: list[Edge], column: int) -> bool:
    steps = pairwise(edges)
    return all(before.given | {before.other(column)} <= after.given for before, after in steps)


def chains(edges: Sequence[Edge], order: Sequence[int]) -> dict[int, list[int]]:
    """For each column, the places of the edges that join it to those before it."""
    position = {column: place for place, column in enumerate(order)}
    found: dict[int, list[int]] = {column: [] for column in order}
    for place, edge in enumerate(edges):
        found[max(edge[:2], key=position.__getitem__)].append(place)
    return found


def partners(trees: Trees, order: Sequence[int]) -> dict[int, list[int]]:
    """For each column, whom it meets in each tree, with a truncated vine carried on to its end."""
    found: dict[int, list[int]] = {}
    joinable: dict[frozenset[int], int] = {}  # a column whose law given these is at hand
    for position, (column, places) in enumerate(chains(trees.edges, order).items()):
        met = [trees.edges[place].other(column) for place in places]
        while len(met) < position:
            met.append(joinable[frozenset(met)])
        for level, partner in enumerate(met):
            joinable.setdefault(frozenset(met[: level + 1]), column)
            joinable.setdefault(frozenset([*met[:level], column]), partner)
        found[column] = met
    return found
