"""The Gaussian family."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcde._types import Floats
from mcde.families._law import TailDependence
from mcde.families._parameters import closed
from mcde.families.elliptical._copula import EllipticalCopula
from mcde.families.elliptical._correlation import correlation_from_tau, read_correlation
from mcde.families.elliptical._elliptical import Elliptical


class GaussianFamily(Elliptical):
    name, label, aliases = "gaussian", "Gaussian", ("normal",)
    r_class, vinecopula_code = "normalCopula", 1
    vinecopula_limits = pyvinecopulib_limits = (closed(-1, 1),)
    pyvinecopulib_name = "gaussian"

    @classmethod
    def _nearest_independence(cls, dim: int, structure: str) -> GaussianFamily:
        return cls(*read_correlation(0.0, dim, structure))

    def spearman_rho(self) -> Any:
        return self._by_pair(6 / np.pi * np.arcsin(self._pair_correlations / 2))

    def tail_dependence(self) -> TailDependence:
        return self._symmetric_tails(np.zeros_like(self._pair_correlations))

    def corner_gradient(self) -> Floats:
        return np.array([np.inf])


class Gaussian(EllipticalCopula, family=GaussianFamily):
    """The Gaussian copula, which has no tail dependence.

    Parameters
    ----------
    rho : float or array_like
        A correlation, a correlation matrix, or the vector of parameters of ``structure``.
    dim : int, optional
        Taken from ``rho`` by default, which is 2 for a number.
    structure : {"unstructured", "exchangeable", "ar1", "toeplitz"}, optional
        By default exchangeable for a number and unstructured otherwise.

    Examples
    --------
    >>> import mcde
    >>> mcde.Gaussian(0.5, dim=3, structure="ar1").corr
    array([[1.  , 0.5 , 0.25],
           [0.5 , 1.  , 0.5 ],
           [0.25, 0.5 , 1.  ]])
    """

    _arguments = "rho", "dim", "structure"

    def __init__(
        self, rho: ArrayLike, dim: int | None = None, *, structure: str | None = None
    ) -> None:
        super().__init__(GaussianFamily(*read_correlation(rho, dim, structure)))

    @classmethod
    def from_tau(
        cls, tau: ArrayLike, dim: int | None = None, *, structure: str | None = None
    ) -> Gaussian:
        """The copula whose Kendall's tau is ``tau``, which takes the forms that ``rho`` does.

        ``dim`` and ``structure`` are those of the constructor.
        """
        return cls(correlation_from_tau(tau), dim, structure=structure)
