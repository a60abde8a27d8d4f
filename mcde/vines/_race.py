"""The choice of a pair's family. The next step always goes to the fit that could still end best."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mcde._types import Floats
from mcde.estimation._criterion import Slope
from mcde.estimation._descent import (
    LONGEST_STEP,
    Descent,
    History,
    Objective,
    descend,
    newton_step,
    remembered,
)
from mcde.estimation._likelihood_criterion import LikelihoodCriterion
from mcde.estimation._solver import DEFAULT_MAXITER
from mcde.families._family import Family
from mcde.families._registry import STANDARD
from mcde.families._rotated import FLIPS
from mcde.families.vine._cascade import Pair, flipped
from mcde.vines._entrants import NO_CHOICE, Entrant, Field, entrants
from mcde.vines._nodes import Node, oriented, pair_places, ranks_of

# All in units of log-likelihood.
_FEW_ROWS_COST, _SHAPE_COST = 8.0, 1.5
_SETTLED, _SLACK = 0.02, 1.0
_WORTH_MORE_PARAMETERS = 1.5

_OPTIMISM = 2.5  # times the gain that a quadratic foretells
_MOST_STEPS = 40
_CLEAR_SIGN = 2.0  # standard errors
_TOLERANCE = 1e-6


def parameter_cost(rows: float) -> float:
    """AIC's 1, and more where few rows make a fit too sure of itself."""
    return 1 + _FEW_ROWS_COST / rows**0.5


class Costs(NamedTuple):
    """What a family must gain in log-likelihood, for each parameter and to beat independence.

    The many families that are not elliptical pay more again, as one of them often wins by chance.
    """

    dependence: float = 0.0

    def of(self, family: Family, rows: float) -> float:
        count = family.params.size
        shape = 0.0 if family.has_structures else _SHAPE_COST
        return count and self.dependence + shape + count * parameter_cost(rows)


class Course:
    """The rows of a pair. ``total`` is how many equally weighted rows they are worth."""

    def __init__(
        self,
        nodes: tuple[Node, Node],
        weights: Floats | None,
        total: float,
        criterion: type[LikelihoodCriterion] = LikelihoodCriterion,
    ) -> None:
        self.nodes, self.total, self._criterion = nodes, total, criterion
        self.ranks = ranks_of(nodes, weights)
        self._criteria: dict[tuple[bool, ...], LikelihoodCriterion] = {}

    @property
    def tau(self) -> float:
        """Roughly: that of a Gaussian copula with the same rank correlation."""
        (a, b), (_, c) = np.cov(self.ranks.high + self.ranks.low, aweights=self.ranks.weights)
        spearman = b / np.sqrt(a * c) if a * c > 0 else 0.0
        return float(np.arcsin(np.clip(2 * np.sin(np.pi * spearman / 6), -1, 1)) * 2 / np.pi)

    def objective(self, entrant: Entrant) -> Objective:
        if entrant.flip not in self._criteria:
            places = pair_places(*oriented(entrant.flip, *self.nodes))
            self._criteria[entrant.flip] = self._criterion(self.ranks, places)
        return Objective(self._criteria[entrant.flip], entrant.space)


class Runner:
    """One family's fit, a step at a time."""

    def __init__(self, course: Course, entrant: Entrant, costs: Costs, field: Field) -> None:
        self.entrant, self._total, self._field = entrant, course.total, field
        self._objective, self._here = course.objective(entrant), entrant.start
        self._cost, self._reach, self._steps = (
            costs.of(entrant.space.template, course.total),
            LONGEST_STEP,
            0,
        )
        self._history: History = []
        self._slope = self._slope_at(self._here)
        self._plan()

    @property
    def log_likelihood(self) -> float:
        return -self._total * self._slope.value

    @property
    def merit(self) -> float:
        return self.log_likelihood - self._cost

    @property
    def pair(self) -> Pair:
        return pair_at(self.entrant, self._here)

    def advance(self) -> None:
        space, self._steps = self.entrant.space, self._steps + 1
        there = np.clip(self._here + self._step, space.lower, space.upper)
        found = self._slope_at(there)
        if found.value < self._slope.value:
            turn = found.gradient - self._slope.gradient
            self._history = remembered(self._history, there - self._here, turn)
            self._here, self._slope = there, found
            self._reach = min(2 * self._reach, 2 * LONGEST_STEP)
        else:
            self._reach = np.abs(self._step).max() / 3
        self._plan()

    def finish(self) -> Descent:
        found = polished(self._objective, self._here)
        if self._field.cost_of(pair_at(self.entrant, found.coordinates)) == np.inf:
            return found._replace(coordinates=self._here)  # the last digits crossed a peer's cap
        return found

    def _slope_at(self, coordinates: Floats) -> Slope:
        found = self._objective.slope(coordinates) if coordinates.size else None
        return found or Slope(np.inf if coordinates.size else 0.0, coordinates, coordinates)

    def _plan(self) -> None:
        gain = 0.0
        if self._here.size and self._slope.value < np.inf:
            step = newton_step(self.entrant.space, self._here, self._slope, self._history)
            gain = -self._total * float(self._slope.gradient @ step) / 2
            self._step = step * min(1.0, self._reach / max(np.abs(step).max(), 1e-300))
        self.is_done = not gain > _SETTLED or self._reach < 1e-4 or self._steps >= _MOST_STEPS
        if self.is_done:
            self._cost += self._field.cost_of(self.pair)
        slack = _SLACK * (self._here.size - 1) / (1 + self._steps)
        self.hope = self.merit + (0.0 if self.is_done else _OPTIMISM * gain + slack)


def race(course: Course, field: Field, costs: Costs, places: int = 1) -> list[Runner]:
    """The best few families, in order. Those of several parameters wait for signs of dependence."""
    heats = _heats(course, field)
    runners = [Runner(course, each, costs, field) for each in heats[0]]
    _run(runners, 1)
    gains = [each.log_likelihood for each in runners if each.entrant.start.size]
    if max(gains, default=np.inf) > _WORTH_MORE_PARAMETERS:
        runners += [Runner(course, each, costs, field) for each in heats[1]]
    return _run(runners, places)


def quick_race(course: Course, field: Field, costs: Costs) -> Runner:
    """The best of the standard families, if the field has any, in the rotations that suit tau."""
    usual = tuple(each for each in field.templates if isinstance(each, STANDARD))
    chosen = entrants((field.templates[0], *usual) if usual else field.templates, course.tau, True)
    return _run([Runner(course, each, costs, NO_CHOICE) for each in chosen], 1)[0]


def _heats(course: Course, field: Field) -> tuple[list[Entrant], ...]:
    tau = course.tau
    heats: tuple[list[Entrant], ...] = [], []
    for each in entrants(field.templates, tau, abs(tau) * 1.5 * course.total**0.5 > _CLEAR_SIGN):
        heats[int(np.sum(~each.space.is_shape) > 1)].append(each)
    return heats


def _run(runners: list[Runner], places: int) -> list[Runner]:
    while True:
        leaders = sorted(runners, key=lambda each: -each.hope)[:places]
        waiting = [each for each in leaders if not each.is_done]
        if not waiting:
            return leaders
        waiting[0].advance()


def polished(objective: Objective, start: Floats) -> Descent:
    if not objective.space.free.any():
        return Descent(start, 0.0, 0, True)
    return descend(objective, start, DEFAULT_MAXITER, _TOLERANCE)


def pair_at(entrant: Entrant, coordinates: Floats) -> Pair:
    plain = entrant.space.copula(coordinates)
    return plain if entrant.flip == FLIPS[0] else flipped(plain, np.array(entrant.flip))
