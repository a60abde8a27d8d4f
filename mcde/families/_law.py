"""A copula as the package computes with it. Users hold a `Copula`, which wraps one of these."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from itertools import product
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from scipy.special import expit

from mcde._types import Booleans, Floats, Seed
from mcde._warnings import AccuracyWarning, warn
from mcde.families._chain import Chain, MarginLink, UniformLink, last_in_both_tails
from mcde.families._parameters import Parameters
from mcde.families._points import ALMOST_ZERO, Points
from mcde.families._spans import Event
from mcde.numerics._compiled import HEAVY_VALUES, aside_if, run_in_slices, run_in_threads
from mcde.numerics._vector_math import exp, expm1

NOTHING: Floats = np.empty((0, 0))
ROUNDING = 2e-14  # the relative error of a probability that is computed as a logarithm
_INSIDE = np.finfo(float).tiny, np.nextafter(1.0, 0.0)
_BLOCK_ROWS = 8192
MOST_FLIPS = 12  # inclusion and exclusion sums 2 to this power of terms

# Where a probability p is wanted as 1 - p. It broadcasts against the points.
Upper: TypeAlias = Booleans | bool


class TailDependence(NamedTuple):
    """The coefficients of tail dependence, as `Copula.tail_dependence` gives them.

    Attributes
    ----------
    lower, upper : float or ndarray
        The limiting chance that one column is extremely low, or high, given that another is.

    Examples
    --------
    >>> import mcde
    >>> lower, upper = mcde.Clayton(1.0).tail_dependence()
    >>> print(lower, upper)
    0.5 0.0
    """

    lower: Any
    upper: Any


class Evaluation(NamedTuple):
    """A log-CDF or log-density at n points, with the derivatives that were asked for."""

    value: Floats
    gradient: Floats = NOTHING  # (parameters, n)
    slopes: Floats = NOTHING  # (dim, n), with respect to u


class Estimate(NamedTuple):
    """One probability or several, with the absolute numerical error of each."""

    value: Any
    error: Any


class Conditioned(ABC):
    """A law under an event, which holds values and ranges of some of its coordinates."""

    @abstractmethod
    def probability(self) -> Estimate:
        """Of the ranges, given the values."""

    @abstractmethod
    def draws(self, size: int, rng: np.random.Generator, quasi: bool) -> Floats: ...


class Law(ABC):
    """It is never changed, and checks no argument.

    Points come one a column. Methods that take them expect NumPy's warnings to be silenced.
    """

    dim: int
    has_symmetric_pairs: ClassVar[bool] = False  # with two columns, their order has no effect
    works_in_blocks: ClassVar[bool] = False  # many points go faster a cache-full at a time

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.identity() == other.identity()

    def __hash__(self) -> int:
        return hash(self.identity())

    def identity(self) -> tuple[object, ...]:
        return self.dim, self.param_names, tuple(self.params)

    @property
    @abstractmethod
    def params(self) -> Floats: ...

    @abstractmethod
    def parameters(self) -> tuple[Parameters, ...]:
        """The kinds of parameter, in the order of `params`."""

    @property
    def param_names(self) -> tuple[str, ...]:
        return tuple(name for kind in self.parameters() for name in kind.names)

    @abstractmethod
    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        """The log-CDF at points with no coordinate of 0."""

    @abstractmethod
    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        """The log-density at interior points."""

    @abstractmethod
    def sample(self, size: int, rng: np.random.Generator) -> Floats: ...

    @abstractmethod
    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        """Either tail keeps its relative accuracy, which subtracting from 1 would lose."""

    @abstractmethod
    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats: ...

    @abstractmethod
    def margin(self, columns: list[int]) -> Law:
        """The copula of two or more of the coordinates, in the order given."""

    @abstractmethod
    def kendall_tau(self) -> Any: ...

    @abstractmethod
    def spearman_rho(self) -> Any: ...

    @abstractmethod
    def tail_dependence(self) -> TailDependence: ...

    def careful(self) -> Law:
        """This law for users' own calls: it checks its digits, and takes time to get them right.

        Fits and integrals need values that are quick and smooth instead.
        """
        return self

    @property
    def has_edge(self) -> bool:
        """Whether mass can lie within rounding of a curve below which the CDF is 0."""
        return False

    def chain(self, columns: list[int]) -> Chain:
        """The distributions of these coordinates, each given those before it."""
        return UniformLink(lambda first: MarginLink(self, columns, (first,)))

    def conditioned(self, event: Event) -> Conditioned | None:
        """None if the law has a `chain` in every order, which then serves."""
        return None

    @property
    def has_natural_order(self) -> bool:
        """Whether the Rosenblatt transform takes the coordinates from the first to the last."""
        return True

    def last_quantile(self, points: Points) -> Points:
        """The last coordinate, given the others, at the level that stands in its place."""
        if self.dim > 2:
            u, complement = self.rosenblatt(points), self.rosenblatt(points, True)
            u[-1], complement[-1] = points.u[-1], points.complement[-1]
            points = Points(np.maximum(u, ALMOST_ZERO), complement)
        return last_in_both_tails(self.inverse_rosenblatt, points)

    def excludes(self, point: Points) -> bool:
        """Whether this one interior point lies outside the support."""
        return self.has_edge and bool(self.log_pdf(point).value[0] == -np.inf)

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        """The CDF of the copula that has these coordinates flipped, at interior points.

        An error up to ``slack`` is not worth mending. An infinite one asks for integration.
        """
        if flip.sum() > MOST_FLIPS:
            return Estimate(np.zeros(points.size), np.full(points.size, np.inf))
        plain, (value, error) = points.flipped(flip), np.zeros((2, points.size))
        for chosen in product((False, True), repeat=flip.sum()):
            kept = ~flip
            kept[flip] = chosen
            if kept.sum() < 2:
                term = plain.u[kept].prod(axis=0)
            else:
                at = Points(np.where(kept[:, None], plain.u, 1.0), plain.complement * kept[:, None])
                term = np.exp(self.log_cdf(at).value)
            value, error = value + (-1) ** sum(chosen) * term, error + ROUNDING * term
        return Estimate(value, error)

    def kendall_tail(self, t: Points) -> Estimate | None:
        """P(C(U) > t) at one t, if the law has a formula for it."""
        return None

    def locate(self, levels: Floats) -> tuple[Floats, Floats]:
        """The points with this Rosenblatt transform, and the log-CDF there."""
        cube = strictly_inside(self.inverse_rosenblatt(Points(levels)))
        return cube, self.log_cdf_on_cube(cube).value

    @aside_if(lambda self, size, *_, **__: size * self.dim > HEAVY_VALUES)
    def draws(self, size: int, rng: Seed) -> Floats:
        """A sample as users get it: one point a row, each strictly inside the cube."""
        with np.errstate(all="ignore"):
            columns = self.sample(size, np.random.default_rng(rng))
        rows = np.empty((size, self.dim))
        np.clip(columns, *_INSIDE, out=rows.T)
        return rows

    def log_cdf_on_cube(self, cube: Floats, gradient: bool = False) -> Evaluation:
        """`log_cdf`, on the faces too."""
        # With a coordinate of 0, or only one below 1, every copula equals the smallest coordinate.
        cube = np.ascontiguousarray(cube)
        smallest = cube.min(axis=0)
        general = (smallest > 0) & ((cube < 1).sum(axis=0) > 1)
        return self._evaluate(self.log_cdf, cube, general, np.log(smallest), gradient)

    def log_pdf_on_cube(self, cube: Floats, gradient: bool = False) -> Evaluation:
        """`log_pdf`, on the faces too."""
        if has_faces(cube):
            warn(
                "The density is not defined where a coordinate is 0 or 1, and is given as 0 "
                "there. Use points strictly inside the cube, as pseudo_observations gives.",
                AccuracyWarning,
            )
        elif cube.size and not gradient:
            return Evaluation(self.by_blocks(lambda at: self.log_pdf(Points(at)).value, cube))
        cube = np.ascontiguousarray(cube)
        interior = (cube.min(axis=0) > 0) & (cube.max(axis=0) < 1)
        elsewhere = np.full(interior.size, -np.inf)
        return self._evaluate(self.log_pdf, cube, interior, elsewhere, gradient)

    def by_blocks(self, kernel: Callable[[Floats], Floats], columns: Floats) -> Floats:
        """A ``kernel`` that treats each column by itself, with temporaries in the cache."""
        first, size = kernel(np.ascontiguousarray(columns[:, :_BLOCK_ROWS])), columns.shape[1]
        if size <= _BLOCK_ROWS:
            return first
        whole = np.empty((*first.shape[:-1], size))
        whole[..., :_BLOCK_ROWS] = first

        def fill(start: int, stop: int) -> None:
            for block in range(start + 1, stop + 1):
                rows = slice(block * _BLOCK_ROWS, (block + 1) * _BLOCK_ROWS)
                whole[..., rows] = kernel(np.ascontiguousarray(columns[:, rows]))

        run = run_in_threads if self.works_in_blocks else run_in_slices
        run(fill, (size - 1) // _BLOCK_ROWS, smallest=2)
        return whole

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


def has_faces(cube: Floats) -> bool:
    return bool(cube.min(initial=0.5) == 0 or cube.max(initial=0.5) == 1)


def tail_of_log(log_p: Floats, upper: Upper) -> Floats:
    if isinstance(upper, bool):
        return -expm1(log_p) if upper else exp(log_p)
    return np.where(upper, -expm1(log_p), exp(log_p)) if upper.any() else exp(log_p)


def tail_of_logit(logit: Floats, upper: Upper) -> Floats:
    return expit(np.where(upper, -logit, logit))


def with_first(points: Points, others: Floats, upper: Upper) -> Floats:
    """``others``, with the first coordinate as both Rosenblatt transforms leave it."""
    others[0] = either(upper_of(upper, 0), points.complement[0], points.u[0])
    return others


def with_second(points: Points, second: Floats, upper: Upper) -> Floats:
    """Either transform of two columns, from that of the second."""
    both = np.empty(points.shape)
    both[1] = second
    return with_first(points, both, upper)


def upper_of(upper: Upper, coordinate: int) -> Any:
    """The part of ``upper`` for one coordinate: a bool, unless it differs from point to point."""
    if isinstance(upper, bool):
        return upper
    part = upper[min(coordinate, len(upper) - 1)] if upper.ndim == 2 else upper
    return bool(part.flat[0]) if part.size == 1 else part


def either(upper: Upper, if_upper: Floats, if_lower: Floats) -> Floats:
    if isinstance(upper, bool):
        return if_upper if upper else if_lower
    return np.where(upper, if_upper, if_lower)


def strictly_inside(u: Floats) -> Floats:
    """Move values that rounded to 0 or 1 to the nearest float inside."""
    return np.clip(u, *_INSIDE)
