"""The beta divergence: C^(p+1) / (p+1) - c C^p / p."""

import numpy as np

from mcde._types import Floats
from mcde.divergences._divergence import SMALL_POWER, Divergence, Scoring, power_term
from mcde.divergences._integrands import beta_integrand
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import compiled
from mcde.numerics._vector_math import exp


class Beta(Divergence):
    name = "beta"

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        return power_term(log_model, self.power + 1) - empirical * power_term(log_model, self.power)

    def loss(self, log_model: Floats, empirical: Floats) -> float:
        if self._is_near_a_limit:
            return super().loss(log_model, empirical)
        return self.scoring(log_model, empirical).loss

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        residual, weight = np.empty(log_model.size), np.empty(log_model.size)
        loss = _fill_scoring(log_model, empirical, self.power, residual, weight)
        if self._is_near_a_limit:
            loss = self.loss(log_model, empirical)
        return Scoring(loss, residual, weight)

    def responses(
        self, log_model: Floats, empirical: Floats, least: float
    ) -> tuple[Floats, Floats, Floats]:
        if self._is_near_a_limit:
            return super().responses(log_model, empirical, least)
        own, by_empirical = exp((self.power + 1) * log_model), exp(self.power * log_model)
        residual = own - empirical * by_empirical
        by_empirical /= -self.power
        return residual, own / (self.power + 1) + empirical * by_empirical, by_empirical

    def integrand(self, log_first: Floats, log_second: Floats) -> Floats:
        return beta_integrand(self.power, log_first, log_second)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        return -power_term(log_model, self.power)

    @property
    def _is_near_a_limit(self) -> bool:
        return abs(self.power) < SMALL_POWER or abs(self.power + 1) < SMALL_POWER


@compiled
def _fill_scoring(
    log_model: Floats, empirical: Floats, power: float, residual: Floats, weight: Floats
) -> float:
    """One pass, since the default divergence sets the speed of most fits. Returns the loss."""
    weights = crosses = 0.0
    for i in range(log_model.size):
        own = scalar.exp((power + 1) * log_model[i])
        cross = empirical[i] * scalar.exp(power * log_model[i])
        residual[i], weight[i] = own - cross, own
        weights += own
        crosses += cross
    return (weights / (power + 1) - crosses / power) / log_model.size
