"""Local minimisation within bounds: scoring steps, sharpened by limited-memory BFGS."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde.estimation._criterion import Criterion, Slope
from mcde.estimation._linear import restricted, solver_for
from mcde.estimation._space import Space
from mcde.families._family import Family

TOLERANCE = 2e-8
LONGEST_STEP = 0.7
_SHORT_STEP = 3e-3
_MEMORY = 8

History: TypeAlias = list[tuple[Floats, Floats]]  # recent moves, each with its change in gradient


class Descent(NamedTuple):
    """Where a descent ended. It is ``blocked`` if the way on leads to improper parameters."""

    coordinates: Floats
    value: float
    iterations: int
    converged: bool
    blocked: bool = False


class Objective:
    """A criterion in the solver's coordinates, plus ``barrier`` times the family's."""

    def __init__(self, criterion: Criterion, space: Space, barrier: float = 0.0) -> None:
        self.criterion, self.space, self.barrier = criterion, space, barrier

    def value(self, coordinates: Floats) -> float:
        return float(self.values(coordinates[None])[0])

    def values(self, rows: Floats) -> Floats:
        """The value at each row of coordinates; infinite where it has none."""
        copulas = map(self.space.template.with_params, self.space.params(rows))
        found = np.array([self._value_of(copula) for copula in copulas])
        return np.where(np.isfinite(found), found, np.inf)

    def _value_of(self, copula: Family) -> float:
        checkpoint()
        return self.criterion.value(copula) if copula.is_proper() else np.inf

    def slope(self, coordinates: Floats) -> Slope | None:
        """None at improper parameters."""
        checkpoint()
        params = self.space.params(coordinates)
        copula = self.space.template.with_params(params)
        if not copula.is_proper():
            return None
        value, gradient, curvature = self.criterion.slope(copula)
        if self.barrier:
            height, rise, bend = copula.barrier()
            value, gradient = value + self.barrier * height, gradient + self.barrier * rise
            curvature = curvature + self.barrier * bend
        slopes = self.space.slopes(params)
        gradient = gradient * slopes
        if self.space.fixed:
            gradient[~self.space.free] = 0.0
        if not math.isfinite(value + gradient.sum()):
            value = np.inf
        scaled = curvature * slopes * slopes[:, None]
        return Slope(value, gradient, scaled if isinstance(scaled, np.ndarray) else scaled.tocsr())


def descend(
    objective: Objective, start: Floats, maxiter: int, tolerance: float = TOLERANCE
) -> Descent:
    space, here = objective.space, start
    slope = objective.slope(here)
    if slope is None or slope.value == np.inf:
        return Descent(here, np.inf, 0, False)
    history: History = []
    stretch, blocked_steps = 1.0, 0
    for iteration in range(1, maxiter + 1):
        step = stretch * newton_step(space, here, slope, history)
        longest = np.abs(step).max()
        if longest * _share_left(space, longest, history) < tolerance:
            there = _within(space, here + step)
            if there.size > 1 and not space.copula(there).is_proper():
                return Descent(here, slope.value, iteration, True, blocked=True)
            gain = float(slope.gradient @ (there - here)) / 2
            return Descent(there, slope.value + gain, iteration, True)
        step *= min(1.0, LONGEST_STEP / longest)
        there, found, blocked = _line_search(objective, here, slope, step, tolerance)
        blocked_steps = blocked_steps + 1 if blocked else 0
        if found is None and history:
            history, stretch = [], 1.0
            continue
        if found is None or (blocked_steps > 3 and not objective.barrier):
            settled = not blocked and is_settled(slope, step)
            return Descent(here, slope.value, iteration, settled, blocked)
        history = remembered(history, there - here, found.gradient - slope.gradient)
        stretch = 1.0 if history else 3 * stretch
        here, slope = there, found
    return Descent(here, slope.value, maxiter, False, blocked_steps > 0)


def is_settled(slope: Slope, step: Floats) -> bool:
    """Where rounding hides any further gain, the minimum is as well known as it can be."""
    return bool(-slope.gradient @ step < 1e-13 * abs(slope.value))


def remembered(history: History, move: Floats, turn: Floats) -> History:
    """Empty where the loss is concave, which means that scoring steps are too short."""
    return [*history[1 - _MEMORY :], (move, turn)] if move @ turn > 0 else []


def loss_change(before: Slope, after: Slope, move: Floats) -> float:
    if after.value < np.inf and np.abs(move).max() < _SHORT_STEP:
        # Over a short move the gradients give the change more exactly than the values do.
        return float((before.gradient + after.gradient) @ move) / 2
    return after.value - before.value


def _share_left(space: Space, longest: float, history: History) -> float:
    """A bound on the distance to the minimum that remains after a step, over its length.

    With one parameter the steps are secant steps, whose error is the product of the last two.
    """
    if space.free.size > 1 or not history:
        return 1.0
    previous = abs(history[-1][0].item())
    return min(1.0, 20 * previous) if longest < 0.1 * previous else 1.0


def _within(space: Space, coordinates: Floats) -> Floats:
    return np.minimum(np.maximum(coordinates, space.lower), space.upper)


def newton_step(space: Space, here: Floats, slope: Slope, history: History) -> Floats:
    """The quasi-Newton step in the parameters that neither are fixed nor press on a bound."""
    if here.size == 1 and space.lower[0] < here[0] < space.upper[0] and space.free[0]:
        bend = history[-1][1][0] / history[-1][0][0] if history else slope.curvature[0, 0]
        if 1e-300 < bend < math.inf and abs(slope.gradient[0]) < 1e300 * bend:
            return slope.gradient / -bend  # what the rest would give, in a tenth of the time

    def leaves(direction: Floats) -> Booleans:
        return ((here <= space.lower) & (direction < 0)) | ((here >= space.upper) & (direction > 0))

    moving = space.free & ~leaves(-slope.gradient)
    step = np.zeros_like(here)
    while np.any(slope.gradient[moving]):
        pairs = [(move[moving], turn[moving]) for move, turn in history if not move[~moving].any()]
        solve = solver_for(restricted(slope.curvature, moving), ridge=1e-12)
        step[moving] = -_two_loops(slope.gradient[moving], pairs, solve or _unit_step)
        if not np.isfinite(step).all():
            step[moving] = -_unit_step(slope.gradient[moving])
        outward = leaves(step)
        if not outward.any():
            return step
        moving, step = moving & ~outward, np.zeros_like(here)
    return step


def _unit_step(gradient: Floats) -> Floats:
    return gradient / max(np.abs(gradient).max(), 1e-300) * 0.1


def _two_loops(gradient: Floats, pairs: History, solve: Callable[[Floats], Floats]) -> Floats:
    shares = []
    for move, turn in reversed(pairs):
        shares.append(move @ gradient / (move @ turn))
        gradient = gradient - shares[-1] * turn
    result = solve(gradient)
    for (move, turn), share in zip(pairs, reversed(shares), strict=True):
        result = result + (share - turn @ result / (move @ turn)) * move
    return result


def _line_search(
    objective: Objective, here: Floats, slope: Slope, step: Floats, tolerance: float
) -> tuple[Floats, Slope | None, bool]:
    """Shorten ``step`` until it gains; also say whether it met improper parameters."""
    blocked = False
    while np.abs(step).max() > tolerance / 100:
        there = _within(objective.space, here + step)
        move, found = there - here, objective.slope(there)
        if found is None:
            blocked = True
        elif loss_change(slope, found, move) <= 1e-4 * (slope.gradient @ move) < 0:
            return there, found, blocked
        step = step / 3
    return here, None, blocked
