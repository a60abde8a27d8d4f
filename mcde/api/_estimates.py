"""The estimates of a fit and their inference, with labels."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import pandas as pd

from mcde._arguments import significance_level
from mcde.api._model import CopulaModel, problem_of, users_own
from mcde.estimation._fit import Fit
from mcde.families._copula import Copula, copula_of
from mcde.families._rotated import Rotated
from mcde.reporting._dependence import implied_dependence
from mcde.reporting._report import Report, report

if TYPE_CHECKING:
    from statsmodels.iolib import summary, summary2
    from statsmodels.stats.contrast import ContrastResults


class Estimates:
    """Part of `CopulaResults`."""

    use_t = False

    def __init__(self, model: CopulaModel, fit: Fit) -> None:
        self.model: Any = model
        self._fit = fit

    def __getstate__(self) -> dict[str, Any]:
        """Pickles of every release have these keys."""
        fit = self._fit
        return users_own(vars(self)) | {
            "_solution": fit.solution,
            "_findings": fit.findings,
            "_covariance": fit.ready_covariance,
            "_tally": fit.totals,
            "_rows": fit.rows,
            "_account": fit.account,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(users_own(state))
        rest: list[Any] = [*map(state.get, ("_covariance", "_tally", "_rows", "_account"))]
        self._fit = Fit(problem_of(self.model), state["_solution"], (*state["_findings"],), *rest)

    def __repr__(self) -> str:
        shown = [f"{name}={value:.6g}" for name, value in self.params.head(6).items()]
        shown += ["..."] * (self._fit.params.size > 6)
        return f"<{type(self).__name__} of {self.model.endog_names}: {', '.join(shown)}>"

    @property
    def params(self) -> pd.Series:
        """The estimates, with any fixed parameters among them."""
        return self._labelled(self._fit.params)

    @property
    def bse(self) -> pd.Series:
        """The standard errors."""
        return self._labelled(self._fit.errors)

    @property
    def tvalues(self) -> pd.Series:
        """z statistics against each parameter's value at independence, such as 1 for Gumbel."""
        return self._labelled(self._fit.z_values)

    @property
    def pvalues(self) -> pd.Series:
        """p-values of `tvalues`: one-sided where the family has no member below that value."""
        return self._labelled(self._fit.p_values)

    @property
    def at_bound(self) -> pd.Series:
        """Whether each estimate lies at a bound of the range that was searched."""
        return self._labelled(self._fit.solution.at_bound)

    @property
    def copula(self) -> Copula:
        """The fitted copula of the data as given, so `Rotated` if the model has a rotation."""
        plain, problem = copula_of(self._fit.plain), self._fit.problem
        return Rotated(plain, problem.flip) if problem.rotation else plain

    @property
    def converged(self) -> bool:
        """Whether the solver confirmed the global minimum."""
        return self._fit.solution.converged

    @property
    def iterations(self) -> int:
        """The number of iterations of the final descent."""
        return self._fit.solution.iterations

    @property
    def loss(self) -> float:
        """``model.loss`` at the estimate."""
        return float(self._fit.solution.value)

    @property
    def nobs(self) -> int:
        """The number of rows used."""
        return self.model.nobs

    @property
    def effective_nobs(self) -> float:
        """The number of equally weighted rows that are worth as much; `nobs` without weights."""
        return self.model.effective_nobs

    @property
    def df_model(self) -> int:
        """The number of parameters that are not fixed."""
        return int(self._fit.space.free.sum())

    @property
    def df_resid(self) -> int:
        """`nobs` less `df_model`."""
        return self.nobs - self.df_model

    @property
    def cov_type(self) -> str:
        """The kind of covariance."""
        return self._fit.covariance.name

    @property
    def llf(self) -> float:
        """The maximised log pseudo-likelihood. Only a joint `PseudoMLE` fit has one."""
        return self._with_likelihood().log_likelihood

    @property
    def aic(self) -> float:
        """-2 `llf` + 2 `df_model`."""
        return self._with_likelihood().aic

    @property
    def bic(self) -> float:
        """-2 `llf` + log(`effective_nobs`) `df_model`."""
        return self._with_likelihood().bic

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of the estimates."""
        names = self.model.exog_names
        return pd.DataFrame(self._fit.covariance.matrix(), index=names, columns=names)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Wald intervals of level 1 - ``alpha``, in columns 0 and 1.

        They stay inside the parameter space. That of theta is formed on a scale that is linear
        near independence and logarithmic far from it, and is cut at its bound. Those of a
        correlation and of df are formed on Fisher's z and on 1 / df.
        """
        return pd.DataFrame(self._fit.intervals(significance_level(alpha)), self.model.exog_names)

    def implied_dependence(self, alpha: float = 0.05) -> pd.DataFrame:
        """Kendall's tau and the tail dependence of the fitted copula, with intervals.

        Parameters
        ----------
        alpha : float
            The intervals have the level 1 - ``alpha``.

        Returns
        -------
        DataFrame
            Columns ``estimate``, ``ci_low`` and ``ci_high``, and a row for each measure. Where
            pairs of columns differ, each distinct pair has its rows, numbered from 1.
        """
        return implied_dependence(self._fit, significance_level(alpha))

    def t_test(
        self, r_matrix: Any, cov_p: Any = None, use_t: bool | None = None
    ) -> ContrastResults:
        """Test linear hypotheses one by one, as statsmodels' ``t_test`` does.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            The hypotheses, such as ``"theta = 2"``, in any form that statsmodels takes.
        cov_p : array_like, optional
            A covariance of the estimates to use in place of `cov_params`.
        use_t : bool, optional
            Use Student's t in place of the normal distribution.
        """
        from mcde.reporting._contrasts import tester

        return tester(self._fit, r_matrix, cov_p).t_test(r_matrix, use_t=use_t)

    def wald_test(
        self, r_matrix: Any, cov_p: Any = None, *, use_f: bool | None = None, scalar: bool = True
    ) -> ContrastResults:
        """Test linear hypotheses jointly, as statsmodels' ``wald_test`` does.

        Parameters
        ----------
        r_matrix, cov_p
            As for `t_test`.
        use_f : bool, optional
            Use the F distribution in place of chi-squared.
        scalar : bool
            Give the statistic as a number, and not as an array.
        """
        from mcde.reporting._contrasts import tester

        return tester(self._fit, r_matrix, cov_p).wald_test(r_matrix, use_f=use_f, scalar=scalar)

    def summary(self, *, title: str | None = None, alpha: float = 0.05) -> summary.Summary:
        """A statsmodels ``Summary``, which gives text, HTML, LaTeX and CSV.

        Parameters
        ----------
        title : str, optional
            The heading.
        alpha : float
            The intervals have the level 1 - ``alpha``.
        """
        from mcde.reporting._summary import classic_summary

        return classic_summary(self._report(significance_level(alpha)), title)

    def summary2(
        self, *, title: str | None = None, alpha: float = 0.05, float_format: str = "%.4f"
    ) -> summary2.Summary:
        """A ``statsmodels.iolib.summary2.Summary``, whose tables are DataFrames.

        Parameters
        ----------
        title : str, optional
            The heading.
        alpha : float
            The intervals have the level 1 - ``alpha``.
        float_format : str
            How numbers are written.
        """
        from mcde.reporting._summary import frame_summary

        return frame_summary(self._report(significance_level(alpha)), title, float_format)

    def _report(self, alpha: float) -> Report:
        return report(self._fit, alpha)

    def _labelled(self, values: Any) -> pd.Series:
        return labelled(self._fit, values)

    def _with_likelihood(self) -> Fit:
        if not self._fit.problem.has_likelihood:
            raise AttributeError(
                "llf, aic and bic belong to the joint pseudo-likelihood, which this fit did not "
                "maximise. Fit PseudoMLE, without pairwise, to get them."
            )
        return self._fit


def fit_of(results: Estimates) -> Fit:
    return vars(results)["_fit"]


def labelled(fit: Fit, values: Any) -> pd.Series:
    return pd.Series(values, index=_labels(fit.space.names).view(), copy=True)


@lru_cache(maxsize=16)
def _labels(names: tuple[str, ...]) -> pd.Index:
    """An index of strings takes pandas longer to build than a small fit's standard errors."""
    return pd.Index(names)
