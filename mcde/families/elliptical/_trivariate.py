"""Three-variate probabilities, as an integral over one coordinate of the other two's probability.

Nothing cancels. Near a singular matrix the integrand has steps, kinks and a narrow peak, so the
range is cut at each, for a rule whose nodes crowd at its ends.
"""

import numpy as np
from scipy.special import logsumexp

from mcde._types import Floats
from mcde.families.elliptical._density import log_spherical
from mcde.families.elliptical.probability._bivariate import log_bivariate_probability
from mcde.families.elliptical.probability._margin import log_tails
from mcde.numerics._quadrature import unit_rule

_FARTHEST = 350.0  # asinh of a value whose square is still a float
_ZOOMS, _ZOOM_NODES = 14, 17


def log_trivariate_probability(
    limits: Floats, corr: Floats, inverse_df: float
) -> tuple[Floats, Floats]:
    """log P(X <= limits) for each column of ``limits``, and an estimate of its error."""
    value, error = np.empty((2, limits.shape[1]))
    lowest = limits.argmin(axis=0)
    for first in np.unique(lowest):
        rows, order = lowest == first, np.roll(np.arange(3), -first)
        integrand = _Integrand(limits[order][:, rows], corr[np.ix_(order, order)], inverse_df)
        value[rows], error[rows] = _log_integral(integrand)
    return np.minimum(value, 0.0), error


class _Integrand:
    """A function of asinh of the first coordinate. Its arrays have a line for each point."""

    def __init__(self, limits: Floats, corr: Floats, inverse_df: float) -> None:
        loadings = corr[0, 1:]
        spreads = np.sqrt((1 - loadings) * (1 + loadings))
        partial = (corr[1, 2] - loadings.prod()) / spreads.prod()
        self.partial, self.inverse_df = np.clip(partial, -1 + 1e-16, 1 - 1e-16), inverse_df
        # Given a first coordinate of x, the others have the standardised limits offset - slope x.
        self.offsets, self.slopes = limits[1:] / spreads[:, None], loadings / spreads
        self.end = np.arcsinh(limits[0])

    def log(self, at: Floats) -> Floats:
        x, inverse_df = np.sinh(at), self.inverse_df
        one_more = inverse_df / (1 + inverse_df)
        stretch = np.sqrt((1 + inverse_df * x**2) / (1 + inverse_df))
        others = (self.offsets[:, :, None] - self.slopes[:, None, None] * x) / stretch
        others = others.reshape(2, -1).clip(-1e100, 1e100)
        tails = log_tails(others, one_more)
        rest = log_bivariate_probability(others, tails, self.partial, one_more).reshape(at.shape)
        # NaN comes of a difference that rounded below 0.
        return np.fmax(rest, -np.inf) + log_spherical(x**2, 1, inverse_df) + np.log(np.cosh(at))

    def edges(self) -> Floats:
        """The ends, and where either limit, their sum or their difference is 0."""
        sums = np.array([[1, 0], [0, 1], [1, 1], [1, -1]])
        bends = np.arcsinh(np.nan_to_num(sums @ self.offsets / (sums @ self.slopes)[:, None]))
        reach = 5 + 40 * self.inverse_df
        start = np.maximum(np.minimum(bends.min(axis=0), self.end).clip(max=0) - reach, -_FARTHEST)
        known = np.vstack([start, bends, np.zeros_like(start), self.end])
        return np.sort(known.clip(start, self.end), axis=0).T


def _log_integral(integrand: _Integrand) -> tuple[Floats, Floats]:
    edges = integrand.edges()
    edges = np.sort(np.column_stack([edges, _peak(integrand, edges)]))
    nodes, weights = unit_rule(1 / 64)
    widths = np.diff(edges)[:, :, None]
    at = edges[:, :-1, None] + widths * nodes
    terms = integrand.log(at.reshape(len(at), -1)).reshape(at.shape) + np.log(widths * weights)
    fine, coarse = (logsumexp(terms[..., ::k], axis=(1, 2)) + np.log(k) for k in (1, 2))
    return fine, np.abs(fine - coarse)


def _peak(integrand: _Integrand, edges: Floats) -> Floats:
    low, high = edges[:, 0], edges[:, -1]
    for _ in range(_ZOOMS):
        grid = np.linspace(low, high, _ZOOM_NODES, axis=1)
        best = integrand.log(grid).argmax(axis=1)[:, None]
        around = (best + np.array([-1, 1])).clip(0, _ZOOM_NODES - 1)
        low, high = np.take_along_axis(grid, around, axis=1).T
    return (low + high) / 2
