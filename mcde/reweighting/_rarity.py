"""How rare each row is, and which rare rows are too many to be chance."""

import numpy as np

from mcde._types import Booleans, Floats
from mcde.estimation._space import Space
from mcde.families._clayton import Clayton
from mcde.families._copula import _inside
from mcde.families._family import Family
from mcde.families._points import Points

_LEAST_DRAWS = 8192
_VALUES_AT_ONCE = 2**21
_TAIL_DRAWS = 30
_DIGITS = 10  # rounding errors must not put rows of equal density in an order
_EXCESS = 10


def typicality(copula: Family, space: Space, points: Points) -> Floats:
    """The log-density; for a t copula, that of the Gaussian with the same correlations.

    The t density rises again towards the discordant corners, though rows there are the rarest.
    """
    light_tailed = copula._with(np.where(space.is_shape, np.inf, copula.params))
    return light_tailed._log_pdf(points).value.round(_DIGITS)


class Rarity:
    """For each point, the chance of drawing one that is no more typical of ``copula``."""

    def __init__(self, copula: Family, space: Space, points: Points) -> None:
        self._copula, self._space = copula, space
        self._values = typicality(copula, space, points)
        self._log_chances = self._log_chances_under(copula)

    @property
    def scores(self) -> Floats:
        return np.abs(self._log_chances) / np.log(10)

    def chances(self, background: float) -> Floats:
        """Where that share of the draws are independent rows, and the rest from the copula."""
        chances = (1 - background) * np.exp(self._log_chances)
        if background:
            independence = Clayton(0.0, self._copula.dim)
            chances += background * np.exp(self._log_chances_under(independence))
        return chances

    def _log_chances_under(self, source: Family) -> Floats:
        reference = self._reference(source)
        below = np.searchsorted(reference, self._values, side="right")
        # Too few draws reach further out than this edge, so an exponential tail stands in.
        edge = reference[_TAIL_DRAWS - 1]
        scale = max(edge - reference[: _TAIL_DRAWS - 1].mean(), 10.0**-_DIGITS)
        beyond = np.minimum(self._values - edge, 0.0) / scale
        return np.log(np.maximum(below, _TAIL_DRAWS) / reference.size) + beyond

    def _reference(self, source: Family) -> Floats:
        """The sorted typicality of draws whose random numbers are the same in every call."""
        rng, size = np.random.default_rng(0), max(_LEAST_DRAWS, 2 * self._values.size)
        batches = -(-size * source.dim // _VALUES_AT_ONCE)
        draws = (Points(_inside(source._sample(size // batches, rng))) for _ in range(batches))
        return np.sort(np.concatenate([typicality(self._copula, self._space, u) for u in draws]))


def in_excess(chances: Floats) -> Booleans:
    """The rarest rows, as far as they lie ten times as densely as uniform ``chances`` would.

    Nine uniform samples in ten have no such row, and the rest a few, whatever their size. So the
    cut takes a vanishing share of clean data, and leaves nothing to correct for.
    """
    ordered = np.sort(chances)
    excess = np.arange(1, ordered.size + 1) / ordered.size - _EXCESS * ordered
    return chances <= (ordered[excess.argmax()] if excess.max() > 0 else -1.0)
