"""What the estimators share: the data, the family and its options, and the course of a fit."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from mcde._arguments import flag, real_number, whole_number
from mcde._types import Booleans, Floats
from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks
from mcde.estimation._criterion import Criterion
from mcde.estimation._diagnosis import Finding, diagnose
from mcde.estimation._likelihood_criterion import average_rank_points
from mcde.estimation._limits import check_model_size
from mcde.estimation._sample import RemovedSample, Sample, check_shape
from mcde.estimation._solver import Solution, solve
from mcde.estimation._space import Space, read_params
from mcde.families._copula import Copula
from mcde.families._registry import find_family
from mcde.families._rotated import Rotated
from mcde.families._structures import structure_name
from mcde.results._results import CopulaResults

Self = TypeVar("Self", bound="CopulaModel")

DEFAULT_MAXITER = 200


class CopulaModel(ABC):
    """A model keeps the ranks of its data and nothing else of them. Its options are read-only."""

    _estimator: ClassVar[str]  # how saved files name it

    def __init__(
        self,
        data: Any,
        family: Any,
        *,
        rotation: int,
        structure: str,
        fixed: Any,
        pairwise: bool,
        missing: str,
    ) -> None:
        kind = find_family(family)
        self._structure = structure_name(structure)
        self._rotation = read_rotation(rotation)
        self._pairwise = flag("pairwise", pairwise)
        is_restored = isinstance(data, Sample | RemovedSample)
        table = data if is_restored else check_shape(read_table(data, missing))
        template = kind._template(len(table.names), self._structure)
        if not is_restored:
            check_model_size(template, len(table.index), self._pairwise)
        self._fixed = read_params(template, {} if fixed is None else fixed, "fixed")
        self._space = Space(template, self._fixed)
        if not template._with(self._space.base)._made_proper(self._space.free)._is_proper():
            raise ValueError(
                "No positive definite matrix has the correlations in fixed. Change or free them."
            )
        if not is_restored:
            self._check_work(len(table.index))
        self._sample: Sample = data if is_restored else Sample.of(table)

    def __repr__(self) -> str:
        return f"<{self.endog_names} model of {self.nobs} rows and {self.dim} columns>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave out whatever is computed on first use."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    @property
    def family(self) -> Any:
        """The name of the family, or the user's own."""
        return self._space.template._argument

    @property
    def rotation(self) -> int:
        """The rotation in degrees."""
        return self._rotation

    @property
    def structure(self) -> str:
        """The correlation structure."""
        return self._structure

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that are not estimated, with their values."""
        return dict(self._fixed)

    @property
    def pairwise(self) -> bool:
        """Whether the loss is summed over the bivariate margins."""
        return self._pairwise

    @property
    def nobs(self) -> int:
        """The number of rows used."""
        return self._sample.size

    @property
    def n_dropped(self) -> int:
        """The number of rows left out for missing values."""
        return self._sample.n_dropped

    @property
    def dim(self) -> int:
        """The number of columns."""
        return self._space.template.dim

    @property
    def column_names(self) -> list[str]:
        """The names of the columns; x1, x2, ... if the data had none."""
        return list(self._sample.names)

    @property
    def exog_names(self) -> list[str]:
        """The names of the parameters, where statsmodels looks for them."""
        return list(self._space.names)

    @property
    def endog_names(self) -> str:
        """The heading of this model in `statsmodels.iolib.summary2.summary_col`."""
        return f"{self._family_label} {self._method_label}"

    def pseudo_observations(self, ties: str = "max") -> pd.DataFrame:
        """`mcde.pseudo_observations` of the rows that were used, with their labels, unrotated."""
        sample = self._sample
        return pd.DataFrame(sample.ranks.scaled(ties), sample.index, self.column_names)

    def loss(self, params: Any) -> float:
        """The mean loss that `fit` minimises, up to a constant that is free of the parameters.

        ``params`` holds every parameter: in order, or as a mapping or Series by name.
        """
        space = self._space
        given = params
        if not hasattr(params, "items"):
            values = np.ravel(params)
            given = (
                dict(zip(space.names, values, strict=False))
                if values.size == space.base.size
                else {}
            )
        given = read_params(space.template, given, "params")
        if len(given) != space.base.size:
            raise ValueError(f"params must hold all {space.base.size} parameters; got {params!r}.")
        copula = space.template._with(np.array([given[name] for name in space.names]))
        if not copula._is_proper():
            raise ValueError("params must make a positive definite correlation matrix.")
        with np.errstate(all="ignore"):
            return self._criterion.value(copula)

    def fit(self, *, maxiter: int = DEFAULT_MAXITER) -> CopulaResults:
        """Find the global minimum of the loss, and warn of whatever puts it in doubt.

        Parameters
        ----------
        maxiter : int
            The most iterations for each local descent.
        """
        results = CopulaResults(self, self._solve(whole_number("maxiter", maxiter, least=1)))
        results._announce(self._diagnose(results))
        return results

    @property
    @abstractmethod
    def _method_label(self) -> str: ...

    @abstractmethod
    def _make_criterion(self) -> Criterion: ...

    def _check_work(self, rows: int) -> None:  # noqa: B027 (optional hook)
        """Refuse a fit that would take too long."""

    def _diagnose(self, results: CopulaResults) -> list[Finding]:
        return diagnose(self, results._solution)

    @property
    def _has_likelihood(self) -> bool:
        return False

    @property
    def _has_rank_bias(self) -> bool:
        """Whether small samples have a bias that no other check finds."""
        return True

    @property
    def _options(self) -> dict[str, Any]:
        """The arguments that make this model again."""
        names = "family", "rotation", "structure", "fixed", "pairwise"
        return {name: getattr(self, name) for name in names}

    @property
    def _settings(self) -> list[tuple[str, str]]:
        """Further options for the summary to show."""
        return []

    @property
    def _family_label(self) -> str:
        return self._space.template._label + f" {self._rotation}" * (self._rotation != 0)

    @property
    def _by_pairs(self) -> bool:
        return self._pairwise and self.dim > 2

    @property
    def _is_costly(self) -> bool:
        """Whether one evaluation of the loss takes so long that the search must be thrifty."""
        return self._by_pairs

    @property
    def _flip(self) -> Booleans:
        column = {90: 0, 270: 1}.get(self._rotation, -1)
        return (np.arange(self.dim) == column) | (self._rotation == 180)

    @cached_property
    def _ranks(self) -> Ranks:
        """The ranks that the plain family is fitted to."""
        return self._sample.ranks.flipped(self._flip)

    @cached_property
    def _criterion(self) -> Criterion:
        return self._make_criterion()

    def _solve(self, maxiter: int = DEFAULT_MAXITER) -> Solution:
        """The estimate, with no checks and no warnings."""
        rough = self._rough_start()
        return solve(self._criterion, self._space, rough, costly=self._is_costly, maxiter=maxiter)

    def _rough_start(self) -> Floats:
        """A guess from the data, where there are too many parameters to scan."""
        if np.sum(~self._space.is_shape) > 1:
            return self._space.template._rough_estimate(average_rank_points(self._ranks))
        return self._space.base

    def _copula(self, params: Floats) -> Copula:
        plain = self._space.template._with(params)
        return Rotated(plain, self._flip) if self._rotation else plain

    def _on(self: Self, sample: Sample) -> Self:
        """The same model of other data."""
        other = copy.copy(self)
        other._sample = sample
        return other


def read_rotation(rotation: Any) -> int:
    if real_number("rotation", rotation) not in (0, 90, 180, 270):
        raise ValueError(f"rotation must be 0, 90, 180 or 270; got {rotation}.")
    return int(rotation)
