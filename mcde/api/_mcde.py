"""The model of the minimum copula divergence estimator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from mcde._arguments import choice, whole_number
from mcde._progress import watched
from mcde._types import NamedValues, Seed, TableLike
from mcde._warnings import announce
from mcde.api._cov_options import COV_TYPES, read_cov_type
from mcde.api._model import CopulaModel
from mcde.api._results import CopulaResults
from mcde.divergences._psi import PsiDivergence
from mcde.divergences._u import UDivergence
from mcde.estimation._divergence_fit import fit_divergence
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Problem
from mcde.estimation._solver import DEFAULT_MAXITER
from mcde.families.archimedean.own._family import ArchimedeanFamily


class MCDE(CopulaModel):
    """Minimum copula divergence estimation: match the model's CDF to the empirical copula.

    Parameters
    ----------
    data : array_like or DataFrame
        Raw data, with one row for each observation. Only the ranks within each column matter.
    family : str or ArchimedeanFamily
        The name of a built-in family in any letter case, such as "clayton", "gumbel", "frank",
        "joe", "gaussian" (or "normal"), "t" (or "student"), "amh" or "independence"; with two
        columns also "bb1", "bb6", "bb7", "bb8", "tawn", "galambos", "husler-reiss" or "plackett".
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
    quadrants : {"lower", "all"}
        "lower" is the paper's estimator. "all", our extension, compares all four quadrants around
        each row, by pairs above two columns. It is more efficient, and safe under ties.
    missing : {"raise", "drop"}
        Whether a missing value is an error, or removes its row.
    weights : array_like, optional
        A sampling or decay weight for each row. Their scale does not matter, so they are not
        counts, and 0 leaves a row out. A Series must have the table's index.
    margins : {"ranks", "uniform"}
        "uniform" takes values that are on the copula scale already, as they are. The standard
        errors then treat the margins as known.

    References
    ----------
    Eguchi, S. and Kato, S. (2025). Minimum copula divergence for robust estimation.
    arXiv:2502.16831.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.MCDE(data, "gumbel").fit()
    >>> print(f"{results.params['theta']:.2f} +- {results.bse['theta']:.2f}")
    2.08 +- 0.11
    """

    _estimator = MinimumDivergence.name

    def __init__(
        self,
        data: TableLike,
        family: str | ArchimedeanFamily,
        divergence: str | PsiDivergence | UDivergence = "beta",
        power: float | None = None,
        *,
        rotation: int = 0,
        structure: str = "unstructured",
        fixed: NamedValues | None = None,
        pairwise: bool = False,
        leave_one_out: bool = False,
        quadrants: str = "lower",
        missing: str = "raise",
        weights: ArrayLike | None = None,
        margins: str = "ranks",
    ) -> None:
        estimator = MinimumDivergence.of(divergence, power, leave_one_out, pairwise, quadrants)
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
    def divergence(self) -> Any:
        """The name of the divergence, or the user's own."""
        return self._problem.options["divergence"]

    @property
    def power(self) -> float | None:
        """The exponent of the divergence; None for a user's own."""
        return self._problem.options["power"]

    @property
    def leave_one_out(self) -> bool:
        """Whether rows are kept from counting themselves."""
        return self._problem.options["leave_one_out"]

    @property
    def quadrants(self) -> str:
        """Which quadrants around each row are compared: "lower" or "all"."""
        assert isinstance(self._problem.estimator, MinimumDivergence)
        return self._problem.estimator.quadrants

    @watched("fitting")
    def fit(
        self,
        *,
        maxiter: int = DEFAULT_MAXITER,
        cov_type: str = "rank",
        cov_kwds: Mapping[str, Any] | None = None,
        solver: str = "scoring",
        rng: Seed = None,
    ) -> CopulaResults:
        """Find the global minimum of the loss, and warn of whatever puts it in doubt.

        Parameters
        ----------
        maxiter : int
            The most iterations for each local descent; for "sgd", passes over the rows.
        cov_type : {"rank", "HAC", "cluster", "known-margins"}
            "rank" is for independent rows, "HAC" for rows in order of time, and "cluster" for rows
            in independent groups. All allow for the ranking, and none changes the estimate.
            "known-margins" is the covariance of the paper's Proposition 1. It ignores that the
            data are ranked, so it is for comparison with the paper and not for inference.
        cov_kwds : dict, optional
            For "cluster", ``{"groups": labels}``, with a label for each row of the table. For
            "HAC", ``{"maxlags": 10}`` gives Newey and West's estimate in place of the automatic
            one. Both take ``"use_correction"``; "HAC" also ``"kernel"``, and "cluster"
            ``"df_correction"``, which widens the errors as Student's t would widen an interval.
        solver : {"scoring", "sgd"}
            "sgd" is the stochastic gradient algorithm. It reaches the same estimate, more slowly.
        rng : None, int or Generator
            The source of the batches of "sgd".
        """
        maxiter = whole_number("maxiter", maxiter, least=1)
        cov_type = read_cov_type(cov_type, (*COV_TYPES, "known-margins"))
        dependence = self._dependence(cov_type, cov_kwds)
        by_sgd = choice("solver", solver, ("scoring", "sgd")) == "sgd"
        fit = fit_divergence(self._problem, maxiter, cov_type, by_sgd, rng, dependence)
        announce(fit.findings)
        return CopulaResults(self, fit)
