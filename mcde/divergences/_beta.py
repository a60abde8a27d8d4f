"""The beta divergence: C^(p+1) / (p+1) - c C^p / p."""

from mcde._types import Floats
from mcde._vector_math import exp
from mcde.divergences._divergence import SMALL_POWER, Divergence, Scoring, power_term


class Beta(Divergence):
    name = "beta"

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        return power_term(log_model, self.power + 1) - empirical * power_term(log_model, self.power)

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        weight = exp((self.power + 1) * log_model)
        cross = empirical * exp(self.power * log_model)
        if min(abs(self.power), abs(self.power + 1)) < SMALL_POWER:
            return Scoring(self.loss(log_model, empirical), weight - cross, weight)
        total = weight.sum() / (self.power + 1) - cross.sum() / self.power
        return Scoring(float(total / weight.size), weight - cross, weight)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        return -power_term(log_model, self.power)
