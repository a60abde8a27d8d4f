"""A vine as the package computes with it: the family of all vines with its trees and families."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NoReturn

import numpy as np

from mcde._types import Booleans, Floats
from mcde.families._family import Family
from mcde.families._law import NOTHING, Conditioned, Estimate, Evaluation, TailDependence, Upper
from mcde.families._parameters import Parameters
from mcde.families._points import Points
from mcde.families._spans import Event
from mcde.families.vine._cascade import Cascade, Pair, Wiring, flipped, given_first, unrotated
from mcde.families.vine._conditioned import VineWalk, blocks
from mcde.families.vine._derivatives import by_params, density_slopes
from mcde.families.vine._integrated import Integrated, VineMargin
from mcde.families.vine._trees import Trees

_SECONDS_A_PAIR = 0.003


class VineFamily(Integrated, Family):
    """Its Rosenblatt transform takes the columns in ``order``."""

    name = label = "vine"
    is_exchangeable = has_symmetric_pairs = False

    def __init__(
        self, trees: Trees, pairs: Sequence[Pair], names: tuple[str, ...], order: tuple[int, ...]
    ) -> None:
        self.trees, self.pairs, self.names, self.order = trees, tuple(pairs), names, order
        self.dim, self.wiring = trees.dim, Wiring(trees, pairs)
        ends = accumulate((pair.params.size for pair in pairs), initial=0)
        self.spans = [slice(*each) for each in pairwise(ends)]  # of each edge's parameters

    @classmethod
    def member(cls, *_: Any) -> NoReturn:
        raise TypeError("A vine is made from its pairs. Use mcde.Vine or mcde.select_vine.")

    _nearest_independence = with_tau = member  # type: ignore[assignment]

    def identity(self) -> tuple[object, ...]:
        return frozenset(zip(self.trees.edges, self.pairs, strict=True)), self.order

    @property
    def params(self) -> Floats:
        return np.concatenate([pair.params for pair in self.pairs])

    def parameters(self) -> tuple[Parameters, ...]:
        return self._kinds

    @cached_property
    def _kinds(self) -> tuple[Parameters, ...]:
        names = self.distinct_names
        return tuple(
            replace(kind, names=(f"{kind.symbol}[{names[edge.first]},{names[edge.second]}]",))
            for edge, pair in zip(self.trees.edges, self.pairs, strict=True)
            for kind in pair.parameters()
        )

    @cached_property
    def distinct_names(self) -> tuple[str, ...]:
        """The columns' names, with numbers where two edges could be confused."""
        if len(set(self.names)) == self.dim and not any("," in name for name in self.names):
            return self.names
        return tuple(f"({j}) {name}" for j, name in enumerate(self.names, 1))

    def with_params(self, params: Floats) -> VineFamily:
        pairs = (
            pair.with_params(params[at]) for pair, at in zip(self.pairs, self.spans, strict=True)
        )
        return self.with_pairs(list(pairs))

    def with_pairs(self, pairs: Sequence[Pair]) -> VineFamily:
        other = VineFamily(self.trees, pairs, self.names, self.order)
        if "_kinds" in vars(self) and all(map(_are_alike, pairs, self.pairs)):
            vars(other)["_kinds"] = self._kinds
        return other

    @property
    def has_natural_order(self) -> bool:
        return self.order == tuple(range(self.dim))

    @property
    def cdf_seconds(self) -> float:
        return _SECONDS_A_PAIR * (1 + len(self.wiring.dependent))

    def gauge(self) -> VineFamily:
        pairs = ((plain.gauge(), np.array(flip)) for plain, flip in map(unrotated, self.pairs))
        return self.with_pairs([flipped(*each) for each in pairs])

    def margin(self, columns: list[int]) -> Any:
        for edge, pair in zip(self.trees.edges[: self.dim - 1], self.pairs, strict=False):
            if sorted(edge[:2]) == sorted(columns):
                return given_first(pair, edge.second == columns[1])
        return self if columns == list(range(self.dim)) else VineMargin(self, columns, self.names)

    def conditioned(self, event: Event) -> Conditioned:
        return VineWalk(self.wiring, event)

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        if self.dim == 2:
            return self.margin([0, 1]).orthant(flip, points, slack)
        return super().orthant(flip, points, slack)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        value = super().log_cdf(points).value
        if not gradient or not self.params.size:
            return Evaluation(value, np.empty((0, points.size)))
        return Evaluation(value, by_params(lambda moved: moved.log_cdf(points).value, self))

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        return self.rotated(flip).log_cdf(points, gradient)

    def rotated(self, flip: Booleans) -> VineFamily:
        """Flipping a column flips it in its own pairs, and leaves those that it is given in."""
        edges = zip(self.trees.edges, self.pairs, strict=True)
        return self.with_pairs([flipped(pair, flip[list(edge[:2])]) for edge, pair in edges])

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        value = np.zeros(points.size)
        parts = []
        for rows, block in self._blocks(points):
            cascade = Cascade(self.wiring, block)
            for place in self.wiring.dependent:
                value[rows] += cascade.log_density(place)
            if gradient or slopes:
                parts.append(density_slopes(self.wiring, block))
        derivatives = map(np.hstack, zip(*parts, strict=True)) if parts else (NOTHING, NOTHING)
        return Evaluation(value, *derivatives)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.inverse_rosenblatt(Points(np.maximum(rng.random((self.dim, size)), 1e-17)))

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        found, route = np.empty((2, *points.shape)), self.wiring.route(self.order)
        for rows, block in self._blocks(points):
            cascade = Cascade(self.wiring, block)
            for column, steps in route.items():
                level = cascade[self.dim + 2 * steps[-1][0] + steps[-1][1] if steps else column]
                found[:, column, rows] = level.u, level.complement
        return np.where(upper, found[1], found[0])

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        found, route = np.empty((2, *points.shape)), self.wiring.route(self.order)
        for rows, block in self._blocks(points):
            cascade = Cascade(self.wiring)
            for column, steps in route.items():
                cascade.draw(column, steps, Points(block.u[column], block.complement[column]))
                found[:, column, rows] = cascade[column].u, cascade[column].complement
        return np.where(upper, found[1], found[0])

    def _blocks(self, points: Points) -> list[tuple[slice, Points]]:
        parts = blocks(self.wiring, points.size)
        return [(rows, Points(points.u[:, rows], points.complement[:, rows])) for rows in parts]

    def kendall_tau(self) -> Any:
        return self._exact_where_joined(super().kendall_tau, lambda pair: pair.kendall_tau())

    def spearman_rho(self) -> Any:
        return self._exact_where_joined(super().spearman_rho, lambda pair: pair.spearman_rho())

    def tail_dependence(self) -> TailDependence:
        unknown = super().tail_dependence

        def of_tail(side: int) -> Any:
            return self._exact_where_joined(
                lambda: unknown()[side], lambda pair: pair.tail_dependence()[side]
            )

        return TailDependence(of_tail(0), of_tail(1))

    def _exact_where_joined(self, of_all: Any, of_pair: Any) -> Any:
        if self.dim == 2:
            return of_pair(self.pairs[0])
        matrix = of_all()
        for edge, pair in zip(self.trees.edges[: self.dim - 1], self.pairs, strict=False):
            matrix[edge.first, edge.second] = matrix[edge.second, edge.first] = of_pair(pair)
        return matrix


def _are_alike(one: Pair, other: Pair) -> bool:
    return one.parameters() == other.parameters()
