"""Points of the unit cube, with the transforms that repeated evaluations share."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import special

from mcde._types import Booleans, Floats, Integers
from mcde.numerics._compiled import by_slices
from mcde.numerics._vector_math import log

_LARGEST_QUANTILE = 1e140  # its square, divided by a small eigenvalue, must not overflow
_CACHED_QUANTILES = 9
_BLOCK_VALUES = 2**15
ALMOST_ZERO = 1e-300


class Points:
    """One point a column. ``complement`` is 1 - u, held apart so that flipping loses nothing."""

    def __init__(self, u: Floats, complement: Floats | None = None) -> None:
        self.u = u
        self.complement = np.maximum(1.0 - u if complement is None else complement, ALMOST_ZERO)
        self._quantiles: dict[float, Floats] = {}

    @property
    def shape(self) -> tuple[int, ...]:
        return self.u.shape

    @property
    def size(self) -> int:
        return self.shape[1]

    @cached_property
    def log_u(self) -> Floats:
        return _log_probability(self.u, self.complement)

    @cached_property
    def log_complement(self) -> Floats:
        return _log_probability(self.complement, self.u)

    @cached_property
    def log_neg_log_u(self) -> Floats:
        return log(-self.log_u)

    @cached_property
    def log_tail(self) -> Floats:
        return log(np.minimum(self.u, self.complement))

    @cached_property
    def blocks(self) -> list[tuple[slice, Points]]:
        """The points in parts that fit in the cache, each with its place; none if they all do."""
        length = max(2 * _BLOCK_VALUES // (self.shape[0] + 2), 512)
        if self.size <= 1.5 * length:
            return []
        places = [slice(start, start + length) for start in range(0, self.size, length)]
        return [(rows, self._block(rows)) for rows in places]

    def _block(self, rows: slice) -> Points:
        return _Block(self, rows)

    @cached_property
    def _distinct_tails(self) -> tuple[Floats, Integers]:
        tails, places = np.unique(np.minimum(self.u, self.complement), return_inverse=True)
        return tails, places.reshape(self.u.shape)

    def take(self, rows: Integers | Booleans) -> Points:
        places = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Points(self.u.take(places, axis=1), self.complement.take(places, axis=1))

    def margin(self, columns: list[int], rows: Booleans | None = None) -> Points:
        """Some of the coordinates, of some of the points, sharing this object's quantiles."""
        return _Margin(self, columns, None if rows is None else np.flatnonzero(rows))

    def flipped(self, flip: Booleans) -> Points:
        flip = flip[:, None]
        return Points(
            np.where(flip, self.complement, self.u), np.where(flip, self.u, self.complement)
        )

    def quantiles(self, inverse_df: float) -> Floats:
        """Student-t quantiles of the coordinates; normal ones where ``inverse_df`` is 0."""
        found = self._quantiles.get(inverse_df)
        if found is None:
            found = np.copysign(self._tail_quantiles(inverse_df), self.u - self.complement)
            recent = list(self._quantiles.items())[1 - _CACHED_QUANTILES :]
            self._quantiles = dict([*recent, (inverse_df, found)])
        return found

    def _tail_quantiles(self, inverse_df: float) -> Floats:
        if inverse_df == 0:
            return special.ndtri(np.minimum(self.u, self.complement))
        # Ranks repeat across columns and tails, and the t quantile is costly.
        tails, places = self._distinct_tails
        upper = by_slices(lambda part: _upper_t_quantile(part, 1 / inverse_df), tails)
        quantiles = np.fmin(upper, _LARGEST_QUANTILE)[places]
        # The cap stands for infinity at a coordinate of 1, and would be wrong anywhere else.
        capped = (quantiles == _LARGEST_QUANTILE) & (self.complement > ALMOST_ZERO)
        capped |= self.u < np.finfo(float).tiny  # SciPy's inverses fail on subnormal numbers
        if capped.any():
            raise ValueError(
                f"The t quantile of {self.u[capped][0]:g} is out of reach at df = "
                f"{1 / inverse_df:g}. Use a larger df, or points further from 0 and 1."
            )
        return quantiles


class RankPoints(Points):
    """``ranks / top``. A family that reads only the logarithms never has the rest held for it."""

    def __init__(self, ranks: Integers | Floats, top: float) -> None:
        self._ranks, self._top, self._quantiles = ranks, top, {}

    @property
    def shape(self) -> tuple[int, ...]:
        return self._ranks.shape

    @cached_property
    def u(self) -> Floats:  # type: ignore[override]
        return self._ranks / self._top

    @cached_property
    def complement(self) -> Floats:  # type: ignore[override]
        return np.maximum((self._top - self._ranks) / self._top, ALMOST_ZERO)

    @cached_property
    def log_u(self) -> Floats:
        passing = RankPoints(self._ranks, self._top)
        return _log_probability(passing.u, passing.complement)

    def _block(self, rows: slice) -> Points:
        return RankPoints(self._ranks[:, rows], self._top)

    def take(self, rows: Integers | Booleans) -> Points:
        places = np.flatnonzero(rows) if rows.dtype == bool else rows
        return RankPoints(self._ranks.take(places, axis=1), self._top)


class _Block(Points):
    def __init__(self, whole: Points, rows: slice) -> None:
        self.u, self.complement = whole.u[:, rows], whole.complement[:, rows]


class _Margin(Points):
    def __init__(self, whole: Points, columns: list[int], rows: Integers | None) -> None:
        self._whole, self._columns, self._rows = whole, columns, rows
        self.u, self.complement = self._select(whole.u), self._select(whole.complement)

    @cached_property
    def log_u(self) -> Floats:
        return self._select(self._whole.log_u)

    @cached_property
    def log_tail(self) -> Floats:
        return self._select(self._whole.log_tail)

    def _select(self, values: Floats) -> Floats:
        values = values[self._columns]
        return values if self._rows is None else values.take(self._rows, axis=1)

    def take(self, rows: Integers | Booleans) -> Points:
        # The quantiles of the whole serve every pair, which pays unless they get few of its rows.
        if self._whole.size > rows.size * self._whole.shape[0] ** 2:
            return super().take(rows)
        places = np.arange(self.size) if self._rows is None else self._rows
        return _Margin(self._whole, self._columns, places[rows])

    def quantiles(self, inverse_df: float) -> Floats:
        return self._select(self._whole.quantiles(inverse_df))


def _log_probability(p: Floats, complement: Floats) -> Floats:
    """The second term restores what rounding took from a p near 1."""
    return log(p) + ((1 - p) - complement)


def _upper_t_quantile(tails: Floats, df: float) -> Floats:
    """The x >= 0 with P(T > x) = tails, from whichever incomplete beta does not cancel."""
    far = tails < special.stdtr(df, -np.sqrt(df))
    ratio = np.empty_like(tails)
    small = special.betaincinv(df / 2, 0.5, 2 * tails[far])
    ratio[far] = np.where(small > 1e-300, (1 - small) / np.maximum(small, 1e-300), np.inf)
    small = special.betainccinv(0.5, df / 2, 2 * tails[~far])
    ratio[~far] = small / (1 - small)
    return np.sqrt(df) * np.sqrt(ratio)
