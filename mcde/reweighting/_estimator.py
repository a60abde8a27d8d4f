"""The reweighted estimator, which can be solved again on other data."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, ClassVar

from mcde._arguments import flag
from mcde._types import Booleans
from mcde.empirical._margins import Margins
from mcde.estimation._criterion import Criterion
from mcde.estimation._diagnosis import diagnose
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import (
    NOTABLE_BIAS,
    SLIGHT_BIAS,
    OfRows,
    bias_of_ties,
    has_heavy_ties,
)
from mcde.estimation._limits import has_too_many_boxes, is_heavy
from mcde.estimation._problem import Problem
from mcde.estimation._sample import Sample
from mcde.estimation._solver import DEFAULT_MAXITER, Solution
from mcde.estimation._space import Space
from mcde.estimation._verdicts import Rows, RowTotals
from mcde.numerics._compiled import aside_if
from mcde.reweighting._clusters import run_without_clusters
from mcde.reweighting._diagnosis import check_reweighting, diagnose_rows
from mcde.reweighting._mixture import MixtureCriterion
from mcde.reweighting._procedure import Procedure
from mcde.screening._codes import is_of_codes


class MixtureLikelihood(OfRows):
    """The likelihood with a background of independent rows. Only ties make it pairwise."""

    name = "mixture"

    @property
    def label(self) -> str:
        return self.name

    def criterion(self, margins: Margins) -> Criterion:
        return MixtureCriterion.over(margins, self.takes_boxes(margins))


@dataclass(frozen=True)
class Reweighted(MixtureLikelihood):
    """That likelihood, of the rows that are not gross outliers."""

    name = "reweighted"
    has_background: ClassVar[bool] = True

    screen: bool = False

    @classmethod
    def restored(cls, pairwise: Any, ties: Any = "average", screen: Any = False) -> Reweighted:
        """Release 0.1.1 saved the ``pairwise`` of the first fit, which had no effect."""
        found = cls.of(pairwise, ties)
        is_pairwise = found.pairwise and found.ties == "interval"
        return replace(found, pairwise=is_pairwise, screen=flag("screen", screen))

    @property
    def options(self) -> dict[str, Any]:
        return super().options | ({"screen": True} if self.screen else {})

    @property
    def settings(self) -> list[tuple[str, str]]:
        return super().settings + [("Values screened", "True")] * self.screen

    def suited_to(self, sample: Sample, space: Space) -> Reweighted:
        barred, ranks = self.barred(sample), sample.ranks
        ranks = ranks.take(~barred) if barred.any() else ranks
        if ranks.dim == 2:
            needs_boxes = has_heavy_ties(ranks) or bias_of_ties(ranks) >= SLIGHT_BIAS
        else:  # pairs tell less of a row than the joint density does, and take far longer
            needs_boxes = bias_of_ties(ranks) >= NOTABLE_BIAS
        is_feasible = not has_too_many_boxes(ranks.dim, sample.size)
        return self.on_boxes(ranks.dim) if needs_boxes and is_feasible else self

    def barred(self, sample: Sample) -> Booleans:
        return sample.barred(self.screen)

    def procedure(self, problem: Problem, maxiter: int = DEFAULT_MAXITER) -> Procedure:
        return Procedure(problem.space, self.ties == "interval", maxiter)

    @aside_if(lambda self, problem, *_, **__: is_heavy(problem.space, problem.nobs))
    def judge(self, problem: Problem, maxiter: int = DEFAULT_MAXITER) -> tuple[Solution, Rows]:
        procedure, barred = self.procedure(problem, maxiter), self.barred(problem.sample)
        return run_without_clusters(procedure, problem, barred, self.screen)

    def rows_used(self, problem: Problem) -> Booleans:
        return self.judge(problem)[1].kept

    def solve(self, problem: Problem, maxiter: int) -> Solution:
        return self.judge(problem, maxiter)[0]

    def fit(self, problem: Problem, maxiter: int = DEFAULT_MAXITER) -> Fit:
        fit = self.with_verdicts(problem, *self.judge(problem, maxiter))
        procedure = self.procedure(problem, maxiter)
        return fit.noting(diagnose_rows(fit, procedure, self.barred(problem.sample)))

    def with_verdicts(self, problem: Problem, solution: Solution, rows: Rows) -> Fit:
        fit = Fit(problem, solution, totals=RowTotals.of(rows, problem.ranks.weights), rows=rows)
        return fit.noting(each for each in diagnose(fit) if not (self.screen and is_of_codes(each)))


def reweighted(start: Problem, screen: bool = False) -> Problem:
    """The data and the family options of ``start``, under this estimator."""
    check_reweighting(start)
    return start.under(Reweighted(screen=screen).suited_to(start.sample, start.space))


def fit_reweighted(problem: Problem, maxiter: int) -> Fit:
    assert isinstance(problem.estimator, Reweighted)
    return problem.estimator.fit(problem, maxiter)
