"""The minimum copula divergence estimator."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from mcde._arguments import choice, flag, whole_number
from mcde._types import Integers, Seed
from mcde.divergences._gamma import Gamma
from mcde.divergences._registry import find_divergence
from mcde.empirical._dominance import check_counting_work, count_below
from mcde.estimation._criterion import Criterion
from mcde.estimation._diagnosis import (
    Finding,
    ruled_by_lowest_rows,
    small_gamma_sample,
    uncertain_df,
)
from mcde.estimation._divergence_criterion import (
    DivergenceCriterion,
    maximum_rank_points,
    rows_off_zero,
)
from mcde.estimation._known_margins import known_margins
from mcde.estimation._limits import check_elliptical_work, has_costly_cdf
from mcde.estimation._model import DEFAULT_MAXITER, CopulaModel
from mcde.estimation._own_family import doubted
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.estimation._self_counting import (
    is_plainly_negligible,
    self_counting,
    unmeasured_self_counting,
)
from mcde.estimation._solver import Solution
from mcde.estimation._stochastic_gradient import solve_by_sgd
from mcde.families._elliptical import Elliptical
from mcde.families._own_copula import OwnCopula
from mcde.results._results import CopulaResults


class MCDE(CopulaModel):
    """Minimum copula divergence estimation: match the model's CDF to the empirical copula.

    Parameters
    ----------
    data : array_like or DataFrame
        Raw data, one row an observation. Only the ranks within each column matter.
    family : {"clayton", "gumbel", "frank", "joe", "gaussian", "t"} or ArchimedeanFamily
        In any letter case; "normal" and "student" are understood too.
    divergence : str, PsiDivergence or UDivergence
        "beta", "alpha" or "gamma"; or a member with a power of its own: "hellinger",
        "extended-kl", "cramer-von-mises", "itakura-saito", "geometric-mean" or "harmonic-mean".
    power : float, default 0.1
        The exponent of "beta", "alpha" or "gamma". Limits such as 0 are taken exactly.
        Beta and gamma are unreliable at -1 and below, and warn there.
    rotation : {0, 90, 180, 270}
        90 flips the first column, 270 the second and 180 all, before the family is fitted.
    structure : {"unstructured", "exchangeable", "ar1", "toeplitz"}
        The correlation matrix of a Gaussian or t copula.
    fixed : dict, optional
        Parameters to hold at given values, such as ``{"df": 4}``.
    pairwise : bool
        Sum the divergences of all bivariate margins, in place of the one of all columns.
    leave_one_out : bool
        Do not let a row count itself in the ranks and the empirical copula. This removes most of
        the upward bias in small samples and many dimensions.
    missing : {"raise", "drop"}
        Whether a missing value is an error, or removes its row.

    References
    ----------
    Eguchi, S. and Kato, S. (2025). Minimum copula divergence for robust estimation.
    arXiv:2502.16831.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Clayton(2.0).rvs(500, rng=0)
    >>> mcde.MCDE(data, "clayton").fit().converged
    True
    """

    _estimator = "MCDE"

    def __init__(
        self,
        data: Any,
        family: Any,
        divergence: Any = "beta",
        power: float | None = None,
        *,
        rotation: int = 0,
        structure: str = "unstructured",
        fixed: Any = None,
        pairwise: bool = False,
        leave_one_out: bool = False,
        missing: str = "raise",
    ) -> None:
        self._divergence = find_divergence(divergence, power)
        self._leave_one_out = flag("leave_one_out", leave_one_out)
        super().__init__(
            data,
            family,
            rotation=rotation,
            structure=structure,
            fixed=fixed,
            pairwise=pairwise,
            missing=missing,
        )

    @property
    def divergence(self) -> Any:
        """The name of the divergence, or the user's own."""
        return self._divergence.arguments[0]

    @property
    def power(self) -> float | None:
        """The exponent of the divergence; None for a user's own."""
        return self._divergence.arguments[1]

    @property
    def leave_one_out(self) -> bool:
        """Whether rows are kept from counting themselves."""
        return self._leave_one_out

    def fit(
        self,
        *,
        maxiter: int = DEFAULT_MAXITER,
        cov_type: str = "rank",
        solver: str = "scoring",
        rng: Seed = None,
    ) -> CopulaResults:
        """Find the global minimum of the loss, and warn of whatever puts it in doubt.

        Parameters
        ----------
        maxiter : int
            The most iterations for each local descent; for "sgd", passes over the rows.
        cov_type : {"rank", "known-margins"}
            "known-margins" is the covariance of the paper's Proposition 1. It ignores that the
            data are ranked, so it is for comparison with the paper and not for inference.
        solver : {"scoring", "sgd"}
            "sgd" is the stochastic gradient algorithm. It reaches the same estimate, more slowly.
        rng : None, int or Generator
            The source of the batches of "sgd".
        """
        maxiter = whole_number("maxiter", maxiter, least=1)
        cov_type = choice("cov_type", cov_type, ("rank", "known-margins"))
        by_sgd = choice("solver", solver, ("scoring", "sgd")) == "sgd"
        solution = (
            self._doubted(solve_by_sgd(self, maxiter, rng)) if by_sgd else self._solve(maxiter)
        )
        results = CopulaResults(self, solution)
        results._announce(self._diagnose(results))  # first, because it uses the rank covariance
        if cov_type == "known-margins":
            results._covariance = known_margins(results)
        return results

    @property
    def _method_label(self) -> str:
        return "pairwise " * self._by_pairs + f"MCDE ({self._divergence.label})"

    @property
    def _options(self) -> dict[str, Any]:
        names = "divergence", "power", "leave_one_out"
        return super()._options | {name: getattr(self, name) for name in names}

    @property
    def _settings(self) -> list[tuple[str, str]]:
        return [("Leave-one-out", str(self._leave_one_out))]

    @property
    def _has_rank_bias(self) -> bool:
        return isinstance(self._space.template, Elliptical) and not self._leave_one_out

    @property
    def _is_costly(self) -> bool:
        return self._by_pairs or has_costly_cdf(self._space.template)

    def _check_work(self, rows: int) -> None:
        if not self._pairwise:
            check_counting_work(rows, rows, self.dim, "Use pairwise=True, or a sample of the rows.")
            check_elliptical_work(self._space, rows)

    @cached_property
    def _margins(self) -> list[list[int]]:
        """The sets of columns whose divergences are summed."""
        size = 2 if self._pairwise else self.dim
        return [list(columns) for columns in combinations(range(self.dim), size)]

    @cached_property
    def _counts(self) -> list[Integers]:
        high = self._ranks.high
        parts = (high[columns] for columns in self._margins) if self._by_pairs else [high]
        return [count_below(part).astype(np.int32) for part in parts]

    def _make_criterion(self) -> Criterion:
        obstacle = self._leave_one_out and self._obstacle_to_leaving_out()
        if obstacle:
            raise ValueError(f"leave_one_out=True cannot be used here: {obstacle}.")
        return self._criterion_for(self._leave_one_out)

    def _criterion_for(self, leave_one_out: bool) -> Criterion:
        points = maximum_rank_points(self._ranks, leave_one_out)

        def of_margin(i: int) -> DivergenceCriterion:
            columns = self._margins[i]
            whole = len(columns) == self.dim
            ranks = self._ranks if whole else self._ranks.margin(columns)
            rows = rows_off_zero(ranks) if leave_one_out else None
            if not whole:
                chosen = points.margin(columns, rows)
            else:
                chosen = points if rows is None else points.take(rows)
            return DivergenceCriterion(self._divergence, ranks, self._counts[i], chosen, rows)

        return PairwiseCriterion(of_margin, len(self._margins)) if self._by_pairs else of_margin(0)

    def _obstacle_to_leaving_out(self) -> str:
        for columns, counts in zip(self._margins, self._counts, strict=True):
            kept = counts[
                rows_off_zero(self._ranks.margin(columns) if self._by_pairs else self._ranks)
            ]
            if kept.size < 3:
                return "nearly every row is the smallest of some column. Use more rows"
            if not self._divergence.admits_zero and kept.min() == 1:
                return (
                    f"some rows have no other row below them, where the divergence "
                    f"({self._divergence.label}) is not defined. Use a power between 0 and 1"
                )
        return ""

    def _solve(self, maxiter: int = DEFAULT_MAXITER) -> Solution:
        return self._doubted(super()._solve(maxiter))

    def _doubted(self, solution: Solution) -> Solution:
        template = self._space.template
        if not (isinstance(template, OwnCopula) and self._space.free.any()):
            return solution
        points = maximum_rank_points(self._ranks, False)
        return doubted(solution, template, self._divergence, points, self._margins)

    def _diagnose(self, results: CopulaResults) -> list[Finding]:
        findings = super()._diagnose(results)
        if not results.converged:
            return findings
        findings += uncertain_df(results)
        if self._divergence.is_ruled_by_lowest_rows:
            return findings + ruled_by_lowest_rows(self._divergence.label)
        if isinstance(self._divergence, Gamma) and not self._leave_one_out:
            findings += small_gamma_sample(self)
        if self._leave_one_out or is_plainly_negligible(results):
            return findings
        if obstacle := self._obstacle_to_leaving_out():
            if self.dim > 2:
                findings += unmeasured_self_counting(self._counts, obstacle)
            return findings
        return findings + self_counting(self._criterion_for(True), results)
