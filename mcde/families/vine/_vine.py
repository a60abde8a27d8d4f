"""The vine that users hold."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mcde._arguments import flag, whole_number
from mcde.families._copula import Copula, copula_of, law_of
from mcde.families._family import Family
from mcde.families._points import Points
from mcde.families._rotated import Rotated, Rotation
from mcde.families.vine import _matrices
from mcde.families.vine._cascade import Pair, label_of, plain_of, rotation_of
from mcde.families.vine._law import VineFamily
from mcde.families.vine._trees import MOST_COLUMNS, Edge, Trees, drawing_order

if TYPE_CHECKING:
    from pyvinecopulib import Vinecop


class Vine(Copula, family=VineFamily):
    """A regular vine: a copula of many columns that is built from copulas of pairs.

    Parameters
    ----------
    pairs : dict
        The copula of each edge. The key ``(i, j)`` joins columns i and j in the first tree, and
        ``(i, j, k, ...)`` joins them given columns k and so on. Columns count from 0. Later trees
        may be left out, which truncates the vine: their pairs are independent.
    names : sequence of str, optional
        The names of the columns; by default x1, x2, ...
    order : sequence of int, optional
        The order in which `rosenblatt` takes the columns. The trees allow only some; the default
        is the nearest to 0, 1, 2, ...

    Notes
    -----
    `cdf`, `sf` and most conditional probabilities are numerical integrals. So are Kendall's tau and
    Spearman's rho, to about 0.002, of two columns that the first tree does not join; their tail
    dependence is given as NaN.

    Examples
    --------
    >>> import mcde
    >>> vine = mcde.Vine(
    ...     {(0, 1): mcde.Clayton(2.0), (1, 2): mcde.Gumbel(1.5), (0, 2, 1): mcde.Frank(2.0)}
    ... )
    >>> vine.rvs(500, rng=0).shape
    (500, 3)
    >>> vine.param_names
    ('theta[x1,x2]', 'theta[x2,x3]', 'theta[x1,x3]')
    """

    _arguments = "pairs", "names", "order"
    _law: VineFamily

    def __init__(
        self,
        pairs: Mapping[tuple[int, ...], Copula],
        names: Sequence[str] | None = None,
        order: Sequence[int] | None = None,
    ) -> None:
        if not isinstance(pairs, Mapping) or not pairs:
            raise TypeError(
                "pairs must be a dict from each edge to its copula, as {(0, 1): Clayton(2.0), "
                f"(1, 2): Gumbel(1.5), (0, 2, 1): Frank(2.0)}}; got {pairs!r}."
            )
        laws = {read_edge(key): _read_pair(key, copula) for key, copula in pairs.items()}
        super().__init__(vine_law(laws, names, order))

    def __repr__(self) -> str:
        return f"Vine({self.pairs!r}, names={list(self.names)}, order={list(self.order)})"

    def __str__(self) -> str:
        shown = self.to_frame()[["tree", "family", "params", "tau"]]
        shown["family"] = list(map(label_of, self._law.pairs))
        shown["params"] = [", ".join(f"{x:.4g}" for x in each) for each in shown["params"]]
        return shown.to_string(float_format="{:.3f}".format, index_names=False)

    @property
    def pairs(self) -> dict[tuple[int, ...], Copula]:
        """The copula of each edge, tree by tree."""
        edges = zip(self._law.trees.edges, self._law.pairs, strict=True)
        return {edge.key: _public(pair) for edge, pair in edges}

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the columns."""
        return self._law.names

    @property
    def order(self) -> tuple[int, ...]:
        """The order in which `rosenblatt` takes the columns: each is given those before it."""
        return self._law.order

    @property
    def truncation(self) -> int:
        """The number of trees."""
        return self._law.trees.depth

    def to_frame(self) -> pd.DataFrame:
        """One row an edge: its tree, columns, family, rotation, parameters and Kendall's tau."""
        law, rows = self._law, {}
        for edge, pair in zip(law.trees.edges, law.pairs, strict=True):
            rows[edge.label(law.distinct_names)] = {
                "tree": edge.level + 1,
                "first": law.names[edge.first],
                "second": law.names[edge.second],
                "given": tuple(law.names[j] for j in sorted(edge.given)),
                "family": getattr(plain_of(pair), "name", plain_of(pair).label),
                "rotation": rotation_of(pair),
                "params": tuple(pair.params.tolist()),
                "tau": float(pair.kendall_tau()),
            }
        return pd.DataFrame.from_dict(rows, "index").rename_axis("edge")

    def cdf(self, u: ArrayLike, *, return_error: bool = False) -> Any:
        """The distribution function at each point of ``u``, by quasi-Monte Carlo integration.

        It warns where its error may exceed 1% of the value. With ``return_error=True`` it gives
        the values and their absolute errors instead, each over three standard errors.
        """
        if not flag("return_error", return_error):
            return super().cdf(u)
        found = self._at(u, lambda cube: np.array(self._law.cdf_estimate(Points(cube))))
        return tuple(found.T)

    def to_pyvinecopulib(self) -> Vinecop:
        """The same vine as a ``pyvinecopulib.Vinecop``, or an error naming the pair at fault."""
        return _matrices.to_pyvinecopulib(self._law)

    @classmethod
    def from_pyvinecopulib(cls, vine: Vinecop, names: Sequence[str] | None = None) -> Vine:
        """The same as ``vine``, whose pairs must be parametric, with ``names`` for its columns."""
        pairs, order = _matrices.from_pyvinecopulib(vine)
        return vine_of(vine_law(pairs, names, order))

    def to_vinecopula(self) -> dict[str, Any]:
        """The arguments of R's ``VineCopula::RVineMatrix``: four arrays, and the names."""
        return _matrices.to_vinecopula(self._law)

    @classmethod
    def from_vinecopula(
        cls,
        Matrix: ArrayLike,
        family: ArrayLike,
        par: ArrayLike,
        par2: ArrayLike,
        names: Sequence[str] | None = None,
    ) -> Vine:
        """From an RVineMatrix: its ``Matrix``, ``family``, ``par``, ``par2`` and ``names``."""
        pairs, order = _matrices.from_vinecopula(Matrix, family, par, par2)
        return vine_of(vine_law(pairs, names, order))


