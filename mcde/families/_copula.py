"""What every copula offers, and the checks at the boundary between callers and kernels."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mcde._arguments import whole_number
from mcde._cube import points_in_cube
from mcde._types import Booleans, Floats, Seed
from mcde._warnings import AccuracyWarning, warn
from mcde.families._parameters import Parameters
from mcde.families._points import Points

NOTHING: Floats = np.empty((0, 0))


class TailDependence(NamedTuple):
    """Coefficients of lower and upper tail dependence."""

    lower: Any
    upper: Any


class Evaluation(NamedTuple):
    """A log-CDF or log-density at n points, with the derivatives that were asked for."""

    value: Floats
    gradient: Floats = NOTHING  # (parameters, n)
    slopes: Floats = NOTHING  # (dim, n), with respect to u


class Copula(ABC):
    """An immutable copula with every parameter given.

    Methods take ``u`` of shape (n, dim) and give one result a row, or of shape (dim,) and give
    one result. Measures of association are those of a pair of coordinates: a number where all
    pairs share it by construction, and otherwise a (dim, dim) matrix.
    """

    dim: int

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A copula is immutable. Make a new one to change {name!r}.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A copula is immutable, so {name!r} cannot be deleted.")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    @property
    @abstractmethod
    def params(self) -> Floats:
        """The parameter values, in the order of `param_names`."""

    @property
    def param_names(self) -> tuple[str, ...]:
        """The names of the parameters, in the order that gradients follow."""
        return tuple(name for kind in self._parameters() for name in kind.names)

    def cdf(self, u: ArrayLike) -> Any:
        """The distribution function."""
        return np.exp(self.logcdf(u))

    def logcdf(self, u: ArrayLike) -> Any:
        """The log of the distribution function, accurate also where `cdf` underflows."""
        return self._at(u, lambda cube: self._checked_log_cdf(cube, False).value)

    def pdf(self, u: ArrayLike) -> Any:
        """The density. It is taken as 0, with a warning, on the faces of the cube."""
        return self._at(u, lambda cube: np.exp(self._checked_log_pdf(cube, False).value))

    def logpdf(self, u: ArrayLike) -> Any:
        """The log of the density."""
        return self._at(u, lambda cube: self._checked_log_pdf(cube, False).value)

    def cdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `cdf` with respect to `params`, one column a parameter."""
        return self._at(u, lambda cube: _gradient_of_exp(self._checked_log_cdf(cube, True)))

    def logcdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `logcdf` with respect to `params`; 0 where the CDF is 0."""
        return self._at(u, lambda cube: self._checked_log_cdf(cube, True).gradient)

    def pdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `pdf` with respect to `params`, one column a parameter."""
        return self._at(u, lambda cube: _gradient_of_exp(self._checked_log_pdf(cube, True)))

    def logpdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `logpdf` with respect to `params`; 0 where the density is 0."""
        return self._at(u, lambda cube: self._checked_log_pdf(cube, True).gradient)

    def rvs(self, size: int, rng: Seed = None) -> Floats:
        """Draw ``size`` rows, exactly, each strictly inside the cube.

        ``rng`` is None, a seed or a `numpy.random.Generator`.
        """
        size = whole_number("size", size, least=0)
        with np.errstate(all="ignore"):
            return strictly_inside(self._sample(size, np.random.default_rng(rng))).T.copy()

    def rosenblatt(self, u: ArrayLike) -> Floats:
        """The CDF of each coordinate given those before it: draws become independent uniforms."""
        return self._at(u, lambda cube: strictly_inside(self._rosenblatt(_interior(cube))))

    def inverse_rosenblatt(self, v: ArrayLike) -> Floats:
        """The inverse of `rosenblatt`: independent uniforms become draws."""
        return self._at(v, lambda cube: strictly_inside(self._inverse_rosenblatt(_interior(cube))))

    @abstractmethod
    def kendall_tau(self) -> Any:
        """Kendall's tau."""

    @abstractmethod
    def spearman_rho(self) -> Any:
        """Spearman's rho."""

    @abstractmethod
    def tail_dependence(self) -> TailDependence:
        """The coefficients of tail dependence, as the named pair ``(lower, upper)``."""

    # Kernels take checked points, one a column, and expect NumPy's warnings to be silenced.

    @abstractmethod
    def _log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        """The log-CDF at points with no coordinate of 0."""

    @abstractmethod
    def _log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        """The log-density at interior points."""

    @abstractmethod
    def _sample(self, size: int, rng: np.random.Generator) -> Floats: ...

    @abstractmethod
    def _rosenblatt(self, points: Points) -> Floats: ...

    @abstractmethod
    def _inverse_rosenblatt(self, points: Points) -> Floats: ...

    @abstractmethod
    def _parameters(self) -> tuple[Parameters, ...]: ...

    def _identity(self) -> tuple[object, ...]:
        return self.dim, self.param_names, tuple(self.params)

    def _at(self, u: ArrayLike, kernel: Callable[[Floats], Floats]) -> Any:
        cube, single = points_in_cube(u, self.dim)
        with np.errstate(all="ignore"):
            result = kernel(cube).T
        return result[0] if single else result

    def _checked_log_cdf(self, cube: Floats, gradient: bool) -> Evaluation:
        # With a coordinate of 0, or only one below 1, every copula equals the smallest coordinate.
        smallest = cube.min(axis=0)
        general = (smallest > 0) & ((cube < 1).sum(axis=0) > 1)
        return self._evaluate(self._log_cdf, cube, general, np.log(smallest), gradient)

    def _checked_log_pdf(self, cube: Floats, gradient: bool) -> Evaluation:
        interior = (cube.min(axis=0) > 0) & (cube.max(axis=0) < 1)
        if not interior.all():
            warn(
                "The density is not defined where a coordinate is 0 or 1, and is given as 0 "
                "there. Use points strictly inside the cube, as pseudo_observations gives.",
                AccuracyWarning,
            )
        elsewhere = np.full(interior.size, -np.inf)
        return self._evaluate(self._log_pdf, cube, interior, elsewhere, gradient)

    def _evaluate(
        self,
        kernel: Callable[[Points, bool], Evaluation],
        cube: Floats,
        rows: Booleans,
        value: Floats,
        gradient: bool,
    ) -> Evaluation:
        """Run ``kernel`` on ``rows``; the others keep ``value`` and get a gradient of 0."""
        derivatives = np.zeros((self.params.size if gradient else 0, rows.size))
        if rows.any():
            found = kernel(Points(cube.compress(rows, axis=1)), gradient)
            value[rows] = found.value
            if gradient:
                derivatives[:, rows] = np.where(found.value == -np.inf, 0.0, found.gradient)
        return Evaluation(value, derivatives)


def _gradient_of_exp(evaluation: Evaluation) -> Floats:
    return evaluation.gradient * np.exp(evaluation.value)


def _interior(cube: Floats) -> Points:
    if np.any((cube == 0) | (cube == 1)):
        raise ValueError(
            "The Rosenblatt transform and its inverse need points strictly between 0 and 1. "
            "Use pseudo_observations to rank raw data."
        )
    return Points(cube)


def strictly_inside(u: Floats) -> Floats:
    """Move values that rounded to 0 or 1 to the nearest float inside."""
    return np.clip(u, np.finfo(float).tiny, np.nextafter(1.0, 0.0))
