"""The results of a vine."""

from __future__ import annotations

from typing import Any, NoReturn

import pandas as pd

from mcde._arguments import flag, significance_level
from mcde._progress import watched
from mcde._warnings import announce
from mcde.api._model import CopulaModel, users_own
from mcde.api._public import results_of
from mcde.api._results import CopulaResults, ReweightedResults
from mcde.estimation._fit import Fit
from mcde.families.vine._vine import Vine, vine_of
from mcde.plots._columns import read_columns
from mcde.reporting._report import Report
from mcde.saving._reading import Formats, read_saved
from mcde.vines._diagnosis import diagnosed
from mcde.vines._estimators import Stepwise, StepwiseReweighted, VineFit
from mcde.vines._growth import Plan
from mcde.vines._limits import check_reweighting
from mcde.vines._pairs import pair_fit
from mcde.vines._report import edge_dependence, vine_report
from mcde.vines._saving import FORMAT, VERSION, read_vine, write_vine


class VineModel(CopulaModel):
    """The rows of a vine's fit, with its trees and families."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)


class VineResults(CopulaResults):
    """A fitted vine, as `select_vine` returns it.

    Standard errors allow for the ranks and for the earlier trees, and take the trees and the
    families as given. So does `bootstrap`. A parameter is named by its two columns, as
    ``theta[a,b]``.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Clayton(3.0, dim=3).rvs(400, rng=0)
    >>> res = mcde.select_vine(data, ["clayton", "frank"], estimator="likelihood")
    >>> res.edges["family"].tolist()
    ['clayton', 'clayton', 'clayton']
    """

    _fit: VineFit

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the text of `to_json`, which every later release reads.

        That has no room for a user's own family or divergence, whose fit is kept as it is.
        """
        try:
            own = {"_json": self.to_json()}
        except TypeError:
            return users_own(vars(self)) | {"model": None, "_fit": self._fit}
        return users_own(vars(self)) | {"model": None, **own}

    def __setstate__(self, state: dict[str, Any]) -> None:
        formats: Formats = {FORMAT: (VERSION, read_vine)}
        fit = state.get("_fit") or read_saved(state["_json"].encode(), "The pickle", formats)
        vars(self).update(users_own(state), model=VineModel(fit.problem), _fit=fit)

    @property
    def copula(self) -> Vine:
        """The fitted vine."""
        return vine_of(self._fit.plain)

    @property
    def edges(self) -> pd.DataFrame:
        """One row an edge, as `Vine.to_frame` gives them."""
        return self.copula.to_frame()

    @property
    def loss(self) -> float:
        """Minus the mean log-likelihood of the rows that were kept."""
        return super().loss

    def implied_dependence(self, alpha: float = 0.05) -> pd.DataFrame:
        """Kendall's tau of each edge, with an interval of level 1 - ``alpha``."""
        return edge_dependence(self._fit, significance_level(alpha))

    def pair(self, first: str | int, second: str | int) -> CopulaResults:
        """The fit of two columns that the first tree joins, for its plots and its test of fit.

        ``first`` and ``second`` are names or positions. It has the family of their edge, and the
        rows that this fit kept.
        """
        law, columns = self._fit.plain, sorted(read_columns(self._fit.problem, [first, second]))
        estimator = self._fit.problem.estimator
        assert isinstance(estimator, Stepwise)
        for edge, pair in zip(law.trees.edges[: law.dim - 1], law.pairs, strict=False):
            if sorted(edge[:2]) == columns:
                found = pair_fit(self._fit, [*edge[:2]], pair, estimator.tied, estimator.divergence)
                return results_of(found)
        raise ValueError(
            f"The first tree does not join {first!r} and {second!r}. Use mcde.fit on those two "
            "columns, or a pair from edges."
        )

    @watched("reweighting")
    def reweight(
        self,
        *,
        maxiter: int = 200,
        screen: bool = False,
        cov_type: str | None = None,
        cov_kwds: Any = None,
    ) -> ReweightedVineResults:
        """Fit the same trees and families again, weighing each row by the chance that it belongs.

        Outliers may have chosen them: ``select_vine(data, estimator="reweighted")`` chooses afresh.
        ``maxiter``, ``screen``, ``cov_type`` and ``cov_kwds`` are as in `CopulaResults.reweight`.
        """
        problem, dependence = self._fit.problem, self._inherited(cov_type, cov_kwds)
        check_reweighting(problem.sample)
        estimator = StepwiseReweighted(tied=problem.options["tied"], screen=self._screens(screen))
        plan = Plan().keeping(self._fit.plain, ~problem.space.free)
        fit = diagnosed(estimator.fit(plan, problem.sample), dependence)
        announce(fit.findings)
        return ReweightedVineResults(VineModel(fit.problem), fit)

    def plot(self, ax: Any = None, *, trees: Any = None) -> Any:  # type: ignore[override]
        """Draw the trees, with the family and Kendall's tau of each edge.

        Parameters
        ----------
        ax : Axes or array of Axes, optional
            One for each tree. It is made if not given, and returned.
        trees : int or sequence of int, optional
            The trees to draw, counted from 1; by default the first three.
        """
        from mcde.vines._plot import plot_trees

        return plot_trees(self._fit.plain, ax, trees)

    def to_json(self, *, remove_data: bool = False) -> str:
        """The text that `save` writes, with the same ``remove_data``."""
        return write_vine(self._fit, flag("remove_data", remove_data))

    def _report(self, alpha: float) -> Report:
        return vine_report(self._fit, alpha)

    def _of_pairs_only(self, *args: Any, **options: Any) -> NoReturn:
        """Not offered for a whole vine. Call it on a `pair`, with its ``args`` and ``options``."""
        first, second = (self.copula.names[j] for j in self._fit.plain.trees.edges[0][:2])
        raise TypeError(
            "A vine has this for each pair of its first tree, not as a whole. Call it on "
            f"res.pair({first!r}, {second!r}), or on another pair from res.edges."
        )

    goodness_of_fit = plot_cdf = plot_tails = plot_loss = plot_power = _of_pairs_only


class ReweightedVineResults(VineResults, ReweightedResults):
    """A fitted vine with a verdict on each row, as `ReweightedResults` gives them.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gaussian(0.8, dim=3).rvs(300, rng=0)
    >>> data[0] = 0.999, 0.001, 0.999
    >>> bool(mcde.select_vine(data, ["gaussian"], estimator="reweighted").outliers[0])
    True
    """


def vine_results(fit: Fit) -> VineResults:
    kind = VineResults if fit.totals is None else ReweightedVineResults
    return kind(VineModel(fit.problem), fit)
