"""The limit of the gradient of log C(u, u) as u falls to 0, in closed form."""

import math

import numpy as np
from scipy.special import stdtr

from mcde._types import Floats
from mcde.families._clayton import Clayton
from mcde.families._family import Family
from mcde.families._frank import Frank
from mcde.families._gaussian import Gaussian
from mcde.families._gumbel import Gumbel
from mcde.families._joe import Joe
from mcde.families._special import log_exprel_slope
from mcde.families._student import StudentT

_STEP = 1e-4


def corner_gradient(family: Family) -> Floats:
    if isinstance(family, Clayton):
        if family.theta < 0:
            raise ValueError(
                "A Clayton copula with negative theta is 0 around the corner, and is not "
                "power-bounded: at the edge of its support the surface is infinite for every "
                "power below -theta. Use Rotated for negative dependence."
            )
        return np.array([math.log(2) / family.theta / family.theta if family.theta else np.inf])
    if isinstance(family, Frank):
        with np.errstate(all="ignore"):
            return log_exprel_slope(-family.params)  # 1/theta - 1/(e^theta - 1)
    if isinstance(family, Joe):
        return 1 / family.params
    if isinstance(family, Gumbel | Gaussian):
        return np.array([np.inf])
    if isinstance(family, StudentT):
        return _student(family.rho, family.df)
    raise TypeError(
        f"The corner limit is known for the six built-in families only; got {family!r}. Its "
        "surface is copula.cdf(u)[:, None] ** power * copula.logcdf_gradient(u)."
    )


def _student(rho: float, df: float) -> Floats:
    """C(u, u) / u tends to the tail dependence, so this is the gradient of the log of that."""
    ratio = (1 - rho) / (1 + rho)
    shifts = np.array([-_STEP, _STEP])
    by_ratio = np.diff([_log_tail(ratio * np.exp(shift), df) for shift in shifts])
    by_df = np.diff([_log_tail(ratio, df * np.exp(shift)) for shift in shifts])
    return np.concatenate([-2 * by_ratio / (1 - rho**2), by_df / df]) / (2 * _STEP)


def _log_tail(ratio: float, df: float) -> float:
    """The log of half the tail dependence."""
    tail = stdtr(df + 1, -np.sqrt((df + 1) * ratio))
    if tail > 1e-300:
        return float(np.log(tail))
    from scipy.stats import make_distribution, t

    student = make_distribution(t)(df=df + 1)
    return float(student.logcdf(-np.sqrt((df + 1) * ratio), method="quadrature"))
