"""The results of the analyses that fit a model again and again."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcde._arguments import significance_level
from mcde._types import Floats
from mcde.api._estimates import Estimates, fit_of, labelled
from mcde.divergences._divergence import Divergence
from mcde.estimation._dependence import Clusters
from mcde.resampling._bootstrap import Bootstrap
from mcde.resampling._comparison import compares_pairs
from mcde.resampling._goodness_of_fit import diagnose_test
from mcde.resampling._replicates import Tally, share_reaching

if TYPE_CHECKING:
    from statsmodels.iolib.summary2 import Summary


class Replicated:
    """What every analysis by replicates says of their number."""

    results: Any
    _tally: Tally

    @property
    def n_boot(self) -> int:
        """The number of replicates, failed ones included."""
        return self._tally.attempts

    @property
    def n_failed(self) -> int:
        """The number of replicates that gave no estimate and are left out."""
        return len(self._tally.failures)


class BootstrapResults(Replicated):
    """Estimates from resampled rows, as ``CopulaResults.bootstrap`` returns them.

    Attributes
    ----------
    results : CopulaResults
        The fit that was resampled.
    block_length : int
        The number of consecutive rows that were drawn together.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> boot = results.bootstrap(99, rng=0)
    >>> print(f"{boot.bse['theta']:.2f}")
    0.10
    """

    def __init__(self, results: Estimates, tally: Tally, block_length: int) -> None:
        self.results, self.block_length, self._tally = results, block_length, tally

    def __repr__(self) -> str:
        return (
            f"<BootstrapResults of {self.results.model.endog_names}: {self.n_boot} replicates, "
            f"{self.n_failed} failed, {self._tally.at_bound.any(axis=1).sum()} at a bound>"
        )

    @property
    def params(self) -> pd.Series:
        """The estimates from the data."""
        return self.results.params

    @property
    def replicates(self) -> pd.DataFrame:
        """The estimates of each replicate that did not fail, one a row."""
        return pd.DataFrame(self._tally.values, columns=self.params.index, copy=True)

    @property
    def n_at_bound(self) -> pd.Series:
        """For each parameter, the number of replicates at a bound. They are kept."""
        return labelled(self._bootstrap.fit, self._tally.at_bound.sum(axis=0))

    @property
    def bse(self) -> pd.Series:
        """The standard errors: the roots of the diagonal of `cov_params`."""
        return labelled(self._bootstrap.fit, np.linalg.norm(self._bootstrap.root(), axis=0))

    def cov_params(self) -> pd.DataFrame:
        """The covariance of the replicates; NaN for a parameter that is fixed or at a bound.

        A few replicates near the Gaussian limit would decide the variance of df, so that is
        measured on log(1 + 2 / df) and carried back by the delta method.
        """
        root, names = self._bootstrap.root(), self.params.index
        return pd.DataFrame(root.T @ root, index=names, columns=names)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Percentile intervals of level 1 - ``alpha``, in columns 0 and 1.

        The replicates are first moved so that their median is the estimate, on a scale that
        keeps them in range. Those at a bound stay there.
        """
        ends = self._bootstrap.intervals(significance_level(alpha))
        return pd.DataFrame(ends, index=self.params.index)

    def summary(self, *, alpha: float = 0.05) -> Summary:
        """A ``statsmodels.iolib.summary2.Summary`` of the estimates and the replicates.

        Parameters
        ----------
        alpha : float
            The intervals have the level 1 - ``alpha``.
        """
        from mcde.reporting._summary import short_summary

        table = pd.concat([self.params, self.bse, self.conf_int(alpha), self.n_at_bound], axis=1)
        table.columns = ["coef", "std err", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]", "at bound"]
        dependence = self._bootstrap.fit.dependence
        drawn = {"Block length": self.block_length}
        if isinstance(dependence, Clusters):
            drawn = {"Clusters": dependence.count}
        facts = {
            "Model": self.results.model.endog_names,
            **drawn,
            "Replicates": self.n_boot,
            "Failed": self.n_failed,
        }
        notes = [f"Warning: {finding.message}" for finding in self._bootstrap.findings()]
        return short_summary("Bootstrap Results", facts, table, notes)

    @property
    def _bootstrap(self) -> Bootstrap:
        return Bootstrap(fit_of(self.results), self._tally, self.block_length)


class GoodnessOfFit(Replicated):
    """A test that the data's copula is in the family, from ``CopulaResults.goodness_of_fit``.

    Attributes
    ----------
    results : CopulaResults
        The fit that was tested.
    statistic : float
        Twice the divergence between the empirical and the fitted copula, summed over the rows.
        For the beta divergence of power 1, that is the Cramér-von Mises statistic.
    method : {"bootstrap", "multiplier"}
        Where the replicates come from.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> wrong = mcde.PseudoMLE(data, "clayton").fit()
    >>> wrong.goodness_of_fit(99, rng=0).pvalue
    0.01
    """

    method = "bootstrap"  # which pickles of release 0.1.1 lack

    def __init__(
        self,
        results: Estimates,
        divergence: Divergence,
        statistic: float,
        tally: Tally,
        method: str = "bootstrap",
    ) -> None:
        self.results, self.statistic, self.method = results, statistic, method
        self._divergence, self._tally = divergence, tally

    def __repr__(self) -> str:
        return (
            f"<GoodnessOfFit of {self.results.model.endog_names}: "
            f"statistic={self.statistic:.4g}, pvalue={self.pvalue:.4g}>"
        )

    @property
    def pvalue(self) -> float:
        """The share of the replicates and the data together that reach `statistic`."""
        return share_reaching(self.statistic, self.replicates)

    @property
    def replicates(self) -> Floats:
        """The statistic of each replicate that did not fail."""
        return self._tally.values[:, 0].copy()

    @property
    def n_at_bound(self) -> int:
        """The number of replicates with an estimate at a bound. They are kept."""
        return int(self._tally.at_bound.any(axis=1).sum())

    @property
    def pairwise(self) -> bool:
        """Whether the statistic is a sum over the bivariate margins."""
        problem = fit_of(self.results).problem
        return problem.dim > 2 if self.method == "multiplier" else compares_pairs(problem)

    def summary(self) -> Summary:
        """A ``statsmodels.iolib.summary2.Summary`` of the test."""
        from mcde.reporting._summary import short_summary

        facts = {"Model": self.results.model.endog_names, "Replicates": self.n_boot}
        if self.method == "multiplier":
            facts |= {"Method": self.method, "Covariance Type": self.results.cov_type}
        else:
            facts |= {"Failed": self.n_failed, "At a bound": self.n_at_bound}
        table = pd.DataFrame(
            {"statistic": self.statistic, "p-value": self.pvalue},
            index=["pairwise " * self.pairwise + self._divergence.label],
        )
        notes = ["A small p-value is evidence against the family."]
        findings = diagnose_test(fit_of(self.results), self._tally, self.method)
        notes += [f"Warning: {finding.message}" for finding in findings]
        return short_summary("Goodness of Fit", facts, table, notes)
