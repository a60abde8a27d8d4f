"""The maximum pseudo-likelihood estimator."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from mcde._arguments import choice, flag
from mcde._warnings import Finding, TiesWarning
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Criterion
from mcde.estimation._diagnosis import HEAVY_TIES, diagnose
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood_criterion import LikelihoodCriterion
from mcde.estimation._limits import check_box_work
from mcde.estimation._places import average_rank_points
from mcde.estimation._problem import Estimator, Problem
from mcde.estimation._sample import Sample
from mcde.estimation._score_variances import variance_lost_to_ties
from mcde.estimation._space import Space

SLIGHT_BIAS, NOTABLE_BIAS = 0.1, 2.0  # in standard errors
_LEAST_VARIANCE = 0.1

Kind = TypeVar("Kind", bound="OfRows")


@dataclass(frozen=True)
class OfRows(Estimator):
    """An estimator that rests on the likelihood of each row."""

    ties: str = "average"

    @classmethod
    def of(cls: type[Kind], pairwise: Any, ties: Any = "average") -> Kind:
        """From a user's options."""
        return cls(flag("pairwise", pairwise), choice("ties", ties, ("average", "interval")))

    @property
    def options(self) -> dict[str, Any]:
        """The default stays unsaid, as it is in older files."""
        return super().options | ({} if self.ties == "average" else {"ties": self.ties})

    @property
    def settings(self) -> list[tuple[str, str]]:
        return [("Tied values", "intervals")] * (self.ties == "interval")

    def takes_boxes(self, margins: Margins) -> bool:
        """A joint fit of more columns is chosen only where their ties are slight."""
        return self.ties == "interval" and (margins.by_pairs or margins.ranks.dim == 2)

    def on_boxes(self: Kind, dim: int) -> Kind:
        return replace(self, ties="interval", pairwise=dim > 2)


class Likelihood(OfRows):
    name, is_likelihood = "PseudoMLE", True

    @property
    def label(self) -> str:
        return "pseudo-MLE"

    def suited_to(self, sample: Sample, space: Space) -> Likelihood:
        ranks = sample.ranks
        if self.ties == "average":
            return self
        if ranks.uniform is not None:
            raise ValueError(
                "ties='interval' takes its intervals from the ranks, so it cannot be used with "
                "margins='uniform'. Leave one of the two out."
            )
        if ranks.dim == 2 or (not self.pairwise and bias_of_ties(ranks) < SLIGHT_BIAS):
            return self
        check_box_work(space.template, ranks.size)
        return self.on_boxes(ranks.dim)

    def criterion(self, margins: Margins) -> Criterion:
        return LikelihoodCriterion.over(margins, self.takes_boxes(margins))


def has_heavy_ties(ranks: Ranks) -> bool:
    return ranks.uniform is None and bool(ranks.tie_probability().max() > HEAVY_TIES)


def bias_of_ties(ranks: Ranks) -> float:
    """Roughly the most that average ranks can move an estimate, in standard errors.

    Ties act like noise of the variance that they take from the normal scores. That is set against
    the variance of the scores along each of their principal directions.
    """
    if ranks.high is ranks.low or ranks.uniform is not None:
        return 0.0
    scores = average_rank_points(ranks).quantiles(0.0)
    variances, directions = np.linalg.eigh(np.corrcoef(scores))
    # Of many directions the narrowest hold the noise of the ranks themselves, tied or not.
    least_variance = 1e-12 if ranks.dim == 2 else _LEAST_VARIANCE
    lost = variance_lost_to_ties(ranks) @ directions**2 / np.maximum(variances, least_variance)
    return float(lost.max() * (ranks.total / 2) ** 0.5)


def fit_likelihood(problem: Problem, maxiter: int) -> Fit:
    fit = Fit(problem, problem.solve(maxiter))
    return fit.noting(diagnose(fit) + _heavy_ties(problem))


def _heavy_ties(problem: Problem) -> list[Finding]:
    if "ties" in problem.options or not has_heavy_ties(problem.ranks):
        return []
    chances = problem.ranks.tie_probability()
    message = (
        f"Column {problem.sample.names[chances.argmax()]!r} has heavy ties: "
        f"{chances.max():.0%} of its pairs of rows are equal. The pseudo-likelihood is "
        "then biased and its intervals can miss. Use ties='interval', or MCDE with "
        "quadrants='all', which both stay consistent."
    )
    return [Finding(message, TiesWarning)]
