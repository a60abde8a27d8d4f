"""What is to be estimated: a sample, a space of parameters, a rotation and an estimator."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from mcde._arguments import real_number
from mcde._progress import watched
from mcde._types import Booleans, Floats
from mcde.data._table import read_table
from mcde.empirical._margins import Margins
from mcde.empirical._ranks import Ranks
from mcde.estimation._adjustment import solve_by_pairs
from mcde.estimation._criterion import Criterion
from mcde.estimation._limits import check_model_size, is_heavy
from mcde.estimation._places import average_rank_points
from mcde.estimation._sample import RemovedSample, Sample, check_shape
from mcde.estimation._solver import DEFAULT_MAXITER, Solution, solve
from mcde.estimation._space import Space, read_params
from mcde.families._family import Family
from mcde.families._law import Law
from mcde.families._registry import template_maker
from mcde.families._rotated import Rotation
from mcde.families._structures import structure_name
from mcde.numerics._compiled import aside_if


@dataclass(frozen=True)
class Estimator(ABC):
    """A way to estimate, with its options. It holds no data."""

    name: ClassVar[str]  # how saved files name it
    is_likelihood: ClassVar[bool] = False

    pairwise: bool = False

    @property
    @abstractmethod
    def label(self) -> str: ...

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of a model that ask for this estimator."""
        return {"pairwise": self.pairwise}

    @property
    def settings(self) -> list[tuple[str, str]]:
        """Options for the summary to show."""
        return []

    @abstractmethod
    def criterion(self, margins: Margins) -> Criterion: ...

    @property
    def sees_empty_cells(self) -> bool:
        """Whether the loss also answers to the cells of a tied table that hold no row."""
        return True

    def suited_to(self, sample: Sample, space: Space) -> Estimator:
        """The form that this table calls for, which its resamples and saved copies then keep."""
        return self

    def barred(self, sample: Sample) -> Booleans:
        """The rows whose values set them aside."""
        return np.zeros(sample.size, dtype=bool)

    def rows_used(self, problem: Problem) -> Booleans | None:
        """The rows that the loss is taken over; None for all."""
        return None

    def solve(self, problem: Problem, maxiter: int) -> Solution:
        criterion, rough, costly = problem.criterion, problem.rough_start(), problem.is_costly
        return problem.solved_by(
            lambda space: solve(criterion, space, rough, costly=costly, maxiter=maxiter)
        )

    def check_work(self, space: Space, rows: int) -> None:  # noqa: B027 (optional hook)
        """Refuse a fit that would take too long."""

    def is_costly(self, family: Family) -> bool:
        """Whether each term of the loss takes so long that the search must be thrifty."""
        return False

    def has_rank_bias(self, family: Family) -> bool:
        """Whether small samples of many columns have a bias that no other check finds."""
        return True


