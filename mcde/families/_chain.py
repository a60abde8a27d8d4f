"""A copula as a chain of distributions, each of one coordinate given those before it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.families._points import Points

_NEARLY_ONE = 0.99


class NoConditionalsError(ValueError):
    """The law cannot give the distribution of one coordinate given these others."""


class Chain(ABC):
    """The distribution of the next coordinate, for one history or for each of n.

    Its `Points` are flat, of length 1 or n, and both their tails keep their relative accuracy.
    """

    @abstractmethod
    def cdf(self, at: Points) -> Points: ...

    @abstractmethod
    def quantile(self, level: Points) -> Points: ...

    @abstractmethod
    def given(self, at: Points) -> Chain:
        """The next link, once this coordinate is known."""

    def step(self, level: Points) -> tuple[Points, Chain]:
        at = self.quantile(level)
        return at, self.given(at)


@dataclass
class UniformLink(Chain):
    """The first link of every chain."""

    following: Callable[[Points], Chain]

    def cdf(self, at: Points) -> Points:
        return at

    def quantile(self, level: Points) -> Points:
        return level

    def given(self, at: Points) -> Chain:
        return self.following(at)


@dataclass
class MarginLink(Chain):
    """From the Rosenblatt transform of a margin, which starts afresh at each link."""

    law: Any  # a `Law`, whose file imports this one
    columns: list[int]
    known: tuple[Points, ...]

    def cdf(self, at: Points) -> Points:
        return last_in_both_tails(self._margin().rosenblatt, stacked(*self.known, at))

    def quantile(self, level: Points) -> Points:
        return self._margin().last_quantile(stacked(*self.known, level))

    def given(self, at: Points) -> Chain:
        return MarginLink(self.law, self.columns, (*self.known, at))

    def _margin(self) -> Any:
        return self.law.margin(self.columns[: len(self.known) + 1])


@dataclass
class FlippedLink(Chain):
    plain: Chain
    flip: list[bool]  # of this coordinate and those to come

    def cdf(self, at: Points) -> Points:
        return self._turned(self.plain.cdf(self._turned(at)))

    def quantile(self, level: Points) -> Points:
        return self._turned(self.plain.quantile(self._turned(level)))

    def given(self, at: Points) -> Chain:
        return FlippedLink(self.plain.given(self._turned(at)), self.flip[1:])

    def step(self, level: Points) -> tuple[Points, Chain]:
        at, following = self.plain.step(self._turned(level))
        return self._turned(at), FlippedLink(following, self.flip[1:])

    def _turned(self, points: Points) -> Points:
        return Points(points.complement, points.u) if self.flip[0] else points


def stacked(*coordinates: Points) -> Points:
    """Flat points, of length 1 or n, as the rows of one."""
    u, complement = np.empty((2, len(coordinates), max(each.u.size for each in coordinates)))
    for row, each in enumerate(coordinates):
        u[row], complement[row] = each.u, each.complement
    return Points(u, complement)


def last_in_both_tails(transform: Callable[[Points, bool], Floats], points: Points) -> Points:
    lower = transform(points, False)[-1]
    upper, lost = 1 - lower, lower > _NEARLY_ONE
    if lost.any():
        upper[lost] = transform(points.take(lost), True)[-1]
    return Points(lower, upper)
