"""The choice of the model, by log-likelihood less a penalty for what was fitted and chosen."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from mcde._progress import checkpoint
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._account import Standing
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._places import places_of
from mcde.estimation._problem import Problem
from mcde.estimation._sample import Sample
from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde.families.vine._cascade import label_of, plain_of, rotation_of
from mcde.vines._growth import Grown, Plan
from mcde.vines._nodes import column_nodes
from mcde.vines._race import Costs, Course, pair_at, parameter_cost, race
from mcde.vines._rows import grown_on

_LISTED = 4


class Candidate(NamedTuple):
    """A family at its estimate. A vine comes with what its fit found."""

    label: str
    merit: float
    member: Family
    rotation: int = 0
    grown: Grown | None = None


class Choice(NamedTuple):
    best: Candidate
    standings: tuple[Standing, ...]

    @classmethod
    def among(cls, candidates: list[Candidate]) -> Choice:
        fitted = [each for each in candidates if each.merit > -np.inf]
        if not fitted:
            raise ValueError("None of these families can be fitted to the table. Offer others.")
        ranked = sorted(fitted, key=lambda each: -round(each.merit, 6))[:_LISTED]
        best = ranked[0]
        return cls(best, tuple(Standing(each.label, best.merit - each.merit) for each in ranked))


def choose(plan: Plan, joint: tuple[Family, ...], sample: Sample, tied: tuple[bool, ...]) -> Choice:
    """Among the pair families of ``plan``; above two columns, their vine and the ``joint`` ones.

    Only a vine has a likelihood of whole rows of intervals, so those are compared at average ranks.
    """
    if sample.ranks.dim == 2 and joint:
        return Choice.among(_of_pair(plan, sample.ranks, tied))
    candidates = list(_of_joint_families(joint, sample))
    if plan.depth:
        vine = _vine(plan, sample, (False,) * len(tied) if candidates else tied)
        candidates += [vine] * bool(vine.member.params.size or not candidates)
    choice = Choice.among(candidates)
    if choice.best.grown is not None and any(tied) and len(candidates) > 1:
        return choice._replace(best=_vine(plan, sample, tied))
    return choice


def _of_pair(plan: Plan, ranks: Ranks, tied: tuple[bool, ...]) -> list[Candidate]:
    with np.errstate(all="ignore"):
        first, second = column_nodes(places_of(ranks, any(tied)), tied)
        course = Course((first, second), ranks.weights, ranks.total)
        runners = race(course, plan.field, Costs(), _LISTED)
        pairs = [pair_at(runners[0].entrant, runners[0].finish().coordinates)]
    pairs += [each.pair for each in runners[1:]]
    return [
        Candidate(label_of(pair), runner.merit, plain_of(pair), rotation_of(pair))
        for pair, runner in zip(pairs, runners, strict=True)
    ]


def _vine(plan: Plan, sample: Sample, tied: tuple[bool, ...]) -> Candidate:
    grown = grown_on(plan, sample.names, sample.ranks, tied)
    pairs, rows = grown.law.pairs, sample.effective_size
    # The search costs a parameter for each dependent pair, and half of one for each other.
    cost = parameter_cost(rows) * (len(pairs) + len(grown.law.wiring.dependent)) / 2
    cost += sum(Costs().of(plain_of(pair), rows) for pair in pairs)
    merit = float(times(grown.logs, sample.ranks.weights).sum()) - cost
    return Candidate("vine", merit, grown.law, grown=grown)


def _of_joint_families(templates: tuple[Family, ...], sample: Sample) -> Iterator[Candidate]:
    for template in templates:
        if template.has_parameter_per_pair and sample.effective_size < 2 * template.dim:
            continue
        structure = template.structure or "unstructured"
        for rotation in (0,) if template.absorbs_rotation or template.has_structures else (0, 180):
            checkpoint()
            problem = Problem(sample, Space(template, {}), rotation, structure, Likelihood())
            with suppress(ValueError):
                solution = problem.solve()
                if solution.converged and not solution.singular:
                    label = f"{structure} " * (structure != "unstructured") + problem.family_label
                    merit = -sample.effective_size * solution.value - Costs().of(
                        template, sample.effective_size
                    )
                    yield Candidate(label, merit, template.with_params(solution.params), rotation)
