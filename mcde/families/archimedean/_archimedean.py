"""Archimedean copulas C(u) = psi(phi(u_1) + ... + phi(u_d)), computed on logarithms."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from scipy.special import expit

from mcde._arguments import dimension, real_number
from mcde._types import Booleans, Floats
from mcde.families._blocks import in_blocks
from mcde.families._chain import Chain, UniformLink
from mcde.families._concordance import spearman_by_quadrature
from mcde.families._copula import Copula, family_behind
from mcde.families._family import Family
from mcde.families._flipped_cdf import flipped_log_cdf
from mcde.families._law import (
    NOTHING,
    Estimate,
    Evaluation,
    Upper,
    tail_of_log,
    tail_of_logit,
    with_first,
)
from mcde.families._parameters import AsinhScale, Interval, Parameters
from mcde.families._points import Points
from mcde.families.archimedean._conditionals import ArchimedeanLink, Generator
from mcde.families.archimedean._frailty import log_exponential
from mcde.families.archimedean._kendall import archimedean_kendall_tail
from mcde.numerics._formulas import Dual, derivatives
from mcde.numerics._roots import logit_of_root
from mcde.numerics._special import log_sum
from mcde.numerics._vector_math import exp

DEEPEST = 709.0  # minus the log of a subnormal number; a little more, and its exp overflows
WEAKEST = 1e-6  # times a smaller theta, the least coordinates underflow

Self = TypeVar("Self", bound="ArchimedeanCopula")


class ArchimedeanCopula(Copula):
    _arguments = "theta", "dim"

    def __init__(self, theta: float, dim: int = 2) -> None:
        super().__init__(family_behind(type(self)).member([theta], dim))

    @classmethod
    def from_tau(cls: type[Self], tau: float, dim: int = 2) -> Self:
        """The member of the family, with ``dim`` columns, whose Kendall's tau is ``tau``."""
        tau, dim = real_number("tau", tau), dimension(dim)
        return cls(family_behind(cls).template(dim).with_tau(tau).theta, dim)

    @property
    def theta(self) -> float:
        """The parameter."""
        return float(self.params[0])


class Logged(NamedTuple):
    """The log of a positive function, with the partial derivatives of that log if asked for."""

    value: Floats
    by_theta: Floats = NOTHING
    by_log_t: Floats = NOTHING

    @classmethod
    def of(cls, formula: Any) -> Logged:
        """From the value of a formula whose variables are theta and log t, in that order."""
        if not isinstance(formula, Dual):
            return cls(formula)
        return cls(formula.value, *derivatives(formula, range(2)))

    def evaluation(self) -> Evaluation:
        return Evaluation(self.value, self.by_theta[None] if self.by_theta.size else NOTHING)


