"""The contract of a family: all that shared code may know of one."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from mcde._arguments import MAX_DIM
from mcde._types import Booleans, Floats, Integers
from mcde.families._law import ROUNDING, Estimate, Evaluation, Law
from mcde.families._parameters import Interval
from mcde.families._points import Points

_OF_ORTHANTS = 1e-9  # a relative error above this is mended

# From the log-densities of the points, the weight of each in a mean; None for equal weights.
Weigh: TypeAlias = Callable[[Floats], Floats | None]


class Family(Law):
    """A copula that also stands for all the others of its kind, dimension and structure.

    Shared code reads the traits below, and never tests a family's class or name.
    """

    name: ClassVar[str]  # what models are asked for, in lower case
    aliases: ClassVar[tuple[str, ...]] = ()
    label: str  # what summaries and messages call it

    r_class: ClassVar[str | None] = None  # in R's package copula
    r_most_columns: ClassVar[int] = MAX_DIM  # where that class has fewer than the family
    vinecopula_code: ClassVar[int | None] = None  # in R's package VineCopula
    vinecopula_limits: ClassVar[
        tuple[Interval, ...]
    ] = ()  # the range that it allows each parameter
    vinecopula_negated: ClassVar[int] = 2  # how many of par and par2 a quarter turn negates
    pyvinecopulib_name: ClassVar[str | None] = None  # its BicopFamily, if it has the family
    pyvinecopulib_limits: ClassVar[tuple[Interval, ...]] = ()

    most_columns: ClassVar[int] = MAX_DIM
    has_structures: ClassVar[bool] = False
    taus: ClassVar[Interval]  # the range of Kendall's tau, with two columns

    is_exchangeable: ClassVar[bool] = True  # no member changes when its columns are reordered
    has_symmetric_pairs: ClassVar[bool] = True  # nor does a member with two columns

    has_density: ClassVar[bool] = True
    is_exact: ClassVar[bool] = True  # False where values come from a user's function

    # What the calibration study found of the MCDE in small samples.
    has_rank_bias: ClassVar[bool] = False  # above two columns
    has_gamma_bias: ClassVar[bool] = True  # with two columns, under the gamma divergence
    # And of every estimator: the simpler families, if its parameters can stand in for each other.
    ridge_ends: ClassVar[str] = ""

    # Members

    @classmethod
    def template(cls, dim: int, structure: str = "unstructured") -> Family:
        """The member nearest to independence, if the family has this dimension and structure."""
        if dim > cls.most_columns:
            raise ValueError(
                f"The {cls.label} family describes {cls.most_columns} columns; got {dim}. "
                "Use a pair of columns, or another family."
            )
        if not cls.has_structures and structure not in ("unstructured", "exchangeable"):
            raise ValueError(
                f"structure={structure!r} applies to the Gaussian and t families only. "
                f"Leave it out for the {cls.label} family."
            )
        return cls._nearest_independence(dim, structure)

    @classmethod
    @abstractmethod
    def _nearest_independence(cls, dim: int, structure: str) -> Family: ...

    @classmethod
    @abstractmethod
    def member(
        cls, params: Sequence[Any] | Floats, dim: Any = 2, structure: str | None = None
    ) -> Family:
        """The member with these parameters, or an error that says what is wrong with them."""

    @abstractmethod
    def with_params(self, params: Floats) -> Family:
        """The member with these parameters, unchecked."""

    @abstractmethod
    def with_tau(self, tau: float) -> Family:
        """A member whose pairs of columns have this Kendall's tau, or an error if none has."""

    @abstractmethod
    def margin(self, columns: list[int]) -> Family: ...

    def careful(self) -> Family:
        return self

    def bivariate_margins(self) -> BivariateMargins:
        """By default, all pairs share one copula."""
        pair = self.margin([0, 1])
        shape = (self.dim * (self.dim - 1) // 2, pair.params.size)
        sources = np.broadcast_to(np.arange(shape[1]), shape)
        return BivariateMargins(pair, np.broadcast_to(pair.params, shape), sources, np.ones(shape))

    # Traits that depend on the dimension or on the member

    @property
    def argument(self) -> Any:
        """The ``family`` that asks a model for this one."""
        return self.name

    @property
    def structure(self) -> str | None:
        return None

    @property
    def has_parameter_per_pair(self) -> bool:
        """Whether each of several pairs of columns has a parameter of its own."""
        return False

    @property
    def absorbs_rotation(self) -> bool:
        """Whether a rotation gives nothing that a change in the parameters does not."""
        return False

    @property
    def cdf_seconds(self) -> float:
        """Roughly what the log-CDF and its gradient cost at a point; 0 if that never matters."""
        return 0.0

    @property
    def has_costly_cdf(self) -> bool:
        return self.cdf_seconds > 0

    @property
    def is_independent(self) -> bool:
        nulls = [kind.null for kind in self.parameters() for _ in kind.names]
        return bool(np.all(self.params == nulls))

    @property
    def moot(self) -> tuple[int, ...]:
        """The places of the parameters that have no effect on this member."""
        return ()

    def precise_cdf(self, mp: Any, u: list[Any]) -> Any:
        """The CDF in mpmath, by a formula that `log_cdf` does not share; None if there is none."""
        return None

    # VineCopula's parameters, for a family whose own are different

    @classmethod
    def vinecopula_codes(cls) -> tuple[int, ...]:
        return () if cls.vinecopula_code is None else (cls.vinecopula_code,)

    def vinecopula_form(self) -> tuple[int, list[int]]:
        """The code of this member, and the places of par and par2 among its parameters."""
        return self.vinecopula_codes()[0], list(range(self.params.size))

    @classmethod
    def from_vinecopula_form(cls, code: int, params: Floats) -> Family:
        """``params`` are par and par2, whether or not the family uses them."""
        return cls.member(params[: cls.template(2).params.size], 2)

    # Rotation

    def mirrored(self) -> Family:
        """This pair with one coordinate flipped, if the family `absorbs_rotation`."""
        return self.with_params(self.params * np.where(np.arange(self.params.size), 1, -1))

    @abstractmethod
    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        """The log-CDF of the copula that has these coordinates flipped."""

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        value, error = super().orthant(flip, points)
        cancelled = np.isfinite(error) & (error > np.maximum(_OF_ORTHANTS * value, slack))
        if cancelled.any():
            mended = np.exp(self.flipped_log_cdf(flip, points.take(cancelled), False).value)
            value[cancelled], error[cancelled] = mended, ROUNDING * mended
        return Estimate(value, error)

    def rotated(self, flip: Booleans) -> Family | None:
        """The copula with these coordinates flipped, if that is a member in its own right."""
        return None

    def discordant_tail(self, flip: Booleans) -> Any:
        """The tail dependence of the pairs of which ``flip`` takes one coordinate."""
        return 0.0

    # The search for an estimate

    def is_proper(self) -> bool:
        """Whether parameters that are each in range also make a copula together."""
        return True

    def made_proper(self, free: Booleans) -> Family:
        """A proper member nearby that differs in the ``free`` parameters only, if one is found."""
        return self

    def barrier(self) -> tuple[float, Floats, Floats]:
        """A convex function that is infinite where members stop being proper, with derivatives."""
        size = self.params.size
        return 0.0, np.zeros(size), np.zeros((size, size))

    def rough_estimate(self, points: Points) -> Floats:
        """Starting values, for a family with too many parameters to scan."""
        return self.params

    def score(self, points: Points, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        """The log-densities, their mean gradient, and a positive guess of minus its Hessian."""
        value, scores, _ = self.log_pdf(points, gradient=True)
        return value, *mean_and_information(scores, weigh(value))

    def score_and_slopes(self, points: Points, weigh: Weigh) -> tuple[Floats, Floats, Floats]:
        """The log-density at each point, its mean gradient, and its slopes at each point."""
        value, scores, slopes = self.log_pdf(points, gradient=True, slopes=True)
        return value, mean_and_information(scores, weigh(value))[0], slopes

    # The diagnosis of an estimate

    def advice_at_bound(self, place: int, is_upper: bool) -> str | None:
        """What it means that this parameter ends its search; None where that is independence."""
        if self.is_independent:
            return None
        return [kind for kind in self.parameters() for _ in kind.names][place].advice[is_upper]

    def doubt_of_shape(self, error: float) -> str:
        """A warning, if an MCDE's standard error shows that it barely determines the shape."""
        return ""

    def imprecision(self, points: Points) -> str:
        """Where a family is not exact: the remedy, if its CDF fails at these points."""
        return ""

    def nears_zero(self, points: Points) -> bool:
        """Whether this member, or one nearby, gives some of the points a CDF of exactly 0."""
        return False

    # Outliers and the theory of robustness

    def gauge(self) -> Family:
        """The copula whose density tells how typical of this one a row is."""
        return self

    def corner_gradient(self) -> Floats | None:
        """The limit of the gradient of log C(u, u) as u falls to 0; None if it is not known."""
        return None

    @property
    def depth(self) -> float:
        """The CDF can be evaluated down to coordinates of exp(-depth)."""
        return 600.0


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
        return self.template.with_params(self.params[index])


def mean_and_information(scores: Floats, weights: Floats | None) -> tuple[Floats, Floats]:
    """A point of no weight may lie where there is no density, and so no score."""
    if weights is not None and not weights.all():
        scores = np.where(weights > 0, scores, 0.0)
    weighted = scores if weights is None else scores * weights
    return weighted.mean(axis=1), np.einsum("ai,bi->ab", weighted, scores) / scores.shape[1]
