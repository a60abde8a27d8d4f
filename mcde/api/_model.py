"""What every model shows of its data and its options."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from mcde.api._cov_options import read_dependence
from mcde.estimation._dependence import Dependence
from mcde.estimation._problem import Problem
from mcde.estimation._space import read_params
from mcde.families.archimedean.own._family import ArchimedeanFamily
from mcde.saving._problems import pickled_problem, unpickled_problem


class CopulaModel:
    """A model keeps the ranks of its data, not their values. Its options are read-only."""

    _estimator: ClassVar[str]

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def __repr__(self) -> str:
        return f"<{self.endog_names} model of {self.nobs} rows and {self.dim} columns>"

    def __getstate__(self) -> dict[str, Any]:
        return users_own(vars(self)) | pickled_problem(self._problem)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(users_own(state), _problem=unpickled_problem(self._estimator, state))

    @property
    def family(self) -> str | ArchimedeanFamily:
        """The name of the family, or the user's own."""
        return self._problem.family.argument

    @property
    def rotation(self) -> int:
        """The rotation in degrees."""
        return self._problem.rotation

    @property
    def structure(self) -> str:
        """The correlation structure."""
        return self._problem.structure

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that are not estimated, with their values."""
        return dict(self._problem.space.fixed)

    @property
    def pairwise(self) -> bool:
        """Whether the loss is summed over the bivariate margins."""
        return self._problem.estimator.pairwise

    @property
    def nobs(self) -> int:
        """The number of rows used."""
        return self._problem.sample.size

    @property
    def effective_nobs(self) -> float:
        """The number of equally weighted rows that are worth as much: sum(w)^2 / sum(w^2)."""
        return float(self._problem.effective_rows)

    @property
    def weights(self) -> pd.Series:
        """The weights of the rows used, scaled to a mean of 1."""
        sample = self._problem.sample
        relative = sample.ranks.relative
        return pd.Series(1.0 if relative is None else relative, sample.index)

    @property
    def margins(self) -> str:
        """How the columns reach the unit scale: by their "ranks", or "uniform" as given."""
        return self._problem.sample.margins

    @property
    def n_dropped(self) -> int:
        """The number of rows left out for missing values."""
        return self._problem.sample.n_dropped

    @property
    def dim(self) -> int:
        """The number of columns."""
        return self._problem.dim

    @property
    def column_names(self) -> list[str]:
        """The names of the columns; x1, x2, ... if the data had none."""
        return list(self._problem.sample.names)

    @property
    def exog_names(self) -> list[str]:
        """The names of the parameters, where statsmodels looks for them."""
        return list(self._problem.space.names)

    @property
    def endog_names(self) -> str:
        """The heading of this model in `statsmodels.iolib.summary2.summary_col`."""
        return self._problem.label

    def pseudo_observations(self, ties: str = "max") -> pd.DataFrame:
        """`mcde.pseudo_observations` of the rows that were used, with their labels, unrotated.

        They allow for any weights. With ``margins="uniform"`` they are the values as given.
        ``ties`` is "max", "average" or "min".
        """
        sample = self._problem.sample
        return pd.DataFrame(sample.ranks.scaled(ties), sample.index, self.column_names)

    def loss(self, params: Any) -> float:
        """The mean loss that `fit` minimises, up to a constant that is free of the parameters.

        ``params`` holds every parameter: in order, or as a mapping or Series by name.
        """
        space = self._problem.space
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
        copula = space.template.with_params(np.array([given[name] for name in space.names]))
        if not copula.is_proper():
            raise ValueError("params must make a positive definite correlation matrix.")
        with np.errstate(all="ignore"):
            return self._problem.criterion.value(copula)

    def _dependence(self, cov_type: str, cov_kwds: Any) -> Dependence | None:
        return read_dependence(cov_type, cov_kwds, self._problem.sample)


def problem_of(model: CopulaModel) -> Problem:
    return vars(model)["_problem"]


def users_own(attributes: dict[str, Any]) -> dict[str, Any]:
    """The attributes that are not private, which a pickle keeps as they are."""
    return {name: value for name, value in attributes.items() if not name.startswith("_")}