def vine_of(law: VineFamily) -> Vine:
    found = copula_of(law)
    assert isinstance(found, Vine)
    return found


def vine_law(pairs: Mapping[Edge, Pair], names: Any = None, order: Any = None) -> VineFamily:
    trees = read_trees(pairs)
    columns = tuple(range(trees.dim))
    names = [f"x{j + 1}" for j in columns] if names is None else names
    if isinstance(names, str) or len(names) != trees.dim:
        raise ValueError(f"names must name each of the {trees.dim} columns; got {names!r}.")
    wanted = columns
    if order is not None:
        wanted = tuple(whole_number("each of order", j, least=0) for j in order)
        if sorted(wanted) != list(columns):
            raise ValueError(f"order must hold each of 0 to {trees.dim - 1} once; got {order!r}.")
    found = drawing_order(trees.edges, wanted)
    if order is not None and found != wanted:
        raise ValueError(f"The trees do not allow order={list(wanted)}. Use {list(found)}.")
    return VineFamily(trees, [pairs[edge] for edge in trees.edges], tuple(map(str, names)), found)


def read_trees(edges: Iterable[Edge]) -> Trees:
    edges = list(edges)
    return Trees(max(max(edge.key) for edge in edges) + 1, edges).checked()


def read_edge(key: Any) -> Edge:
    if not isinstance(key, tuple | list) or len(key) < 2 or len(set(key)) < len(key):
        raise ValueError(
            f"An edge is a tuple of different columns: the two that it joins, then any that are "
            f"given, as (0, 2, 1); got {key!r}."
        )
    name = f"each column of the edge {key!r}"
    first, second, *given = (whole_number(name, j, least=0, most=MOST_COLUMNS - 1) for j in key)
    return Edge(first, second, frozenset(given))


def _read_pair(key: Any, copula: Any) -> Pair:
    law = law_of(copula) if isinstance(copula, Copula) else None
    if not isinstance(law, Family | Rotation) or law.dim != 2 or isinstance(law, VineFamily):
        raise TypeError(
            f"The edge {key!r} needs a copula of two columns from one family, which may be "
            f"rotated, such as Clayton(2.0); got {copula!r}."
        )
    return law


def _public(pair: Pair) -> Copula:
    plain = copula_of(plain_of(pair))
    return Rotated(plain, pair.flip) if isinstance(pair, Rotation) else plain
