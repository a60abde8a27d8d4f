"""The maximum pseudo-likelihood estimator."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from mcde._warnings import TiesWarning
from mcde.estimation._criterion import Criterion
from mcde.estimation._diagnosis import Finding
from mcde.estimation._likelihood_criterion import LikelihoodCriterion, average_rank_points
from mcde.estimation._model import CopulaModel
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.results._results import CopulaResults

HEAVY_TIES = 0.03


class PseudoMLE(CopulaModel):
    """Maximum pseudo-likelihood estimation of a copula, on average ranks.

    It is the more efficient estimator when the family is right and the data have no heavy ties.
    The parameters are those of `MCDE`; ``pairwise=True`` gives the pairwise likelihood.

    References
    ----------
    Genest, C., Ghoudi, K. and Rivest, L.-P. (1995). A semiparametric estimation procedure of
    dependence parameters in multivariate families of distributions. Biometrika 82, 543-552.
    """

    _estimator = "PseudoMLE"

    def __init__(
        self,
        data: Any,
        family: Any,
        *,
        rotation: int = 0,
        structure: str = "unstructured",
        fixed: Any = None,
        pairwise: bool = False,
        missing: str = "raise",
    ) -> None:
        super().__init__(
            data,
            family,
            rotation=rotation,
            structure=structure,
            fixed=fixed,
            pairwise=pairwise,
            missing=missing,
        )

    def loglike(self, params: Any) -> float:
        """The log pseudo-likelihood at ``params``; with ``pairwise``, its sum over the pairs."""
        return -self.nobs * self.loss(params)

    @property
    def _method_label(self) -> str:
        return "pairwise " * self._by_pairs + "pseudo-MLE"

    @property
    def _has_likelihood(self) -> bool:
        return not self._by_pairs

    def _make_criterion(self) -> Criterion:
        ranks, points = self._ranks, average_rank_points(self._ranks)
        if not self._by_pairs:
            return LikelihoodCriterion(ranks, points)
        pairs = [list(pair) for pair in combinations(range(self.dim), 2)]
        return PairwiseCriterion(
            lambda i: LikelihoodCriterion(ranks.margin(pairs[i]), points.margin(pairs[i])),
            len(pairs),
        )

    def _diagnose(self, results: CopulaResults) -> list[Finding]:
        findings = super()._diagnose(results)
        chances = self._ranks.tie_probability()
        if chances.max() > HEAVY_TIES:
            message = (
                f"Column {self.column_names[chances.argmax()]!r} has heavy ties: "
                f"{chances.max():.0%} of its pairs of rows are equal. The pseudo-likelihood is "
                "then biased and its intervals can miss. Use MCDE, which stays consistent."
            )
            findings.append(Finding(message, TiesWarning))
        return findings
