"""A user's own Archimedean family, from its generator alone."""

import re
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from mcde._arguments import dimension, flag, real_number
from mcde._types import Floats
from mcde.families import _own_checks as checks
from mcde.families._own_copula import OwnCopula
from mcde.families._own_generator import OwnGenerator
from mcde.families._parameters import AsinhScale, Parameters

_CHECKED_THETAS = 12
_NEARLY = 2e-3  # in units of theta: a search that comes this near to a bound has reached it


class ArchimedeanFamily:
    """The copulas C(u) = psi(phi(u_1) + ... + phi(u_d)) of a generator, to pass as ``family``.

    Neither the inverse psi, nor a derivative, nor a density is needed. Calling the family with a
    value of theta gives a copula.

    Parameters
    ----------
    generator : callable
        ``generator(u, theta)`` is phi, for a NumPy array u and a number theta. It must be smooth,
        convex and falling in u, to 0 at u = 1. Where the formula is 0 / 0 at independence, its
        limit is taken.
    bounds : (float, float)
        The least and the greatest theta. Either may be infinite.
    name : str
        What summaries and messages call the family.
    log : bool
        Whether ``generator`` gives log phi, which does not overflow under strong dependence.

    Examples
    --------
    >>> import numpy as np
    >>> import mcde
    >>> amh = mcde.ArchimedeanFamily(lambda u, theta: np.log(theta + (1 - theta) / u), (-1, 1))
    >>> mcde.MCDE(amh(0.7).rvs(500, rng=0), amh).fit().converged
    True
    """

    def __init__(
        self,
        generator: Callable[[Floats, float], Floats],
        bounds: tuple[float, float],
        *,
        name: str = "user-defined",
        log: bool = False,
    ) -> None:
        self._name = _read_name(name)
        lower, upper = bounds = _read_bounds(bounds)
        given = OwnGenerator(generator, flag("log", log), bounds, min(1.0, (upper - lower) / 4))
        with np.errstate(all="ignore"):
            checks.check_call(given)
            self._generator, null = checks.with_holes(given)
            self._origin = min(max(0.0, lower), upper) if null is None else null
            least, most = checks.usable_range(self._generator, self._origin)
        self._independence = null
        self._ranges = {2: (least, most)}

    def __repr__(self) -> str:
        return f"<ArchimedeanFamily {self._name!r}, bounds={self._generator.bounds}>"

    def __call__(self, theta: float, dim: int = 2) -> OwnCopula:
        """The member of the family with this parameter."""
        theta, dim = real_number("theta", theta), dimension(dim)
        self._check_theta(theta, dim)
        return OwnCopula(self, theta, dim)

    @property
    def name(self) -> str:
        """What summaries and messages call the family."""
        return self._name

    @property
    def independence(self) -> float | None:
        """The theta of independence, if that is a bound, 0, 1 or -1. Without it z is NaN."""
        return self._independence

    def theta_range(self, dim: int = 2) -> tuple[float, float]:
        """The part of ``bounds`` that a fit searches: where the generator's values are precise.

        As in the built-in families, more than two columns leave out the negative dependence of a
        family that has both signs.
        """
        dim = dimension(dim)
        if dim not in self._ranges:
            least, most = self._ranges[2]
            if self._independence is not None and least < self._independence < most:
                rises = self(most).kendall_tau() > 0
                least, most = (self._independence, most) if rises else (least, self._independence)
            scale = self._scale(dim)
            first, last = scale.coordinate(np.array([least, most]))
            steps = np.linspace(first, last, _CHECKED_THETAS)
            with np.errstate(all="ignore"):
                checks.check_dimension(self._generator, scale.value(steps).clip(least, most), dim)
            self._ranges[dim] = least, most
        return self._ranges[dim]

    def from_tau(self, tau: float, dim: int = 2) -> OwnCopula:
        """The member of the family whose Kendall's tau is ``tau``."""
        from scipy.optimize import brentq

        tau, ends = real_number("tau", tau), self.theta_range(dim)
        least, most = sorted(self(end).kendall_tau() for end in ends)
        if not least <= tau <= most:
            raise ValueError(
                f"tau must be between {least:.6g} and {most:.6g} for the {self._name} family "
                f"with dim={dim}; got {tau:g}."
            )
        return self(brentq(lambda theta: self(theta).kendall_tau() - tau, *ends), dim)

    def _template(self, dim: int, structure: str) -> OwnCopula:
        if structure not in ("unstructured", "exchangeable"):
            raise ValueError(
                f"An Archimedean family has no structure={structure!r}. Leave that argument out."
            )
        return self(np.clip(self._origin, *self.theta_range(dim)), dim)

    def _scale(self, dim: int) -> AsinhScale:
        return AsinhScale(self._origin, 0.4 * self._generator.unit / dim)

    def _around(self, theta: float, dim: int) -> Floats:
        """``theta``, and values a fifth nearer to and further from the origin."""
        scale = self._scale(dim)
        steps = scale.coordinate(np.array(theta)) + np.array([-0.2, 0.0, 0.2])
        return scale.value(steps).clip(*self.theta_range(dim))

    def _parameter(self, dim: int) -> Parameters:
        search, null = self.theta_range(dim), self._independence
        # An interval may run on where only rounding has stopped the search.
        lower, upper = (
            bound if self._stops_short(end) else end
            for bound, end in zip(self._generator.bounds, search, strict=True)
        )
        return Parameters(
            names=("theta",),
            scale=self._scale(dim),
            search=search,
            limits=(lower, upper),
            null=np.nan if null is None else null,
            one_sided=null == self._generator.bounds[0],
        )

    def _stops_short(self, end: float) -> bool:
        distance = min(abs(end - bound) for bound in self._generator.bounds)
        return end != self._independence and distance > _NEARLY * self._generator.unit

    def _check_theta(self, theta: float, dim: int) -> None:
        least, most = self.theta_range(dim)
        if not least <= theta <= most:
            lower, upper = self._generator.bounds
            remedy = lower < theta < upper and self._stops_short(least if theta < least else most)
            raise ValueError(
                f"theta must be between {least:.7g} and {most:.7g} for the {self._name} family "
                f"with dim={dim}; got {theta:g}."
                + f" Its values are not precise beyond that. {checks.REWRITE}"
                * bool(remedy)
            )

    def _advice_at_bound(self, theta: float) -> str:
        if self._stops_short(theta):
            return f"The generator's values are not precise beyond that. {checks.REWRITE}"
        return "That is independence. " * bool(theta == self._independence) + (
            "The dependence of the data lies at or beyond that end of the family: try wider "
            "bounds, a rotation or another family."
        )

    def _by_theta(self, u: Floats, theta: float) -> Floats:
        """d log phi / d theta, by steps that shrink towards a bound at which phi breaks down."""
        ends = self._ranges[2]
        size = np.hypot(self._generator.unit, theta - self._origin)
        room = [
            abs(bound - theta)
            for bound, end in zip(self._generator.bounds, ends, strict=True)
            if bound != end
        ]
        step = min(2e-3 * size, (ends[1] - ends[0]) / 12, 0.02 * min(room, default=np.inf))
        return self._generator.by_theta(u, theta, step, ends)


def _read_bounds(bounds: Any) -> tuple[float, float]:
    ends = tuple(bounds) if np.iterable(bounds) else ()
    if len(ends) != 2 or not all(isinstance(end, Real) for end in ends):
        raise TypeError(
            f"bounds must be the least and the greatest theta, such as (0, np.inf); got {bounds!r}."
        )
    if not ends[0] < ends[1]:
        raise ValueError(f"bounds must hold the least theta and then a greater one; got {bounds}.")
    return float(ends[0]), float(ends[1])


def _read_name(name: Any) -> str:
    """Summaries print the name in HTML, LaTeX and CSV as it is."""
    if not isinstance(name, str) or not re.fullmatch(r"([^\W_]|[ .()-]){1,40}", name):
        raise ValueError(
            f"name must be 1 to 40 letters, digits, spaces or any of .-(); got {name!r}."
        )
    return name
