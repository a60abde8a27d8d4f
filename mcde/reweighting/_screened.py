"""The pseudo-likelihood of the rows whose values pass the screen."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcde._arguments import flag
from mcde._types import Booleans
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Criterion
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._likelihood_criterion import LikelihoodCriterion
from mcde.estimation._problem import Problem
from mcde.estimation._solver import DEFAULT_MAXITER, Solution
from mcde.estimation._verdicts import Rows
from mcde.families._family import Family
from mcde.reweighting._estimator import Reweighted
from mcde.reweighting._rarity import Rarity


@dataclass(frozen=True)
class Screened(Reweighted):
    """Each row counts in full or not at all, and the copula has no say in that."""

    name, is_likelihood, has_background = "screened", True, False

    @classmethod
    def restored(cls, pairwise: Any, ties: Any = "average", screen: Any = False) -> Screened:
        return replace(cls.of(pairwise, ties), screen=flag("screen", screen))

    @property
    def label(self) -> str:
        return "pseudo-MLE"

    def criterion(self, margins: Margins) -> Criterion:
        return LikelihoodCriterion.over(margins, self.takes_boxes(margins))

    def rows_used(self, problem: Problem) -> Booleans:
        sample = problem.sample  # simulated rows have no verdicts, and no errors
        return np.ones(sample.size, bool) if sample.gross is None else ~self.barred(sample)

    def solve(self, problem: Problem, maxiter: int) -> Solution:
        kept = self.rows_used(problem)
        plain = problem.under(Likelihood(self.pairwise, self.ties))
        return (plain if kept.all() else plain.on(problem.sample.take(kept))).solve(maxiter)

    def fit(self, problem: Problem, maxiter: int = DEFAULT_MAXITER) -> Fit:
        return self.fit_at(problem, self.solve(problem, maxiter))

    def fit_at(self, problem: Problem, solution: Solution) -> Fit:
        copula = problem.family.with_params(solution.params)
        rows = kept_in_full(copula, problem.ranks, self.rows_used(problem))
        return self.with_verdicts(problem, solution, rows)


def kept_in_full(copula: Family, ranks: Ranks, kept: Booleans) -> Rows:
    with np.errstate(all="ignore"):
        return Rows(kept, kept.astype(float), Rarity(copula, ranks, kept, False).scores)
