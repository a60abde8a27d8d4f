"""R's ``fitCopula``."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import mcde
from mcde._arguments import choice
from mcde._types import Floats, NamedValues, TableLike
from mcde.api._model import problem_of
from mcde.estimation._problem import Problem
from mcde.families._copula import copula_of
from mcde_rpy2._conversion import member_of, numeric_table
from mcde_rpy2._counterparts import caps, has_df, needs_vinecopula
from mcde_rpy2._models import describe_model
from mcde_rpy2._session import RError, call


@dataclass(frozen=True, eq=False)
class RFit:
    """A fit by R, under mcde's parameter names.

    Attributes
    ----------
    params : Series
        The estimates, with any fixed parameters among them.
    cov : DataFrame
        R's covariance matrix. It is NaN for a fixed parameter, and wherever R gives none.
    llf : float
        The log pseudo-likelihood; NaN for the methods that invert a rank correlation.
    converged : bool
    copula : mcde.Copula

    Examples
    --------
    >>> import mcde_rpy2
    >>> claims = mcde_rpy2.dataset("loss")[["loss", "alae"]]
    >>> fit = mcde_rpy2.fit_copula(claims, "gumbel")
    >>> print(f"{fit.bse['theta']:.3f}, {fit.llf:.1f}")
    0.032, 206.6
    """

    params: pd.Series
    cov: pd.DataFrame
    llf: float
    converged: bool
    copula: mcde.Copula

    @property
    def bse(self) -> pd.Series:
        """The standard errors."""
        return pd.Series(np.sqrt(np.diag(self.cov)), index=self.params.index)


def fit_copula(
    data: TableLike,
    family: str,
    *,
    method: str = "mpl",
    rotation: int = 0,
    structure: str = "unstructured",
    fixed: NamedValues | None = None,
) -> RFit:
    """Fit a copula to the ``pobs`` of raw data by R's ``fitCopula``.

    For a family that only ``VineCopula`` has, R maximises ``BiCopPDF``, and gives no covariance.

    Parameters
    ----------
    data, family, rotation, structure, fixed
        As for `mcde.PseudoMLE`.
    method : {"mpl", "itau", "irho"}
        The pseudo-likelihood, or the inversion of Kendall's tau or Spearman's rho. R's default
        search for the first often stops early, so it is given Brent's method and bounds for one
        parameter, and a start at the optimum of ``dCopula`` for several.

    Examples
    --------
    >>> import mcde_rpy2
    >>> claims = mcde_rpy2.dataset("loss")[["loss", "alae"]]
    >>> print(f"{mcde_rpy2.fit_copula(claims, 'gumbel').params['theta']:.3f}")
    1.442
    """
    method = choice("method", method, ("mpl", "itau", "irho"))
    model = mcde.PseudoMLE(data, family, rotation=rotation, structure=structure, fixed=fixed)
    problem, names = problem_of(model), model.exog_names
    template = member_of(copula_of(problem.family))
    if not problem.space.free.any():
        raise ValueError("fixed holds every parameter, so R has nothing to fit. Free one.")
    if method != "mpl" and has_df(template) and problem.space.free[-1]:
        raise ValueError(f"method={method!r} cannot estimate df. Pass fixed={{'df': ...}}.")
    if method != "mpl" and needs_vinecopula(template):
        raise ValueError(f"R has no method={method!r} for the {template.label} family. Use 'mpl'.")
    found = call("fit_copula", describe_model(problem), numeric_table(data), method)
    _refuse_capped(problem, found["params"])
    plain = copula_of(template.with_params(found["params"]))
    return RFit(
        pd.Series(found["params"], index=names),
        pd.DataFrame(found["cov"], index=names, columns=names),
        float(found["llf"][0]),
        bool(found["converged"][0]),
        mcde.Rotated(plain, problem.flip) if problem.rotation else plain,
    )


def _refuse_capped(problem: Problem, params: Floats) -> None:
    """Where R's range ends before the family's, a search that stops there found no optimum."""
    space = problem.space
    for i, cap in enumerate(caps(problem.family)):
        for end in {cap.low, cap.high} if space.free[i] else ():
            if space.least[i] < end < space.most[i] and np.isclose(params[i], end):
                raise RError(
                    f"The search stopped at {space.names[i]} = {end:g}, beyond which VineCopula "
                    f"has no {problem.family.label} copula. Use mcde.PseudoMLE for these data."
                )
