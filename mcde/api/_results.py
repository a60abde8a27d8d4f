"""The results that the estimators return, and the further analyses that start from them."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from mcde._arguments import choice, flag, whole_number
from mcde._progress import watched
from mcde._types import Seed, TableLike
from mcde._warnings import announce
from mcde.api._cov_options import read_cov_type, read_dependence
from mcde.api._model import CopulaModel, problem_of
from mcde.api._plot_methods import PlotMethods
from mcde.api._resampled import BootstrapResults, GoodnessOfFit
from mcde.divergences._psi import PsiDivergence
from mcde.divergences._registry import find_divergence
from mcde.divergences._u import UDivergence
from mcde.estimation._account import Account, Check, Standing
from mcde.estimation._dependence import Dependence
from mcde.estimation._dependent_fit import allowing_for
from mcde.estimation._solver import DEFAULT_MAXITER
from mcde.joint._from_fit import fitted_state
from mcde.joint._joint import Joint, joint_of
from mcde.joint._quiet import quietly
from mcde.resampling._bootstrap import Bootstrap
from mcde.resampling._goodness_of_fit import (
    METHODS,
    diagnose_test,
    goodness_by_multipliers,
    goodness_of_fit,
)
from mcde.reweighting._estimator import Reweighted, fit_reweighted, reweighted
from mcde.reweighting._reasons import outlier_reasons
from mcde.reweighting._screened import Screened
from mcde.saving._files import write_atomically
from mcde.saving._writing import to_json


class CopulaResults(PlotMethods):
    """A fitted copula, as ``MCDE.fit`` and ``PseudoMLE.fit`` return it.

    Inference rests on a sandwich covariance that allows for the ranking of the data and does not
    assume that the family is right. It is computed on first use. A parameter that is fixed or at
    a bound has NaN for its standard error, test and interval, and the others treat it as known.

    Attributes
    ----------
    model : MCDE or PseudoMLE
        The model that was fitted.
    use_t : bool
        False: tests and intervals use the normal distribution.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> results.conf_int().round(2)
              0     1
    theta  1.95  2.33
    >>> round(results.copula.kendall_tau(), 2)
    0.53
    >>> bool(results.t_test("theta = 3").pvalue < 0.05)
    True
    """

    @property
    def cov_kwds(self) -> dict[str, Any]:
        """The settings of a "HAC" or "cluster" covariance, with the lags that it chose.

        ``"groups"`` numbers the clusters of the rows that were used, from 0.
        """
        return {} if self._fit.dependence is None else self._fit.dependence.keywords

    def reweight(
        self,
        *,
        maxiter: int = 200,
        screen: bool = False,
        cov_type: str | None = None,
        cov_kwds: Mapping[str, Any] | None = None,
    ) -> ReweightedResults:
        """Fit the same family again, weighing each row by the chance that it belongs.

        This extension of the paper resists contamination far better in few dimensions, and says
        which rows are outliers. It is deterministic, and depends on the data and the family
        options only, not on this estimate. Tied values enter as intervals, as in `PseudoMLE`.

        Parameters
        ----------
        maxiter : int
            The most iterations for each local descent.
        screen : bool
            Also set aside rows whose values are gross errors, such as -999 or a wrong unit, and
            tight clusters in a corner. Ranks alone take both for dependence.
        cov_type, cov_kwds
            As for `PseudoMLE.fit`. By default a "HAC" or "cluster" covariance is inherited. Rows
            that are set aside keep their places in time.
        """
        problem = reweighted(self._fit.problem, self._screens(screen))
        return _reweight(ReweightedModel(problem), maxiter, self._inherited(cov_type, cov_kwds))

    def _screens(self, screen: bool) -> bool:
        """What `mcde.fit` has set aside stays so."""
        is_inherited = self._fit.account is not None and self._fit.problem.options.get("screen")
        return flag("screen", screen) or bool(is_inherited)

    def _inherited(self, cov_type: str | None, cov_kwds: Any) -> Dependence | None:
        dependence = self._fit.dependence
        inherited = "rank" if dependence is None else dependence.name
        cov_type = inherited if cov_type is None else read_cov_type(cov_type)
        if cov_type != inherited or cov_kwds is not None:
            dependence = read_dependence(cov_type, cov_kwds, self._fit.problem.sample)
        return dependence

    @watched("bootstrap")
    def bootstrap(
        self,
        n_boot: int = 999,
        *,
        block_length: int = 1,
        rng: Seed = None,
        n_jobs: int | None = None,
        progress: bool = True,
    ) -> BootstrapResults:
        """Fit the model again to resampled rows, for intervals and a covariance.

        A fit with ``cov_type="cluster"`` has whole clusters resampled.

        Parameters
        ----------
        n_boot : int
            The number of replicates.
        block_length : int
            Draw runs of this many consecutive rows, which keeps their serial dependence. For a
            fit with ``cov_type="HAC"``, the default of 1 stands for a length that suits its lags.
        rng : None, int or Generator
            A seed gives the same result for any ``n_jobs``.
        n_jobs : int, optional
            The number of joblib workers; by default, what ``joblib.parallel_config`` says.
        progress : bool
            Show a progress bar once the work has taken two seconds.
        """
        n_boot = whole_number("n_boot", n_boot, least=2)
        found = Bootstrap.of(
            self._fit, n_boot, block_length, rng=rng, n_jobs=n_jobs, progress=progress
        )
        announce(found.findings())
        return BootstrapResults(self, found.tally, found.block_length)

    @watched("goodness of fit")
    def goodness_of_fit(
        self,
        n_boot: int = 999,
        *,
        divergence: str | PsiDivergence | UDivergence = "cramer-von-mises",
        power: float | None = None,
        rng: Seed = None,
        n_jobs: int | None = None,
        progress: bool = True,
        method: str = "bootstrap",
    ) -> GoodnessOfFit:
        """Test whether the copula of the data belongs to the family.

        A reweighted fit leaves out its rows of weight 0. The rest are compared with the copula
        mixed with the fitted share of independent rows, and each bootstrap replicate is drawn from
        that mixture and reweighted afresh.

        Parameters
        ----------
        n_boot, rng, n_jobs, progress
            As for `bootstrap`.
        divergence, power
            The statistic. They take the values that `MCDE` does.
        method : {"bootstrap", "multiplier"}
            "bootstrap" fits draws from the copula, to which it gives the ties of the data. It
            needs independent rows, and warns if the fit allows for dependent ones or has found
            them. "multiplier" gives the rows random weights in place of fitting again. It is far
            faster, has no use for ``n_jobs``, and follows a "HAC" or "cluster" covariance. It has
            the default statistic only, which it sums over the pairs of columns.
        """
        measure, n_boot = (
            find_divergence(divergence, power),
            whole_number("n_boot", n_boot, least=2),
        )
        method = choice("method", method, METHODS)
        if method == "multiplier":
            statistic, tally = goodness_by_multipliers(self._fit, measure, n_boot, rng)
        else:
            statistic, tally = goodness_of_fit(
                self._fit, measure, n_boot, rng=rng, n_jobs=n_jobs, progress=progress
            )
        announce(diagnose_test(self._fit, tally, method))
        return GoodnessOfFit(self, measure, statistic, tally, method)

    @quietly("margins")
    def joint(
        self, data: TableLike | None = None, margins: Any = "empirical", *, tail_share: Any = None
    ) -> Joint:
        """The fitted copula with margins, for draws and answers on the scale of the data.

        Parameters
        ----------
        data : table
            The one that was fitted, or any with the same ranks. Fixed margins need none. Margins
            use the rows' weights, and leave out those that a reweighted fit set aside.
        margins : str, SciPy distribution, or a dict of these by column
            "empirical", which a column that the dict omits gets too; "pareto-tails"; a family to
            fit, such as ``scipy.stats.t``; one with some parameters fixed, such as
            ``(scipy.stats.t, {"df": 4})``; or a fixed one, such as ``scipy.stats.t(4, 0, 1)``.
        tail_share : float or dict, optional
            The share of rows in each Pareto tail. By default a tenth, or 20 rows if that is more.
        """
        return joint_of(fitted_state(self.copula, self._fit, data, margins, tail_share))

    def save(self, path: str | os.PathLike[str], *, remove_data: bool = False) -> None:
        """Write the result to a JSON file at ``path``, atomically, for `mcde.load` to read.

        The file holds the ranks of the data and the row labels, but not the values themselves.
        ``remove_data=True`` leaves those out too: the summary and the Wald tests remain, and
        whatever needs the rows does not.
        """
        write_atomically(path, self.to_json(remove_data=remove_data))

    def to_json(self, *, remove_data: bool = False) -> str:
        """The text that `save` writes, with its ``remove_data``, for `mcde.from_json` to read."""
        return to_json(self._fit, flag("remove_data", remove_data))


class ReweightedResults(CopulaResults):
    """A fitted copula with a verdict on each row, as `CopulaResults.reweight` returns it.

    The standard errors allow for the ranking and for the estimation of the weights. Each Series
    has the labels of the rows that were used.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Clayton(4.0).rvs(500, rng=0)
    >>> data[:10] = data[:10] / [100, -100] + [0, 1]  # ten bad rows in a corner
    >>> results = mcde.MCDE(data, "clayton").fit().reweight()
    >>> results.outliers[results.outliers].index.tolist()
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
    >>> print(f"{results.params['theta']:.1f}")
    4.2
    """

    @property
    def outliers(self) -> pd.Series:
        """Whether each row is more likely contamination than not: its weight is below 1/2."""
        return self._by_row("outliers")

    @property
    def outlier_reasons(self) -> pd.Series:
        """Why each row was flagged, with the column where there is one; empty for the others."""
        return pd.Series(outlier_reasons(self._fit), self._fit.problem.sample.index, dtype=str)

    @property
    def outlier_scores(self) -> pd.Series:
        """Minus log10 of the chance that the fitted copula draws a row that is less typical.

        One clean row in 100 scores above 2. Scores above 2.5 are extrapolated, and serve to
        put rows in order.
        """
        return self._by_row("scores")

    @property
    def weights(self) -> pd.Series:
        """The estimated chance that each row comes from the copula: its weight in the fit."""
        return self._by_row("weights")

    @property
    def contamination(self) -> float:
        """The estimated share of rows that do not come from the copula: 1 less the mean weight.

        It includes those that lie among the clean rows, where they cannot be flagged.
        """
        assert self._fit.totals is not None
        return self._fit.totals.contamination

    @property
    def candidates(self) -> pd.DataFrame:
        """For a result of `mcde.fit`: the best models, and how far each is behind the first."""
        return pd.DataFrame(
            self._account().standings, columns=list(Standing.__annotations__)
        ).set_index("candidate")

    @property
    def checks(self) -> pd.DataFrame:
        """For a result of `mcde.fit`: tests of the strongest pairs of columns, each fitted alone.

        It has Kendall's tau by the likelihood and by the MCDE, the p-value of their difference,
        and that of the test of fit.
        """
        return pd.DataFrame(self._account().checks, columns=list(Check.__annotations__)).set_index(
            "pair"
        )

    def _account(self) -> Account:
        if self._fit.account is None:
            raise AttributeError("Only a result of mcde.fit has candidates and checks.")
        return self._fit.account

    def _by_row(self, name: str) -> pd.Series:
        values = getattr(self._fit.verdicts, name)
        return pd.Series(values, index=self._fit.problem.sample.index, copy=True)


class ReweightedModel(CopulaModel):
    """The ``model`` of a reweighted fit: the data and family options of the first fit.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> model = results.reweight().model
    >>> model.family, model.nobs
    ('gumbel', 500)
    """

    _estimator = Reweighted.name

    @watched("reweighting")
    def fit(
        self, *, maxiter: int = DEFAULT_MAXITER, cov_type: str = "rank", cov_kwds: Any = None
    ) -> ReweightedResults:
        """Repeat `CopulaResults.reweight`, and warn of whatever puts its result in doubt.

        ``maxiter``, ``cov_type`` and ``cov_kwds`` are those of `PseudoMLE.fit`.
        """
        return _reweight(self, maxiter, self._dependence(read_cov_type(cov_type), cov_kwds))


class ScreenedModel(ReweightedModel):
    """The ``model`` of what `mcde.fit` returns for a family."""

    _estimator = Screened.name


def _reweight(
    model: ReweightedModel, maxiter: int, dependence: Dependence | None
) -> ReweightedResults:
    fit = fit_reweighted(problem_of(model), whole_number("maxiter", maxiter, least=1))
    fit = allowing_for(fit, dependence)
    announce(fit.findings)
    return ReweightedResults(model, fit)