@dataclass(frozen=True, eq=False)
class Problem:
    """It keeps the ranks of the data and nothing else of them. It gives no warning."""

    sample: Sample
    space: Space
    rotation: int
    structure: str  # as it was asked for, which two columns or the family may make moot
    estimator: Estimator

    @classmethod
    @watched("ranking")
    def pose(
        cls,
        data: Any,
        estimator: Estimator,
        *,
        family: Any,
        rotation: Any = 0,
        structure: Any = "unstructured",
        fixed: Any = None,
        missing: str = "raise",
        weights: Any = None,
        margins: str = "ranks",
    ) -> Problem:
        """Check a user's table and options. A `Sample` is taken as it is, whatever its size."""
        make_template = template_maker(family)
        structure, rotation = structure_name(structure), read_rotation(rotation)
        is_ranked = isinstance(data, Sample | RemovedSample)
        table = data if is_ranked else check_shape(read_table(data, missing, weights))
        template = make_template(len(table.names), structure)
        if not is_ranked:
            check_model_size(template, len(table.index), estimator.pairwise)
        space = Space(template, read_params(template, {} if fixed is None else fixed, "fixed"))
        if not template.with_params(space.base).made_proper(space.free).is_proper():
            raise ValueError(
                "No positive definite matrix has the correlations in fixed. Change or free them."
            )
        if not is_ranked:
            estimator.check_work(space, len(table.index))
            sample = Sample.of(table, margins)
            return cls(sample, space, rotation, structure, estimator.suited_to(sample, space))
        return cls(data, space, rotation, structure, estimator)

    def __getstate__(self) -> dict[str, Any]:
        """Workers compute again whatever is computed on first use."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def family(self) -> Family:
        return self.space.template

    @property
    def nobs(self) -> int:
        return self.sample.size

    @property
    def effective_rows(self) -> float:
        return self.sample.effective_size

    @property
    def rows_label(self) -> str:
        if self.effective_rows == self.nobs:
            return f"{self.nobs} rows"
        return f"{self.effective_rows:.0f} effective rows"

    @property
    def dim(self) -> int:
        return self.family.dim

    @property
    def flip(self) -> Booleans:
        column = {90: 0, 270: 1}.get(self.rotation, -1)
        return (np.arange(self.dim) == column) | (self.rotation == 180)

    @property
    def by_pairs(self) -> bool:
        return self.estimator.pairwise and self.dim > 2

    @property
    def has_likelihood(self) -> bool:
        return self.estimator.is_likelihood and not self.by_pairs

    @property
    def is_costly(self) -> bool:
        return self.by_pairs or self.estimator.is_costly(self.family)

    @property
    def options(self) -> dict[str, Any]:
        """The arguments that make a model of this problem, but for the data."""
        shared = {"family": self.family.argument, "rotation": self.rotation}
        shared |= {"structure": self.structure, "fixed": dict(self.space.fixed)}
        return shared | self.estimator.options

    @property
    def family_label(self) -> str:
        return self.family.label + f" {self.rotation}" * (self.rotation != 0)

    @property
    def method_label(self) -> str:
        return "pairwise " * self.by_pairs + self.estimator.label

    @property
    def label(self) -> str:
        return f"{self.family_label} {self.method_label}"

    @cached_property
    def margins(self) -> Margins:
        return Margins(self.sample.ranks.flipped(self.flip), self.by_pairs)

    @property
    def ranks(self) -> Ranks:
        """The ranks that the plain family is fitted to."""
        return self.margins.ranks

    @cached_property
    def criterion(self) -> Criterion:
        return self.criterion_on(self.estimator.rows_used(self))

    def criterion_on(self, rows: Booleans | None) -> Criterion:
        margins = self.margins if rows is None else Margins(self.ranks.take(rows), self.by_pairs)
        return self.estimator.criterion(margins)

    @aside_if(lambda self, *_, **__: is_heavy(self.space, self.nobs))
    def solve(self, maxiter: int = DEFAULT_MAXITER) -> Solution:
        return self.estimator.solve(self, maxiter)

    def solved_by(self, search: Callable[[Space], Solution]) -> Solution:
        """What ``search`` finds, with a matrix that was fitted by pairs adjusted if it must be."""
        if not self.by_pairs:
            return search(self.space)
        return solve_by_pairs(search, self.criterion, self.space, self.ranks)

    def rough_start(self) -> Floats:
        """A guess from the data, where there are too many parameters to scan."""
        if np.sum(~self.space.is_shape) > 1:
            return self.family.rough_estimate(average_rank_points(self.ranks))
        return self.space.base

    def law(self, params: Floats) -> Law:
        """The copula of the data as given."""
        plain = self.family.with_params(params)
        return Rotation(plain, self.flip) if self.rotation else plain

    def checked(self) -> Problem:
        """This problem, unless it is too large."""
        check_model_size(self.family, self.nobs, self.estimator.pairwise)
        self.estimator.check_work(self.space, self.nobs)
        return self

    def on(self, sample: Sample) -> Problem:
        return replace(self, sample=sample)

    def under(self, estimator: Estimator) -> Problem:
        """The same data and family. The counts are the costly part, so they are shared."""
        other = replace(self, estimator=estimator)
        if "margins" in vars(self) and other.by_pairs == self.by_pairs:
            vars(other)["margins"] = self.margins
        return other

    def holding(self, values: dict[str, float]) -> Problem:
        """The same problem with further parameters fixed."""
        return replace(self, space=Space(self.family, self.space.fixed | values))


def read_rotation(rotation: Any) -> int:
    if real_number("rotation", rotation) not in (0, 90, 180, 270):
        raise ValueError(f"rotation must be 0, 90, 180 or 270; got {rotation}.")
    return int(rotation)
