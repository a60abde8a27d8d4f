"""Archimedean copulas C(u) = psi(phi(u_1) + ... + phi(u_d)), computed on logarithms."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from scipy.special import expit

from mcde._arguments import dimension, real_number
from mcde._types import Booleans, Floats
from mcde._vector_math import exp
from mcde.families._blocks import in_blocks
from mcde.families._copula import NOTHING, Evaluation
from mcde.families._family import Family
from mcde.families._flipped_cdf import signed_sum, with_more_digits
from mcde.families._frailty import log_exponential
from mcde.families._parameters import AsinhScale, Parameters
from mcde.families._points import ALMOST_ZERO, Points
from mcde.families._spearman import spearman_by_quadrature
from mcde.families._special import log_sum

Self = TypeVar("Self", bound="Archimedean")

_LARGEST_THETA = 1e10  # the log-density errs by about theta times the rounding unit


class Logged(NamedTuple):
    """The log of a positive function, with the partial derivatives of that log if asked for."""

    value: Floats
    by_theta: Floats = NOTHING
    by_log_t: Floats = NOTHING


class Archimedean(Family):
    """A one-parameter Archimedean copula.

    A family gives log phi and the logs of the derivatives of psi; the CDF, the density, their
    gradients and the Rosenblatt transform follow from those.
    """

    theta: float

    _independence: ClassVar[float]
    _least_bivariate: ClassVar[float | None] = None  # exclusive; None without negative dependence
    _fits_negative: ClassVar[bool] = False
    _theta_unit: ClassVar[float]  # tau is close to 1 - unit / theta for large theta

    def __init__(self, theta: float, dim: int = 2) -> None:
        theta, dim = real_number("theta", theta), dimension(dim)
        least = self._least_bivariate if dim == 2 else None
        if theta < self._independence and (least is None or theta <= least):
            rule = f"at least {self._independence:g}" if least is None else f"above {least:g}"
            raise ValueError(
                f"theta must be {rule} for a {self._label} copula with dim={dim}; got {theta:g}. "
                "For other negative dependence, use Rotated."
            )
        if abs(theta) > _LARGEST_THETA:
            raise ValueError(
                f"theta must be at most {_LARGEST_THETA:g} in size, beyond which the density "
                f"cannot be told from perfect dependence; got {theta:g}."
            )
        vars(self).update(theta=theta, dim=dim)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(theta={self.theta!r}, dim={self.dim})"

    @classmethod
    def from_tau(cls: type[Self], tau: float, dim: int = 2) -> Self:
        """The member of the family whose Kendall's tau is ``tau``."""
        tau, dim = real_number("tau", tau), dimension(dim)
        negative = dim == 2 and cls._least_bivariate is not None
        if not (-1 < tau < 1 if negative else 0 <= tau < 1):
            raise ValueError(
                f"tau must be {'above -1' if negative else 'at least 0'} and below 1 for a "
                f"{cls._label} copula with dim={dim}; got {tau:g}."
            )
        return cls(cls._theta_from_tau(tau) if tau else cls._independence, dim)

    @property
    def params(self) -> Floats:
        return np.array([self.theta])

    def spearman_rho(self) -> float:
        if self.theta == self._independence:
            return 0.0
        return spearman_by_quadrature(self._log_cdf)

    @abstractmethod
    def _log_generator(self, points: Points, partials: bool) -> Logged:
        """log phi at every coordinate."""

    @abstractmethod
    def _log_derivative(self, log_t: Floats, order: int, partials: bool) -> Logged:
        """The log of the absolute ``order``-th derivative of psi at t."""

    @abstractmethod
    def _log_frailty(self, size: int, rng: np.random.Generator) -> Floats:
        """Logs of draws from the law whose Laplace transform is psi."""

    @staticmethod
    @abstractmethod
    def _precise_cdf(mp: Any, theta: Any, u: list[Any]) -> Any:
        """The CDF in the arithmetic of the mpmath context ``mp``, away from independence."""

    @classmethod
    def _theta_from_tau(cls, tau: float) -> float:
        """Invert tau numerically; a negative tau presumes a family symmetric about 0."""
        from scipy.optimize import brentq

        def excess(theta: float) -> float:
            return cls(cls._independence)._changed(theta=theta).kendall_tau() - abs(tau)

        upper = cls._independence + 4 * cls._theta_unit * abs(tau) / (1 - abs(tau)) + 1e-9
        return float(np.copysign(brentq(excess, cls._independence, upper, xtol=1e-300), tau))

    def _at_sum(self, points: Points, log_t: Floats, order: int, partials: bool) -> Logged:
        """`_log_derivative` where t sums phi over ``points``, which a family may use."""
        return self._log_derivative(log_t, order, partials)

    def _at_each(self, points: Points, log_phi: Floats, partials: bool) -> Logged:
        """The first `_log_derivative` at phi of every coordinate."""
        return self._log_derivative(log_phi, 1, partials)

    def _log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return in_blocks(self._block_log_cdf, points, gradient, slopes)

    def _block_log_cdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        phi = self._log_generator(points, gradient)
        log_t = log_sum(phi.value)
        psi = self._at_sum(points, log_t, 0, gradient)
        by_theta = by_u = NOTHING
        if gradient:
            drift = (exp(phi.value - log_t) * phi.by_theta).sum(axis=0)
            by_theta = (psi.by_theta + psi.by_log_t * drift)[None]
        if slopes:
            joint = self._at_sum(points, log_t, 1, False).value
            by_u = exp(joint - psi.value - self._at_each(points, phi.value, False).value)
        return Evaluation(psi.value, by_theta, by_u)

    def _log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return in_blocks(self._block_log_pdf, points, gradient, slopes)

    def _block_log_pdf(self, points: Points, gradient: bool, slopes: bool) -> Evaluation:
        partials = gradient or slopes
        phi = self._log_generator(points, gradient)
        log_t = log_sum(phi.value)
        joint = self._at_sum(points, log_t, self.dim, partials)
        each = self._at_each(points, phi.value, partials)
        by_theta = by_u = NOTHING
        if partials:
            by_log_phi = joint.by_log_t * exp(phi.value - log_t) - each.by_log_t
        if gradient:
            through_margins = (by_log_phi * phi.by_theta - each.by_theta).sum(axis=0)
            by_theta = (joint.by_theta + through_margins)[None]
        if slopes:
            by_u = -by_log_phi * exp(-phi.value - each.value)
        return Evaluation(joint.value - each.value.sum(axis=0), by_theta, by_u)

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        if self.theta == self._independence:
            return rng.random((self.dim, size))
        if self.theta < self._independence:
            return self._inverse_rosenblatt(Points(np.maximum(rng.random((2, size)), 1e-17)))
        log_t = log_exponential(rng, (self.dim, size)) - self._log_frailty(size, rng)
        return exp(self._log_derivative(log_t, 0, False).value)

    def _rosenblatt(self, points: Points) -> Floats:
        log_t = np.logaddexp.accumulate(self._log_generator(points, False).value)
        result = points.u.copy()
        for k in range(1, self.dim):
            before = self._at_sum(points.margin([*range(k)]), log_t[k - 1], k, False)
            after = self._at_sum(points.margin([*range(k + 1)]), log_t[k], k, False)
            result[k] = exp(after.value - before.value)
        return result

    def _inverse_rosenblatt(self, points: Points) -> Floats:
        from scipy.optimize.elementwise import find_root

        def added(logit: Floats, log_t: Floats) -> Floats:
            coordinate = Points(expit(logit), expit(-logit))
            return np.logaddexp(log_t, self._log_generator(coordinate, False).value)

        def excess(logit: Floats, log_t: Floats, target: Floats, order: int) -> Floats:
            return self._log_derivative(added(logit, log_t), order, False).value - target

        result = points.u.copy()
        log_t = self._log_generator(points.margin([0]), False).value[0]
        for k in range(1, self.dim):
            target = self._log_derivative(log_t, k, False).value + points.log_u[k]
            root = find_root(
                lambda *arguments, order=k: excess(*arguments, order=order),  # type: ignore[misc]
                (-700.0, 40.0),
                args=(log_t, target),
                tolerances={"xatol": 1e-14},
            )
            # Without a sign change the root lies beyond the floats, at one end.
            logit = np.where(root.success, root.x, np.where(root.f_bracket[0] > 0, -700.0, 40.0))
            result[k], log_t = expit(logit), added(logit, log_t)
        return result

    def _parameters(self) -> tuple[Parameters, ...]:
        null, reach = self._independence, 1000 * self._theta_unit
        negative = self._fits_negative and self.dim == 2
        return (
            Parameters(
                names=("theta",),
                # The more columns, the less dependence it takes to change the CDF.
                scale=AsinhScale(null, 0.2 * self._theta_unit / self.dim),
                search=(-reach if negative else null, reach),
                limits=(-np.inf if negative else null, np.inf),
                null=null,
                one_sided=self._least_bivariate is None,
            ),
        )

    @classmethod
    def _template(cls, dim: int, structure: str) -> Family:
        if structure not in ("unstructured", "exchangeable"):
            raise ValueError(
                f"structure={structure!r} applies to the Gaussian and t families only. "
                f"Leave it out for the {cls._label} family."
            )
        return cls(cls._independence, dim)

    def _with(self, params: Floats) -> Family:
        return self._changed(theta=float(params[0]))

    def _margin(self, columns: list[int]) -> Family:
        return self._changed(dim=len(columns))

    def _flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        def term(plain: Points, kept: Booleans) -> Evaluation:
            u = np.where(kept[:, None], np.maximum(plain.u, ALMOST_ZERO), 1.0)
            return self._log_cdf(Points(u, plain.complement * kept[:, None]), gradient)

        found = signed_sum(self, term, flip, points, gradient)
        return with_more_digits(self, found, flip, points, gradient)

    def _changed(self: Self, **attributes: float) -> Self:
        other = object.__new__(type(self))
        object.__setattr__(other, "__dict__", self.__dict__ | attributes)
        return other


def off_zero(theta: float) -> float:
    """Replace 0 by a value that is independence to every digit and has a finite logarithm."""
    return theta if abs(theta) > 1e-30 else 1e-30
