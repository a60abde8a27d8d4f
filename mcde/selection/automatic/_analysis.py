"""The course of `mcde.fit`: the rows, then the model, then the covariance, then the checks."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcde._types import Booleans
from mcde.estimation._account import Account, Standing
from mcde.estimation._dependence import Dependence, Serial
from mcde.estimation._dependent_fit import allowing_for
from mcde.estimation._fit import Fit
from mcde.estimation._limits import check_box_work
from mcde.estimation._problem import Problem
from mcde.estimation._row_order import neighbours_are_alike, sorting_column
from mcde.estimation._sample import Sample
from mcde.estimation._solver import refine
from mcde.families._family import Family
from mcde.reweighting._rarity import Rarity
from mcde.reweighting._screened import Screened
from mcde.selection.automatic._checks import checks_of, strongest_pairs
from mcde.selection.automatic._models import Candidate, choose
from mcde.selection.automatic._remarks import remarks_on
from mcde.selection.automatic._rows import Group, suspect_group
from mcde.vines._diagnosis import diagnosed
from mcde.vines._estimators import Stepwise, VineFit, at_limits
from mcde.vines._growth import Plan
from mcde.vines._select import tied_under


@dataclass(frozen=True)
class Analysis:
    """``given`` has the options of a family that the user has fixed; otherwise it is chosen."""

    plan: Plan
    joint: tuple[Family, ...]
    given: dict[str, Any] | None
    ties: str
    screen: bool
    pairwise: bool

    def run(
        self,
        sample: Sample,
        dependence: Dependence | None,
        looks_for_order: bool,
        rng: np.random.Generator,
    ) -> Fit:
        group = suspect_group(sample) if self.screen else None
        fit, standings = self.fitted(sample if group is None else group.marked_in(sample))
        if group is not None and not (confirmed := _confirmed(fit, group))[group.rows].all():
            fit, standings = self.fitted(group._replace(rows=confirmed).marked_in(sample))
        is_serial = looks_for_order and _shows_order(sample)
        final = _diagnosed(fit, Serial() if is_serial else dependence)
        tied = self._tied(final.problem.sample)
        checks = checks_of(strongest_pairs(final, tied, rng), rng)
        remarks = remarks_on(final, standings, checks, tied, is_serial, self.screen)
        return replace(final, account=Account(remarks, standings, checks))

    def _tied(self, sample: Sample) -> tuple[bool, ...]:
        return tied_under(self.ties, sample, sample.barred(self.screen))

    def fitted(self, sample: Sample) -> tuple[Fit, tuple[Standing, ...]]:
        estimator, tied = Screened(self.pairwise, screen=self.screen), self._tied(sample)
        if self.given is not None:
            problem = self._with_ties(Problem.pose(sample, estimator, **self.given), tied).checked()
            return _screened(problem).fit(problem), ()
        kept = ~estimator.barred(sample)
        best, standings = choose(
            self.plan, self.joint, sample if kept.all() else sample.take(kept), tied
        )
        if best.grown is not None:
            return Stepwise(tied=tied, screen=self.screen).fit_of(best.grown, sample), standings
        fit = _refined(self._with_ties(_problem_of(best, sample, estimator), tied), best)
        if fit.problem.by_pairs and fit.solution.at_bound.any() and self.plan.depth:
            # It won on the average ranks alone, whose ties passed for heavy tails.
            return replace(self, joint=()).fitted(sample)
        return fit, standings

    def _with_ties(self, problem: Problem, tied: tuple[bool, ...]) -> Problem:
        if not any(tied):
            return problem
        check_box_work(problem.family, problem.nobs)
        return problem.under(_screened(problem).on_boxes(problem.dim))


def _screened(problem: Problem) -> Screened:
    assert isinstance(problem.estimator, Screened)
    return problem.estimator


def _problem_of(best: Candidate, sample: Sample, estimator: Screened) -> Problem:
    member = best.member
    options = {"family": member.argument, "structure": member.structure or "unstructured"}
    return Problem.pose(
        sample, estimator, rotation=best.rotation, fixed=at_limits(member), **options
    )


def _refined(problem: Problem, best: Candidate) -> Fit:
    estimator = _screened(problem)
    if problem.by_pairs or not problem.space.free.any():
        return estimator.fit(problem)
    return estimator.fit_at(problem, refine(problem.criterion, problem.space, best.member.params))


def _confirmed(fit: Fit, group: Group) -> Booleans:
    """The rows of the group that the fitted model cannot explain either."""
    assert fit.verdicts is not None
    kept = fit.verdicts.kept
    with np.errstate(all="ignore"):
        rarity = Rarity(fit.plain, fit.problem.ranks, kept, False)
        return group.clustered | (group.rows & rarity.still_beyond(group.rows, ~kept & ~group.rows))


def _diagnosed(fit: Fit, dependence: Dependence | None) -> Fit:
    return diagnosed(fit, dependence) if isinstance(fit, VineFit) else allowing_for(fit, dependence)


def _shows_order(sample: Sample) -> bool:
    """Even where the copula's intervals hardly widen, those of the margins may."""
    return neighbours_are_alike(sample.ranks) and sorting_column(sample.ranks) is None
