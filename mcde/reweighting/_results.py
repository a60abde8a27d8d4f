"""The results of a reweighted fit."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from mcde.divergences._divergence import Divergence
from mcde.empirical._ranks import Ranks
from mcde.estimation._covariance import Covariance, sandwich
from mcde.results._results import CopulaResults
from mcde.reweighting._hypothesis import MixtureHypothesis
from mcde.reweighting._mixture import MixtureCriterion
from mcde.reweighting._procedure import Rows

if TYPE_CHECKING:
    from mcde.estimation._model import CopulaModel
    from mcde.estimation._solver import Solution


class Tally(NamedTuple):
    """What a summary says of the rows, which outlasts their removal from a saved result."""

    outliers: int
    contamination: float

    @classmethod
    def of(cls, rows: Rows) -> Tally:
        return cls(int(rows.outliers.sum()), rows.contamination)


class ReweightedResults(CopulaResults):
    """A fitted copula with a verdict on each row, as `CopulaResults.reweight` returns it.

    The standard errors allow for the ranking and for the estimation of the weights. Each Series
    has the labels of the rows that were used.
    """

    def __init__(
        self, model: CopulaModel, solution: Solution, tally: Tally, rows: Rows | None
    ) -> None:
        super().__init__(model, solution)
        self._tally, self._rows = tally, rows

    @property
    def outliers(self) -> pd.Series:
        """Whether each row is more likely contamination than not: its weight is below 1/2."""
        return self._by_row("outliers")

    @property
    def outlier_scores(self) -> pd.Series:
        """Minus log10 of the chance that the fitted copula draws a row that is less typical.

        One clean row in 100 scores above 2. Scores above 2.5 are extrapolated, and serve to
        put rows in order.
        """
        return self._by_row("scores")

    @property
    def weights(self) -> pd.Series:
        """The estimated chance that each row comes from the copula: its weight in the fit."""
        return self._by_row("weights")

    @property
    def contamination(self) -> float:
        """The estimated share of rows that do not come from the copula: 1 less the mean weight.

        It includes those that lie among the clean rows, where they cannot be flagged.
        """
        return self._tally.contamination

    @property
    def _kept_ranks(self) -> Ranks:
        return self.model._ranks.take(self._by_row("kept").to_numpy())

    @property
    def _settings(self) -> list[tuple[str, str]]:
        return [
            ("Outliers", f"{self._tally.outliers} of {self.nobs}"),
            ("Est. contamination", f"{self.contamination:.1%}"),
        ]

    @cached_property
    def _covariance(self) -> Covariance:
        criterion = MixtureCriterion.of(self._kept_ranks)
        return sandwich(criterion, self.model._space, self._solution.params, self._estimated)

    def _hypothesis(self, divergence: Divergence) -> MixtureHypothesis:
        return MixtureHypothesis(self, divergence)

    def _by_row(self, name: str) -> Any:
        index = self.model._sample.index  # first, for it explains if the rows were removed
        return pd.Series(getattr(self._rows, name), index=index, copy=True)
