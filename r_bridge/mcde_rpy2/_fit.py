"""R's ``fitCopula``."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._arguments import choice
from mcde.api._model import CopulaModel
from mcde_rpy2._conversion import describe, numeric_table
from mcde_rpy2._session import call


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
    data: Any,
    family: str,
    *,
    method: str = "mpl",
    rotation: int = 0,
    structure: str = "unstructured",
    fixed: Any = None,
) -> RFit:
    """Fit a copula to the ``pobs`` of raw data by R's ``fitCopula``.

    Parameters
    ----------
    data, family, rotation, structure, fixed
        As for `mcde.PseudoMLE`.
    method : {"mpl", "itau", "irho"}
        The pseudo-likelihood, or the inversion of Kendall's tau or Spearman's rho. R's default
        search for the first often stops early, so it is given Brent's method and bounds for one
        parameter, and a start at the optimum of ``dCopula`` for several.
    """
    method = choice("method", method, ("mpl", "itau", "irho"))
    model = mcde.PseudoMLE(data, family, rotation=rotation, structure=structure, fixed=fixed)
    if not model._space.free.any():
        raise ValueError("fixed holds every parameter, so R has nothing to fit. Free one.")
    if method != "mpl" and model.family == "t" and "df" not in model.fixed:
        raise ValueError(f"method={method!r} cannot estimate df. Pass fixed={{'df': ...}}.")
    found = call("fit_copula", describe_model(model), numeric_table(data), method)
    names = model.exog_names
    return RFit(
        pd.Series(found["params"], index=names),
        pd.DataFrame(found["cov"], index=names, columns=names),
        float(found["llf"][0]),
        bool(found["converged"][0]),
        model._copula(found["params"]),
    )


def describe_model(model: CopulaModel) -> dict[str, Any]:
    """The family and the fixed values of a model. Free parameters hold mere placeholders."""
    space = model._space
    # At independence R would turn an Archimedean family into its indepCopula.
    params = np.array([2.0]) if space.names == ("theta",) and space.free[0] else space.base
    return {**describe(model._copula(params)), "fixed": ~space.free}
