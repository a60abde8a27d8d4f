"""What the solver and the standard errors need from a divergence."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mcde._types import Floats
from mcde.numerics._vector_math import exp, expm1

SMALL_POWER = 0.01


class Scoring(NamedTuple):
    """The loss and, for each point, derivatives by log C of the loss times the number of points."""

    loss: float
    residual: Floats  # the first derivative
    weight: Floats  # the second, where c = C


class Divergence(ABC):
    """A mean loss over points, up to a constant that is free of the model.

    Methods take log C, which keeps its accuracy where C is tiny, and c.
    """

    name: str
    scale_free: ClassVar[bool] = False  # whether multiplying C by a constant changes nothing

    def __init__(self, power: float) -> None:
        self.power = power

    @property
    def label(self) -> str:
        """A member with a name of its own needs no power beside it."""
        return f"{self.name} {self.power:g}" if self.name == type(self).name else self.name

    @property
    def arguments(self) -> tuple[Any, float | None]:
        """The ``divergence`` and ``power`` that ask for this one."""
        return self.name, self.power

    @property
    def admits_zero(self) -> bool:
        """Whether a point with c = 0 leaves the loss finite, and no model gains without limit."""
        return self.power > -1

    @property
    def is_ruled_by_lowest_rows(self) -> bool:
        """Whether a point's weight grows at least like 1 / C as C and c fall to 0 together."""
        return not self.admits_zero

    @property
    def is_tame(self) -> bool:
        """Whether no few points can dominate the loss, so that a sample of them shows its shape."""
        return 0 <= self.power <= 1

    @property
    def is_steep_at_zero(self) -> bool:
        """Whether the slope of the loss in C grows without bound as C falls to 0."""
        model = np.array([1e-12, 1e-6, 0.5])
        slopes = np.abs(self.scoring(np.log(model), np.full(3, 0.4)).residual / model)
        return bool(slopes[0] > 1.5 * slopes[1])

    def loss(self, log_model: Floats, empirical: Floats) -> float:
        return float(self.contributions(log_model, empirical).sum() / log_model.size)

    def terms(self, log_model: Floats, empirical: Floats) -> Floats:
        """What the loss is the mean of."""
        return self.contributions(log_model, empirical)

    def responses(
        self, log_model: Floats, empirical: Floats, least: float
    ) -> tuple[Floats, Floats, Floats]:
        """The residual, the `contributions`, and `by_empirical` where c is at least ``least``."""
        return (
            self.scoring(log_model, empirical).residual,
            self.contributions(log_model, empirical),
            self.by_empirical(log_model, np.maximum(empirical, least)),
        )

    def over(self, weights: Floats) -> "Divergence":
        """The divergence for a caller that weighs the points, which only a scale need know of."""
        return self

    def integrand(self, log_first: Floats, log_second: Floats) -> Floats:
        """The divergence at each point, which is 0 where the two copulas agree."""
        first = exp(log_first)
        return self.contributions(log_second, first) - self.contributions(log_first, first)

    @abstractmethod
    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        """The first-order effect of each point on the loss: its term, if the loss is a mean."""

    @abstractmethod
    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring: ...

    @abstractmethod
    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        """The derivative by each c, less any part that is free of the model."""


def power_term(log_x: Floats, power: float) -> Floats:
    """x^power / power, less a constant for small powers so that it tends to log x."""
    if power == 0:
        return log_x
    return (exp if abs(power) >= SMALL_POWER else expm1)(power * log_x) / power
