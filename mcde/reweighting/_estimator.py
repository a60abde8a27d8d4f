"""The reweighted estimator, which can be solved again on other data."""

from mcde._types import Booleans
from mcde.empirical._margins import Margins
from mcde.estimation._criterion import Criterion
from mcde.estimation._diagnosis import diagnose
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Estimator, Problem
from mcde.estimation._solver import DEFAULT_MAXITER, Solution
from mcde.estimation._verdicts import RowTotals
from mcde.reweighting._diagnosis import check_reweighting, diagnose_rows
from mcde.reweighting._mixture import MixtureCriterion
from mcde.reweighting._procedure import reweighted_fit


class MixtureLikelihood(Estimator):
    """The likelihood with a background of independent rows. It is never pairwise."""

    name = "mixture"

    @property
    def label(self) -> str:
        return self.name

    def criterion(self, margins: Margins) -> Criterion:
        return MixtureCriterion.of(margins.ranks)


class Reweighted(MixtureLikelihood):
    """That likelihood, of the rows that are not gross outliers."""

    name = "reweighted"

    def rows_used(self, problem: Problem) -> Booleans:
        return reweighted_fit(problem.ranks, problem.space, DEFAULT_MAXITER)[1].kept

    def solve(self, problem: Problem, maxiter: int) -> Solution:
        return reweighted_fit(problem.ranks, problem.space, maxiter)[0]


def reweighted(start: Problem) -> Problem:
    """The data and the family options of ``start``, under this estimator."""
    check_reweighting(start)
    return start.under(Reweighted())


def fit_reweighted(problem: Problem, maxiter: int) -> Fit:
    solution, rows = reweighted_fit(problem.ranks, problem.space, maxiter)
    fit = Fit(problem, solution, totals=RowTotals.of(rows), rows=rows)
    return fit.noting(diagnose(fit) + diagnose_rows(problem, solution, rows))
