"""The distribution of the data themselves, with or without a model for each tail."""

from __future__ import annotations

import copy
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, starmap
from typing import Any

import numpy as np
from scipy.special import logit

from mcde._types import Booleans, Floats
from mcde.margins._margin import Margin, Split
from mcde.margins._parametric import Parametric
from mcde.margins._tally import Tally

ROWS_OF_A_BOUND = 5  # so many rows at an extreme value make it a floor or a cap
_FEW_VALUES = 20


@dataclass(frozen=True, eq=False)
class Tail:
    """``excess`` is the law of the distance beyond ``start``, or of the log of their ratio."""

    is_upper: bool
    start: float
    is_logged: bool
    excess: Parametric

    @property
    def side(self) -> str:
        return "upper" if self.is_upper else "lower"

    def holds(self, x: Floats) -> Booleans:
        return x > self.start if self.is_upper else x < self.start

    def distance(self, x: Floats) -> Floats:
        return np.abs(np.log(np.maximum(x, 0) / self.start) if self.is_logged else x - self.start)

    def value(self, distance: Floats) -> Floats:
        signed = distance if self.is_upper else -distance
        return self.start * np.exp(signed) if self.is_logged else self.start + signed

    def log_density(self, x: Floats) -> Floats:
        found = self.excess.log_density(self.distance(x))
        return np.where(x > 0, found - np.log(x), -np.inf) if self.is_logged else found


