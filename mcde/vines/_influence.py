"""How far each row moves each parameter of a vine that was fitted tree by tree.

A row acts on an edge through its own term, through the ranks of the other rows, and through the
estimates of the earlier trees. The last two move the rows that the edge sees.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np
from scipy.special import eval_hermitenorm

from mcde._progress import counted
from mcde._types import Booleans, Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._covariance import influence
from mcde.estimation._linear import solver_for
from mcde.estimation._places import Boxes, places_of, through_ends
from mcde.estimation._space import Space
from mcde.families.vine._cascade import Pair, unrotated
from mcde.families.vine._derivatives import (
    Partials,
    by_params,
    by_slots,
    partials,
    swept_back,
    total_slopes,
)
from mcde.families.vine._law import VineFamily
from mcde.vines._growth import divergence_of, has_ranks
from mcde.vines._nodes import (
    Node,
    Nodes,
    column_nodes,
    oriented,
    pair_logs,
    pair_places,
    passed_on,
    ranks_of,
)

_DEGREES = [each for each in product(range(4), repeat=2) if sum(each) < 4]


class Linearized:
    """``belonging`` holds the chances that the rows belong, if the fit estimated those."""

    def __init__(
        self,
        law: VineFamily,
        ranks: Ranks,
        tied: tuple[bool, ...],
        divergence: Divergence | None,
        belonging: Floats | None,
    ) -> None:
        self._law, self._ranks, self._divergence = law, ranks, divergence
        self._belonging = belonging
        self._weights = times(
            np.ones(ranks.size) if belonging is None else belonging, ranks.weights
        )
        self._nodes = Nodes(law.wiring, column_nodes(places_of(ranks, any(tied)), tied))
        self._of_slot = cache(self._across_to)

    def influence(self, estimated: Booleans) -> Floats:
        """An edge whose loss does not curve upwards has NaN, and the others take it as known."""
        law, size = self._law, estimated.size
        own, by_ranks = np.zeros((2, size, self._ranks.size))
        by_earlier = np.zeros((size, size))

        def add(place: int) -> None:
            chosen = estimated[law.spans[place]]
            lines = np.arange(size)[law.spans[place]][chosen]
            own[lines], seeds = self._of_edge(place, chosen)
            if np.isfinite(own[lines]).all():
                for earlier, terms in swept_back(law.wiring, seeds, self._of_slot):
                    by_earlier[lines, law.spans[earlier]] += terms.sum(axis=2)
                by_ranks[lines] = self._through_ranks(seeds)

        counted(add, [e for e in law.wiring.dependent if estimated[law.spans[e]].any()])
        is_known = np.isfinite(own.sum(axis=1))
        own[~is_known] = 0.0
        if self._belonging is not None and self._belonging.min() < 1:
            by_earlier += (own * (1 - self._belonging)) @ self._whole_scores().T
        values = np.linalg.solve(np.eye(size) - by_earlier, own + by_ranks)
        return np.where(is_known[:, None], values, np.nan)[estimated]

    def _of_edge(self, place: int, chosen: Booleans) -> tuple[Floats, dict[int, Floats]]:
        """Each row's own action, and its derivatives by the two slots."""
        pair, nodes = self._law.pairs[place], self._nodes.of(place)
        is_first = place < self._law.dim - 1
        if self._divergence is None or not has_ranks(nodes, is_first):
            own, slopes = self._by_likelihood(place, chosen)
        else:
            plain, flip = unrotated(pair)
            ranks = self._ranks.margin(list(self._law.trees.edges[place][:2]))
            ranks = ranks if is_first else ranks_of(nodes, self._ranks.weights)
            criterion = divergence_of(self._divergence, ranks, flip)
            own = influence(criterion, Space(plain, {}), pair.params, chosen)
            if is_first or np.isnan(own).any():  # its own ranks are allowed for
                return own, {}
            slopes = _smoothed_slopes(own, self._weights, pair, nodes)
        return own, dict(zip(self._law.wiring.feeds[place], slopes, strict=True))

    def _by_likelihood(self, place: int, chosen: Booleans) -> tuple[Floats, tuple[Floats, ...]]:
        scores = _scores(self._law.pairs[place], *self._nodes.of(place))[chosen]
        scores = np.where(np.isfinite(scores), scores, 0.0)
        found = self._across(place, lambda *at: _scores(*at)[chosen])
        bend = -found.by_params[:, chosen] @ self._weights
        solve = solver_for((bend + bend.T) / 2) or solver_for((scores * self._weights) @ scores.T)
        inverse = solve(np.eye(len(bend))) if solve else bend * np.nan
        slopes = (np.tensordot(inverse, each, 1) * self._weights for each in found.by_slots)
        return inverse @ scores * self._weights, tuple(slopes)

    def _through_ranks(self, seeds: dict[int, Floats]) -> Floats | float:
        if not seeds or self._ranks.uniform is not None:
            return 0.0
        slopes = []
        for column, seed in seeds.items():
            by_ends = seed / np.maximum(self._nodes[column].ends.prod(axis=1), 1e-300)
            slopes.append(np.repeat(by_ends / 2, 2, axis=1) if seed.shape[1] == 1 else by_ends)
        ranks = self._ranks.margin(list(seeds))
        sums = np.array([through_ends(ranks, *each) for each in np.stack(slopes, axis=2)])
        return ranks.weighed(sums - sums.mean(axis=1, keepdims=True)) / ranks.size

    def _whole_scores(self) -> Floats:
        def of_edge(place: int) -> Partials:
            return self._across(place, lambda *at: pair_logs(*at)[None])

        return np.vstack(total_slopes(self._law.wiring, of_edge, self._of_slot)[0])

    def _across_to(self, slot: int) -> Partials:
        place, side = self._law.trees.source(slot)
        return self._across(place, lambda pair, *nodes: passed_on(pair, side, *nodes))

    def _across(self, place: int, function: Callable[..., Floats]) -> Partials:
        first, second = self._nodes.of(place)
        return partials(
            lambda pair, a, b: function(pair, first.at(a), second.at(b)),
            self._law.pairs[place],
            first.logits,
            second.logits,
        )


def _scores(pair: Pair, *nodes: Node) -> Floats:
    plain, flip = unrotated(pair)
    places = pair_places(*oriented(flip, *nodes))
    if isinstance(places, Boxes):
        return by_params(places.logs, plain)
    return plain.log_pdf(places.points, gradient=True).gradient


def _smoothed_slopes(
    own: Floats, weights: Floats, pair: Pair, nodes: tuple[Node, Node]
) -> tuple[Floats, ...]:
    """Counts make the action of a row a step function, so a smooth fit of it gives the slopes."""

    def basis(*logits: Floats) -> Floats:
        first, second = (node.at(each) for node, each in zip(nodes, logits, strict=True))
        powers = [
            eval_hermitenorm(i, first.scores) * eval_hermitenorm(j, second.scores)
            for i, j in _DEGREES
        ]
        return np.nan_to_num(np.vstack([*powers, _scores(pair, first, second)]))

    logits, root = [node.logits for node in nodes], np.sqrt(weights)
    fitted = np.linalg.lstsq((basis(*logits) * root).T, (own / root).T, rcond=None)[0].T
    return tuple(np.tensordot(fitted, each, 1) * weights for each in by_slots(basis, *logits))
