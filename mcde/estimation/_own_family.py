"""What can spoil the minimum when the family is a user's own generator."""

import numpy as np

from mcde.divergences._divergence import Divergence
from mcde.estimation._solver import Solution
from mcde.families._own_checks import REWRITE
from mcde.families._own_copula import OwnCopula
from mcde.families._points import Points


def doubted(
    solution: Solution,
    template: OwnCopula,
    divergence: Divergence,
    points: Points,
    margins: list[list[int]],
) -> Solution:
    """``solution``, with its trouble named if the generator is the cause of any."""
    copula = OwnCopula(template.family, float(solution.params[0]), len(margins[0]))
    with np.errstate(all="ignore"):
        if not solution.converged and not all(
            copula._is_precise(copula._log_cdf(points.margin(each)).value) for each in margins
        ):
            return solution._replace(
                trouble=f"the generator fails where these data need it. {REWRITE.rstrip('.')}"
            )
        if _is_steep_at_zero(divergence) and any(
            copula._nears_zero(points.margin(each)) for each in margins
        ):
            return solution._replace(
                trouble="this family's CDF is 0 near some rows, and each of them puts a cusp into "
                "the loss. Use divergence='beta' with power=1 or more"
            )
    return solution


def _is_steep_at_zero(divergence: Divergence) -> bool:
    """Whether the slope of the loss in C grows without bound as C falls to 0."""
    model = np.array([1e-12, 1e-6, 0.5])
    slopes = np.abs(divergence.scoring(np.log(model), np.full(3, 0.4)).residual / model)
    return bool(slopes[0] > 1.5 * slopes[1])
