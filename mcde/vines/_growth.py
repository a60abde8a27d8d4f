"""A vine, tree by tree: each is a maximum spanning tree, whose pairs give the next its rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mcde._progress import Stage
from mcde._repetitions import each
from mcde._types import Booleans, Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._criterion import Criterion
from mcde.estimation._descent import Objective
from mcde.estimation._likelihood_criterion import LikelihoodCriterion
from mcde.estimation._quadrant_criterion import quadrant_criterion
from mcde.families.vine._cascade import Pair
from mcde.families.vine._law import VineFamily
from mcde.families.vine._trees import Trees, drawing_order
from mcde.reweighting._mixture import MixtureCriterion
from mcde.vines._entrants import NO_CHOICE, Entrant, Field
from mcde.vines._nodes import Node, pair_logs, passed_on
from mcde.vines._race import Costs, Course, pair_at, polished, quick_race, race
from mcde.vines._spanning import next_tree

_DEPENDENCE_COST = 0.5
_TREES_WITH_FORESIGHT = 2
_EMPTY_TREES = 2  # in a row, after which no more are tried


@dataclass(frozen=True)
class Plan:
    """What is given, and what is to be chosen.

    Attributes
    ----------
    depth : the most trees
    pairs : those whose families and rotations are kept, if ``trees`` are given
    held : None, or each fit starts at its pair, and keeps these of the vine's parameters
    divergence : None for the likelihood
    """

    field: Field = NO_CHOICE
    depth: int = 0
    trees: Trees | None = None
    pairs: tuple[Pair, ...] | None = None
    held: Booleans | None = None
    divergence: Divergence | None = None
    n_jobs: int | None = 1

    def keeping(self, law: VineFamily, held: Booleans | None = None) -> Plan:
        """Only the parameters of ``law`` are fitted again."""
        held = np.zeros(law.params.size, bool) if held is None else held
        return replace(self, depth=law.trees.depth, trees=law.trees, pairs=law.pairs, held=held)


class Grown(NamedTuple):
    law: VineFamily
    logs: Floats  # the log-likelihood of each row
    unsettled: list[int]  # the edges whose descent did not converge


class _Job(NamedTuple):
    nodes: tuple[Node, Node]
    columns: Ranks | None  # in the first tree
    given: Pair | Entrant | None
    wanted: tuple[bool, ...]  # which of the two slots the next tree may use


class _Done(NamedTuple):
    pair: Pair
    logs: Floats
    slots: list[Node | None]
    converged: bool


def grow(
    plan: Plan, names: tuple[str, ...], ranks: Ranks, columns: list[Node], belonging: Floats | None
) -> Grown:
    """``belonging`` weighs the rows in the fits, but not in the ranks."""
    weights = ranks.weights if belonging is None else times(belonging, ranks.weights)
    total = ranks.size if weights is None else float(weights.sum())
    dim, slots = ranks.dim, dict(enumerate(columns))
    trees, logs, unsettled = Trees(dim, []), np.zeros(ranks.size), []
    pairs: list[Pair] = []
    used, empty = None if plan.trees is None else set(np.ravel(plan.trees.feeds)), 0
    with Stage(total=plan.depth) as stage, np.errstate(all="ignore"):
        for level in range(plan.depth):
            costs = _costs(trees, pairs)
            looks_ahead = level < min(_TREES_WITH_FORESIGHT, plan.depth - 1)
            sketch = partial(_sketch, plan, weights, total) if looks_ahead else None
            trees = plan.trees or Trees(
                dim, [*trees.edges, *next_tree(trees, slots, weights, sketch)]
            )
            jobs = [
                _Job(
                    (slots[trees.feeds[e][0]], slots[trees.feeds[e][1]]),
                    None if level else ranks.margin(list(trees.edges[e][:2])),
                    _given(plan, e),
                    tuple(
                        level + 1 < plan.depth and (used is None or dim + 2 * e + side in used)
                        for side in (0, 1)
                    ),
                )
                for e in trees.places(level)
            ]
            task = partial(_fit_edge, plan.field, plan.divergence, costs, weights, total)
            done = each(task, jobs, n_jobs=plan.n_jobs, progress=True, label="pairs")
            slots = {}
            for e, found in zip(trees.places(level), done, strict=True):
                pairs.append(found.pair)
                logs += found.logs
                unsettled += [e] * (not found.converged)
                slots |= {dim + 2 * e + side: at for side, at in enumerate(found.slots) if at}
            stage.done += 1
            empty = 0 if any(found.pair.params.size for found in done) else empty + 1
            if empty == _EMPTY_TREES and plan.trees is None:
                break
    if plan.trees is None:
        del pairs[trees.places(max(trees.depth - empty, 1) - 1).stop :]
    trees = Trees(dim, trees.edges[: len(pairs)])
    order = drawing_order(trees.edges, tuple(range(dim)))
    return Grown(VineFamily(trees, pairs, names, order), logs, unsettled)


def _given(plan: Plan, place: int) -> Pair | Entrant | None:
    if plan.pairs is None or plan.held is None:
        return plan.pairs[place] if plan.pairs else None
    start = sum(pair.params.size for pair in plan.pairs[:place])
    held = plan.held[start : start + plan.pairs[place].params.size]
    return Entrant.at(plan.pairs[place], tuple(held))


def _costs(trees: Trees, pairs: list[Pair]) -> Costs:
    """The fewer pairs of the tree before were dependent, the more evidence one needs now."""
    if not pairs:
        return Costs()
    level = trees.edges[len(pairs) - 1].level
    last = [pairs[e].params.size > 0 for e in trees.places(level)]
    odds = (len(last) - sum(last) + 1) / (sum(last) + 1)
    return Costs(max(_DEPENDENCE_COST + np.log(odds), 0.0))


def _sketch(
    plan: Plan, weights: Floats | None, total: float, nodes: tuple[Node, Node]
) -> tuple[float, Pair]:
    course = Course(nodes, weights, total, _criterion(plan.divergence))
    best = quick_race(course, plan.field, Costs())
    return best.merit, best.pair


def _criterion(divergence: Divergence | None) -> type[LikelihoodCriterion]:
    """For the MCDE, a background of independent rows keeps a few of them from choosing."""
    return LikelihoodCriterion if divergence is None else MixtureCriterion


def _fit_edge(
    field: Field,
    divergence: Divergence | None,
    costs: Costs,
    weights: Floats | None,
    total: float,
    job: _Job,
) -> _Done:
    with np.errstate(all="ignore"):
        divergence = divergence if has_ranks(job.nodes, job.columns is not None) else None
        course = Course(job.nodes, weights, total, _criterion(divergence))
        if job.given is None:
            winner = race(course, field, costs)[0]
            entrant, found = winner.entrant, winner.finish()
        else:
            given = job.given
            entrant = given if isinstance(given, Entrant) else Entrant.like(given, course.tau)
            found = polished(course.objective(entrant), entrant.start)
        if divergence is not None and entrant.start.size:
            ranks = course.ranks if job.columns is None else job.columns
            criterion = divergence_of(divergence, ranks, entrant.flip)
            found = polished(Objective(criterion, entrant.space), found.coordinates)
        pair = pair_at(entrant, found.coordinates)
        slots = [
            Node(passed_on(pair, side, *job.nodes)) if is_wanted else None
            for side, is_wanted in enumerate(job.wanted)
        ]
        logs = pair_logs(pair, *job.nodes) if pair.params.size else np.zeros(1)
        return _Done(pair, logs, slots, found.converged)


def has_ranks(nodes: tuple[Node, Node], is_first_tree: bool) -> bool:
    """Intervals that have passed through a pair overlap, so no order, and no count, holds."""
    return is_first_tree or not any(node.is_wide.any() for node in nodes)


def divergence_of(divergence: Divergence, ranks: Ranks, flip: tuple[bool, ...]) -> Criterion:
    return quadrant_criterion(divergence, Margins(ranks.flipped(np.array(flip)), False))
