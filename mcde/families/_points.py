"""Points of the unit cube, with the transforms that repeated evaluations share."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.numerics._normal import normal_quantile
from mcde.numerics._student import student_upper_quantile
from mcde.numerics._vector_math import log

_LARGEST_QUANTILE = 1e140  # its square, divided by a small eigenvalue, must not overflow
_CACHED_QUANTILES = 9
_BLOCK_VALUES = 2**15
ALMOST_ZERO = 1e-300


class Points:
    """One point a column. ``complement`` is 1 - u, held apart so that flipping loses nothing."""

    are_ranks = False  # those keep off the faces, and only sums over them matter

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
            if inverse_df:
                found = np.copysign(self._tail_quantiles(inverse_df), self.u - self.complement)
            else:
                found = normal_quantile(self.u, self.complement)
            recent = list(self._quantiles.items())[1 - _CACHED_QUANTILES :]
            self._quantiles = dict([*recent, (inverse_df, found)])
        return found

    def _tail_quantiles(self, inverse_df: float) -> Floats:
        quantiles = self._uncapped_quantiles(inverse_df)
        if self.u.min(initial=1) > 1e-20 and quantiles.max(initial=0) < 1e20:
            return quantiles
        quantiles = np.fmin(quantiles, _LARGEST_QUANTILE)
        # The cap stands for infinity at a coordinate of 1, and would be wrong anywhere else.
        capped = (quantiles == _LARGEST_QUANTILE) & (self.complement > ALMOST_ZERO)
        capped |= self.u < np.finfo(float).tiny  # subnormal numbers have lost digits
        if capped.any():
            raise ValueError(
                f"The t quantile of {self.u[capped][0]:g} is out of reach at df = "
                f"{1 / inverse_df:g}. Use a larger df, or points further from 0 and 1."
            )
        return quantiles

    def _uncapped_quantiles(self, inverse_df: float) -> Floats:
        return student_upper_quantile(np.minimum(self.u, self.complement), inverse_df)


class RankPoints(Points):
    """``ranks / top``. A family that reads only the logarithms never has the rest held for it."""

    are_ranks = True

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
        u = self._ranks / self._top
        return _log_probability(u, np.maximum((self._top - self._ranks) / self._top, ALMOST_ZERO))

    def _block(self, rows: slice) -> Points:
        return RankPoints(self._ranks[:, rows], self._top)

    @cached_property
    def _places_in_tails(self) -> Integers:
        return np.minimum(self._ranks, int(self._top) - self._ranks).astype(np.intp)

    def _uncapped_quantiles(self, inverse_df: float) -> Floats:
        """Whole ranks repeat across columns and tails."""
        if self._ranks.dtype.kind != "i" or self._top % 1 or self._top > self._ranks.size:
            return super()._uncapped_quantiles(inverse_df)
        tails = np.maximum(np.arange(self._top // 2 + 1) / self._top, ALMOST_ZERO)
        return student_upper_quantile(tails, inverse_df).take(self._places_in_tails)

    def take(self, rows: Integers | Booleans) -> Points:
        places = np.flatnonzero(rows) if rows.dtype == bool else rows
        return RankPoints(self._ranks.take(places, axis=1), self._top)


class _Block(Points):
    def __init__(self, whole: Points, rows: slice) -> None:
        self.u, self.complement = whole.u[:, rows], whole.complement[:, rows]


class _Margin(Points):
    def __init__(self, whole: Points, columns: list[int], rows: Integers | None) -> None:
        self._whole, self._columns, self._rows = whole, columns, rows
        self.are_ranks = whole.are_ranks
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
