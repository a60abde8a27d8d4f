"""What a copula must add to be fitted."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.families._copula import Copula, Evaluation
from mcde.families._points import Points


class Family(Copula):
    """A copula that also stands for all the others of its kind, dimension and structure."""

    _name: ClassVar[str]
    _label: ClassVar[str]
    _aliases: ClassVar[tuple[str, ...]] = ()

    @classmethod
    @abstractmethod
    def _template(cls, dim: int, structure: str) -> Family:
        """The member nearest to independence."""

    @abstractmethod
    def _with(self, params: Floats) -> Family:
        """The member with these parameters, unchecked."""

    @abstractmethod
    def _margin(self, columns: list[int]) -> Family:
        """The copula of two or more of the coordinates, in the order given."""

    @abstractmethod
    def _flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        """The log-CDF of the copula that has these coordinates flipped."""

    def _discordant_tail(self, flip: Booleans) -> Any:
        """The tail dependence of the pairs of which ``flip`` takes one coordinate."""
        return 0.0

    def _bivariate_margins(self) -> BivariateMargins:
        """By default, all pairs share one copula."""
        pair = self._margin([0, 1])
        shape = (self.dim * (self.dim - 1) // 2, pair.params.size)
        sources = np.broadcast_to(np.arange(shape[1]), shape)
        return BivariateMargins(pair, np.broadcast_to(pair.params, shape), sources, np.ones(shape))

    @property
    def _argument(self) -> Any:
        """The ``family`` that asks a model for this one."""
        return self._name

    def _advice_at_bound(self, value: float) -> str:
        """What to do about an estimate at a bound, if the usual advice does not apply."""
        return ""

    def _is_proper(self) -> bool:
        """Whether parameters that are each in range also make a copula together."""
        return True

    def _made_proper(self, free: Booleans) -> Family:
        """A proper member nearby that differs in the ``free`` parameters only, if one is found."""
        return self

    def _barrier(self) -> tuple[float, Floats, Floats]:
        """A convex function that is infinite where members stop being proper, with derivatives."""
        size = self.params.size
        return 0.0, np.zeros(size), np.zeros((size, size))

    def _rough_estimate(self, points: Points) -> Floats:
        """Starting values, for a family with too many parameters to scan."""
        return self.params

    def _score(self, points: Points) -> tuple[float, Floats, Floats]:
        """The mean log-density, its gradient, and a positive guess of minus its Hessian."""
        value, scores, _ = self._log_pdf(points, gradient=True)
        information = np.einsum("ai,bi->ab", scores, scores) / points.size
        return value.mean(), scores.mean(axis=1), information

    def _score_and_slopes(self, points: Points) -> tuple[Floats, Floats, Floats]:
        """The log-density at each point, its mean gradient, and its slopes at each point."""
        value, scores, slopes = self._log_pdf(points, gradient=True, slopes=True)
        return value, scores.mean(axis=1), slopes


class BivariateMargins(NamedTuple):
    """The copulas of all pairs of coordinates, in the order of ``np.triu_indices``.

    The j-th parameter of pair i depends on the parameter ``sources[i, j]`` of the whole copula
    alone, with derivative ``slopes[i, j]``.
    """

    template: Family
    params: Floats
    sources: Integers
    slopes: Floats

    def pair(self, index: int) -> Family:
        return self.template._with(self.params[index])
