"""The results object that every estimator returns."""

from __future__ import annotations

import os
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from mcde._arguments import flag, significance_level
from mcde._types import Booleans, Seed
from mcde._warnings import warn
from mcde.estimation._covariance import Covariance, sandwich
from mcde.families._copula import Copula
from mcde.families._family import Family
from mcde.plots._methods import PlotMethods
from mcde.results._dependence import implied_dependence

if TYPE_CHECKING:
    from statsmodels.iolib import summary, summary2
    from statsmodels.stats.contrast import ContrastResults

    from mcde.divergences._divergence import Divergence
    from mcde.estimation._diagnosis import Finding
    from mcde.estimation._model import CopulaModel
    from mcde.estimation._solver import Solution
    from mcde.resampling._bootstrap import BootstrapResults
    from mcde.resampling._goodness_of_fit import GoodnessOfFit
    from mcde.resampling._hypothesis import Hypothesis
    from mcde.reweighting._results import ReweightedResults


class CopulaResults(PlotMethods):
    """A fitted copula, as ``MCDE.fit`` and ``PseudoMLE.fit`` return it.

    Inference rests on a sandwich covariance that allows for the ranking of the data and does not
    assume that the family is right. It is computed on first use. A parameter that is fixed or at
    a bound has NaN for its standard error, test and interval, and the others treat it as known.

    Attributes
    ----------
    model : MCDE or PseudoMLE
    use_t : bool
        False: tests and intervals use the normal distribution.
    """

    use_t = False

    def __init__(self, model: CopulaModel, solution: Solution) -> None:
        self.model = model
        self._solution = solution
        self._findings: list[Finding] = []

    def __repr__(self) -> str:
        shown = [f"{name}={value:.6g}" for name, value in self.params.head(6).items()]
        shown += ["..."] * (self._solution.params.size > 6)
        return f"<{type(self).__name__} of {self.model.endog_names}: {', '.join(shown)}>"

    @property
    def params(self) -> pd.Series:
        """The estimates, with any fixed parameters among them."""
        return self._labelled(self._solution.params)

    @property
    def bse(self) -> pd.Series:
        """The standard errors."""
        return self._labelled(self._covariance.standard_errors())

    @property
    def tvalues(self) -> pd.Series:
        """z statistics against independence: theta = 1 for Gumbel and Joe, and otherwise 0."""
        return (self.params - self.model._space.null) / self.bse

    @property
    def pvalues(self) -> pd.Series:
        """p-values of `tvalues`: one-sided for Gumbel and Joe, and otherwise two-sided."""
        z, one_sided = self.tvalues.to_numpy(), self.model._space.spread(lambda p: p.one_sided)
        return self._labelled(np.where(one_sided, ndtr(-z), 2 * ndtr(-np.abs(z))))

    @property
    def at_bound(self) -> pd.Series:
        """Whether each estimate lies at a bound of the range that was searched."""
        return self._labelled(self._solution.at_bound)

    @property
    def copula(self) -> Copula:
        """The fitted copula of the data as given, so `Rotated` if the model has a rotation."""
        return self.model._copula(self._solution.params)

    @property
    def converged(self) -> bool:
        """Whether the solver confirmed the global minimum."""
        return self._solution.converged

    @property
    def iterations(self) -> int:
        """The number of iterations of the final descent."""
        return self._solution.iterations

    @property
    def loss(self) -> float:
        """``model.loss`` at the estimate."""
        return float(self._solution.value)

    @property
    def nobs(self) -> int:
        """The number of rows used."""
        return self.model.nobs

    @property
    def df_model(self) -> int:
        """The number of parameters that are not fixed."""
        return int(self.model._space.free.sum())

    @property
    def df_resid(self) -> int:
        """`nobs` less `df_model`."""
        return self.nobs - self.df_model

    @property
    def cov_type(self) -> str:
        """The kind of covariance."""
        return self._covariance.name

    @property
    def llf(self) -> float:
        """The maximised log pseudo-likelihood. Only a joint `PseudoMLE` fit has one."""
        if not self.model._has_likelihood:
            raise AttributeError(
                "llf, aic and bic belong to the joint pseudo-likelihood, which this fit did not "
                "maximise. Fit PseudoMLE, without pairwise, to get them."
            )
        return -self.nobs * self.loss

    @property
    def aic(self) -> float:
        """-2 `llf` + 2 `df_model`."""
        return -2 * self.llf + 2 * self.df_model

    @property
    def bic(self) -> float:
        """-2 `llf` + log(`nobs`) `df_model`."""
        return float(-2 * self.llf + np.log(self.nobs) * self.df_model)

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of the estimates."""
        names = self.model.exog_names
        return pd.DataFrame(self._covariance.matrix(), index=names, columns=names)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Wald intervals of level 1 - ``alpha``, in columns 0 and 1.

        They stay inside the parameter space: that of theta is cut at its bound, and those of a
        correlation and of df are formed on Fisher's z and on 1 / df.
        """
        margin = -ndtri(significance_level(alpha) / 2) * self._covariance.standard_errors()
        ends = [self.model._space.interval(self._solution.params, end) for end in (-margin, margin)]
        return pd.DataFrame(np.column_stack(ends), index=self.model.exog_names)

    def implied_dependence(self, alpha: float = 0.05) -> pd.DataFrame:
        """Kendall's tau and the tail dependence of the fitted copula, with intervals.

        Returns
        -------
        DataFrame
            Columns ``estimate``, ``ci_low`` and ``ci_high``, and a row for each measure. Where
            pairs of columns differ, each distinct pair has its rows, numbered from 1.
        """
        return implied_dependence(self, significance_level(alpha))

    def t_test(
        self, r_matrix: Any, cov_p: Any = None, use_t: bool | None = None
    ) -> ContrastResults:
        """Test each linear hypothesis, such as ``"theta = 2"``, as statsmodels' ``t_test`` does."""
        from mcde.results._contrasts import tester

        return tester(self, r_matrix, cov_p).t_test(r_matrix, use_t=use_t)

    def wald_test(
        self, r_matrix: Any, cov_p: Any = None, *, use_f: bool | None = None, scalar: bool = True
    ) -> ContrastResults:
        """Test linear hypotheses jointly, as statsmodels' ``wald_test`` does."""
        from mcde.results._contrasts import tester

        return tester(self, r_matrix, cov_p).wald_test(r_matrix, use_f=use_f, scalar=scalar)

    def summary(self, *, title: str | None = None, alpha: float = 0.05) -> summary.Summary:
        """A statsmodels ``Summary``, which gives text, HTML, LaTeX and CSV."""
        from mcde.results._summary import classic_summary

        return classic_summary(self, title, significance_level(alpha))

    def summary2(
        self, *, title: str | None = None, alpha: float = 0.05, float_format: str = "%.4f"
    ) -> summary2.Summary:
        """A ``statsmodels.iolib.summary2.Summary``, whose tables are DataFrames."""
        from mcde.results._summary import frame_summary

        return frame_summary(self, title, significance_level(alpha), float_format)

    def reweight(self, *, maxiter: int = 200) -> ReweightedResults:
        """Fit the same family again, weighing each row by the chance that it belongs.

        This extension of the paper resists contamination far better in few dimensions, and says
        which rows are outliers. It is deterministic, and depends on the data and the family
        options only, not on this estimate. It needs data without heavy ties.
        """
        from mcde.reweighting._model import ReweightedModel

        return ReweightedModel(self.model).fit(maxiter=maxiter)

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

        Parameters
        ----------
        n_boot : int
            The number of replicates.
        block_length : int
            Draw runs of this many consecutive rows, which keeps their serial dependence.
        rng : None, int or Generator
            A seed gives the same result for any ``n_jobs``.
        n_jobs : int, optional
            The number of joblib workers; by default, what ``joblib.parallel_config`` says.
        progress : bool
            Show a progress bar once the work has taken two seconds.
        """
        from mcde.resampling._bootstrap import bootstrap

        return bootstrap(
            self, n_boot, block_length=block_length, rng=rng, n_jobs=n_jobs, progress=progress
        )

    def goodness_of_fit(
        self,
        n_boot: int = 999,
        *,
        divergence: Any = "cramer-von-mises",
        power: float | None = None,
        rng: Seed = None,
        n_jobs: int | None = None,
        progress: bool = True,
    ) -> GoodnessOfFit:
        """Test the family, by a parametric bootstrap that repeats the ties of the data.

        ``divergence`` and ``power`` choose the statistic, and take the values that `MCDE` does.
        The other arguments are those of `bootstrap`.

        A reweighted fit leaves out its rows of weight 0. The rest are compared with the copula
        mixed with the fitted share of independent rows, and each replicate is drawn from that
        mixture and reweighted afresh.
        """
        from mcde.resampling._goodness_of_fit import goodness_of_fit

        options: dict[str, Any] = {"rng": rng, "n_jobs": n_jobs, "progress": progress}
        return goodness_of_fit(self, n_boot, divergence=divergence, power=power, **options)

    def save(self, path: str | os.PathLike[str], *, remove_data: bool = False) -> None:
        """Write the result to a JSON file, atomically, for `mcde.load` to read.

        The file holds the ranks of the data and the row labels, but not the values themselves.
        ``remove_data=True`` leaves those out too: the summary and the Wald tests remain, and
        whatever needs the rows does not.
        """
        from mcde.saving._files import write_atomically

        write_atomically(path, self.to_json(remove_data=remove_data))

    def to_json(self, *, remove_data: bool = False) -> str:
        """The text that `save` writes, for `mcde.from_json` to read."""
        from mcde.saving._writing import to_json

        return to_json(self, flag("remove_data", remove_data))

    @property
    def _estimated(self) -> Booleans:
        return self.model._space.free & ~self._solution.at_bound

    @property
    def _plain(self) -> Family:
        """The fitted copula before its rotation."""
        return self.model._space.template._with(self._solution.params)

    @property
    def _settings(self) -> list[tuple[str, str]]:
        """Further facts for the summary to show."""
        return self.model._settings

    @cached_property
    def _covariance(self) -> Covariance:
        model = self.model
        return sandwich(model._criterion, model._space, self._solution.params, self._estimated)

    def _hypothesis(self, divergence: Divergence) -> Hypothesis:
        """What `goodness_of_fit` tests."""
        from mcde.resampling._hypothesis import Hypothesis

        return Hypothesis(self, divergence)

    def _labelled(self, values: Any) -> pd.Series:
        return pd.Series(values, index=_labels(self.model._space.names).view(), copy=True)

    def _announce(self, findings: list[Finding]) -> None:
        """Give each finding as a warning now, and as a note in every summary."""
        self._findings += findings
        for message, category in findings:
            warn(message, category)


@lru_cache(maxsize=16)
def _labels(names: tuple[str, ...]) -> pd.Index:
    """An index of strings takes pandas longer to build than a small fit's standard errors."""
    return pd.Index(names)
