"""What the Gaussian and Student-t copulas share. The Gaussian is the case 1 / df = 0."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from mcde._types import Booleans, Floats
from mcde.families._chain import Chain, UniformLink
from mcde.families._family import BivariateMargins, Family, Weigh
from mcde.families._law import NOTHING, Estimate, Evaluation, TailDependence, Upper, with_first
from mcde.families._parameters import FisherScale, Interval, Parameters
from mcde.families._points import Points
from mcde.families._structures import Structure
from mcde.families.elliptical._cdf import elliptical_log_cdf
from mcde.families.elliptical._conditionals import EllipticalLink
from mcde.families.elliptical._correlation import (
    correlation_from_tau,
    read_correlation,
    smallest_eigenvalue,
)
from mcde.families.elliptical._density import EllipticalDensity, Whitening
from mcde.families.elliptical._near_singular import checked_log_cdf, is_nearly_singular
from mcde.families.elliptical._orthant import elliptical_orthant, nearly_singular_orthant
from mcde.families.elliptical.probability._multivariate import seconds_per_point
from mcde.numerics._student import student_cdf

_STRONGEST = float(np.sin(0.999 * np.pi / 2))  # where Kendall's tau is 0.999
_ALMOST_ONE = 1 - 1e-15
_LEAST_EIGENVALUE = 1e-9


class Elliptical(Family):
    """A copula of an elliptical law. ``params`` are those of the structure, and then any df."""

    has_structures, is_exchangeable = True, False
    taus = Interval(-1.0, 1.0, has_low=False)
    has_rank_bias, has_gamma_bias = True, False

    inverse_df = 0.0
    is_careful = False

    def __init__(self, layout: Structure, params: Floats) -> None:
        self.layout, self.dim, self._params = layout, layout.dim, np.array(params, dtype=float)
        self.rho = self._params[: len(layout.param_names)]

    @classmethod
    def member(
        cls, params: Sequence[Any] | Floats, dim: Any = 2, structure: str | None = None
    ) -> Elliptical:
        return cls(*read_correlation(params, dim, structure))

    def with_params(self, params: Floats) -> Elliptical:
        return type(self)(self.layout, params)

    def with_tau(self, tau: float) -> Elliptical:
        """Under a structure that cannot give it to all pairs, neighbouring columns have it."""
        rho = np.broadcast_to(correlation_from_tau(tau), self.rho.shape)
        return self.member(np.append(rho, self._shape), self.dim, self.structure)

    @property
    def params(self) -> Floats:
        return self._params.copy()

    @property
    def structure(self) -> str:
        return self.layout.name

    @property
    def has_parameter_per_pair(self) -> bool:
        return self.dim > 2 and self.structure == "unstructured"

    @property
    def absorbs_rotation(self) -> bool:
        return True

    @property
    def cdf_seconds(self) -> float:
        dim, is_t = self.dim, bool(self._shape.size)
        if dim == 2:
            return 0.0
        by_pairs = dim * (dim - 1) / 2 * seconds_per_point(max(dim - 2, 3), is_t) * (dim > 4)
        return (1 + 2 * is_t) * seconds_per_point(dim, is_t) + by_pairs

    def kendall_tau(self) -> Any:
        return self._by_pair(np.arcsin(self._pair_correlations) / (np.pi / 2))

    @property
    def _shape(self) -> Floats:
        return self._params[self.rho.size :]

    @cached_property
    def _pair_correlations(self) -> Floats:
        return self.layout.correlations(self.rho)

    @cached_property
    def corr(self) -> Floats:
        if self.dim == 2:  # pairwise fits and vines make thousands of these
            return np.array([[1.0, self.rho[0]], [self.rho[0], 1.0]])
        return self.layout.matrix(self._pair_correlations)

    @cached_property
    def _whitening(self) -> Whitening:
        return Whitening(self.corr)

    def _by_pair(self, values: Floats) -> Any:
        if self.dim == 2 or self.structure == "exchangeable":
            return float(values[0])
        return self.layout.matrix(values)

    def _symmetric_tails(self, values: Floats) -> TailDependence:
        return TailDependence(self._by_pair(values), self._by_pair(values))

    def identity(self) -> tuple[object, ...]:
        return self.structure, *super().identity()

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        found = self._log_cdf_by_pair(points, self.inverse_df, gradient, slopes)
        if gradient:
            return found._replace(gradient=self.layout.chain(self.rho, found.gradient))
        return found

    def _log_cdf_by_pair(
        self, points: Points, inverse_df: float, gradient: bool = False, slopes: bool = False
    ) -> Evaluation:
        if self.is_careful and not slopes and is_nearly_singular(self.corr):
            return checked_log_cdf(points, self.corr, inverse_df, gradient)
        return elliptical_log_cdf(points, self.corr, inverse_df, gradient, slopes)

    def careful(self) -> Elliptical:
        return self._careful if self.dim > 2 else self

    @cached_property
    def _careful(self) -> Elliptical:
        twin = copy(self)
        twin.is_careful = True
        return twin

    def _density(self, points: Points) -> EllipticalDensity:
        return EllipticalDensity(points, self._whitening, self.inverse_df)

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        density = self._density(points)
        return Evaluation(
            density.log(),
            density.scores(self.layout, self.rho) if gradient else NOTHING,
            density.slopes() if slopes else NOTHING,
        )

    def score(self, points: Points, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        density = self._density(points)
        value = density.log()
        gradient = density.mean_score(self.layout, self.rho, weigh(value))
        return value, gradient, density.information(self.layout, self.rho)

    def score_and_slopes(self, points: Points, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        density = self._density(points)
        value = density.log()
        return value, density.mean_score(self.layout, self.rho, weigh(value)), density.slopes()

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        draws = self._whitening.factor @ rng.standard_normal((self.dim, size))
        if self.inverse_df:
            draws /= np.sqrt(rng.chisquare(1 / self.inverse_df, size) * self.inverse_df)
        return student_cdf(draws, self.inverse_df)

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        inverse_df = self.inverse_df
        white = _mirrored(self._whitening.inverse @ points.quantiles(inverse_df), upper)
        squares = white[0] ** 2 if inverse_df else 0.0
        for k in range(1, self.dim):
            standard = white[k]
            if inverse_df:
                standard = standard / np.sqrt((1 + inverse_df * squares) / (1 + k * inverse_df))
                squares = squares + white[k] ** 2
            white[k] = student_cdf(standard, inverse_df / (1 + k * inverse_df))
        return with_first(points, white, upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        white = self._white_t(points) if self.inverse_df else points.quantiles(0.0)
        scores = _mirrored(self._whitening.factor @ white, upper)
        scores[1:] = student_cdf(scores[1:], self.inverse_df)
        return with_first(points, scores, upper)

    def _white_t(self, levels: Points) -> Floats:
        """The spherical t vector whose coordinates, each given those before it, are at these."""
        inverse_df, white, squares = self.inverse_df, np.empty(levels.shape), 0.0
        for k in range(self.dim):
            spread = np.sqrt((1 + inverse_df * squares) / (1 + k * inverse_df))
            level = Points(levels.u[k], levels.complement[k])
            white[k] = spread * level.quantiles(inverse_df / (1 + k * inverse_df))
            squares = squares + white[k] ** 2
        return white

    def chain(self, columns: list[int]) -> Chain:
        factor = np.asarray(np.linalg.cholesky(self.corr[np.ix_(columns, columns)]))
        return UniformLink(EllipticalLink(factor, self.inverse_df).given)

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        signs = np.where(flip, -1.0, 1.0)
        corr = self.corr * np.outer(signs, signs)
        if self.is_careful and not slack and is_nearly_singular(corr):
            return nearly_singular_orthant(points, corr, self.inverse_df)
        return elliptical_orthant(points, corr, self.inverse_df, is_rough=slack > 0)

    def parameters(self) -> tuple[Parameters, ...]:
        least = self.layout.least
        return (
            Parameters(
                names=self.layout.param_names,
                scale=FisherScale(least),
                search=(least * _STRONGEST, _STRONGEST),
                limits=(least * _ALMOST_ONE, _ALMOST_ONE),
                null=0.0,
            ),
        )

    def is_proper(self) -> bool:
        return self.rho.size == 1 or smallest_eigenvalue(self.corr) > _LEAST_EIGENVALUE

    def made_proper(self, free: Booleans) -> Family:
        """Alternate between lifting small eigenvalues and restoring structure and fixed values."""
        copula = self
        for floor in np.repeat([3e-2, 3e-3, 3e-4, 3e-6], 100):
            if copula.is_proper():
                break
            values, vectors = np.linalg.eigh(copula.corr)
            lifted = self.layout.nearest((vectors * np.maximum(values, floor)) @ vectors.T)
            lifted = np.append(lifted.clip(-_STRONGEST, _STRONGEST), self.params[lifted.size :])
            copula = self.with_params(np.where(free, lifted, self.params))
        return copula

    def barrier(self) -> tuple[float, Floats, Floats]:
        layout, precision = self.layout, np.asarray(np.linalg.inv(self.corr), dtype=float)
        shapes = (0, self.params.size - self.rho.size)
        return (
            -np.linalg.slogdet(self.corr)[1] / 2,
            np.pad(-layout.chain(self.rho, precision[layout.pairs]), shapes),
            np.pad(layout.information(self.rho, precision), shapes),
        )

    def rough_estimate(self, points: Points) -> Floats:
        params = self.params
        of_scores = np.asarray(np.corrcoef(points.quantiles(0.0)))
        params[: self.rho.size] = self.layout.nearest(of_scores)
        return params

    def bivariate_margins(self) -> BivariateMargins:
        layout, shape = self.layout, self._shape
        template = type(self)(Structure("unstructured", 2), np.append(0.0, shape))
        ones = np.ones((layout.sources.size, shape.size), dtype=int)
        return BivariateMargins(
            template,
            np.column_stack([self._pair_correlations, ones * shape]),
            np.column_stack([layout.sources, ones * self.rho.size]),
            np.column_stack([layout.slopes(self.rho), ones]),
        )

    def margin(self, columns: list[int]) -> Family:
        layout = Structure("unstructured", len(columns))
        correlations = self.corr[np.ix_(columns, columns)][layout.pairs]
        return type(self)(layout, np.append(correlations, self._shape))

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        equivalent, signs = self._flipped(flip)
        found = (equivalent.careful() if self.is_careful else equivalent).log_cdf(points, gradient)
        if not gradient:
            return found
        by_pair, by_shape = np.split(found.gradient, [signs.size])
        by_rho = self.layout.chain(self.rho, signs[:, None] * by_pair)
        return Evaluation(found.value, np.vstack([by_rho, by_shape]))

    def discordant_tail(self, flip: Booleans) -> Any:
        return self._flipped(flip)[0].tail_dependence().lower

    def _flipped(self, flip: Booleans) -> tuple[Elliptical, Floats]:
        """The copula of the flipped coordinates, and the sign that each pair takes on."""
        first, second = self.layout.pairs
        signs = np.where(flip[first] == flip[second], 1.0, -1.0)
        params = np.append(signs * self._pair_correlations, self._shape)
        return type(self)(Structure("unstructured", self.dim), params), signs


def _mirrored(x: Floats, upper: Upper) -> Floats:
    return x if upper is False else x * (1 - 2 * upper)
