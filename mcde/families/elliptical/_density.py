"""The log-density of an elliptical copula and its derivatives."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.families._points import Points
from mcde.families._structures import Structure
from mcde.numerics._vector_math import exp, log1p


def inverse_df_neighbours(inverse_df: float) -> tuple[float, float]:
    """Values of 1 / df on either side, for what has no closed derivative by df."""
    step = 3e-5 * (inverse_df + 0.03)
    return max(inverse_df - step, 0.0), inverse_df + step


class Whitening:
    """The Cholesky factor of a correlation matrix, and what follows from it."""

    def __init__(self, corr: Floats) -> None:
        if len(corr) == 2 and abs(rho := corr[0, 1]) < 1:  # LAPACK's overhead would dominate
            rest = math.sqrt((1 - rho) * (1 + rho))
            self.factor = np.array([[1.0, 0.0], [rho, rest]])
            self.inverse = np.array([[1.0, 0.0], [-rho / rest, 1 / rest]])
        else:
            self.factor = np.linalg.cholesky(corr)
            self.inverse = np.linalg.inv(self.factor)
        self.half_log_det = np.log(self.factor.diagonal()).sum()


class EllipticalDensity:
    """Derivatives by parameter come in the order of the structure, then df for a t copula."""

    def __init__(self, points: Points, whitening: Whitening, inverse_df: float) -> None:
        self.points, self.inverse_df, self.dim = points, inverse_df, len(whitening.factor)
        self.x = points.quantiles(inverse_df)
        self.half_log_det, self.whitener = whitening.half_log_det, whitening.inverse
        self.white = self.whitener @ self.x
        self.form = np.einsum("ji,ji->i", self.white, self.white)

    @cached_property
    def precision(self) -> Floats:
        return self.whitener.T @ self.whitener

    @cached_property
    def solved(self) -> Floats:
        return self.whitener.T @ self.white

    @cached_property
    def weight(self) -> Floats:
        return (1 + self.dim * self.inverse_df) / (1 + self.inverse_df * self.form)

    @cached_property
    def log_margins(self) -> Floats:
        return log_spherical(self.x**2, 1, self.inverse_df)

    def log(self) -> Floats:
        joint = log_spherical(self.form, self.dim, self.inverse_df) - self.half_log_det
        return joint - self.log_margins.sum(axis=0)

    def slopes(self) -> Floats:
        return self._by_x() * exp(-self.log_margins)

    def scores(self, structure: Structure, rho: Floats) -> Floats:
        solved = self.solved
        if structure.name == "unstructured":
            first, second = structure.pairs
            products = solved[first] * solved[second]
        else:
            directions = structure.directions(rho)
            products = np.array([(solved * (each @ solved)).sum(axis=0) / 2 for each in directions])
        centre = structure.chain(rho, self.precision[structure.pairs])
        scores = self.weight * products - centre[:, None]
        return np.vstack([scores, self._by_df]) if self.inverse_df else scores

    def mean_score(self, structure: Structure, rho: Floats, weights: Floats | None) -> Floats:
        """From a matrix product, so that no array needs a row for each correlation."""
        each = 1.0 if weights is None else weights
        scatter = (self.solved * (self.weight * each)) @ self.solved.T / self.form.size
        score = structure.chain(rho, (scatter - np.mean(each) * self.precision)[structure.pairs])
        return np.append(score, np.mean(self._by_df * each)) if self.inverse_df else score

    def information(self, structure: Structure, rho: Floats) -> Floats:
        """The expected information for the correlations, bordered by an observed one for df."""
        information = structure.information(rho, self.precision)
        if not self.inverse_df:
            return information
        traces = structure.chain(rho, self.precision[structure.pairs])
        share = 2 * self.inverse_df / (1 + (self.dim + 2) * self.inverse_df)
        information = np.pad((1 - share) * information - share * np.outer(traces, traces), (0, 1))
        information[-1, -1] = np.mean(self._by_df**2)
        return information

    def _by_x(self) -> Floats:
        margins = (1 + self.inverse_df) * self.x / (1 + self.inverse_df * self.x**2)
        return margins - self.weight * self.solved

    @cached_property
    def _by_df(self) -> Floats:
        df = 1 / self.inverse_df
        below, above = inverse_df_neighbours(self.inverse_df)
        drift = (self.points.quantiles(above) - self.points.quantiles(below)) / (above - below)
        margins = _log_spherical_by_df(self.x**2, 1, df) + self._by_x() * drift / df**2
        return _log_spherical_by_df(self.form, self.dim, df) - margins.sum(axis=0)


def log_spherical(radius_squared: Floats, dim: int, inverse_df: float) -> Floats:
    """The log-density of the standard normal or t law in ``dim`` dimensions."""
    constant = -dim / 2 * np.log(2 * np.pi)
    if not inverse_df:
        return constant - radius_squared / 2
    # The ratio of gamma functions as a product, since their logs cancel for large df.
    constant += np.log1p(inverse_df * np.arange(dim % 2, dim, 2)).sum()
    if dim % 2:
        constant += np.log(special.poch(0.5 / inverse_df, 0.5) * np.sqrt(2 * inverse_df))
    return constant - (1 / inverse_df + dim) / 2 * log1p(inverse_df * radius_squared)


def _log_spherical_by_df(radius_squared: Floats, dim: int, df: float) -> Floats:
    constant = special.digamma((df + dim) / 2) - special.digamma(df / 2)
    kernel = (radius_squared - dim) / (df + radius_squared) - log1p(radius_squared / df)
    return (constant + kernel) / 2
