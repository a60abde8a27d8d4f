"""The three ways to fit a vine tree by tree. The family of their problem is the vine."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from mcde._types import Booleans, Floats
from mcde.divergences._divergence import Divergence
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks
from mcde.estimation._fit import Fit
from mcde.estimation._places import average_rank_points
from mcde.estimation._problem import Estimator, Problem
from mcde.estimation._sample import Sample
from mcde.estimation._score_variances import variance_lost_to_ties
from mcde.estimation._solver import Solution
from mcde.estimation._space import Space
from mcde.estimation._verdicts import Rows, RowTotals
from mcde.families._family import Family
from mcde.families.vine._law import VineFamily
from mcde.reweighting._screened import kept_in_full
from mcde.vines._growth import Grown, Plan
from mcde.vines._influence import Linearized
from mcde.vines._rows import grown_on, grown_reweighted

# In standard errors. Intervals cost far more time in a vine than in one pair.
_NOTABLE_IN_A_PAIR, _NOTABLE_BIAS = 0.5, 1.0
_LEAST_VARIANCE = 1e-3


@dataclass(frozen=True, kw_only=True)
class Stepwise(Estimator):
    """``tied`` says of each column whether its tied values are intervals."""

    name, is_likelihood = "likelihood", True

    tied: tuple[bool, ...]
    screen: bool = False
    divergence: Divergence | None = None

    @property
    def label(self) -> str:
        return "pseudo-MLE"

    @property
    def options(self) -> dict[str, Any]:
        return {"tied": self.tied, "screen": self.screen}

    @property
    def settings(self) -> list[tuple[str, str]]:
        intervals = ("Tied values", f"intervals in {sum(self.tied)} columns")
        return [intervals] * any(self.tied) + [("Values screened", "True")] * self.screen

    def criterion(self, margins: Margins) -> NoReturn:
        raise TypeError("A vine is fitted pair by pair, so it has no single loss.")

    def barred(self, sample: Sample) -> Booleans:
        return sample.barred(self.screen)

    def grown(self, plan: Plan, sample: Sample) -> tuple[Grown, Rows | None]:
        plan, barred = replace(plan, divergence=self.divergence), self.barred(sample)
        ranks = sample.ranks.take(~barred) if barred.any() else sample.ranks
        return grown_on(plan, sample.names, ranks, self.tied), None

    def solve(self, problem: Problem, maxiter: int) -> Solution:
        """The trees and the families stay."""
        law, space = problem.family, problem.space
        assert isinstance(law, VineFamily)
        grown, rows = self.grown(Plan().keeping(law, ~space.free), problem.sample)
        return _solution(grown, space, self._kept(problem.sample, rows))

    def fit(self, plan: Plan, sample: Sample) -> VineFit:
        grown, rows = self.grown(plan, sample)
        is_chosen = plan.pairs is None or (plan.held is not None and plan.held.any())
        return self._fit(grown, rows, sample, at_limits(grown.law) if is_chosen else {})

    def fit_of(self, grown: Grown, sample: Sample) -> VineFit:
        """From a vine that was chosen on the rows that pass the screen."""
        rows = kept_in_full(grown.law, sample.ranks, ~self.barred(sample))
        return self._fit(grown, rows, sample, at_limits(grown.law))

    def _fit(
        self, grown: Grown, rows: Rows | None, sample: Sample, held: dict[str, float]
    ) -> VineFit:
        problem = Problem(sample, Space(grown.law, held), 0, "unstructured", self)
        solution = _solution(grown, problem.space, self._kept(sample, rows))
        totals = rows and RowTotals.of(rows, sample.ranks.weights)
        return VineFit(problem, solution, totals=totals, rows=rows)

    def _kept(self, sample: Sample, rows: Rows | None) -> Floats | None:
        """The weights of the rows that took part."""
        weights = sample.ranks.weights
        return None if weights is None else weights[rows.kept if rows else ~self.barred(sample)]


class StepwiseDivergence(Stepwise):
    name, is_likelihood = "mcde", False

    @property
    def label(self) -> str:
        assert self.divergence is not None
        return f"four-quadrant MCDE ({self.divergence.label})"

    @property
    def options(self) -> dict[str, Any]:
        assert self.divergence is not None
        divergence, power = self.divergence.arguments
        return super().options | {"divergence": divergence, "power": power}


class StepwiseReweighted(Stepwise):
    name, is_likelihood = "reweighted", False

    @property
    def label(self) -> str:
        return "reweighted"

    def grown(self, plan: Plan, sample: Sample) -> tuple[Grown, Rows | None]:
        return grown_reweighted(plan, sample, self.tied, self.screen)


ESTIMATORS = {kind.name: kind for kind in (StepwiseDivergence, Stepwise, StepwiseReweighted)}


class VineFit(Fit):
    @property
    def plain(self) -> VineFamily:
        law = self.problem.family
        assert isinstance(law, VineFamily)
        return law

    @cached_property
    def unidentified(self) -> Booleans:
        return np.zeros(self.params.size, bool)

    def influence(self) -> Floats:
        estimator, rows = self.problem.estimator, self.verdicts
        assert isinstance(estimator, Stepwise)
        belonging = None if rows is None else rows.weights[rows.kept]
        values = np.zeros((self.estimated.sum(), self.problem.nobs))
        with np.errstate(all="ignore"):
            found = Linearized(
                self.plain, self.kept_ranks, estimator.tied, estimator.divergence, belonging
            ).influence(self.estimated)
        values[:, slice(None) if rows is None else rows.kept] = found
        values[np.isnan(found[:, 0])] = np.nan
        return values


def tied_columns(ranks: Ranks) -> tuple[bool, ...]:
    """Those whose average ranks could bias a pair, by the rule of `bias_of_ties`."""
    if ranks.high is ranks.low or ranks.uniform is not None:
        return (False,) * ranks.dim
    correlations = np.corrcoef(average_rank_points(ranks).quantiles(0.0))
    precisions = np.linalg.inv(correlations + _LEAST_VARIANCE * np.eye(ranks.dim)).diagonal()
    biases = variance_lost_to_ties(ranks) * precisions * (ranks.total / 2) ** 0.5
    return tuple((biases >= (_NOTABLE_BIAS if ranks.dim > 2 else _NOTABLE_IN_A_PAIR)).tolist())


def at_limits(law: Family) -> dict[str, float]:
    """A chosen family with a parameter at its limit is a simpler one, as Tawn's with psi = 1."""
    limits = [kind.limits for kind in law.parameters() for _ in kind.names]
    values = zip(law.param_names, law.params.tolist(), limits, strict=True)
    return {name: value for name, value, ends in values if value in ends}


def _solution(grown: Grown, space: Space, weights: Floats | None) -> Solution:
    law, trouble = grown.law, ""
    if grown.unsettled:
        edge = law.trees.edges[grown.unsettled[0]].label(law.names)
        trouble = f"no step lowered the loss of the pair ({edge}) further. Offer other families"
    loss = -float(np.average(grown.logs, weights=weights))
    return Solution(law.params, loss, law.trees.depth, space.at_bound(law.params), trouble)
