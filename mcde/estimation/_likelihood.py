"""The maximum pseudo-likelihood estimator."""

from mcde._warnings import Finding, TiesWarning
from mcde.empirical._margins import Margins
from mcde.estimation._criterion import Criterion
from mcde.estimation._diagnosis import HEAVY_TIES, diagnose
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood_criterion import LikelihoodCriterion, average_rank_points
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.estimation._problem import Estimator, Problem


class Likelihood(Estimator):
    name, is_likelihood = "PseudoMLE", True

    @property
    def label(self) -> str:
        return "pseudo-MLE"

    def criterion(self, margins: Margins) -> Criterion:
        points = average_rank_points(margins.ranks)
        if not margins.by_pairs:
            return LikelihoodCriterion(margins.ranks, points)
        return PairwiseCriterion(
            lambda i: LikelihoodCriterion(margins.ranks_of(i), points.margin(margins.columns[i])),
            len(margins.columns),
        )


def fit_likelihood(problem: Problem, maxiter: int) -> Fit:
    fit = Fit(problem, problem.solve(maxiter))
    return fit.noting(diagnose(fit) + _heavy_ties(problem))


def _heavy_ties(problem: Problem) -> list[Finding]:
    chances = problem.ranks.tie_probability()
    if chances.max() <= HEAVY_TIES:
        return []
    message = (
        f"Column {problem.sample.names[chances.argmax()]!r} has heavy ties: "
        f"{chances.max():.0%} of its pairs of rows are equal. The pseudo-likelihood is "
        "then biased and its intervals can miss. Use MCDE with quadrants='all', which stays "
        "consistent."
    )
    return [Finding(message, TiesWarning)]