class Archimedean(Family):
    """A one-parameter Archimedean copula.

    A family gives log phi, the logs of the derivatives of psi, and how far those fall over a step.
    The CDF, the density, their gradients and the Rosenblatt transform follow.
    """

    works_in_blocks = True

    independence: ClassVar[float]
    thetas: ClassVar[Interval]  # with two columns; more have no negative dependence
    fits_negative: ClassVar[bool] = False
    theta_unit: ClassVar[float]  # theta lies within 4 unit tau / (1 - tau) of independence

    def __init__(self, theta: float, dim: int) -> None:
        self.theta, self.dim = theta, dim

    @classmethod
    def _nearest_independence(cls, dim: int, structure: str) -> Archimedean:
        return cls(cls.independence, dim)

    @classmethod
    def member(
        cls, params: Sequence[Any] | Floats, dim: Any = 2, structure: str | None = None
    ) -> Archimedean:
        theta, dim = real_number("theta", params[0]), dimension(dim)
        thetas = cls.thetas if dim == 2 else cls.thetas.starting_at(cls.independence)
        remedy = "For other negative dependence, use Rotated." * (theta < cls.independence)
        thetas.check("theta", theta, f"the {cls.label} copula with dim={dim}", remedy)
        return cls(theta, dim)

    def with_params(self, params: Floats) -> Archimedean:
        return type(self)(float(params[0]), self.dim)

    def with_tau(self, tau: float) -> Archimedean:
        taus = self.taus if self.dim == 2 else self.taus.starting_at(0.0)
        taus.check("tau", tau, f"the {self.label} copula with dim={self.dim}")
        return self.member([self._theta_from_tau(tau) if tau else self.independence], self.dim)

    def margin(self, columns: list[int]) -> Archimedean:
        return type(self)(self.theta, len(columns))

    @property
    def params(self) -> Floats:
        return np.array([self.theta])

    def parameters(self) -> tuple[Parameters, ...]:
        null, reach = self.independence, 1000 * self.theta_unit
        least = self.thetas.low if self.fits_negative and self.dim == 2 else null
        return (
            Parameters(
                names=("theta",),
                # The more columns, the less dependence it takes to change the CDF.
                scale=AsinhScale(null, 0.2 * self.theta_unit / self.dim, self.theta_unit),
                search=(max(least, -reach), min(self.thetas.high, reach)),
                limits=(least, self.thetas.high),
                null=null,
                one_sided=self.thetas.low == null,
            ),
        )

    def spearman_rho(self) -> float:
        return 0.0 if self.theta == self.independence else spearman_by_quadrature(self)

    @abstractmethod
    def _log_generator(self, points: Points, partials: bool) -> Logged:
        """log phi at every coordinate."""

    @abstractmethod
    def _log_derivative(self, log_t: Floats, order: int, partials: bool) -> Logged:
        """The log of the absolute ``order``-th derivative of psi at t."""

    @abstractmethod
    def _log_conditional(self, log_t: Floats, log_s: Floats, order: int) -> Floats:
        """`_log_derivative` at t + s less that at t, with its relative accuracy however small s is.

        It is the log-CDF of a coordinate whose phi is s, given ``order`` whose phi sum to t.
        """

    @abstractmethod
    def _log_frailty(self, size: int, rng: np.random.Generator) -> Floats:
        """Logs of draws from the law whose Laplace transform is psi."""

    @staticmethod
    @abstractmethod
    def _precise_cdf(mp: Any, params: list[Any], u: list[Any]) -> Any:
        """The CDF in the arithmetic of the mpmath context ``mp``, away from independence."""

    @classmethod
    def _theta_from_tau(cls, tau: float) -> float:
        from scipy.optimize import brentq

        reach = np.copysign(4 * cls.theta_unit * abs(tau) / (1 - abs(tau)) + 1e-9, tau)
        ends = cls.independence, np.clip(cls.independence + reach, cls.thetas.low, cls.thetas.high)
        return float(brentq(lambda theta: cls(theta, 2).kendall_tau() - tau, *ends, xtol=1e-300))

    def _at_sum(self, points: Points, log_t: Floats, order: int, partials: bool) -> Logged:
        """`_log_derivative` where t sums phi over ``points``, which a family may use."""
        return self._log_derivative(log_t, order, partials)

    def _at_each(self, points: Points, log_phi: Floats, partials: bool) -> Logged:
        """The first `_log_derivative` at phi of every coordinate."""
        return self._log_derivative(log_phi, 1, partials)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return in_blocks(self._block_log_cdf, 1, points, gradient, slopes)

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

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return in_blocks(self._block_log_pdf, 1, points, gradient, slopes)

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

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        if self.theta == self.independence:
            return rng.random((self.dim, size))
        if self.theta < self.independence:
            return self.inverse_rosenblatt(Points(np.maximum(rng.random((2, size)), 1e-17)))
        log_t = log_exponential(rng, (self.dim, size))
        log_t -= self._log_frailty(size, rng)
        return self.by_blocks(self._psi, log_t)

    def _psi(self, log_t: Floats) -> Floats:
        return exp(self._log_derivative(log_t, 0, False).value)

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        log_phi, logs = self._log_generator(points, False).value, np.zeros(points.shape)
        log_t = np.logaddexp.accumulate(log_phi[:-1])
        for k in range(1, self.dim):
            logs[k] = self._log_conditional(log_t[k - 1], log_phi[k], k)
        return with_first(points, tail_of_log(logs, upper), upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        def log_phi(logit: Floats) -> Floats:
            return self._log_generator(Points(expit(logit), expit(-logit)), False).value

        def log_p(order: int, logit: Floats, log_t: Floats) -> Floats:
            return self._log_conditional(log_t, log_phi(logit), order)

        logits = np.zeros(points.shape)
        log_t = self._log_generator(points.margin([0]), False).value[0]
        for k in range(1, self.dim):
            logits[k] = logit_of_root(partial(log_p, k), points.log_u[k], log_t)
            log_t = np.logaddexp(log_t, log_phi(logits[k]))
        return with_first(points, tail_of_logit(logits, upper), upper)

    def chain(self, columns: list[int]) -> Chain:
        if self.theta < self.independence:  # the kernels of the generator may not reach there
            return super().chain(columns)
        generator = Generator(
            lambda points: self._log_generator(points, False).value,
            lambda log_t: self._log_derivative(log_t, 0, False).value,
            self._log_conditional,
        )
        return UniformLink(lambda first: ArchimedeanLink(generator, generator.log_phi(first), 1))

    def kendall_tail(self, t: Points) -> Estimate:
        def log_terms(at: Points, orders: Sequence[int]) -> tuple[Floats, list[Floats]]:
            at = Points(at.u[None], at.complement[None])
            log_phi = self._log_generator(at, False).value[0]
            return log_phi, [self._at_sum(at, log_phi, order, False).value for order in orders]

        return archimedean_kendall_tail(log_terms, self.dim, t)

    def precise_cdf(self, mp: Any, u: list[Any]) -> Any:
        return (
            mp.fprod(u) if self.is_independent else self._precise_cdf(mp, [mp.mpf(self.theta)], u)
        )

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        return flipped_log_cdf(self, self._precise_cdf, flip, points, gradient)


def off_zero(theta: float) -> float:
    """Replace 0 by a value that is independence to every digit and has a finite logarithm."""
    return theta if abs(theta) > 1e-30 else 1e-30
