"""The search for the global minimum: scan for basins, descend into each, keep the deepest."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcde._types import Booleans, Floats
from mcde.estimation._criterion import Criterion
from mcde.estimation._descent import TOLERANCE, Descent, Objective, descend
from mcde.estimation._space import Space

DEFAULT_MAXITER = 200

_COARSE, _FINE = 0.7, 0.2  # spacings of the scan, in the solver's coordinates
_FINEST_GRID = 0.35  # the same, where the scan has several axes
_MOST_BASINS = 8  # on such a grid, where every point of a level shelf is one
_FEW_ROWS = 100
_ROUGH_TOLERANCE = 1e-3
_NEAR_BOUND = 1e-7
_MOST_FOR_SECOND_START = 50
_MOST_FOR_BARRIER = 5000


class Solution(NamedTuple):
    """``trouble`` is empty, or says why the global minimum is not confirmed."""

    params: Floats
    value: float
    iterations: int
    at_bound: Booleans
    trouble: str = ""
    singular: bool = False  # the minimum lies where the correlation matrix turns singular
    unadjusted: Floats | None = None  # the minimum, where ``params`` are an adjustment of it

    @property
    def converged(self) -> bool:
        return not self.trouble

    @property
    def minimum(self) -> Floats:
        """Where the search ended, before any adjustment."""
        return self.params if self.unadjusted is None else self.unadjusted


def solve(
    criterion: Criterion, space: Space, rough: Floats, *, costly: bool, maxiter: int
) -> Solution:
    """Minimise ``criterion``. ``rough`` is a guess that serves where a scan cannot reach."""
    with np.errstate(all="ignore"):
        if not space.free.any():
            value = criterion.value(space.template.with_params(space.base))
            return Solution(space.base, value, 0, space.free)
        return Search(criterion, space, costly, maxiter).run(rough)


def refine(
    criterion: Criterion,
    space: Space,
    params: Floats,
    maxiter: int = DEFAULT_MAXITER,
    tolerance: float = TOLERANCE,
) -> Solution:
    """Minimise locally, from an estimate that is known to lie in the right basin."""
    if not params.size:
        return solve(criterion, space, params, costly=False, maxiter=maxiter)
    with np.errstate(all="ignore"):
        found = _descend_properly(
            Objective(criterion, space), space.coordinates(params), maxiter, tolerance
        )
    return _solution(space, found, maxiter)


class Search:
    """Only `_deepest` descends, so a subclass can do that in its own way."""

    def __init__(self, criterion: Criterion, space: Space, costly: bool, maxiter: int) -> None:
        self.space, self.costly, self.maxiter = space, costly, maxiter
        self.full = self.cheap = Objective(criterion, space)
        self.dependence = space.free & ~space.is_shape
        self.shape = space.free & space.is_shape
        tame = criterion.is_tame and criterion.nobs >= _FEW_ROWS
        self.spacing = _COARSE if tame or costly else _FINE
        size = max((128 if costly else 512) * (1 if tame else 4), 10 * criterion.width)
        if criterion.nobs > 3 * size and (tame or costly):
            self.cheap = Objective(criterion.thinned(size), space)
        self.is_flat = False

    def run(self, rough: Floats) -> Solution:
        starts = self._starts(self._proper(np.where(self.space.free, rough, self.space.base)))
        best = self._deepest(starts)
        if self.shape.any() and best.converged:
            others = self._basins(best.coordinates, self.shape, self.spacing / 4)
            others = [each for each in others if _apart(each, best.coordinates, self.spacing / 4)]
            best = self._deepest(others, best)
        solution = _solution(self.space, best, self.maxiter)
        if self.is_flat and solution.converged:
            return solution._replace(
                trouble="the loss is the same for all parameter values, so the data do not "
                "identify them. Use more rows, fewer columns, or a power between 0 and 1"
            )
        return solution

    def _proper(self, params: Floats) -> Floats:
        space = self.space
        if params.size == 1:
            return space.coordinates(params)
        inside = space.params(np.nan_to_num(space.coordinates(params)))
        copula = space.template.with_params(inside).made_proper(space.free)
        return space.coordinates(copula.params)

    def _starts(self, rough: Floats) -> list[Floats]:
        if not self.dependence.any():
            return self._basins(rough, self.shape, self.spacing / 4) or [rough]
        kinds = [self.space.only(at) & self.dependence for _, at in self.space.groups()]
        kinds = [members for members in kinds if members.any()]
        if len(kinds) > 1:
            return self._grid_basins(rough, kinds) or [rough]
        if self.dependence.sum() > 1:
            return self._starts_for_many(rough)
        levels = [rough]
        if self.shape.any() and not self.costly:
            levels = list(self._line(rough, self.shape, 0.55))
        found = [each for at in levels for each in self._basins(at, self.dependence, self.spacing)]
        return found or [rough]

    def _starts_for_many(self, rough: Floats) -> list[Floats]:
        criterion, space = self.cheap.criterion, self.space
        if criterion.parts(space.copula(rough)).size == 1:
            if self.dependence.sum() > _MOST_FOR_SECOND_START:
                return [rough]
            return [rough, *self._basins(rough, self.dependence, self.spacing)]
        # With a term for each parameter, one line scans them all, proper together or not.
        line = self._line(rough, self.dependence, self.spacing)
        parts = np.array([criterion.parts(space.copula(each)) for each in line])
        lowest = np.where(np.isfinite(parts), parts, np.inf).argmin(axis=0)
        scanned = rough.copy()
        scanned[: lowest.size] = line[lowest, np.arange(lowest.size)]
        missed = np.abs(scanned - rough) > self.spacing
        return [self._proper(space.params(np.where(missed, scanned, rough)))]

    def _line(self, through: Floats, moved: Booleans, spacing: float) -> Floats:
        """A grid from bound to bound, with all the ``moved`` coordinates equal."""
        lower, upper = self.space.lower[moved][0], self.space.upper[moved][0]
        steps = math.ceil((upper - lower) / spacing)
        grid = lower + (upper - lower) / steps * np.arange(steps + 1)
        grid[-1] = upper
        return np.where(moved, grid[:, None], through)

    def _basins(self, through: Floats, moved: Booleans, spacing: float) -> list[Floats]:
        """The local minima along a line. A level stretch counts once, at a bound if it has one."""
        line = self._line(through, moved, spacing)
        values = self.cheap.values(line)
        rises, sizes = values[1:] - values[:-1], np.abs(values)
        level = ~(np.abs(rises) > _rounding(np.minimum(sizes[1:], sizes[:-1])))
        if level.all() and moved is self.dependence and values[0] < np.inf:
            self.is_flat = True
        edges = [-1, *np.flatnonzero(~level).tolist(), len(line) - 1]
        basins = []
        for before, last in pairwise(edges):
            at_end = last == len(line) - 1
            if (before < 0 or rises[before] < 0) and (at_end or rises[last] > 0):
                basins.append(last if at_end and before >= 0 else before + 1)
        return [_vertex(line, values, i) for i in basins if values[i] < np.inf]

    def _grid_basins(self, through: Floats, kinds: list[Booleans]) -> list[Floats]:
        """The local minima on a grid with an axis for each kind of parameter, lowest first."""
        from scipy.ndimage import maximum_filter, minimum_filter

        spacing, grid = max(self.spacing, _FINEST_GRID), through
        for members in kinds:
            grid = np.where(members, self._line(through, members, spacing), grid[..., None, :])
        values = self.cheap.values(grid.reshape(-1, through.size)).reshape(grid.shape[:-1])
        self.is_flat = bool(np.ptp(values) <= _rounding(np.abs(values).min()))
        is_minimum = (values == minimum_filter(values, 3, mode="nearest")) & (values < np.inf)
        # Between its points the loss falls no further than it rises to their neighbours. That
        # rules out the ripples of a high shelf, from which a descent would crawl for long.
        rises = maximum_filter(values, 3, mode="nearest") - values
        chosen = is_minimum & (values - rises <= values.min())
        basins = grid[chosen][np.argsort(values[chosen], kind="stable")]
        # Where parameters have no effect, the loss is level and one start stands for all.
        is_level = np.array([bool(self.space.copula(each).moot) for each in basins], dtype=bool)
        return list(basins[~is_level | (is_level.cumsum() == 1)][:_MOST_BASINS])

    def _deepest(self, starts: list[Floats], best: Descent | None = None) -> Descent:
        seen = [] if best is None else [best.coordinates]
        for start in starts:
            if self.cheap is not self.full or len(starts) > 1:
                sketch = descend(self.cheap, start, self.maxiter, _ROUGH_TOLERANCE)
                if not all(_apart(sketch.coordinates, each, 0.02) for each in seen):
                    continue
                seen.append(sketch.coordinates)
                start = start if sketch.blocked else sketch.coordinates
            found = _descend_properly(self.full, start, self.maxiter)
            if best is None or self._is_better(found, best):
                best = found
        assert best is not None
        return best

    def _is_better(self, one: Descent, other: Descent) -> bool:
        if not abs(one.value - other.value) <= _rounding(min(abs(one.value), abs(other.value))):
            return one.value < other.value
        # On a level shelf the estimate is not identified, which only the bound makes known.
        merits = [
            (each.converged, self.space.at_bound(self.space.params(each.coordinates)).sum())
            for each in (one, other)
        ]
        return merits[0] > merits[1]


def _rounding(size: Floats | float) -> Floats | float:
    return 2e-14 * size


def _apart(one: Floats, other: Floats, distance: float) -> bool:
    return bool(np.abs(one - other).max() > distance)


def _vertex(line: Floats, values: Floats, i: int) -> Floats:
    """The lowest point of the parabola through a grid minimum and its neighbours."""
    if not 0 < i < len(line) - 1:
        return line[i]
    left, right = values[i - 1] - values[i], values[i + 1] - values[i]
    shift = 0.5 * (left - right) / (left + right)
    return line[i] + shift * (line[i + 1] - line[i]) if abs(shift) <= 0.5 else line[i]


def _descend_properly(
    objective: Objective, start: Floats, maxiter: int, tolerance: float = TOLERANCE
) -> Descent:
    """Descend; if improper parameters block the way, approach them behind a fading barrier."""
    found = descend(objective, start, maxiter, tolerance)
    if not (found.converged or found.blocked):
        found = _along_bound(objective, found, maxiter, tolerance)
    if not found.blocked or start.size > _MOST_FOR_BARRIER:
        return found
    criterion, space = objective.criterion, objective.space
    slope = objective.slope(start)
    assert slope is not None
    scale = np.median(slope.curvature.diagonal())
    iterations = found.iterations
    for strength in scale * 10.0 ** -np.arange(1, 8):
        found = descend(Objective(criterion, space, strength), start, maxiter, 1e-5)
        start, iterations = found.coordinates, iterations + found.iterations
    plain = descend(objective, start, maxiter)
    if plain.blocked:
        plain = found._replace(value=objective.value(start), blocked=True)
    return plain._replace(iterations=iterations + plain.iterations)


def _along_bound(objective: Objective, found: Descent, maxiter: int, tolerance: float) -> Descent:
    """In a valley that runs into a bound at a slant, steps shrink and stall just short of it."""
    space, at = objective.space, found.coordinates
    nearest = np.where(at - space.lower < space.upper - at, space.lower, space.upper)
    start = np.where(np.abs(at - nearest) < _NEAR_BOUND, nearest, at)
    if found.iterations >= maxiter or np.array_equal(start, at):
        return found
    again = descend(objective, start, maxiter, tolerance)
    return again._replace(iterations=found.iterations + again.iterations)


def _solution(space: Space, found: Descent, maxiter: int) -> Solution:
    params = space.params(found.coordinates)
    at_bound = space.at_bound(params) | (found.blocked & space.free & ~space.is_shape)
    if found.converged:
        trouble = ""
    elif found.value == np.inf:
        trouble = "the loss is not finite. Use a power closer to 0"
    elif found.blocked:
        trouble = "the correlation matrix turned singular on the way. Use a structure"
    elif found.iterations >= maxiter:
        trouble = f"it was still moving after {maxiter} iterations. Raise maxiter"
    else:
        trouble = "no step lowered the loss further. Use a power between 0 and 1, or more rows"
    return Solution(params, found.value, found.iterations, at_bound, trouble, found.blocked)
