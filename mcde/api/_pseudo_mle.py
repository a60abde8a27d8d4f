"""The model of the maximum pseudo-likelihood estimator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from mcde._arguments import whole_number
from mcde._progress import watched
from mcde._types import NamedValues, TableLike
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

    It is the more efficient estimator when the family is right and no row is bad.

    Parameters
    ----------
    data, family, rotation, structure, fixed
        As for `MCDE`, but the family must be built in.
    pairwise : bool
        Maximise the sum of the log-likelihoods of all pairs of columns.
    ties : {"average", "interval"}
        "average" takes the density at average ranks, which heavy ties bias. "interval" takes the
        mass of the box of ranks that each row could have, which suits ordinal, zero-inflated and
        rounded columns. Above two columns it is then pairwise, unless the ties are slight.
    missing, weights, margins
        As for `MCDE`.

    References
    ----------
    Genest, C., Ghoudi, K. and Rivest, L.-P. (1995). A semiparametric estimation procedure of
    dependence parameters in multivariate families of distributions. Biometrika 82, 543-552.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> print(f"theta {results.params['theta']:.2f}, AIC {results.aic:.0f}")
    theta 2.14, AIC -422
    """

    _estimator = Likelihood.name

    def __init__(
        self,
        data: TableLike,
        family: str,
        *,
        rotation: int = 0,
        structure: str = "unstructured",
        fixed: NamedValues | None = None,
        pairwise: bool = False,
        ties: str = "average",
        missing: str = "raise",
        weights: ArrayLike | None = None,
        margins: str = "ranks",
    ) -> None:
        estimator = Likelihood.of(pairwise, ties)
        problem = Problem.pose(
            data,
            estimator,
            family=family,
            rotation=rotation,
            structure=structure,
            fixed=fixed,
            missing=missing,
            weights=weights,
            margins=margins,
        )
        super().__init__(problem)

    @property
    def ties(self) -> str:
        """How tied values enter the likelihood: at their "average" rank, or as an "interval"."""
        return self._problem.options.get("ties", "average")

    def loglike(self, params: ArrayLike | NamedValues) -> float:
        """The log pseudo-likelihood at ``params``; with ``pairwise``, its sum over the pairs."""
        return -self.effective_nobs * self.loss(params)

    @watched("fitting")
    def fit(
        self,
        *,
        maxiter: int = DEFAULT_MAXITER,
        cov_type: str = "rank",
        cov_kwds: Mapping[str, Any] | None = None,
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
