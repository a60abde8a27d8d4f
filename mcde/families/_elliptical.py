"""What the Gaussian and Student-t copulas share. The Gaussian is the case 1 / df = 0."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcde._types import Booleans, Floats
from mcde.families._copula import NOTHING, Evaluation, TailDependence
from mcde.families._correlation import read_correlation, smallest_eigenvalue
from mcde.families._elliptical_cdf import elliptical_log_cdf
from mcde.families._elliptical_density import EllipticalDensity
from mcde.families._family import BivariateMargins, Family
from mcde.families._parameters import FisherScale, Parameters
from mcde.families._points import Points
from mcde.families._structures import Structure

_STRONGEST = float(np.sin(0.999 * np.pi / 2))  # where Kendall's tau is 0.999
_ALMOST_ONE = 1 - 1e-15
_LEAST_EIGENVALUE = 1e-9


class Elliptical(Family):
    """A copula of an elliptical law, given by a structure, its parameters and 1 / df."""

    _structure: Structure
    _rho: Floats
    _inverse_df: float = 0.0

    def __init__(
        self, rho: ArrayLike, dim: int | None = None, *, structure: str | None = None
    ) -> None:
        layout, values = read_correlation(rho, dim, structure)
        vars(self).update(dim=layout.dim, _structure=layout, _rho=values)

    @property
    def rho(self) -> Any:
        """The correlation parameter where there is only one, and otherwise `corr`."""
        return float(self._rho[0]) if self._rho.size == 1 else self.corr

    @property
    def corr(self) -> Floats:
        """The correlation matrix."""
        return self._corr.copy()

    @property
    def structure(self) -> str:
        """The name of the correlation structure."""
        return self._structure.name

    @property
    def params(self) -> Floats:
        return self._rho.copy()

    def kendall_tau(self) -> Any:
        return self._by_pair(np.arcsin(self._pair_correlations) / (np.pi / 2))

    @cached_property
    def _pair_correlations(self) -> Floats:
        return self._structure.correlations(self._rho)

    @cached_property
    def _corr(self) -> Floats:
        return self._structure.matrix(self._pair_correlations)

    def _by_pair(self, values: Floats) -> Any:
        if self.dim == 2 or self.structure == "exchangeable":
            return float(values[0])
        return self._structure.matrix(values)

    def _symmetric_tails(self, values: Floats) -> TailDependence:
        return TailDependence(self._by_pair(values), self._by_pair(values))

    def _describe(self, shape: str = "") -> str:
        rho = self.rho if self._rho.size == 1 else self._rho.tolist()
        structure = f", structure={self.structure!r}" if self.dim > 2 else ""
        return f"{type(self).__name__}(rho={rho!r}{shape}, dim={self.dim}{structure})"

    def _identity(self) -> tuple[object, ...]:
        return self.structure, *super()._identity()

    def _log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        found = elliptical_log_cdf(points, self._corr, self._inverse_df, gradient, slopes)
        if gradient:
            return found._replace(gradient=self._structure.chain(self._rho, found.gradient))
        return found

    def _density(self, points: Points) -> EllipticalDensity:
        return EllipticalDensity(points, self._corr, self._inverse_df)

    def _log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        density = self._density(points)
        return Evaluation(
            density.log(),
            density.scores(self._structure, self._rho) if gradient else NOTHING,
            density.slopes() if slopes else NOTHING,
        )

    def _score(self, points: Points) -> tuple[float, Floats, Floats]:
        density = self._density(points)
        gradient = density.mean_score(self._structure, self._rho)
        return density.log().mean(), gradient, density.information(self._structure, self._rho)

    def _score_and_slopes(self, points: Points) -> tuple[Floats, Floats, Floats]:
        density = self._density(points)
        return density.log(), density.mean_score(self._structure, self._rho), density.slopes()

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        draws = np.linalg.cholesky(self._corr) @ rng.standard_normal((self.dim, size))
        if self._inverse_df:
            draws /= np.sqrt(rng.chisquare(1 / self._inverse_df, size) * self._inverse_df)
        return _margin_cdf(draws, self._inverse_df)

    def _rosenblatt(self, points: Points) -> Floats:
        inverse_df = self._inverse_df
        white = np.linalg.inv(np.linalg.cholesky(self._corr)) @ points.quantiles(inverse_df)
        squares = np.cumsum(white**2, axis=0)
        result = points.u.copy()
        for k in range(1, self.dim):
            spread = np.sqrt((1 + inverse_df * squares[k - 1]) / (1 + k * inverse_df))
            result[k] = _margin_cdf(white[k] / spread, inverse_df / (1 + k * inverse_df))
        return result

    def _inverse_rosenblatt(self, points: Points) -> Floats:
        inverse_df = self._inverse_df
        white = np.empty_like(points.u)
        squares = np.zeros(points.size)
        for k in range(self.dim):
            spread = np.sqrt((1 + inverse_df * squares) / (1 + k * inverse_df))
            level = Points(points.u[k], points.complement[k])
            white[k] = spread * level.quantiles(inverse_df / (1 + k * inverse_df))
            squares += white[k] ** 2
        return _margin_cdf(np.linalg.cholesky(self._corr) @ white, inverse_df)

    def _parameters(self) -> tuple[Parameters, ...]:
        least = self._structure.least
        return (
            Parameters(
                names=self._structure.param_names,
                scale=FisherScale(least),
                search=(least * _STRONGEST, _STRONGEST),
                limits=(least * _ALMOST_ONE, _ALMOST_ONE),
                null=0.0,
            ),
        )

    def _with(self, params: Floats) -> Elliptical:
        return self._restructured(self._structure, params)

    def _restructured(self, structure: Structure, params: Floats) -> Elliptical:
        other = object.__new__(type(self))
        rho = np.array(params[: len(structure.param_names)], dtype=float)
        vars(other).update(dim=structure.dim, _structure=structure, _rho=rho)
        return other

    def _is_proper(self) -> bool:
        return self._rho.size == 1 or smallest_eigenvalue(self._corr) > _LEAST_EIGENVALUE

    def _made_proper(self, free: Booleans) -> Family:
        """Alternate between lifting small eigenvalues and restoring structure and fixed values."""
        copula = self
        for floor in np.repeat([3e-2, 3e-3, 3e-4, 3e-6], 100):
            if copula._is_proper():
                break
            values, vectors = np.linalg.eigh(copula._corr)
            lifted = self._structure.nearest((vectors * np.maximum(values, floor)) @ vectors.T)
            lifted = np.append(lifted.clip(-_STRONGEST, _STRONGEST), self.params[lifted.size :])
            copula = self._with(np.where(free, lifted, self.params))
        return copula

    def _barrier(self) -> tuple[float, Floats, Floats]:
        layout, precision = self._structure, np.asarray(np.linalg.inv(self._corr), dtype=float)
        shapes = (0, self.params.size - self._rho.size)
        return (
            -np.linalg.slogdet(self._corr)[1] / 2,
            np.pad(-layout.chain(self._rho, precision[layout.pairs]), shapes),
            np.pad(layout.information(self._rho, precision), shapes),
        )

    def _rough_estimate(self, points: Points) -> Floats:
        params = self.params
        of_scores = np.asarray(np.corrcoef(points.quantiles(0.0)))
        params[: self._rho.size] = self._structure.nearest(of_scores)
        return params

    def _bivariate_margins(self) -> BivariateMargins:
        layout, shape = self._structure, self.params[self._rho.size :]
        template = self._restructured(Structure("unstructured", 2), np.append(0.0, shape))
        ones = np.ones((layout.sources.size, shape.size), dtype=int)
        return BivariateMargins(
            template,
            np.column_stack([self._pair_correlations, ones * shape]),
            np.column_stack([layout.sources, ones * self._rho.size]),
            np.column_stack([layout.slopes(self._rho), ones]),
        )

    def _margin(self, columns: list[int]) -> Family:
        layout = Structure("unstructured", len(columns))
        correlations = self._corr[np.ix_(columns, columns)][layout.pairs]
        return self._restructured(layout, np.append(correlations, self.params[self._rho.size :]))

    def _flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        equivalent, signs = self._flipped(flip)
        found = equivalent._log_cdf(points, gradient)
        if not gradient:
            return found
        by_pair, by_shape = np.split(found.gradient, [signs.size])
        by_rho = self._structure.chain(self._rho, signs[:, None] * by_pair)
        return Evaluation(found.value, np.vstack([by_rho, by_shape]))

    def _discordant_tail(self, flip: Booleans) -> Any:
        return self._flipped(flip)[0].tail_dependence().lower

    def _flipped(self, flip: Booleans) -> tuple[Elliptical, Floats]:
        """The copula of the flipped coordinates, and the sign that each pair takes on."""
        first, second = self._structure.pairs
        signs = np.where(flip[first] == flip[second], 1.0, -1.0)
        params = np.append(signs * self._pair_correlations, self.params[self._rho.size :])
        return self._restructured(Structure("unstructured", self.dim), params), signs


def _margin_cdf(x: Floats, inverse_df: float) -> Floats:
    return special.stdtr(1 / inverse_df, x) if inverse_df else special.ndtr(x)
