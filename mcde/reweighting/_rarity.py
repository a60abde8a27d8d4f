"""How rare each row is, and which rare rows are too many to be chance."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from mcde._types import Booleans, Floats
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._places import Places, placed_among, placed_like
from mcde.families._family import Family
from mcde.families._law import strictly_inside
from mcde.reweighting._mixture import best_background

_LEAST_DRAWS = 8192
_VALUES_AT_ONCE = 2**21
_TAIL_DRAWS = 30
_EXCESS_OF_GROUP, _RARE_SCORE = 4, 1.5
_DIGITS = 10  # rounding errors must not put rows of equal density in an order
_EXCESS_OVER_COPULA, _EXCESS_OVER_BACKGROUND = 10, 2
# So few rows can bunch by chance, and they shift the ranks of the others too little to matter.
_SPARE_ROWS, _SPARE_SHARE = 5, 0.01

Sampler = Callable[[int, np.random.Generator], Floats]
Lines = Callable[[Any, Places], Floats]  # the log-likelihoods of rows under a copula


def of_whole_rows(lines: Floats, dim: int) -> Floats:
    """Pairs count as they do in a tree, which holds 2 / dim of them."""
    return lines[0] if len(lines) == 1 else lines.sum(axis=0) * 2 / dim


def own_lines(copula: Family, places: Places) -> Floats:
    return places.lines(copula)


def typicality(copula: Family, places: Places, lines_of: Lines = own_lines) -> Floats:
    """The log-density, changed where it would be high at rows that the copula hardly draws."""
    lines = lines_of(copula.gauge(), places)
    value = of_whole_rows(lines, copula.dim)
    if copula.dim > 2:
        # Many extreme coordinates that agree would outweigh one that contradicts them. So move
        # towards the density of the normal scores, as far as there are more columns than two.
        share = (0.5 - 1 / copula.dim) * (1 if len(lines) == 1 else 2)
        value = value - share * (places.points.quantiles(0.0) ** 2).sum(axis=0)
    return value.round(_DIGITS)


class Rarity:
    """For each row, the chance of drawing one that is no more typical of ``copula``.

    The draws get the ties of the ``kept`` rows.
    """

    def __init__(
        self, copula: Family, ranks: Ranks, kept: Booleans, boxes: bool, lines_of: Lines = own_lines
    ) -> None:
        self._copula, self._weights, self._lines_of = copula, ranks.weights, lines_of
        self.places = placed_among(ranks, kept, boxes)
        self._place = partial(placed_like, ranks.take(kept) if boxes else ranks, boxes=boxes)
        self._values = typicality(copula, self.places, lines_of)
        self._log_chances = self._log_chances_under(copula.sample)

    @property
    def scores(self) -> Floats:
        return np.abs(self._log_chances) / np.log(10)

    def beyond_copula(self) -> Booleans:
        """The rarest rows, as far as they are too many for the copula."""
        return in_excess(_EXCESS_OVER_COPULA * np.exp(self._log_chances), self._weights)

    def beyond_mixture(self, barred: Booleans | None = None) -> Booleans:
        """Those of them that are also too many for a background of independent rows.

        The ``barred`` rows are no evidence against the others.
        """
        gross, weights = np.zeros(self._values.size, bool), self._weights
        if not self.beyond_copula().any():
            return gross
        if barred is not None and barred.any():
            gross, weights = barred.copy(), times(1.0 * ~barred, weights)
        lines = self._lines_of(self._copula, self.places)
        while True:  # gross rows inflate the background that would excuse them, so peel them off
            allowed = _EXCESS_OVER_COPULA * np.exp(self._log_chances)
            if background := best_background(
                lines[:, ~gross], None if weights is None else weights[~gross]
            ):
                allowed += _EXCESS_OVER_BACKGROUND * background * self._chances_if_independent
                allowed += min(_SPARE_ROWS / allowed.size, _SPARE_SHARE)
            more = in_excess(allowed, weights) & ~gross
            if not more.any():
                return gross
            gross |= more

    def still_beyond(self, aside: Booleans, barred: Booleans) -> Booleans:
        """As `beyond_mixture`, but rows that were set ``aside`` together are judged together.

        If a part of a group came back, a flexible model would bend to it and excuse the rest.
        """
        gross, aside = self.beyond_mixture(barred), aside & ~barred
        if aside.any():
            # Half of the group is as rare as its median row, which few rows should be.
            expected = np.exp(np.median(self._log_chances[aside]))
            if np.average(aside, weights=self._weights) / 2 > _EXCESS_OF_GROUP * expected:
                gross |= aside & (self.scores > _RARE_SCORE)
        return gross

    @cached_property
    def _chances_if_independent(self) -> Floats:
        dim = self._copula.dim
        return np.exp(self._log_chances_under(lambda size, rng: rng.random((dim, size))))

    def _log_chances_under(self, sampler: Sampler) -> Floats:
        reference = self._reference(sampler)
        below = np.searchsorted(reference, self._values, side="right")
        # Too few draws reach further out than this edge, so an exponential tail stands in.
        edge = reference[_TAIL_DRAWS - 1]
        scale = max(edge - reference[: _TAIL_DRAWS - 1].mean(), 10.0**-_DIGITS)
        beyond = np.minimum(self._values - edge, 0.0) / scale
        return np.log(np.maximum(below, _TAIL_DRAWS) / reference.size) + beyond

    def _reference(self, sampler: Sampler) -> Floats:
        """The sorted typicality of draws whose random numbers are the same in every call."""
        rng, size = np.random.default_rng(0), max(_LEAST_DRAWS, 2 * self._values.size)
        batches = -(-size * self._copula.dim // _VALUES_AT_ONCE)
        draws = (strictly_inside(sampler(size // batches, rng)) for _ in range(batches))
        values = [typicality(self._copula, self._place(u), self._lines_of) for u in draws]
        return np.sort(np.concatenate(values))


def in_excess(allowed: Floats, weights: Floats | None = None) -> Booleans:
    """The rarest rows, up to where their share most exceeds the share ``allowed`` to be so rare.

    If ten times the true chances are allowed, nine samples in ten have no such row and the rest
    have a few, whatever their size. So the cut takes a vanishing share of clean data.
    """
    order = np.argsort(allowed)
    ordered, reached = (
        allowed[order],
        np.cumsum(np.ones(order.size) if weights is None else weights[order]),
    )
    excess = reached / reached[-1] - ordered
    cut = ordered[excess.argmax()] if excess.max() > 0 else -1.0
    middle = ordered[min(order.size // 2, np.searchsorted(reached, reached[-1] / 2, "right"))]
    return (allowed <= cut) & (allowed < middle)  # half the rows always stay
