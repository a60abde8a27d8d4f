"""The Gaussian family."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcde.families._copula import TailDependence
from mcde.families._correlation import correlation_from_tau
from mcde.families._elliptical import Elliptical


class Gaussian(Elliptical):
    """The Gaussian copula, which has no tail dependence.

    Parameters
    ----------
    rho : float or array_like
        A correlation, a correlation matrix, or the vector of parameters of ``structure``.
    dim : int, optional
        Taken from ``rho`` by default, which is 2 for a number.
    structure : {"unstructured", "exchangeable", "ar1", "toeplitz"}, optional
        By default exchangeable for a number and unstructured otherwise.
    """

    _name, _label, _aliases = "gaussian", "Gaussian", ("normal",)

    def __repr__(self) -> str:
        return self._describe()

    @classmethod
    def from_tau(
        cls, tau: ArrayLike, dim: int | None = None, *, structure: str | None = None
    ) -> Gaussian:
        """The copula whose Kendall's tau is ``tau``, which takes the forms that ``rho`` does."""
        return cls(correlation_from_tau(tau), dim, structure=structure)

    def spearman_rho(self) -> Any:
        return self._by_pair(6 / np.pi * np.arcsin(self._pair_correlations / 2))

    def tail_dependence(self) -> TailDependence:
        return self._symmetric_tails(np.zeros_like(self._pair_correlations))

    @classmethod
    def _template(cls, dim: int, structure: str) -> Gaussian:
        return cls(0.0, dim, structure=structure)
