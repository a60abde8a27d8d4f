"""How parameters are named, bounded, searched and given intervals."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from mcde._types import Floats

_LARGEST_PARAMETER = 1e10  # a log-density errs by about its parameter times the rounding unit
_UNITS_OF_LINEAR_INTERVALS = 4.0  # chosen by coverage: see validation.calibration.scales

TOO_STRONG = (
    "The dependence is as strong as the family allows, or the loss cannot tell it from "
    "that. Drop near-duplicate columns, or try another family or divergence."
)


@dataclass(frozen=True)
class Interval:
    """The values that a parameter or a measure can take."""

    low: float
    high: float = np.inf
    has_low: bool = True
    has_high: bool = False

    def __contains__(self, value: float) -> bool:
        is_end = (self.has_low and value == self.low) or (self.has_high and value == self.high)
        return is_end or self.low < value < self.high

    def __str__(self) -> str:
        ends = [
            f"{'at least' if self.has_low else 'above'} {self.low:g}" * (self.low > -np.inf),
            f"{'at most' if self.has_high else 'below'} {self.high:g}" * (self.high < np.inf),
        ]
        return " and ".join(filter(None, ends))

    def starting_at(self, low: float) -> "Interval":
        return replace(self, low=low, has_low=True)

    def check(self, name: str, value: float, where: str, remedy: str = "") -> None:
        if value not in self:
            raise ValueError(f"{name} must be {self} for {where}; got {value:g}. {remedy}".strip())
        if abs(value) > _LARGEST_PARAMETER:
            raise ValueError(
                f"{name} must be at most {_LARGEST_PARAMETER:g} in size, beyond which the density "
                f"cannot be told from perfect dependence; got {value:g}."
            )


def closed(low: float, high: float) -> Interval:
    return Interval(low, high, has_high=True)


def left_open(low: float, high: float) -> Interval:
    return Interval(low, high, has_low=False, has_high=True)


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

    def distance(self, value: Floats, null: float) -> Floats:
        """What a z test divides by the standard error."""
        return value - null


@dataclass(frozen=True)
class AsinhScale(Scale):
    """Linear within ``width`` of ``origin`` and logarithmic beyond.

    Far from the origin, Kendall's tau is about 1 - ``unit`` / distance. Where it never nears 1
    there is no unit, and intervals are symmetric.
    """

    origin: float
    width: float
    unit: float | None = None

    def coordinate(self, value: Floats) -> Floats:
        return np.arcsinh((value - self.origin) / self.width)

    def value(self, coordinate: Floats) -> Floats:
        return self.origin + self.width * np.sinh(coordinate)

    def slope(self, value: Floats) -> Floats:
        return np.hypot(self.width, value - self.origin)

    def moved(self, value: Floats, margin: Floats) -> Floats:
        if self.unit is None:
            return value + margin
        # An error grows with a large estimate. But nearer to the origin a log scale would add to
        # the upward lean of small samples, and exclude independence where the z test does not.
        wider = AsinhScale(self.origin, _UNITS_OF_LINEAR_INTERVALS * self.unit)
        with np.errstate(over="ignore"):
            return Scale.moved(wider, value, margin)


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
class ShareScale(Scale):
    """Half the logit of a number from 0 to 1, made finite by a ``margin`` beyond each end."""

    margin: float

    def coordinate(self, value: Floats) -> Floats:
        return 0.5 * np.log((value + self.margin) / (1 + self.margin - value))

    def value(self, coordinate: Floats) -> Floats:
        return 0.5 + (0.5 + self.margin) * np.tanh(coordinate)

    def slope(self, value: Floats) -> Floats:
        return (value + self.margin) * (1 + self.margin - value) / (0.5 + self.margin)

    def moved(self, value: Floats, margin: Floats) -> Floats:
        return value + margin


@dataclass(frozen=True)
class OddsRatioScale(Scale):
    """Half the log."""

    def coordinate(self, value: Floats) -> Floats:
        return 0.5 * np.log(value)

    def value(self, coordinate: Floats) -> Floats:
        return np.exp(2 * coordinate)

    def slope(self, value: Floats) -> Floats:
        return 2 * value

    def distance(self, value: Floats, null: float) -> Floats:
        return value * np.log(value / null)


class TailScale(Scale):
    """For a parameter that leaves independence at 0 so slowly that every derivative vanishes.

    The copula moves with its tail dependence, so searches, tests and intervals use the odds of it.
    """

    _SEARCH, _INTERVALS = AsinhScale(0.0, 0.15), AsinhScale(0.0, 1.0)

    @abstractmethod
    def tail(self, value: Floats) -> Floats: ...

    @abstractmethod
    def _tail_slope(self, value: Floats) -> Floats: ...

    @abstractmethod
    def _with_tail(self, tail: Floats) -> Floats: ...

    def coordinate(self, value: Floats) -> Floats:
        return self._SEARCH.coordinate(self._odds(value))

    def value(self, coordinate: Floats) -> Floats:
        return self._with_odds(self._SEARCH.value(coordinate))

    def slope(self, value: Floats) -> Floats:
        return self._SEARCH.slope(self._odds(value)) / self._odds_slope(value)

    def moved(self, value: Floats, margin: Floats) -> Floats:
        with np.errstate(over="ignore"):
            odds = Scale.moved(self._INTERVALS, self._odds(value), margin * self._odds_slope(value))
        return self._with_odds(odds)

    def distance(self, value: Floats, null: float) -> Floats:
        return self._odds(value) / self._odds_slope(value)

    def _odds(self, value: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            tail = self.tail(value)
            return tail / (1 - tail)

    def _odds_slope(self, value: Floats) -> Floats:
        value = np.maximum(value, 0.03)  # below which it would underflow
        return self._tail_slope(value) / (1 - self.tail(value)) ** 2

    def _with_odds(self, odds: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.abs(self._with_tail(special.expit(np.log(np.maximum(odds, 0.0)))))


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
    null : the value at independence, which z tests; NaN if there is none
    one_sided : whether the family has no member below ``null``
    is_shape : whether they govern the tails, as df does, and not the strength of dependence
    advice : what an estimate at the lower and at the upper end of ``search`` means, and the remedy
    null_means : the copula that ``null`` leaves, if the other parameters keep their values
    null_family : the name of that copula's family, if the other parameters are its own
    """

    names: tuple[str, ...]
    scale: Scale
    search: tuple[float, float]
    limits: tuple[float, float]
    null: float
    one_sided: bool = False
    is_shape: bool = False
    advice: tuple[str, str] = (TOO_STRONG, TOO_STRONG)
    null_means: str = "independence"
    null_family: str = ""

    @property
    def symbol(self) -> str:
        """What the names share, as rho for rho_1_2."""
        return self.names[0].partition("_")[0]

    def interval_end(self, value: Floats, margin: Floats) -> Floats:
        return np.clip(self.scale.moved(value, margin), *self.limits)
