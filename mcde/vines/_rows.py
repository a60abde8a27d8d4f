"""The reweighted fit of a vine: rounds of judging the rows by the whole vine, and fitting again."""

from __future__ import annotations

from functools import partial

import numpy as np

from mcde._types import Booleans, Floats
from mcde.empirical._ranks import Ranks
from mcde.estimation._places import Places, places_of
from mcde.estimation._problem import Problem
from mcde.estimation._sample import Sample
from mcde.estimation._verdicts import Rows
from mcde.families.vine._law import VineFamily
from mcde.reweighting._estimator import Reweighted, reweighted
from mcde.reweighting._mixture import belonging, best_background
from mcde.reweighting._rarity import Rarity
from mcde.vines._growth import Grown, Plan, grow
from mcde.vines._nodes import Nodes, column_nodes

_CHOICES, _ROUNDS = 3, 12  # the most rounds that choose the vine afresh, and in all
_SETTLED = 0.05  # the largest change in a row's weight
_WORTH_CHOOSING = 0.004  # the mean change


def log_likelihoods(tied: tuple[bool, ...], law: VineFamily, places: Places) -> Floats:
    return Nodes(law.wiring, column_nodes(places, tied)).log_likelihoods()[None]


def grown_on(
    plan: Plan,
    names: tuple[str, ...],
    ranks: Ranks,
    tied: tuple[bool, ...],
    weights: Floats | None = None,
) -> Grown:
    with np.errstate(all="ignore"):
        return grow(plan, names, ranks, column_nodes(places_of(ranks, any(tied)), tied), weights)


def gaussian_verdicts(sample: Sample, screen: bool) -> Rows:
    problem = reweighted(Problem.pose(sample, Reweighted(), family="gaussian"), screen)
    assert isinstance(problem.estimator, Reweighted)
    return problem.estimator.judge(problem)[1]


def grown_reweighted(
    plan: Plan, sample: Sample, tied: tuple[bool, ...], screen: bool
) -> tuple[Grown, Rows]:
    """A Gaussian copula gives the first verdicts, since a vine could bend to fit the outliers."""
    names, ranks = sample.names, sample.ranks
    rows, current = gaussian_verdicts(sample, screen), plan
    clustered = rows.clustered
    barred = sample.barred(screen) | (False if clustered is None else clustered & ~rows.kept)
    for done in range(1, _ROUNDS + 1):
        own = rows.weights[rows.kept]
        grown = grown_on(current, names, ranks.take(rows.kept), tied, own)
        with np.errstate(all="ignore"):
            judged = _judged(grown.law, ranks, tied, barred, rows, may_exclude=done <= _CHOICES)
        if done == 1:  # what both the Gaussian and the vine set aside stays so
            barred = barred | ~(rows.kept | judged.kept)
        change = np.abs(judged.weights - rows.weights)
        if change.max() < _SETTLED or done == _ROUNDS:
            break
        chooses = done < _CHOICES and change.mean() > _WORTH_CHOOSING
        rows, current = judged, plan if chooses else plan.keeping(grown.law, plan.held)
    return grown, rows._replace(scores=judged.scores, clustered=clustered)


def _judged(
    law: VineFamily,
    ranks: Ranks,
    tied: tuple[bool, ...],
    barred: Booleans,
    before: Rows,
    may_exclude: bool,
) -> Rows:
    """Where rows may only return, no cycle lasts."""
    lines_of = partial(log_likelihoods, tied)
    rarity = Rarity(law, ranks, before.kept, any(tied), lines_of)
    kept = ~rarity.still_beyond(~before.kept, barred) & ~barred
    kept = kept if may_exclude else kept | before.kept
    logs, weights = lines_of(law, rarity.places)[:, kept], np.zeros(ranks.size)
    share = best_background(logs, None if ranks.weights is None else ranks.weights[kept])
    weights[kept] = belonging(logs[0], share)
    return Rows(kept, weights, rarity.scores)
