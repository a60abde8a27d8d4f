"""The estimating function of a minimum copula divergence estimator."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from mcde._types import Floats, TableLike
from mcde._warnings import AccuracyWarning, warn
from mcde.divergences._gamma import Gamma
from mcde.divergences._psi import PsiDivergence
from mcde.divergences._registry import find_divergence
from mcde.divergences._u import UDivergence
from mcde.empirical._empirical_copula import EmpiricalCopula, pseudo_observations
from mcde.families._copula import Copula
from mcde.robustness._fitted import Fitted


def estimating_function(
    copula: Copula,
    data: TableLike,
    divergence: str | PsiDivergence | UDivergence = "beta",
    power: float | None = None,
    *,
    u: ArrayLike | None = None,
) -> Floats:
    """The terms S(u, theta) whose sum over the rows of ``data`` the MCDE sets to zero.

    With C the copula, c the empirical copula of ``data``, p the power and g the gradient of
    log C, they are C^p (C^(1-p) - c^(1-p)) g / (1-p) for alpha, C^p (C - c) g for beta, and
    C^p (w C - c) g for gamma, where w = sum(c C^p) / sum(C^(p+1)) over the rows. Where C is 0
    they are taken as 0. The pseudo-likelihood's counterpart is ``copula.logpdf_gradient``.

    Parameters
    ----------
    copula : Copula
        The model at theta. A `Rotated` one stands, as in a fit, for its family on flipped data.
    data : array_like or DataFrame
        Raw data, one row an observation.
    divergence, power
        As for `MCDE`.
    u : array_like, optional
        The points, of shape (n, dim) or (dim,). By default the pseudo-observations of ``data``.

    Returns
    -------
    ndarray
        One row a point and one column a parameter.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Clayton(2.0).rvs(300, rng=0)
    >>> fitted = mcde.MCDE(data, "clayton").fit().copula
    >>> bool(abs(mcde.estimating_function(fitted, data).mean()) < 1e-8)
    True
    """
    fitted, loss = Fitted.of(copula), find_divergence(divergence, power)
    plain, ranked = fitted.plain, pseudo_observations(data)
    if ranked.shape[1:] != (plain.dim,):
        raise ValueError(f"data must have {plain.dim} columns, as the copula; got {ranked.shape}.")
    rows = pseudo_observations(np.where(fitted.flip, -ranked, ranked))
    empirical = EmpiricalCopula(rows)
    points, single = (rows, False) if u is None else fitted.points(u)
    log_model, observed = plain.logcdf(points), empirical.cdf(points)
    residual, positive = np.zeros(len(points)), log_model > -np.inf
    log_model, observed = log_model[positive], observed[positive]
    with np.errstate(all="ignore"):
        if isinstance(loss, Gamma):
            scale = _gamma_scale(plain.logcdf(rows), empirical.cdf(rows), loss.power)
            contrast = scale * np.exp(log_model) - observed
            residual[positive] = np.exp(loss.power * log_model) * contrast
        elif positive.any():
            residual[positive] = loss.scoring(log_model, observed).residual
        terms = residual[:, None] * plain.logcdf_gradient(points)
    if not np.isfinite(terms).all():
        warn(
            "The estimating function is not finite at some points, where the copula or the "
            "empirical copula all but vanishes. Use a power between 0 and 1.",
            AccuracyWarning,
        )
    return terms[0] if single else terms


def _gamma_scale(log_model: Floats, empirical: Floats, power: float) -> float:
    log_model, empirical = log_model[log_model > -np.inf], empirical[log_model > -np.inf]
    cross = logsumexp(power * log_model, b=empirical)
    return float(np.exp(cross - logsumexp((power + 1) * log_model)))
