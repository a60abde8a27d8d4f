"""A member of a user's own Archimedean family."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.families._chain import Chain, NoConditionalsError
from mcde.families._concordance import spearman_by_quadrature
from mcde.families._family import Family
from mcde.families._flipped_cdf import redone, signed_sum
from mcde.families._law import (
    MOST_FLIPS,
    NOTHING,
    Estimate,
    Evaluation,
    TailDependence,
    Upper,
    with_first,
)
from mcde.families._parameters import Parameters
from mcde.families._points import Points
from mcde.families.archimedean.own import _measures as measures
from mcde.families.archimedean.own._checks import REWRITE
from mcde.families.archimedean.own._definition import Definition
from mcde.families.archimedean.own._generator import LOGIT_STEP
from mcde.families.archimedean.own._inverse import log_inverse
from mcde.families.archimedean.own._precise import PreciseGenerator
from mcde.numerics._special import log_one_minus_exp, log_sum

_BLUR_OF_VALUES = 1e-6
_BLUR_OF_ERRORS = 1e-8  # standard errors rest on second differences
_KINK_WIDTH = 0.01  # in the solver's coordinate
_LEAST_LEFT = 1e-10
_ERROR_OF_INVERSE, _ERROR_OF_SLOPES = 1e-13, 1e-11


class OwnMember(Family):
    has_density = is_exact = False

    def __init__(self, definition: Definition, theta: float, dim: int) -> None:
        self.definition, self.theta, self.dim = definition, theta, dim
        self.label, self._generator = definition.name, definition.generator

    @property
    def params(self) -> Floats:
        return np.array([self.theta])

    def kendall_tau(self) -> float:
        return self.definition.kendall_tau(self.theta)

    def spearman_rho(self) -> float:
        return spearman_by_quadrature(self)

    def tail_dependence(self) -> TailDependence:
        with np.errstate(all="ignore"):
            lower = measures.lower_tail(self._generator, self.theta)
            return TailDependence(lower, measures.upper_tail(self._generator, self.theta))

    def discordant_tail(self, flip: Booleans) -> float:
        with np.errstate(all="ignore"):
            return measures.discordant_tail(self._generator, self.theta)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        """Derivatives follow from phi(C) = sum(phi(u_j)), so phi is inverted only once."""
        generator, theta, u = self._generator, self.theta, points.u
        self.definition.check_theta(theta, 2)
        log_phi = generator.log(u, theta)
        log_t = log_sum(log_phi)
        value = np.minimum(generator.log_inverse(log_t, theta), points.log_u.min(axis=0))
        value[log_t == np.inf] = np.nan
        if not (gradient or slopes):
            return Evaluation(value)
        cdf, shares = np.exp(value), np.exp(log_phi - log_t)
        steepness, blur = generator.steepness(cdf, theta)

        def through_sum(terms: Floats) -> Floats:
            # phi is 0 at a coordinate of 1, where its log has no derivative.
            return np.where((shares > 1e-12) | np.isfinite(terms), shares * terms, 0.0)

        def over_steepness(change: Floats) -> Floats:
            return np.where((cdf == 0) | (log_t == -np.inf), 0.0, change / steepness)

        by_theta = by_u = NOTHING
        if gradient:
            drift = self.definition.by_theta(np.vstack([u, cdf]), theta)
            by_theta = over_steepness(drift[-1] - through_sum(drift[:-1]).sum(axis=0))[None]
        if slopes:
            by_u = over_steepness(through_sum(generator.steepness(u, theta).value / u))
            if gradient and generator.log_at_zero(theta) < np.inf:
                # Standard errors difference these, and they jump where a row's CDF leaves 0.
                width = _KINK_WIDTH * self.definition.scale(self.dim).slope(self.params)
                fading = 1 / np.maximum(width * np.abs(by_theta), 1.0)
                by_theta, by_u = fading * by_theta, fading * by_u
            if not np.sum(blur[(cdf > 0) & (cdf < 1)] ** 2) < cdf.size * _BLUR_OF_ERRORS**2:
                self._warn_of_rounding("the estimate and its standard error")
        return Evaluation(value, by_theta, by_u)

    def log_cdf_on_cube(self, cube: Floats, gradient: bool = False) -> Evaluation:
        found = super().log_cdf_on_cube(cube, gradient)
        if not self._is_precise(found.value[(cube.min(axis=0) > 0) & ((cube < 1).sum(axis=0) > 1)]):
            self._warn_of_rounding("some of these values")
        return found

    def _is_precise(self, log_cdf: Floats) -> bool:
        """Whether the generator still has its digits where the CDF takes these values."""
        generator, theta, cdf = self._generator, self.theta, np.exp(log_cdf)
        exact = (cdf > 1 - _BLUR_OF_VALUES) | ((cdf == 0) & (generator.log_at_zero(theta) < np.inf))
        return bool((generator.steepness(cdf[~exact], theta).blur < _BLUR_OF_VALUES).all())

    def imprecision(self, points: Points) -> str:
        if self._is_precise(self.log_cdf(points).value):
            return ""
        return f"the generator fails where these data need it. {REWRITE.rstrip('.')}"

    def nears_zero(self, points: Points) -> bool:
        return any(
            self._generator.log_at_zero(theta[0]) < np.inf
            and (self.with_params(theta).log_cdf(points).value == -np.inf).any()
            for theta in self.definition.around(self.theta, self.dim)[:, None]
        )

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        def term(plain: Points, kept: Booleans) -> Evaluation:
            # The checks tell where the generator fails.
            return self.log_cdf_on_cube(plain.u ** kept[:, None], gradient)

        value, slope, largest, left = signed_sum(self, term, flip, points, gradient)
        lost = ~(left > _LEAST_LEFT) & ~np.isnan(largest)  # floats allow no second try
        if (lost & (largest > -np.inf)).any():
            warn(
                f"The CDF of a rotated {self.label} copula is a difference that cancels at some "
                f"of these points. It is below about {_LEAST_LEFT:g} there, and is given as 0. "
                "Use points further from the corners.",
                AccuracyWarning,
            )
        return Evaluation(np.where(lost, -np.inf, value), slope)

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        if flip.sum() > MOST_FLIPS or slack:
            return super().orthant(flip, points, slack)
        value = np.exp(self.flipped_log_cdf(flip, points, False).value)
        return Estimate(value, _BLUR_OF_VALUES * value)

    def chain(self, columns: list[int]) -> Chain:
        if len(columns) > 2:
            raise NoConditionalsError(
                f"Conditional draws and this probability of the {self.label} family work for 2 "
                f"columns only; got {len(columns)}. More columns need higher derivatives than a "
                "generator's values can give. Use a pair of columns, or a built-in family."
            )
        return super().chain(columns)

    def excludes(self, point: Points) -> bool:
        is_bounded = self._generator.log_at_zero(self.theta) < np.inf
        return bool(is_bounded and self.log_cdf(point).value[0] == -np.inf)

    def _warn_of_rounding(self, what: str) -> None:
        warn(
            f"The {self.label} generator overflows or loses its digits where the CDF needs it, "
            f"so {what} may be wrong. {REWRITE}",
            AccuracyWarning,
        )

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> NoReturn:
        raise ValueError(
            f"The {self.label} family is given by its generator alone and has no density, which "
            "pdf, PseudoMLE, reweight and their like need. Use MCDE, which needs the CDF only."
        )

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.inverse_rosenblatt(Points(np.maximum(rng.random((2, size)), 1e-17)))

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        conditional, cdf = self._conditional(points)
        if not self._is_precise(np.log(cdf)) or self._is_at_edge(cdf).any():
            self._warn_of_rounding("some of these values")
        return self._resolved(_transformed(points, conditional, upper))

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        return self._resolved(_transformed(points, self._quantile(points)[0], upper))

    def _conditional(self, points: Points) -> tuple[Floats, Floats]:
        """P(V <= v | u) = phi'(u) / phi'(C), and C."""
        self._require_pair()
        cdf = np.exp(self.log_cdf(points).value)
        conditional = np.exp(self._log_slope(points.u[0]) - self._log_slope(cdf))
        return np.where(cdf == 0, 0.0, conditional), cdf

    def _quantile(self, points: Points) -> tuple[Floats, Floats]:
        """v and C: the level gives C, and then phi(v) = phi(C) - phi(u)."""
        self._require_pair()
        generator, theta, first = self._generator, self.theta, points.u[0]
        cdf = np.exp(log_inverse(self._log_slope, self._log_slope(first) - points.log_u[1]))
        whole, part = generator.log(np.array([np.minimum(cdf, first), first]), theta)
        rest = whole + log_one_minus_exp(np.minimum(part - whole, 0.0))
        return np.exp(generator.log_inverse(np.where(whole < np.inf, rest, np.nan), theta)), cdf

    def _is_at_edge(self, cdf: Floats) -> Booleans:
        return (cdf > 0) & (cdf < self._least_sloped)

    @property
    def _least_sloped(self) -> float:
        """Nearer to 0 than this, the differences of a bounded generator are rounding noise."""
        return 1e-9 if self._generator.log_at_zero(self.theta) < np.inf else 0.0

    def _log_slope(self, u: Floats) -> Floats:
        return self._generator.log_slope(np.maximum(u, self._least_sloped), self.theta)

    def _resolved(self, u: Floats) -> Floats:
        if np.isnan(u).any():
            raise ValueError(
                f"The {self.label} generator overflows or loses its digits too near 0 or 1 for "
                f"its conditional distribution at theta = {self.theta:g}. {REWRITE}"
            )
        return u

    def _require_pair(self) -> None:
        if self.dim > 2:
            raise ValueError(
                f"rvs, goodness_of_fit and the Rosenblatt transform of the {self.label} family "
                f"work for 2 columns only; got {self.dim}. More columns need higher derivatives "
                "than a generator's values can give. Use a pair of columns; bootstrap takes any."
            )

    def parameters(self) -> tuple[Parameters, ...]:
        return (self.definition.parameter(self.dim),)

    def identity(self) -> tuple[object, ...]:
        return self.definition, self.theta, self.dim

    @classmethod
    def member(cls, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("Only an ArchimedeanFamily has the generator that its members need.")

    _nearest_independence = member

    def with_params(self, params: Floats) -> OwnMember:
        return OwnMember(self.definition, float(params[0]), self.dim)

    def with_tau(self, tau: float) -> OwnMember:
        return OwnMember(self.definition, self.definition.theta_from_tau(tau, self.dim), self.dim)

    def margin(self, columns: list[int]) -> OwnMember:
        return type(self)(self.definition, self.theta, len(columns))

    def careful(self) -> OwnMember:
        return _CarefulMember(self.definition, self.theta, self.dim)

    @property
    def argument(self) -> Any:
        return self.definition.owner

    def advice_at_bound(self, place: int, is_upper: bool) -> str:
        return self.definition.advice_at_bound(self.theta)


class _CarefulMember(OwnMember):
    """Where floats leave under six digits, it runs the user's formula on longer numbers."""

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        error = np.full(points.size, _ERROR_OF_INVERSE)

        def term(plain: Points, kept: Booleans) -> Evaluation:
            cube = plain.u ** kept[:, None]
            found = Family.log_cdf_on_cube(self, cube, gradient)
            if kept.sum() > 1:
                cdf = np.exp(found.value)
                blur = self._generator.steepness(cdf, self.theta).blur
                error[:] += np.where(self._is_massless(cdf), 0.0, blur)
            return found

        value, slope, largest, left = signed_sum(self, term, flip, points, gradient)
        is_zero = self._is_massless(np.exp(largest))
        value[is_zero], doubtful = -np.inf, ~(error < _BLUR_OF_VALUES * left) & ~is_zero
        if not doubtful.any():
            return Evaluation(value, slope)
        if (precise := self._precise()) is None:
            return super().flipped_log_cdf(flip, points, gradient)
        return redone(Evaluation(value, slope), doubtful, self, precise.cdf, flip, points, gradient)

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        conditional, cdf = self._conditional(points)
        left = np.where(np.broadcast_to(upper, points.shape)[1], 1 - conditional, 1.0)
        doubtful = self._is_doubtful(points.u, cdf, left)
        return self._mended(points, conditional, upper, doubtful, PreciseGenerator.conditional)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        second, cdf = self._quantile(points)
        doubtful = self._is_doubtful(np.array([points.u[0], second]), cdf, points.complement[1])
        if (massless := self._is_massless(cdf)).any():
            # All that is known there is that C is below `_least_sloped`.
            logs = self._generator.log(
                np.append([0.0, self._least_sloped], points.u[0]), self.theta
            )
            drops = -np.expm1(logs[1:] - logs[0])
            doubtful |= massless & ~(drops[0] < _BLUR_OF_VALUES * drops[1:])
        return self._mended(points, second, upper, doubtful, PreciseGenerator.quantile)

    def kendall_tail(self, t: Points) -> Estimate | None:
        if self.dim > 2:
            return None
        steepness, blur = self._generator.steepness(t.u, self.theta)
        value = (t.complement - t.u / steepness)[0]
        error = (_ERROR_OF_SLOPES * t.complement + blur / LOGIT_STEP)[0]
        if not error < _BLUR_OF_VALUES * value and (precise := self._precise()):
            value, error = precise.kendall_tail(np.array([t.u, t.complement]).T), 0.0
        return Estimate(self._resolved(np.array([value]))[0], error)

    def _is_massless(self, cdf: Floats) -> Booleans:
        return (cdf == 0) & (self._generator.log_at_zero(self.theta) < np.inf)

    def _is_doubtful(self, u: Floats, cdf: Floats, left: Floats) -> Booleans:
        """Whether the slopes of phi are too rough for a difference that leaves this share."""
        at = np.vstack([u, np.where(self._is_massless(cdf), 0.5, cdf)])
        blurs = self._generator.steepness(at, self.theta).blur / (LOGIT_STEP * (1 - at))
        error = _ERROR_OF_SLOPES + blurs.sum(axis=0)
        return ~(error < _BLUR_OF_VALUES * left) | self._is_at_edge(cdf)

    def _mended(
        self,
        points: Points,
        second: Floats,
        upper: Upper,
        doubtful: Booleans,
        transform: Callable[[PreciseGenerator, Floats, bool], float],
    ) -> Floats:
        result = _transformed(points, second, upper)
        if doubtful.any() and (precise := self._precise()):
            tails = np.array([points.u, points.complement])
            is_upper = np.broadcast_to(upper, points.shape)[1]
            for row in np.flatnonzero(doubtful):
                checkpoint()
                result[1, row] = transform(precise, tails[..., row].T, is_upper[row])
        return self._resolved(result)

    def _precise(self) -> PreciseGenerator | None:
        precise = PreciseGenerator(self._generator, self.theta)
        if precise.is_usable():
            return precise
        warn(
            f"Some of these values of the {self.label} copula need more digits than floats have, "
            "and may be wrong. To get them, write the generator with arithmetic and NumPy's "
            "elementary functions alone, and without rounded constants such as np.e.",
            AccuracyWarning,
        )
        return None


def _transformed(points: Points, second: Floats, upper: Upper) -> Floats:
    both = np.array([points.u[0], second])
    return with_first(points, np.where(upper, 1 - both, both), upper)
