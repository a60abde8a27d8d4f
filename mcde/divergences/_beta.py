"""The beta divergence: C^(p+1) / (p+1) - c C^p / p."""

import numpy as np

from mcde._types import Floats
from mcde.divergences._divergence import Divergence, Scoring, power_term


class Beta(Divergence):
    name = "beta"

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        return power_term(log_model, self.power + 1) - empirical * power_term(log_model, self.power)

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        weight = np.exp((self.power + 1) * log_model)
        residual = weight - empirical * np.exp(self.power * log_model)
        return Scoring(self.loss(log_model, empirical), residual, weight)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        return -power_term(log_model, self.power)