class Empirical(Margin):
    """A repeated value is an atom. A single row is spread over the gaps to its two neighbours.

    A column of whole numbers is that distribution, rounded. The coordinates are the logits of the
    distribution function at the `knots`, followed by those of the tails.
    """

    def __init__(
        self, tally: Tally, tails: tuple[Tail, ...] = (), levels: tuple[Any, ...] | None = None
    ) -> None:
        self.tally, self.tails, self.levels = tally, tails, levels
        values, weights, counts = tally
        self._is_whole, cumulative = tally.is_whole, tally.cumulative()
        spread = np.where((counts == 1) & (levels is None), weights / tally.total / 2, 0.0)
        corners = np.column_stack([np.append(0.0, cumulative[:-1]), cumulative - spread])
        corners[:, 0] = np.where(spread > 0, corners[:, 1], corners[:, 0])
        corners[0, 0], corners[-1, 1] = 0.0, 1.0
        self._xs, self._ps = values.repeat(2), corners.ravel()
        self._masses = [self._mass_of(tail) for tail in tails]

        is_body = np.ones(values.size, dtype=bool)
        for tail in tails:
            is_body &= ~tail.holds(values)
        first, last = np.flatnonzero(is_body)[[0, -1]]
        cuts = np.unique(np.clip([0, *tally.cuts(), last], max(first - 1, 0), last))
        cuts = cuts[cumulative[cuts] < 1]
        self.knots, self.knot_levels = values[cuts], cumulative[cuts]
        self._from, self._to = logit(self.knot_levels), None

        stops = [levels is None and all(t.is_upper != up for t in tails) for up in (False, True)]
        least, most = np.where(stops, values[[0, -1]], [-np.inf, np.inf]).tolist()
        self.seen = least, most
        lost = np.where(stops & (counts[[0, -1]] < ROWS_OF_A_BOUND), 0.5 / tally.total, 0.0)
        self.resolved = lost[0], 1 - lost[1]

    @property
    def label(self) -> str:
        if len(self.tails) == 1:
            return f"empirical, {self.tails[0].side} Pareto tail"
        return "empirical, Pareto tails" if self.tails else "empirical"

    @property
    def is_discrete(self) -> bool:
        return self.levels is not None or self.tally.values.size < _FEW_VALUES

    @property
    def size(self) -> int:
        return self.knots.size + sum(tail.excess.size for tail in self.tails)

    def parts(self) -> list[slice]:
        """The coordinates of the knots, and of each tail."""
        sizes = [self.knots.size, *(tail.excess.size for tail in self.tails)]
        return list(starmap(slice, pairwise(accumulate(sizes, initial=0))))

    def moved(self, shift: Floats) -> Empirical:
        other, (own, *rest) = copy.copy(self), self.parts()
        tails = tuple(
            replace(tail, excess=tail.excess.moved(shift[part]))
            for tail, part in zip(self.tails, rest, strict=True)
        )
        vars(other).update(tails=tails, _to=np.sort(self._from + shift[own]))
        return other

    def split(self, x: Floats, strict: bool = False) -> Split:
        if self._is_whole:
            x = np.ceil(x) - 0.5 if strict else np.floor(x) + 0.5
        below = _along(self._xs, self._ps, x, "left" if strict else "right")
        found = Split(below, 1 - below)
        for tail, mass in zip(self.tails, self._masses, strict=True):
            rows = tail.holds(x)
            if rows.any():
                beyond = mass * tail.excess.split(tail.distance(x[rows])).above
                found[tail.is_upper][rows], found[not tail.is_upper][rows] = beyond, 1 - beyond
        return found if self._to is None else _warped(found, self._from, self._to)

    def values(self, at: Split) -> Floats:
        if self._to is not None:
            at = _warped(at, self._to, self._from)
        found = _along(self._ps, self._xs, at.below, "left")
        for tail, mass in zip(self.tails, self._masses, strict=True):
            rows = np.flatnonzero(at[tail.is_upper] < mass)
            if rows.size:
                beyond = at[tail.is_upper][rows] / mass
                found[rows] = tail.value(tail.excess.values(Split(1 - beyond, beyond)))
        return np.ceil(found - 0.5) + 0.0 if self._is_whole else found

    def log_density(self, x: Floats) -> Floats:
        if self._is_whole:
            return np.full(x.shape, -np.inf)
        slopes = np.diff(self._ps)[1::2] / np.diff(self.tally.values)
        gaps = np.searchsorted(self.tally.values, x)
        found = np.log(np.concatenate([[0.0], slopes, [0.0]])[gaps])
        for tail, mass in zip(self.tails, self._masses, strict=True):
            rows = tail.holds(x)
            found[rows] = np.log(mass) + tail.log_density(x[rows])
        return found

    def smooth_log_density(self, x: Floats) -> Floats:
        """The share of rows in a window of probability, over its length."""
        below, above = self.split(x)
        half = np.minimum(below, above) * min(0.9, 1.5 * self.tally.total**-0.2)
        low, high = (self.values(Split(below + h, above - h)) for h in (-half, half))
        return np.where(high > low, np.log(2 * half / (high - low)), -np.inf)

    def parameters(self) -> dict[str, float]:
        shown: dict[str, float] = {}
        for tail in self.tails:
            mass = self.split(np.array([tail.start]), strict=not tail.is_upper)[tail.is_upper][0]
            scale = "scale of the log" if tail.is_logged else "scale"
            own = {"start": tail.start, "share": mass, "shape": tail.excess.params["c"]}
            own[scale] = tail.excess.params["scale"]
            shown |= {f"{tail.side} {name}": float(value) for name, value in own.items()}
        return shown

    def _mass_of(self, tail: Tail) -> float:
        side = "right" if tail.is_upper else "left"
        below = float(_along(self._xs, self._ps, np.array([tail.start]), side)[0])
        return 1 - below if tail.is_upper else below


def _along(xs: Floats, ys: Floats, at: Floats, side: Any) -> Floats:
    """Linear interpolation that takes the ``side`` of a jump, and is flat beyond the ends."""
    after = np.searchsorted(xs, at, side)
    left, right = np.maximum(after - 1, 0), np.minimum(after, xs.size - 1)
    start, low, high = xs[left], ys[left], ys[right]
    width = xs[right] - start
    share = np.divide(at - start, width, out=np.zeros(at.shape), where=width > 0)
    return np.where(share == 1, high, low + share * (high - low))


def _warped(at: Split, old: Floats, new: Floats) -> Split:
    logits = at.logit
    return Split.of_logit(logits + np.interp(logits, old, new - old))
