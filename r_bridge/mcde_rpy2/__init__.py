"""R's package ``copula`` from Python, to cross-check mcde. R starts on first use."""

from mcde_rpy2._conversion import from_r, to_r
from mcde_rpy2._cross_check import cross_check
from mcde_rpy2._fit import RFit, fit_copula
from mcde_rpy2._functions import (
    Probability,
    c_copula,
    d_copula,
    dataset,
    empirical_copula,
    mvtnorm_cdf,
    p_copula,
    p_kendall,
    pobs,
    r_copula,
)
from mcde_rpy2._session import RError, RUnavailableError, RWarning, versions

__all__ = [
    "Probability",
    "RError",
    "RFit",
    "RUnavailableError",
    "RWarning",
    "c_copula",
    "cross_check",
    "d_copula",
    "dataset",
    "empirical_copula",
    "fit_copula",
    "from_r",
    "mvtnorm_cdf",
    "p_copula",
    "p_kendall",
    "pobs",
    "r_copula",
    "to_r",
    "versions",
]
