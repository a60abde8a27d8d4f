"""The independence copula, as a family without parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from mcde._arguments import dimension
from mcde._types import Booleans, Floats
from mcde.families._copula import Copula
from mcde.families._family import Family
from mcde.families._law import NOTHING, ROUNDING, Estimate, Evaluation, TailDependence, Upper
from mcde.families._parameters import Interval, Parameters
from mcde.families._points import Points


class IndependenceFamily(Family):
    name = label = "independence"
    r_class, vinecopula_code = "indepCopula", 0
    pyvinecopulib_name = "indep"
    taus = Interval(0.0, 0.0, has_high=True)

    def __init__(self, dim: int) -> None:
        self.dim = dim

    @classmethod
    def _nearest_independence(cls, dim: int, structure: str) -> IndependenceFamily:
        return cls(dim)

    @classmethod
    def member(
        cls, params: Sequence[Any] | Floats, dim: Any = 2, structure: str | None = None
    ) -> IndependenceFamily:
        if len(params):
            raise ValueError(f"The independence copula has no parameters; got {len(params)}.")
        return cls(dimension(dim))

    def with_params(self, params: Floats) -> IndependenceFamily:
        return self

    def with_tau(self, tau: float) -> IndependenceFamily:
        if tau:
            raise ValueError(f"tau must be 0 for the independence copula; got {tau:g}.")
        return self

    def margin(self, columns: list[int]) -> IndependenceFamily:
        return type(self)(len(columns))

    @property
    def params(self) -> Floats:
        return np.empty(0)

    def parameters(self) -> tuple[Parameters, ...]:
        return ()

    @property
    def absorbs_rotation(self) -> bool:
        return True

    def kendall_tau(self) -> float:
        return 0.0

    spearman_rho = kendall_tau

    def tail_dependence(self) -> TailDependence:
        return TailDependence(0.0, 0.0)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        by_u = 1 / points.u if slopes else NOTHING
        return Evaluation(points.log_u.sum(axis=0), np.empty((0, points.size)), by_u)

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        by_u = np.zeros(points.shape) if slopes else NOTHING
        return Evaluation(np.zeros(points.size), np.empty((0, points.size)), by_u)

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        return self.log_cdf(points)

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        value = points.u.prod(axis=0)
        return Estimate(value, ROUNDING * value)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.random((self.dim, size))

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        return np.where(upper, points.complement, points.u)

    inverse_rosenblatt = rosenblatt


class Independence(Copula, family=IndependenceFamily):
    """The copula of independent columns. It has no parameter.

    Parameters
    ----------
    dim : int
        The number of columns.

    Examples
    --------
    >>> import mcde
    >>> float(mcde.Independence(3).cdf([0.5, 0.5, 0.5]).round(9))
    0.125
    """

    _arguments = ("dim",)

    def __init__(self, dim: int = 2) -> None:
        super().__init__(IndependenceFamily.member((), dim))
