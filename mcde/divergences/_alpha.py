"""The alpha divergence: (p C - C^p c^(1-p)) / (p (1-p))."""

from mcde._types import Floats
from mcde.divergences._divergence import Divergence, Scoring, power_term
from mcde.divergences._integrands import alpha_integrand
from mcde.numerics._vector_math import exp, expm1, log


class Alpha(Divergence):
    name = "alpha"

    @property
    def admits_zero(self) -> bool:
        return self.power < 1

    @property
    def is_ruled_by_lowest_rows(self) -> bool:
        return False  # the weight depends on c / C alone

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        # Each form is the one that stays finite at the nearer of the limits p = 0 and p = 1.
        power, model = self.power, exp(log_model)
        if power <= 0.5:
            return (model - empirical ** (1 - power) * power_term(log_model, power)) / (1 - power)
        return (self._residual(log_model, empirical) - model) / power

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        residual = self._residual(log_model, empirical)
        return Scoring(self.loss(log_model, empirical), residual, exp(log_model))

    def integrand(self, log_first: Floats, log_second: Floats) -> Floats:
        return alpha_integrand(self.power, log_first, log_second)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        return -power_term(log_model - log(empirical), self.power)

    def _residual(self, log_model: Floats, empirical: Floats) -> Floats:
        """(C - C^p c^(1-p)) / (1-p)."""
        rest, log_ratio = 1 - self.power, log(empirical) - log_model
        if abs(rest) < 0.01:
            return -exp(log_model) * (expm1(rest * log_ratio) / rest if rest else log_ratio)
        return (exp(log_model) - exp(log_model + rest * log_ratio)) / rest
