"""The standard family that describes the rows best, as a check on the one that was asked for."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcde._types import Floats
from mcde.estimation._limits import MOST_JOINT_COLUMNS
from mcde.estimation._places import average_rank_points
from mcde.estimation._problem import Problem
from mcde.estimation._space import Space
from mcde.estimation._verdicts import Rows
from mcde.families._registry import STANDARD
from mcde.reweighting._procedure import Procedure

LEAST_ROWS_PER_COLUMN = 5  # for an unstructured matrix


class Rival(NamedTuple):
    problem: Problem
    gain: float  # in the log-likelihood of the kept rows

    @property
    def arguments(self) -> str:
        rotation = f", rotation={self.problem.rotation}" * (self.problem.rotation != 0)
        structure = self.problem.family.structure if self.problem.dim > 2 else None
        of_matrix = f", structure={structure!r}" * bool(structure)
        return f"family={self.problem.family.name!r}{rotation}{of_matrix}"


def best_rival(own: Problem, procedure: Procedure, params: Floats, rows: Rows) -> Rival | None:
    """Each is set by the correlations of the rows, and only the most promising one is fitted."""
    ranks = own.sample.ranks.take(rows.kept)

    def fit_of(problem: Problem, params: Floats) -> float:
        return procedure.fit_of(ranks.flipped(problem.flip), problem.family.with_params(params))

    with np.errstate(all="ignore"):
        guesses = list(_guesses(own, rows))
        if not guesses:
            return None
        problem, start = max(guesses, key=lambda guess: np.nan_to_num(fit_of(*guess), nan=-np.inf))
        other = Procedure(problem.space, procedure.boxes, procedure.maxiter)
        fitted = other.refit(ranks.flipped(problem.flip), start).params
        return Rival(problem, ranks.total * (fit_of(problem, fitted) - fit_of(own, params)))


def _guesses(own: Problem, rows: Rows) -> Iterator[tuple[Problem, Floats]]:
    points, dim = average_rank_points(own.sample.ranks.take(~rows.outliers)), own.dim
    correlations = np.asarray(np.corrcoef(points.quantiles(0.0)))[np.triu_indices(dim, 1)]
    tau = float(np.arcsin(np.nan_to_num(correlations).clip(-0.999, 0.999)).mean() * 2 / np.pi)
    has_room = dim <= MOST_JOINT_COLUMNS and own.nobs >= LEAST_ROWS_PER_COLUMN * dim
    structure = "unstructured" if has_room else "exchangeable"
    for kind in STANDARD:
        template = kind.template(dim, structure)
        rotations = (0,) if template.absorbs_rotation else (90, 270) if tau < 0 else (0, 180)
        for rotation in rotations if dim == 2 or tau > 0 or template.has_structures else ():
            is_own = (kind.name, template.structure) == (own.family.name, own.family.structure)
            if is_own and (rotation == own.rotation or template.absorbs_rotation):
                continue
            other = replace(own, space=Space(template, {}), rotation=rotation, structure=structure)
            with suppress(ValueError):  # the family cannot reach this tau
                if template.has_structures:
                    rough = np.nan_to_num(template.rough_estimate(points))
                    guess = template.with_params(rough.clip(other.space.least, other.space.most))
                    yield other, guess.made_proper(other.space.free).params
                else:
                    yield other, template.with_tau(abs(tau) if rotation else tau).params
