"""What an estimator minimises, as the solver and the covariance see it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.empirical._ranks import Ranks, rows_at
from mcde.estimation._linear import Matrix
from mcde.estimation._space import Space
from mcde.families._family import Family


class Slope(NamedTuple):
    value: float
    gradient: Floats
    curvature: Matrix  # a positive semi-definite stand-in for the Hessian


class Linearization(NamedTuple):
    """For the estimated parameters: the Hessian, and each row's effect on the gradient."""

    hessian: Matrix
    effects: Floats


class Criterion(ABC):
    """A mean loss over the rows of a ranked table. Callers silence NumPy's warnings."""

    nobs: int
    width: int  # the number of columns that one term of the loss takes
    is_tame: bool  # whether a coarse scan of a sample of the rows shows every basin

    @abstractmethod
    def value(self, copula: Family) -> float: ...

    @abstractmethod
    def slope(self, copula: Family) -> Slope: ...

    @abstractmethod
    def thinned(self, size: int) -> Criterion:
        """A cheap approximation from ``size`` of the rows, good for values and slopes only."""

    @abstractmethod
    def linearize(self, space: Space, params: Floats, estimated: Booleans) -> Linearization: ...

    def parts(self, copula: Family) -> Floats:
        """The value, split by dependence parameter if it is a sum with a term for each."""
        return np.array([self.value(copula)])


class Sensitivity(NamedTuple):
    """How a loss responds to the parameters, and to each row's terms, c and coordinates."""

    gradient: Floats
    own: Floats
    by_empirical: Floats
    by_u: Floats


class JointCriterion(Criterion):
    """A criterion of all the columns at once.

    A row acts on the loss through its own term, through the counts of the rows above it, and
    through the ranks of the others. Its effect on the gradient is the derivative of that action
    by the parameters, so only first derivatives of the copula are needed in closed form.
    """

    ranks: Ranks

    @abstractmethod
    def sensitivity(self, copula: Family) -> Sensitivity: ...

    @abstractmethod
    def _effects(self, change: Sensitivity) -> Floats:
        """The total action of a unit of weight at each row, which is linear in ``change``."""

    def difference(self, below: Family, above: Family) -> tuple[Floats, Floats, Floats]:
        """The gradient at each of two copulas, and the change in each row's action."""
        low, high = self.sensitivity(below), self.sensitivity(above)
        change = Sensitivity(*(b - a for a, b in zip(low, high, strict=True)))
        return low.gradient, high.gradient, self.ranks.weighed(self._effects(change))

    def linearize(self, space: Space, params: Floats, estimated: Booleans) -> Linearization:
        places = np.flatnonzero(estimated)
        hessian, effects = np.empty((places.size, places.size)), np.empty((places.size, self.nobs))
        for row, place in enumerate(places):
            below, above = space.neighbours(params, np.arange(params.size) == place, proper=True)
            low, high, change = self.difference(below, above)
            step = above.params[place] - below.params[place]
            hessian[row], effects[row] = (high - low)[places] / step, change / step
        return Linearization((hessian + hessian.T) / 2, effects)


def scattered_fractions(size: int) -> Floats:
    """They are spread by the golden ratio, which no order or period in the data can mislead."""
    return np.arange(size, dtype=float) * 0.6180339887498949 % 1


def scattered_rows(total: int, size: int, weights: Floats | None = None) -> Integers:
    return rows_at(scattered_fractions(size), total, weights)
