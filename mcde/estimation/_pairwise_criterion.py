"""The sum of a criterion over all bivariate margins."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from mcde._progress import checkpoint, counted
from mcde._types import Booleans, Floats, Integers
from mcde.estimation._criterion import Criterion, JointCriterion, Linearization, Slope
from mcde.estimation._linear import Matrix, restricted
from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde.numerics._compiled import run_in_slices, run_in_threads

Result = TypeVar("Result")

_DENSE_UP_TO = 100
_BATCH = 256
_MOST_KEPT_ROWS, _ROWS_OF_OVERHEAD = 200_000, 100  # over all pairs


class PairwiseCriterion(Criterion):
    """``pair(i)`` makes the criterion of pair i when needed. Only a small table keeps them all."""

    width = 2

    def __init__(self, pair: Callable[[int], JointCriterion], count: int, size: int = 0) -> None:
        self._make_pair, self._count, self._thinned_to = pair, count, size
        first = pair(0)
        self.nobs, self.is_tame = first.nobs, first.is_tame
        self._keeps = count * (self.nobs + _ROWS_OF_OVERHEAD) <= _MOST_KEPT_ROWS
        self._kept: dict[int, Criterion] = {}

    def value(self, copula: Family) -> float:
        margins = copula.bivariate_margins()
        return float(np.sum(self._each(lambda i, pair: pair.value(margins.pair(i)))))

    def parts(self, copula: Family) -> Floats:
        margins = copula.bivariate_margins()
        values = self._each(lambda i, pair: pair.value(margins.pair(i)))
        return np.bincount(margins.sources[:, 0], values).astype(float)

    def slope(self, copula: Family) -> Slope:
        margins, size = copula.bivariate_margins(), copula.params.size
        found = self._each(lambda i, pair: pair.slope(margins.pair(i)))
        values, gradients, curvatures = map(np.array, zip(*found, strict=True))
        gradient = np.bincount(margins.sources.ravel(), (gradients * margins.slopes).ravel(), size)
        blocks = margins.slopes[:, :, None] * curvatures * margins.slopes[:, None, :]
        return Slope(values.sum(), gradient.astype(float), _assemble(blocks, margins.sources, size))

    def changed(self, change: Callable[[int, Any], JointCriterion]) -> PairwiseCriterion:
        """The sum of ``change(i, criterion)`` over the pairs."""
        return PairwiseCriterion(lambda i: change(i, self._make_pair(i)), self._count)

    def thinned(self, size: int) -> PairwiseCriterion:
        return PairwiseCriterion(self._make_pair, self._count, size)

    def linearize(self, space: Space, params: Floats, estimated: Booleans) -> Linearization:
        # A pair has one parameter of each kind, so all of a kind can be moved at once.
        sources = space.template.bivariate_margins().sources
        blocks = np.zeros((*sources.shape, sources.shape[1]))
        effects = np.zeros((params.size, self.nobs))
        for kind, (_, members) in enumerate(space.groups()):
            moved = space.only(members) & estimated
            if moved.any():
                below, above = space.neighbours(params, moved, proper=False)
                self._differentiate(below, above, kind, blocks[:, kind], effects)
        hessian = _assemble((blocks + blocks.transpose(0, 2, 1)) / 2, sources, params.size)
        return Linearization(restricted(hessian, estimated), effects[estimated])

    def _differentiate(
        self, below: Family, above: Family, kind: int, hessians: Floats, effects: Floats
    ) -> None:
        """Add each pair's derivatives by its parameter of this kind to the last two arguments."""
        low, high = below.bivariate_margins(), above.bivariate_margins()
        sources = low.sources[:, kind]
        steps = (above.params - below.params)[sources]
        wanted = np.flatnonzero(steps)

        def add(batch: Integers) -> None:
            found = self._each(lambda i, pair: pair.difference(low.pair(i), high.pair(i)), batch)
            for i, (before, after, change) in zip(batch, found, strict=True):
                hessians[i] = (after * high.slopes[i] - before * low.slopes[i]) / steps[i]
                effects[sources[i]] += change / steps[i]

        counted(add, np.array_split(wanted, -(-wanted.size // _BATCH)))

    def _pair(self, index: int) -> Criterion:
        if (pair := self._kept.get(index)) is None:
            pair = self._make_pair(index)
            pair = pair.thinned(self._thinned_to) if self._thinned_to else pair
            if self._keeps:
                self._kept[index] = pair
        return pair

    def _each(
        self, task: Callable[[int, Any], Result], pairs: Integers | None = None
    ) -> list[Result]:
        chosen = np.arange(self._count) if pairs is None else pairs
        results: list[Any] = [None] * chosen.size

        def fill(start: int, stop: int) -> None:
            with np.errstate(all="ignore"):  # each thread has its own
                for place in range(start, stop):
                    checkpoint()
                    results[place] = task(chosen[place], self._pair(chosen[place]))

        # On short columns the threads would only wait for each other's hold on the GIL.
        long_columns = (self._thinned_to or self.nobs) >= 1500
        (run_in_threads if long_columns else run_in_slices)(fill, chosen.size, smallest=8)
        return results


def _assemble(blocks: Floats, sources: Integers, size: int) -> Matrix:
    rows, columns = np.broadcast_arrays(sources[:, :, None], sources[:, None, :])
    matrix = sparse.coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (size, size))
    return matrix.toarray() if size <= _DENSE_UP_TO else matrix.tocsr()
