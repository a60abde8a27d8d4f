"""The model of the maximum pseudo-likelihood estimator."""

from __future__ import annotations

from typing import Any

from mcde._arguments import whole_number
from mcde._progress import watched
from mcde._warnings import announce
from mcde.api._cov_options import read_cov_type
from mcde.api._model import CopulaModel
from mcde.api._results import CopulaResults
from mcde.estimation._dependent_fit import allowing_for
from mcde.estimation._likelihood import Likelihood, fit_likelihood
from mcde.estimation._problem import Problem
from mcde.estimation._solver import DEFAULT_MAXITER


class PseudoMLE(CopulaModel):
    """Maximum pseudo-likelihood estimation of a copula.

    It is the more efficient estimator when the family is right and no row is bad. Its other
    parameters are those of `MCDE`; ``pairwise=True`` gives the pairwise likelihood.

    Parameters
    ----------
    ties : {"average", "interval"}
        "average" takes the density at average ranks, which heavy ties bias. "interval" takes the
        mass of the box of ranks that each row could have, which suits ordinal, zero-inflated and
        rounded columns. Above two columns it is then pairwise, unless the ties are slight.

    References
    ----------
    Genest, C., Ghoudi, K. and Rivest, L.-P. (1995). A semiparametric estimation procedure of
    dependence parameters in multivariate families of distributions. Biometrika 82, 543-552.
    """

    _estimator = Likelihood.name

    def __init__(
        self,
        data: Any,
        family: Any,
        *,
        rotation: int = 0,
        structure: str = "unstructured",
        fixed: Any = None,
        pairwise: bool = False,
        ties: str = "average",
        missing: str = "raise",
        weights: Any = None,
        margins: str = "ranks",
    ) -> None:
        estimator = Likelihood.of(pairwise, ties)
        options = {"family": family, "rotation": rotation, "structure": structure, "fixed": fixed}
        table = {"missing": missing, "weights": weights, "margins": margins}
        super().__init__(Problem.pose(data, estimator, **options, **table))

    @property
    def ties(self) -> str:
        """How tied values enter the likelihood: at their "average" rank, or as an "interval"."""
        return self._problem.options.get("ties", "average")

    def loglike(self, params: Any) -> float:
        """The log pseudo-likelihood at ``params``; with ``pairwise``, its sum over the pairs."""
        return -self.effective_nobs * self.loss(params)

    @watched("fitting")
    def fit(
        self, *, maxiter: int = DEFAULT_MAXITER, cov_type: str = "rank", cov_kwds: Any = None
    ) -> CopulaResults:
        """Find the global minimum of the loss, and warn of whatever puts it in doubt.

        Parameters
        ----------
        maxiter : int
            The most iterations for each local descent.
        cov_type : {"rank", "HAC", "cluster"}
            "rank" is for independent rows, "HAC" for rows in order of time, and "cluster" for rows
            in independent groups. All allow for the ranking, and none changes the estimate.
        cov_kwds : dict, optional
            As for `MCDE.fit`.
        """
        dependence = self._dependence(read_cov_type(cov_type), cov_kwds)
        fit = fit_likelihood(self._problem, whole_number("maxiter", maxiter, least=1))
        fit = allowing_for(fit, dependence)
        announce(fit.findings)
        return CopulaResults(self, fit)
