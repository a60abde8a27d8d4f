"""The reweighted estimator, as a model that can be solved again on other data."""

from __future__ import annotations

from mcde._arguments import whole_number
from mcde.estimation._criterion import Criterion
from mcde.estimation._model import DEFAULT_MAXITER, CopulaModel
from mcde.estimation._solver import Solution
from mcde.reweighting._diagnosis import check_reweighting, diagnose_rows
from mcde.reweighting._mixture import MixtureCriterion
from mcde.reweighting._procedure import reweighted_fit
from mcde.reweighting._results import ReweightedResults, Tally


class ReweightedModel(CopulaModel):
    """The data and family options of ``start``, fitted as `CopulaResults.reweight` describes."""

    _estimator = "reweighted"

    def __init__(self, start: CopulaModel) -> None:
        self._sample, self._space, self._fixed = start._sample, start._space, start._fixed
        self._structure, self._rotation = start.structure, start.rotation
        self._pairwise = False  # a row is weighed by its joint density
        check_reweighting(self)

    def fit(self, *, maxiter: int = DEFAULT_MAXITER) -> ReweightedResults:
        """Run the whole procedure, and warn of whatever puts its result in doubt."""
        maxiter = whole_number("maxiter", maxiter, least=1)
        solution, rows = reweighted_fit(self._ranks, self._space, maxiter)
        results = ReweightedResults(self, solution, Tally.of(rows), rows)
        results._announce(self._diagnose(results) + diagnose_rows(self, solution, rows))
        return results

    @property
    def _method_label(self) -> str:
        return "reweighted"

    def _make_criterion(self) -> Criterion:
        _, rows = reweighted_fit(self._ranks, self._space, DEFAULT_MAXITER)
        return MixtureCriterion.of(self._ranks.take(rows.kept))

    def _solve(self, maxiter: int = DEFAULT_MAXITER) -> Solution:
        return reweighted_fit(self._ranks, self._space, maxiter)[0]
