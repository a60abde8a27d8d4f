"""Separation of variables: each coordinate in turn is drawn within its range, given those before.

The product of the chances of the ranges weighs the path. Its mean is the probability of the box,
and paths taken in proportion to it are draws from the box.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from mcde._progress import checkpoint
from mcde._types import Floats
from mcde.families._chain import Chain
from mcde.families._law import Law
from mcde.families._points import ALMOST_ZERO, Points
from mcde.families._spans import Event, Span, widths
from mcde.numerics._adaptive import LOGIT_EDGES, Panels, integrate

_TOLERANCE = 1e-11
_NOTHING_BELOW = Points(np.zeros(1), np.ones(1))
_NOTHING_ABOVE = Points(np.ones(1), np.zeros(1))


class Window(NamedTuple):
    """The levels of a link's CDF between which a range lies."""

    low: Points
    high: Points

    @classmethod
    def of(cls, link: Chain, span: Span) -> Window:
        return cls.under(link.cdf, span)

    @classmethod
    def under(cls, cdf: Callable[[Points], Points], span: Span) -> Window:
        return cls(
            cdf(span.start) if span.low > 0 else _NOTHING_BELOW,
            cdf(span.end) if span.above_high > 0 else _NOTHING_ABOVE,
        )

    @property
    def mass(self) -> Floats:
        mass = widths(self.low, self.high)
        return np.where(mass <= 2 * ALMOST_ZERO, 0.0, mass)

    def level(self, share: Points) -> Points:
        mass = self.mass
        below = np.maximum(self.low.u + share.u * mass, ALMOST_ZERO)
        above = self.high.complement + share.complement * mass
        # A path of no weight goes on from anywhere.
        below, above = np.where(mass > 0, below, 0.5), np.where(mass > 0, above, 0.5)
        is_low = below < above
        return Points(np.where(is_low, below, 1 - above), np.where(is_low, 1 - below, above))


class Path(NamedTuple):
    coordinates: list[Points]
    log_weight: Floats  # without the chance of the first range, which all paths share
    link: Chain


class Walk:
    """Through the values of ``event``, its ranges from the rarest on, and then the ``free``."""

    def __init__(self, law: Law, event: Event, free: Sequence[int] = ()) -> None:
        self._law, self._event = law, event
        self.values = sorted(j for j, span in event.items() if span.is_value)
        ranges = sorted(set(event) - set(self.values))
        self.ranges = sorted(ranges, key=self._rarity) if len(ranges) > 1 else ranges
        self.spans = [event[j] for j in self.ranges]
        self.link = self._past_values([*self.ranges, *free])

    def _past_values(self, others: list[int]) -> Chain:
        link = self._law.chain(self.values + others)
        for column in self.values:
            link = link.given(self._event[column].start)
        return link

    def _rarity(self, column: int) -> float:
        """Coarse, so that a small change in a range or a parameter leaves the order alone."""
        mass = Window.of(self._past_values([column]), self._event[column]).mass[0]
        return math.floor(math.log(max(mass, ALMOST_ZERO)) + 0.123)

    @cached_property
    def first(self) -> Window:
        return Window.of(self.link, self.spans[0])

    def through(self, shares: Sequence[Points]) -> Path:
        """A path for each point of ``shares``, which say how far up its range a coordinate lies.

        The range after the last of them only adds its weight.
        """
        link, coordinates, log_weight = self.link, [], np.zeros(1)
        for place, span in enumerate(self.spans[: len(shares) + 1]):
            checkpoint()
            window = Window.of(link, span) if place else self.first
            if place:
                log_weight = log_weight + np.log(window.mass)
            if place < len(shares):
                at, link = link.step(window.level(shares[place]))
                coordinates.append(at)
        return Path(coordinates, log_weight, link)

    def log_weight(self, shares: Sequence[Points]) -> Floats:
        return self.through(shares).log_weight

    def over_first(self) -> Panels:
        """With two ranges: the mean weight, as an integral over the logit of the first share."""

        def integrand(logits: Floats) -> Floats:
            share = of_logits(logits)
            return np.exp(self.log_weight([share])) * share.u * share.complement

        return integrate(integrand, LOGIT_EDGES, _TOLERANCE)


def of_logits(logits: Floats) -> Points:
    return Points(expit(logits), expit(-logits))
