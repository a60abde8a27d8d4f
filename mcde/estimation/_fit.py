"""A solved problem, as everything below the public results takes it."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from mcde._progress import watched
from mcde._types import Booleans, Floats
from mcde._warnings import Finding
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._account import Account
from mcde.estimation._adjustment import with_adjustment
from mcde.estimation._covariance import Covariance, covariance_of, influence
from mcde.estimation._dependence import Dependence
from mcde.estimation._identification import unidentified
from mcde.estimation._problem import Problem
from mcde.estimation._solver import Solution
from mcde.estimation._space import Space
from mcde.estimation._verdicts import Rows, RowTotals
from mcde.families._family import Family


@dataclass(frozen=True, eq=False)
class Fit:
    """It is never changed: a procedure that adds to one makes another.

    Attributes
    ----------
    findings : the reasons to doubt it
    given_covariance : None for the rank sandwich, computed on first use
    totals, rows : the verdicts on the rows, if the estimator gives any; a saved fit may lack rows
    account : how it was chosen, if `mcde.fit` chose it
    """

    problem: Problem
    solution: Solution
    findings: tuple[Finding, ...] = ()
    given_covariance: Covariance | None = None
    totals: RowTotals | None = None
    rows: Rows | None = None
    account: Account | None = None

    @classmethod
    def of(cls, problem: Problem) -> Fit:
        """The bare estimate, with no diagnosis."""
        return cls(problem, problem.solve())

    @property
    def remarks(self) -> tuple[str, ...]:
        return () if self.account is None else self.account.remarks

    def noting(self, findings: Iterable[Finding]) -> Fit:
        other = copy.copy(self)  # which keeps a covariance that is already computed
        vars(other)["findings"] = (*self.findings, *findings)
        return other

    @property
    def space(self) -> Space:
        return self.problem.space

    @property
    def params(self) -> Floats:
        return self.solution.params

    @property
    def plain(self) -> Family:
        """The fitted copula before its rotation."""
        return self.problem.family.with_params(self.params)

    @cached_property
    def unidentified(self) -> Booleans:
        kept = None if self.rows is None else self.rows.kept
        return unidentified(self.problem, self.params, kept=kept)

    @property
    def estimated(self) -> Booleans:
        return self.space.free & ~(self.solution.at_bound | self.unidentified)

    @property
    def verdicts(self) -> Rows | None:
        """None where every row counts in full."""
        if self.totals is not None and self.rows is None:
            self.problem.sample.require_rows()
        return self.rows

    @property
    def weights(self) -> Floats | None:
        """How far each row counts: its own weight, times the chance that it belongs."""
        own = self.problem.sample.ranks.weights
        return own if self.verdicts is None else times(self.verdicts.weights, own)

    @property
    def kept_ranks(self) -> Ranks:
        ranks = self.problem.ranks
        return ranks if self.verdicts is None else ranks.take(self.verdicts.kept)

    @cached_property
    @watched("covariance")
    def covariance(self) -> Covariance:
        if self.given_covariance is not None:
            return self.given_covariance
        found = covariance_of(self.influence(), self.estimated)
        return found if self.problem.ranks.uniform is None else Covariance("sandwich", found.root)

    def influence(self) -> Floats:
        """How far each row of the table (a column) moves each estimated parameter (a row).

        The products of these values sum to the rank sandwich. A row that was set aside has 0, and
        all are NaN if the loss does not curve upwards.
        """
        problem, rows = self.problem, self.verdicts
        if rows is None:
            criterion = with_adjustment(problem.criterion, problem.ranks, self.solution)
            return influence(criterion, self.space, self.params, self.estimated)
        criterion = with_adjustment(problem.criterion_on(rows.kept), self.kept_ranks, self.solution)
        of_kept = influence(criterion, self.space, self.params, self.estimated)
        values = np.full((len(of_kept), problem.nobs), np.nan if np.isnan(of_kept).any() else 0.0)
        values[:, rows.kept] = of_kept
        return values

    @property
    def dependence(self) -> Dependence | None:
        """What the covariance allows for; None for independent rows."""
        return None if self.given_covariance is None else self.given_covariance.dependence

    @property
    def ready_covariance(self) -> Covariance | None:
        """The covariance, if it takes no work."""
        return vars(self).get("covariance", self.given_covariance)

    @property
    def errors(self) -> Floats:
        return self.covariance.standard_errors()

    @property
    def z_values(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.space.distances(self.params) / self.errors

    @property
    def p_values(self) -> Floats:
        z, one_sided = self.z_values, self.space.spread(lambda kind: kind.one_sided)
        return np.where(one_sided, ndtr(-z), 2 * ndtr(-np.abs(z)))

    def intervals(self, alpha: float) -> Floats:
        """The two ends of each parameter's Wald interval, one parameter a row."""
        margin = -ndtri(alpha / 2) * self.errors
        return np.column_stack([self.space.interval(self.params, end) for end in (-margin, margin)])

    @property
    def log_likelihood(self) -> float:
        """If the problem has one."""
        return -self._rows_used * float(self.solution.value)

    @property
    def _rows_used(self) -> float:
        rows, totals = self.problem.effective_rows, self.totals
        return rows if totals is None else rows * (1 - totals.contamination)

    @property
    def aic(self) -> float:
        return -2 * self.log_likelihood + 2 * int(self.space.free.sum())

    @property
    def bic(self) -> float:
        penalty = np.log(self._rows_used) * self.space.free.sum()
        return float(-2 * self.log_likelihood + penalty)
