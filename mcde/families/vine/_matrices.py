"""A vine in the matrices of pyvinecopulib and of R's VineCopula.

Both give each column of the data a line: the column, then whom it meets in each tree. The column
that is drawn last has the first line.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mcde.families import _peers as peers
from mcde.families.vine._cascade import Pair, given_first, label_of
from mcde.families.vine._law import VineFamily
from mcde.families.vine._trees import Edge, partners


class Parts(NamedTuple):
    pairs: dict[Edge, Pair]
    order: list[int]


def to_pyvinecopulib(law: VineFamily) -> Any:
    peer, dim = _pyvinecopulib(), law.dim
    matrix = np.zeros((dim, dim), dtype=np.uint64, order="F")
    trees: list[list[Any]] = [[] for _ in range(law.trees.depth)]
    for line, (column, met) in enumerate(_lines(law)):
        matrix[dim - 1 - line, line] = column + 1
        for level, (name, rotation, params) in enumerate(
            _converted(law, column, met, 0, peers.to_pyvinecopulib)
        ):
            matrix[level, line] = met[level] + 1
            family, params = getattr(peer.BicopFamily, name), np.reshape(params, (-1, 1))
            trees[level].append(peer.Bicop.from_family(family, rotation, params.astype(float)))
    return peer.Vinecop.from_structure(matrix=matrix, pair_copulas=trees)


def from_pyvinecopulib(vine: Any) -> Parts:
    if not all(hasattr(vine, name) for name in ("matrix", "pair_copulas", "trunc_lvl")):
        raise TypeError(f"vine must be a pyvinecopulib.Vinecop; got {type(vine).__name__}.")
    matrix, trees = np.array(vine.matrix, dtype=int) - 1, vine.pair_copulas
    dim, order = len(matrix), matrix[::-1].diagonal().tolist()
    if not trees:  # every pair is independent, and the matrix may be empty too
        matrix[0, :-1] = order[1:]

    def pair(level: int, line: int) -> Any:
        if not trees:
            return peers.from_vinecopula(0, 0.0, 0.0)
        own = trees[level][line]
        return peers.from_pyvinecopulib(own.family.name, own.rotation, np.ravel(own.parameters))

    depth = max(len(trees), 1)
    lines = [matrix[: min(depth, dim - 1 - line), line].tolist() for line in range(dim)]
    return _parts(order, lines, 0, pair)


def to_vinecopula(law: VineFamily) -> dict[str, Any]:
    dim = law.dim
    matrix, cells = np.zeros((dim, dim), dtype=int), np.zeros((3, dim, dim))
    for line, (column, met) in enumerate(_lines(law)):
        matrix[line:, line] = np.array([column, *reversed(met)]) + 1
        for level, cell in enumerate(_converted(law, column, met, 1, peers.to_vinecopula)):
            cells[:, dim - 1 - level, line] = cell
    found = {"Matrix": matrix, "family": cells[0].astype(int), "par": cells[1], "par2": cells[2]}
    return found | {"names": list(law.names)}


def from_vinecopula(matrix: Any, family: Any, par: Any, par2: Any) -> Parts:
    tables = [np.array(each, dtype=float) for each in (matrix, family, par, par2)]
    dim = len(np.atleast_1d(tables[0]))
    if dim < 2 or any(each.shape != (dim, dim) for each in tables):
        raise ValueError("Matrix, family, par and par2 must be square matrices of one size.")
    if np.triu(tables[0], 1).any():  # VineCopula takes upper triangles too
        tables = [each[::-1, ::-1] for each in tables]
    columns, cells = tables[0].astype(int) - 1, np.array(tables[1:])[:, ::-1]
    levels = [level for level in range(dim - 1) if cells[0, level, : dim - 1 - level].any()]
    lines = [columns[:line:-1, line][: max(levels, default=0) + 1].tolist() for line in range(dim)]

    def pair(level: int, line: int) -> Any:
        code, *params = cells[:, level, line].tolist()
        return peers.from_vinecopula(int(code), *params)

    return _parts(columns.diagonal().tolist(), lines, 1, pair)


def _lines(law: VineFamily) -> Iterator[tuple[int, list[int]]]:
    return reversed(partners(law.trees, law.order).items())


def _converted(
    law: VineFamily, column: int, met: list[int], side: int, convert: Callable[[Pair], Any]
) -> Iterator[Any]:
    """The pairs of one line, each with ``column`` on this ``side``."""
    for level in range(min(len(met), law.trees.depth)):
        place, own = law.trees.source(law.trees.slots[column, frozenset(met[: level + 1])])
        try:
            yield convert(given_first(law.pairs[place], own == side))
        except ValueError as error:
            edge, pair = law.trees.edges[place].label(law.names), label_of(law.pairs[place])
            raise ValueError(
                f"The pair ({edge}), a {pair} copula, cannot cross. {error} To keep to what both "
                "peers have, use select_vine(data, families='portable')."
            ) from None


def _parts(
    columns: Sequence[int], lines: list[list[int]], side: int, pair: Callable[[int, int], Pair]
) -> Parts:
    pairs = {}
    for line, (column, met) in enumerate(zip(columns, lines, strict=True)):
        for level, partner in enumerate(met):
            ends = (partner, column) if side else (column, partner)
            edge = Edge(*ends, frozenset(met[:level]))
            try:
                pairs[edge] = pair(level, line)
            except ValueError as error:
                label = edge.label([f"column {j + 1}" for j in range(len(columns))])
                raise ValueError(f"The pair ({label}) cannot cross. {error}") from None
    return Parts(pairs, list(reversed(columns)))


def _pyvinecopulib() -> Any:
    try:
        import pyvinecopulib
    except ImportError as error:
        raise ImportError("This needs pyvinecopulib. Run: pip install pyvinecopulib") from error
    return pyvinecopulib
