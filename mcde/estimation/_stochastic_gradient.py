"""The stochastic gradient solver: small steps along the gradients of random batches of rows.

Plain steps would jitter about the minimum for ever. So each pass over the rows corrects a batch's
gradient by the error that the same batch makes where the pass began, which removes the noise as
the passes converge. The learning rate is a multiple of the inverse curvature at that point.
"""

from __future__ import annotations

import numpy as np

from mcde._types import Floats, Seed
from mcde.estimation._criterion import Criterion, Slope
from mcde.estimation._descent import (
    LONGEST_STEP,
    TOLERANCE,
    Descent,
    History,
    Objective,
    is_settled,
    loss_change,
    newton_step,
    remembered,
)
from mcde.estimation._pairwise_criterion import PairwiseCriterion
from mcde.estimation._pointwise import PointwiseCriterion
from mcde.estimation._problem import Problem
from mcde.estimation._solver import Search, Solution
from mcde.estimation._space import Space

_MOST_BATCHES = 4
_FEWEST_ROWS = 16  # in a batch


def solve_by_sgd(problem: Problem, maxiter: int, rng: Seed) -> Solution:
    """``maxiter`` counts passes over the rows."""
    generator, space = np.random.default_rng(rng), problem.space
    if not space.free.any():
        return problem.solve(maxiter)
    rough = problem.rough_start()
    with np.errstate(all="ignore"):
        solution = problem.solved_by(
            lambda space: _StochasticSearch(problem, space, maxiter, generator).run(rough)
        )
    if solution.converged:
        return solution
    return solution._replace(trouble=f"{solution.trouble}, or try solver='scoring'")


class _StochasticSearch(Search):
    """The usual scan for basins, since a gradient cannot leave one, and SGD in each."""

    def __init__(
        self, problem: Problem, space: Space, maxiter: int, rng: np.random.Generator
    ) -> None:
        super().__init__(problem.criterion, space, problem.is_costly, maxiter)
        self.rng = rng

    def _deepest(self, starts: list[Floats], best: Descent | None = None) -> Descent:
        for start in starts:
            found = _descend(self.full, start, self.maxiter, self.rng)
            if best is None or self._is_better(found, best):
                best = found
        assert best is not None
        return best


def _descend(objective: Objective, here: Floats, maxiter: int, rng: np.random.Generator) -> Descent:
    slope = objective.slope(here)
    if slope is None or slope.value == np.inf:
        return Descent(here, np.inf, 0, False)
    history: History = []
    rate, blocked = 1.0, False
    for iteration in range(1, maxiter + 1):
        step = newton_step(objective.space, here, slope, history)
        longest = np.abs(step).max()
        if max(rate, 1.0) * longest < TOLERANCE:
            return Descent(here, slope.value, iteration, True)
        rate = min(rate, LONGEST_STEP / longest)
        if rate * longest < TOLERANCE / 100:
            if history:
                history, rate = [], 1.0
                continue
            settled = not blocked and is_settled(slope, step * min(1.0, LONGEST_STEP / longest))
            return Descent(here, slope.value, iteration, settled, blocked)
        there = _one_pass(objective, here, slope, history, rate, rng)
        found = objective.slope(there)
        blocked = found is None
        if found is None or not loss_change(slope, found, there - here) < 0:
            rate /= 3
            continue
        history = remembered(history, there - here, found.gradient - slope.gradient)
        rate = min(3 * rate, 1.0) if history else 3 * rate
        here, slope = there, found
    return Descent(here, slope.value, maxiter, False)


def _one_pass(
    objective: Objective,
    anchor: Floats,
    slope: Slope,
    history: History,
    rate: float,
    rng: np.random.Generator,
) -> Floats:
    """One step for each batch of the shuffled rows. ``slope`` is that of all rows at ``anchor``."""
    space, size = objective.space, objective.criterion.nobs
    count = np.clip(size // _FEWEST_ROWS, 1, _MOST_BATCHES)
    here = anchor
    for places in np.array_split((rng.permutation(size) + 0.5) / size, count):
        batch = Objective(_batch(objective.criterion, places), space)
        now, before = batch.slope(here), batch.slope(anchor)
        if now is None or before is None or now.value == np.inf:
            break
        corrected = slope._replace(gradient=slope.gradient + (now.gradient - before.gradient))
        step = rate * min(1.0, 2 / count) * newton_step(space, here, corrected, history)
        here = (here + step.clip(-LONGEST_STEP, LONGEST_STEP)).clip(space.lower, space.upper)
    return here


def _batch(criterion: Criterion, places: Floats) -> Criterion:
    """The rows at these fractions of the table, of which pairs of columns may use unequal parts."""
    if isinstance(criterion, PairwiseCriterion):
        return criterion.changed(lambda _, pair: _rows(pair, places))
    return _rows(criterion, places)


def _rows(criterion: Criterion, places: Floats) -> PointwiseCriterion:
    assert isinstance(criterion, PointwiseCriterion)
    return criterion.at_fractions(places)
