"""How parameters are named, bounded, searched and given intervals."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mcde._types import Floats


class Scale(ABC):
    """An increasing map from a parameter to a coordinate in which losses are well shaped."""

    @abstractmethod
    def coordinate(self, value: Floats) -> Floats: ...

    @abstractmethod
    def value(self, coordinate: Floats) -> Floats: ...

    @abstractmethod
    def slope(self, value: Floats) -> Floats:
        """d value / d coordinate."""

    def moved(self, value: Floats, margin: Floats) -> Floats:
        """The end ``value + margin`` of a Wald interval, formed in the coordinate."""
        return self.value(self.coordinate(value) + margin / self.slope(value))


@dataclass(frozen=True)
class AsinhScale(Scale):
    """Linear within ``width`` of ``origin`` and logarithmic beyond."""

    origin: float
    width: float

    def coordinate(self, value: Floats) -> Floats:
        return np.arcsinh((value - self.origin) / self.width)

    def value(self, coordinate: Floats) -> Floats:
        return self.origin + self.width * np.sinh(coordinate)

    def slope(self, value: Floats) -> Floats:
        return np.hypot(self.width, value - self.origin)

    def moved(self, value: Floats, margin: Floats) -> Floats:
        # Rank estimators lean upwards in small samples, which a log-like scale would make worse.
        return value + margin


@dataclass(frozen=True)
class FisherScale(Scale):
    """Fisher's z for a correlation that lies between ``least`` and 1."""

    least: float = -1.0

    def coordinate(self, value: Floats) -> Floats:
        return 0.5 * np.log((value - self.least) / (1 - value))

    def value(self, coordinate: Floats) -> Floats:
        return (1 + self.least) / 2 + (1 - self.least) / 2 * np.tanh(coordinate)

    def slope(self, value: Floats) -> Floats:
        return 2 * (value - self.least) * (1 - value) / (1 - self.least)


@dataclass(frozen=True)
class ReciprocalScale(Scale):
    """For degrees of freedom: the Gaussian limit is then an ordinary point, at zero."""

    def coordinate(self, value: Floats) -> Floats:
        return -np.log1p(2 / value)

    def value(self, coordinate: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return 2 / np.abs(np.expm1(np.maximum(-coordinate, 0.0)))

    def slope(self, value: Floats) -> Floats:
        return value * (value + 2) / 2

    def moved(self, value: Floats, margin: Floats) -> Floats:
        # In the coordinate an estimate that is too low also has too small an error; in 1 / df not.
        with np.errstate(divide="ignore"):
            return value / np.maximum(1 - margin / value, 0.0)


@dataclass(frozen=True)
class Parameters:
    """Parameters of one kind.

    Attributes
    ----------
    search : the range that a fit searches
    limits : the range that intervals and fixed values stay inside, ends included
    null : the value at independence, or NaN if there is none
    one_sided : whether the family has no member below ``null``
    is_shape : whether they govern the tails, as df does, and not the strength of dependence
    """

    names: tuple[str, ...]
    scale: Scale
    search: tuple[float, float]
    limits: tuple[float, float]
    null: float
    one_sided: bool = False
    is_shape: bool = False

    def interval_end(self, value: Floats, margin: Floats) -> Floats:
        return np.clip(self.scale.moved(value, margin), *self.limits)
