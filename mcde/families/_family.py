"""What a copula must add to be fitted."""

from __future__ import annotations

from abc import abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from mcde._types import Booleans, Floats, Integers
from mcde.families._copula import Copula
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
    def _bivariate_margins(self) -> BivariateMargins: ...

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

    @classmethod
    def all_alike(cls, margin: Family, dim: int) -> BivariateMargins:
        shape = (dim * (dim - 1) // 2, margin.params.size)
        sources = np.broadcast_to(np.arange(shape[1]), shape)
        return cls(margin, np.broadcast_to(margin.params, shape), sources, np.ones(shape))
