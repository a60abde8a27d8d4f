"""The copulas that users hold: each checks its arguments, and hands the work to its `Law`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from mcde._arguments import flag, whole_number
from mcde._cube import points_in_cube
from mcde._progress import watched
from mcde._types import Floats, Seed
from mcde._warnings import AccuracyWarning, warn
from mcde.families._boxes import box_probabilities
from mcde.families._conditioning import conditional_draws
from mcde.families._family import Family
from mcde.families._law import Evaluation, Law, TailDependence, has_faces, strictly_inside
from mcde.families._points import Points
from mcde.families._spans import read_given
from mcde.numerics._vector_math import exp

_AS_GIVEN = slice(None)
_DOUBTFUL = 0.01  # a relative error
_PUBLIC_CLASSES: dict[type[Family], type[Copula]] = {}


class Copula(ABC):
    """The base class of all copulas. A copula is immutable, and has every parameter given.

    Methods take ``u`` of shape (n, dim) and give one result a row, or of shape (dim,) and give
    one result. Measures of association are those of a pair of coordinates: a number where all
    pairs share it by construction, and otherwise a (dim, dim) matrix.

    Examples
    --------
    >>> import mcde
    >>> copula = mcde.Clayton(2.0)
    >>> isinstance(copula, mcde.Copula)
    True
    >>> copula.cdf([[0.5, 0.5], [0.1, 0.9]]).round(4)
    array([0.378 , 0.0999])
    """

    _law: Law
    _arguments: ClassVar[tuple[str, ...]]  # of the constructor; each is an attribute too

    @abstractmethod
    def __init__(self, law: Law) -> None:
        vars(self)["_law"] = law

    def __init_subclass__(cls, family: type[Family] | None = None) -> None:
        if family is not None:
            _PUBLIC_CLASSES[family] = cls

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._arguments)
        return f"{type(self).__name__}({arguments})"

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A copula is immutable. Make a new one to change {name!r}.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A copula is immutable, so {name!r} cannot be deleted.")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._law == law_of(other)

    def __hash__(self) -> int:
        return hash(self._law)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the arguments alone, so that it outlasts any change to the internals."""
        return {name: getattr(self, name) for name in self._arguments}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A user's subclass may take other arguments than the class that it derives from.
        built_in = next(kind for kind in type(self).__mro__ if kind.__module__.startswith("mcde."))
        built_in.__init__(self, **{name: state[name] for name in self._arguments})  # type: ignore[misc]

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return self._law.dim

    @property
    def params(self) -> Floats:
        """The parameter values, in the order of `param_names`."""
        return self._law.params

    @property
    def param_names(self) -> tuple[str, ...]:
        """The names of the parameters, in the order that gradients follow."""
        return self._law.param_names

    def cdf(self, u: ArrayLike) -> Any:
        """The distribution function at ``u``."""
        return np.exp(self.logcdf(u))

    def logcdf(self, u: ArrayLike) -> Any:
        """The log of `cdf` at ``u``, accurate also where `cdf` underflows."""
        return self._at(u, lambda cube: self._log_cdf(cube, False).value)

    def sf(self, u: ArrayLike) -> Any:
        """P(U > ``u`` in every column), with its relative accuracy however small it is.

        Examples
        --------
        >>> import mcde
        >>> print(f"{mcde.Clayton(2.0).sf([1 - 1e-6, 1 - 1e-6]):.4g}")
        3e-12
        """
        return self._at(u, self._survival)

    def pdf(self, u: ArrayLike) -> Any:
        """The density at ``u``. It is taken as 0, with a warning, on the faces of the cube."""
        return self._at(u, lambda cube: exp(self._law.log_pdf_on_cube(cube).value))

    def logpdf(self, u: ArrayLike) -> Any:
        """The log of the density at ``u``."""
        return self._at(u, lambda cube: self._law.log_pdf_on_cube(cube).value)

    def cdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `cdf` at ``u`` with respect to `params`, one column a parameter."""
        return self._at(u, lambda cube: _gradient_of_exp(self._log_cdf(cube, True)))

    def logcdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `logcdf` at ``u`` with respect to `params`; 0 where the CDF is 0."""
        return self._at(u, lambda cube: self._log_cdf(cube, True).gradient)

    def pdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `pdf` at ``u`` with respect to `params`, one column a parameter."""
        return self._at(u, lambda cube: _gradient_of_exp(self._law.log_pdf_on_cube(cube, True)))

    def logpdf_gradient(self, u: ArrayLike) -> Floats:
        """Derivatives of `logpdf` at ``u`` with respect to `params`; 0 where the density is 0."""
        return self._at(u, lambda cube: self._law.log_pdf_on_cube(cube, True).gradient)

    @watched("drawing")
    def rvs(
        self,
        size: int,
        rng: Seed = None,
        *,
        given: Mapping[int, float | tuple[float, float]] | None = None,
        quasi: bool = False,
    ) -> Floats:
        """Draw ``size`` rows, each strictly inside the cube.

        Parameters
        ----------
        size : int
        rng : None, int or numpy.random.Generator
        given : dict, optional
            For any of the columns, counted from 0, a value or a range ``(low, high)``. Draws are
            exact with any values and one range, and to 1e-6 in probability with two. With more
            they are exact unless the ranges are rare together; an error above 0.001 then warns.
        quasi : bool
            Whether to use scrambled Sobol points. The rows are then spread more evenly than
            independent ones, most of all if ``size`` is a power of 2.

        Examples
        --------
        >>> import mcde
        >>> u = mcde.Gumbel(2.0, dim=3).rvs(1000, rng=0, given={2: 0.05, 0: (0.9, 1.0)})
        >>> bool(u[:, 0].min() > 0.9), set(u[:, 2].tolist())
        (True, {0.05})
        """
        size, event = whole_number("size", size, least=0), read_given(given, self.dim)
        if not (flag("quasi", quasi) or event):
            return self._law.draws(size, rng)
        return conditional_draws(self._law, size, event, np.random.default_rng(rng), quasi).T.copy()

    def rosenblatt(self, u: ArrayLike) -> Floats:
        """The CDF of each coordinate of ``u``, given those before it.

        It turns draws from the copula into independent uniforms.
        """
        return self._transformed(u, self._law.careful().rosenblatt)

    def inverse_rosenblatt(self, v: ArrayLike) -> Floats:
        """The inverse of `rosenblatt`: independent uniforms ``v`` become draws."""
        return self._transformed(v, self._law.careful().inverse_rosenblatt)

    def conditional_cdf(self, u: ArrayLike, *, given: int = 0) -> Any:
        """With two columns: the CDF of one, given the other. Vines call it the h-function.

        Parameters
        ----------
        u : array of shape (n, 2) or (2,)
        given : {0, 1}
            The column that is known. With 0 the result is P(U2 <= u2 | U1 = u1).

        Examples
        --------
        >>> import mcde
        >>> round(float(mcde.Clayton(1.0).conditional_cdf([0.5, 0.25], given=1)), 9)
        0.64
        """
        return self._given(given, u, lambda pair: pair.rosenblatt)

    def conditional_ppf(self, u: ArrayLike, *, given: int = 0) -> Any:
        """The inverse of `conditional_cdf`: the quantile of one of two columns, given the other.

        Parameters
        ----------
        u : array of shape (n, 2) or (2,)
            Column ``given`` holds the known values, and the other column the probabilities.
        given : {0, 1}

        Examples
        --------
        >>> import mcde
        >>> round(float(mcde.Clayton(1.0).conditional_ppf([0.64, 0.25], given=1)), 9)
        0.5
        """
        return self._given(given, u, lambda pair: pair.inverse_rosenblatt)

    def kendall_tau(self) -> Any:
        """Kendall's tau."""
        return self._law.kendall_tau()

    @watched("integrating")
    def spearman_rho(self) -> Any:
        """Spearman's rho."""
        return self._law.spearman_rho()

    def tail_dependence(self) -> TailDependence:
        """The coefficients of tail dependence, as the named pair ``(lower, upper)``."""
        return self._law.tail_dependence()

    def _given(self, given: int, u: ArrayLike, transform: Callable[[Law], Any]) -> Any:
        if self.dim != 2:
            raise ValueError(
                f"This needs a copula of two columns, not {self.dim}. Use rosenblatt and its "
                "inverse, or rvs with given."
            )
        if whole_number("given", given, least=0) > 1:
            raise ValueError(f"given must be 0 or 1, the column that is known; got {given}.")
        kernel = transform((self._law.margin([1, 0]) if given else self._law).careful())
        order = slice(None, None, -1 if given else 1)
        return self._transformed(u, lambda points: kernel(points)[1], order)

    def _survival(self, cube: Floats) -> Floats:
        corner = Points(np.ones(cube.shape))
        value, error = box_probabilities(self._law.careful(), Points(cube.copy()), corner)
        if (doubtful := error > _DOUBTFUL * value).any():
            warn(
                "sf is a numerical integral over so many columns, and may be off by "
                f"{np.max(error[doubtful] / value[doubtful]):.0%} at some of these points. Set u "
                "to 0 in the columns that matter least.",
                AccuracyWarning,
            )
        return value

    def _transformed(
        self, u: ArrayLike, transform: Callable[[Points], Floats], order: slice = _AS_GIVEN
    ) -> Any:
        def of_block(cube: Floats) -> Floats:
            return strictly_inside(transform(_interior(cube)))

        return self._at(u, lambda cube: self._law.by_blocks(of_block, cube[order]))

    def _log_cdf(self, cube: Floats, gradient: bool) -> Evaluation:
        return self._law.careful().log_cdf_on_cube(cube, gradient)

    @watched("evaluating")
    def _at(self, u: ArrayLike, kernel: Callable[[Floats], Floats]) -> Any:
        cube, single = points_in_cube(u, self.dim)
        with np.errstate(all="ignore"):
            result = kernel(cube).T
        return result[0] if single else result


def law_of(copula: Copula) -> Any:
    """The `Law` behind a user's copula."""
    return vars(copula)["_law"]


def public_class(family: type[Family]) -> Any:
    return _PUBLIC_CLASSES[family]


def copula_of(member: Family) -> Copula:
    """``member`` as users hold it."""
    copula = object.__new__(_PUBLIC_CLASSES[type(member)])
    Copula.__init__(copula, member)
    return copula


def family_behind(kind: type[Copula]) -> Any:
    """The `Family` of a public class, or of a user's subclass of one."""
    return next(family for family, public in _PUBLIC_CLASSES.items() if issubclass(kind, public))


def _gradient_of_exp(evaluation: Evaluation) -> Floats:
    return evaluation.gradient * np.exp(evaluation.value)


def _interior(cube: Floats) -> Points:
    if has_faces(cube):
        raise ValueError(
            "The Rosenblatt transform and its inverse need points strictly between 0 and 1. "
            "Use pseudo_observations to rank raw data."
        )
    return Points(cube)
