"""The minimum copula divergence estimator."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcde._arguments import choice, flag
from mcde.divergences._divergence import Divergence
from mcde.divergences._registry import find_divergence
from mcde.empirical._dominance import check_counting_work
from mcde.empirical._margins import Margins
from mcde.estimation._criterion import Criterion
from mcde.estimation._divergence_criterion import (
    DivergenceCriterion,
    maximum_rank_points,
    rows_off_zero,
)
from mcde.estimation._limits import check_cdf_work
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.estimation._problem import Estimator, Problem
from mcde.estimation._quadrant_criterion import quadrant_criterion
from mcde.estimation._solver import Solution
from mcde.estimation._space import Space
from mcde.families._family import Family

_FEWEST_TELLING_ROWS = 5


@dataclass(frozen=True, kw_only=True)
class MinimumDivergence(Estimator):
    name = "MCDE"

    divergence: Divergence
    leave_one_out: bool = False
    quadrants: str = "lower"

    @classmethod
    def of(
        cls,
        divergence: Any,
        power: Any,
        leave_one_out: Any,
        pairwise: Any,
        quadrants: Any = "lower",
    ) -> MinimumDivergence:
        """From a user's options."""
        found = cls(
            divergence=find_divergence(divergence, power),
            leave_one_out=flag("leave_one_out", leave_one_out),
            pairwise=flag("pairwise", pairwise),
            quadrants=choice("quadrants", quadrants, ("lower", "all")),
        )
        return found if found.quadrants == "lower" else found.on_all_quadrants()

    def on_all_quadrants(self) -> MinimumDivergence:
        """That form is always by pairs, and has no self-counting bias to remove."""
        return replace(self, quadrants="all", pairwise=True, leave_one_out=False)

    @property
    def label(self) -> str:
        return "four-quadrant " * (self.quadrants == "all") + f"MCDE ({self.divergence.label})"

    @property
    def options(self) -> dict[str, Any]:
        divergence, power = self.divergence.arguments
        own = {"divergence": divergence, "power": power, "leave_one_out": self.leave_one_out}
        if self.quadrants == "all":  # the default stays unsaid, as it is in older files
            own["quadrants"] = self.quadrants
        return super().options | own

    @property
    def settings(self) -> list[tuple[str, str]]:
        if self.quadrants == "all":
            return [("Quadrants", "all")]
        return [("Leave-one-out", str(self.leave_one_out))]

    @property
    def sees_empty_cells(self) -> bool:
        return self.quadrants == "all"

    def criterion(self, margins: Margins) -> Criterion:
        if self.quadrants == "all":
            return quadrant_criterion(self.divergence, margins)
        obstacle = self.leave_one_out and self.obstacle_to_leaving_out(margins)
        if obstacle:
            raise ValueError(f"leave_one_out=True cannot be used here: {obstacle}.")
        return self.criterion_for(margins, self.leave_one_out)

    def criterion_for(self, margins: Margins, leave_one_out: bool) -> Criterion:
        points = maximum_rank_points(margins.ranks, leave_one_out)

        def of_margin(i: int) -> DivergenceCriterion:
            ranks = margins.ranks_of(i)
            rows = rows_off_zero(ranks) if leave_one_out else None
            if margins.by_pairs:
                chosen = points.margin(margins.columns[i], rows)
            else:
                chosen = points if rows is None else points.take(rows)
            return DivergenceCriterion(self.divergence, ranks, margins.masses[i], chosen, rows)

        if margins.by_pairs:
            return PairwiseCriterion(of_margin, len(margins.columns))
        return of_margin(0)

    def obstacle_to_leaving_out(self, margins: Margins) -> str:
        for i, counts in enumerate(margins.counts):
            kept = counts[rows_off_zero(margins.ranks_of(i))]
            if kept.size < 3:
                return "nearly every row is the smallest of some column. Use more rows"
            if not self.divergence.admits_zero and kept.min() == 1:
                return (
                    f"some rows have no other row below them, where the divergence "
                    f"({self.divergence.label}) is not defined. Use a power between 0 and 1"
                )
        return ""

    def flatness(self, problem: Problem) -> str:
        """Why the paper's loss cannot tell the parameters, if ties leave it next to no row."""
        ranks = problem.ranks
        if self.quadrants == "all" or ranks.high is ranks.low:
            return ""
        # At a point with one coordinate below the top, all copulas have the same value.
        is_below = ranks.high < ranks.size
        if problem.family.has_parameter_per_pair:
            telling = int((is_below.astype(float) @ is_below.T).min())
        else:
            telling = int(np.sum(is_below.sum(axis=0) > 1))
        if telling >= min(_FEWEST_TELLING_ROWS, ranks.size - problem.dim):
            return ""
        return (
            f"the loss of the paper's form is flat, because fewer than {_FEWEST_TELLING_ROWS} rows "
            "lie below the highest value of two tied columns at once. Use quadrants='all'"
        )

    def solve(self, problem: Problem, maxiter: int) -> Solution:
        return self.doubted(problem, super().solve(problem, maxiter))

    def doubted(self, problem: Problem, solution: Solution) -> Solution:
        """``solution``, with its trouble named if a family that is not exact is the cause."""
        if problem.family.is_exact or not problem.space.free.any():
            return solution
        columns, points = problem.margins.columns, maximum_rank_points(problem.ranks, False)
        copula = problem.family.with_params(solution.params).margin(columns[0])
        with np.errstate(all="ignore"):
            for each in [] if solution.converged else columns:
                if trouble := copula.imprecision(points.margin(each)):
                    return solution._replace(trouble=trouble)
            has_cusps = self.quadrants == "lower" and self.divergence.is_steep_at_zero
            if has_cusps and any(copula.nears_zero(points.margin(each)) for each in columns):
                return solution._replace(
                    trouble="this family's CDF is 0 near some rows, and each of them puts a cusp "
                    "into the loss. Use divergence='beta' with power=1 or more"
                )
        return solution

    def check_work(self, space: Space, rows: int) -> None:
        if not self.pairwise:
            remedy = "Use pairwise=True, or a sample of the rows."
            check_counting_work(rows, rows, space.template.dim, remedy)
            check_cdf_work(space, rows)

    def is_costly(self, family: Family) -> bool:
        return family.has_costly_cdf

    def has_rank_bias(self, family: Family) -> bool:
        return family.has_rank_bias and not self.leave_one_out and self.quadrants == "lower"
