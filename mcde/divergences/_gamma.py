"""The gamma divergence: -mean(c (C / M)^p) / p, where M is the mean of C of order p + 1."""

import copy
import math

from mcde._types import Floats
from mcde.divergences._divergence import Divergence, Scoring, power_term
from mcde.divergences._integrands import beta_integrand
from mcde.numerics._vector_math import exp, expm1


class Gamma(Divergence):
    name = "gamma"
    scale_free = True

    _weights: Floats | None = None

    @property
    def is_tame(self) -> bool:
        return False  # in many dimensions the loss has a shelf only just above its minimum

    def loss(self, log_model: Floats, empirical: Floats) -> float:
        return self._mean(self.terms(log_model, empirical))

    def terms(self, log_model: Floats, empirical: Floats) -> Floats:
        return empirical * self.by_empirical(log_model, empirical)

    def over(self, weights: Floats) -> "Gamma":
        other = copy.copy(self)
        vars(other)["_weights"] = weights / weights.sum()
        return other

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        scaled = self._log_scaled(log_model)
        level = self._mean(empirical * exp(self.power * scaled))
        through_mean = level * power_term(scaled, self.power + 1)
        return through_mean - empirical * power_term(scaled, self.power)

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        scaled = self._log_scaled(log_model)
        cross = empirical * exp(self.power * scaled)
        weight = self._mean(cross) * exp((self.power + 1) * scaled)
        loss = -self._mean(empirical * power_term(scaled, self.power))
        return Scoring(loss, weight - cross, weight)

    def integrand(self, log_first: Floats, log_second: Floats) -> Floats:
        """That of beta, for copulas that are divided by their means."""
        return beta_integrand(self.power, log_first, log_second)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        return -power_term(self._log_scaled(log_model), self.power)

    def _log_scaled(self, log_model: Floats) -> Floats:
        """log(C / M); at p = -1, M is the geometric mean."""
        order = self.power + 1
        if order == 0:
            return log_model - self._mean(log_model)
        relative = log_model - (log_model.max() if order > 0 else log_model.min())
        if abs(order) < 0.01:
            return relative - math.log1p(self._mean(expm1(order * relative))) / order
        return relative - math.log(self._mean(exp(order * relative))) / order

    def _mean(self, values: Floats) -> float:
        return values.mean() if self._weights is None else (values * self._weights).sum()
