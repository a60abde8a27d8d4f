"""What the members of a user's family share: the generator, and the range of theta."""

from functools import cached_property
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.families._parameters import AsinhScale, Parameters
from mcde.families.archimedean.own import _checks as checks
from mcde.families.archimedean.own import _measures as measures
from mcde.families.archimedean.own._generator import OwnGenerator

_CHECKED_THETAS = 12
_NEARLY = 2e-3  # in units of theta: a search that comes this near to a bound has reached it


class Definition:
    """``owner`` is what the user holds and passes as ``family``."""

    def __init__(self, owner: Any, name: str, given: OwnGenerator) -> None:
        self.owner, self.name = owner, name
        lower, upper = given.bounds
        with np.errstate(all="ignore"):
            checks.check_call(given)
            self.generator, null = checks.with_holes(given)
            self.origin = min(max(0.0, lower), upper) if null is None else null
            self._ranges = {2: checks.usable_range(self.generator, self.origin)}
        self.independence = null

    def theta_range(self, dim: int) -> tuple[float, float]:
        if dim not in self._ranges:
            least, most = self._ranges[2]
            if self.independence is not None and least < self.independence < most:
                rises = self.kendall_tau(most) > 0
                least, most = (self.independence, most) if rises else (least, self.independence)
            scale = self.scale(dim)
            first, last = scale.coordinate(np.array([least, most]))
            steps = np.linspace(first, last, _CHECKED_THETAS)
            with np.errstate(all="ignore"):
                checks.check_dimension(self.generator, scale.value(steps).clip(least, most), dim)
            self._ranges[dim] = least, most
        return self._ranges[dim]

    def kendall_tau(self, theta: float) -> float:
        if theta == self.independence:
            return 0.0
        with np.errstate(all="ignore"):
            return measures.kendall_tau(self.generator, theta)

    def theta_from_tau(self, tau: float, dim: int) -> float:
        from scipy.optimize import brentq

        ends = self.theta_range(dim)
        least, most = sorted(map(self.kendall_tau, ends))
        if not least <= tau <= most:
            raise ValueError(
                f"tau must be between {least:.6g} and {most:.6g} for the {self.name} family "
                f"with dim={dim}; got {tau:g}."
            )
        return float(brentq(lambda theta: self.kendall_tau(theta) - tau, *ends))

    def scale(self, dim: int) -> AsinhScale:
        return AsinhScale(self.origin, 0.4 * self.generator.unit / dim, self._theta_unit)

    @cached_property
    def _theta_unit(self) -> float | None:
        """As a built-in family declares it, to the nearest power of 2; None if tau stays low."""
        end = max(self.theta_range(2), key=lambda each: (abs(each - self.origin), each))
        tau = abs(self.kendall_tau(end))
        if not 0.8 < tau < 1:
            return None
        return float(2 ** np.round(np.log2(abs(end - self.origin) * (1 - tau) / tau)))

    def around(self, theta: float, dim: int) -> Floats:
        """``theta``, and values a fifth nearer to and further from the origin."""
        scale = self.scale(dim)
        steps = scale.coordinate(np.array(theta)) + np.array([-0.2, 0.0, 0.2])
        return scale.value(steps).clip(*self.theta_range(dim))

    def parameter(self, dim: int) -> Parameters:
        search, null = self.theta_range(dim), self.independence
        # An interval may run on where only rounding has stopped the search.
        lower, upper = (
            bound if self._stops_short(end) else end
            for bound, end in zip(self.generator.bounds, search, strict=True)
        )
        return Parameters(
            names=("theta",),
            scale=self.scale(dim),
            search=search,
            limits=(lower, upper),
            null=np.nan if null is None else null,
            one_sided=null == self.generator.bounds[0],
        )

    def _stops_short(self, end: float) -> bool:
        distance = min(abs(end - bound) for bound in self.generator.bounds)
        return end != self.independence and distance > _NEARLY * self.generator.unit

    def check_theta(self, theta: float, dim: int) -> None:
        least, most = self.theta_range(dim)
        if not least <= theta <= most:
            lower, upper = self.generator.bounds
            remedy = lower < theta < upper and self._stops_short(least if theta < least else most)
            raise ValueError(
                f"theta must be between {least:.7g} and {most:.7g} for the {self.name} family "
                f"with dim={dim}; got {theta:g}."
                + f" Its values are not precise beyond that. {checks.REWRITE}"
                * bool(remedy)
            )

    def advice_at_bound(self, theta: float) -> str:
        if self._stops_short(theta):
            return f"The generator's values are not precise beyond that. {checks.REWRITE}"
        return "That is independence. " * bool(theta == self.independence) + (
            "The dependence of the data lies at or beyond that end of the family: try wider "
            "bounds, a rotation or another family."
        )

    def by_theta(self, u: Floats, theta: float) -> Floats:
        """d log phi / d theta, by steps that shrink towards a bound at which phi breaks down."""
        ends = self._ranges[2]
        size = np.hypot(self.generator.unit, theta - self.origin)
        room = [
            abs(bound - theta)
            for bound, end in zip(self.generator.bounds, ends, strict=True)
            if bound != end
        ]
        step = min(2e-3 * size, (ends[1] - ends[0]) / 12, 0.02 * min(room, default=np.inf))
        return self.generator.by_theta(u, theta, step, ends)
