"""A user's own Archimedean family, from its generator alone."""

from __future__ import annotations

import re
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from mcde._arguments import dimension, flag, real_number
from mcde._types import Floats
from mcde.families._copula import Copula
from mcde.families.archimedean.own._definition import Definition
from mcde.families.archimedean.own._generator import OwnGenerator
from mcde.families.archimedean.own._member import OwnMember


class ArchimedeanFamily:
    """Your own family of copulas, from its generator phi, to pass as ``family``.

    Its copulas are C(u) = psi(phi(u_1) + ... + phi(u_d)). Neither the inverse psi, nor a
    derivative, nor a density is needed. Calling the family with a value of theta gives a copula.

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
        name = _read_name(name)
        lower, upper = bounds = _read_bounds(bounds)
        given = OwnGenerator(generator, flag("log", log), bounds, min(1.0, (upper - lower) / 4))
        self._definition = Definition(self, name, given)

    def __repr__(self) -> str:
        return f"<ArchimedeanFamily {self.name!r}, bounds={self._definition.generator.bounds}>"

    def __call__(self, theta: float, dim: int = 2) -> OwnCopula:
        """The member of the family with this parameter."""
        return OwnCopula(self, theta, dim)

    def __getstate__(self) -> dict[str, Any]:
        return {"_name": self.name, "_generator": self._definition.generator}

    def __setstate__(self, state: dict[str, Any]) -> None:
        given = state["_generator"]
        options = {"name": state["_name"], "log": given.is_log}
        ArchimedeanFamily.__init__(self, given.function, given.bounds, **options)

    @property
    def name(self) -> str:
        """What summaries and messages call the family."""
        return self._definition.name

    @property
    def independence(self) -> float | None:
        """The theta of independence, if that is a bound, 0, 1 or -1. Without it z is NaN."""
        return self._definition.independence

    def theta_range(self, dim: int = 2) -> tuple[float, float]:
        """The part of ``bounds`` that a fit searches: where the generator's values are precise.

        As in the built-in families, a ``dim`` above 2 leaves out the negative dependence of a
        family that has both signs.
        """
        return self._definition.theta_range(dimension(dim))

    def from_tau(self, tau: float, dim: int = 2) -> OwnCopula:
        """The member of the family, with ``dim`` columns, whose Kendall's tau is ``tau``."""
        tau, dim = real_number("tau", tau), dimension(dim)
        return self(self._definition.theta_from_tau(tau, dim), dim)


class OwnCopula(Copula, family=OwnMember):
    """What calling an `ArchimedeanFamily` gives: a copula that has all but a density.

    Examples
    --------
    >>> import mcde
    >>> family = mcde.ArchimedeanFamily(lambda u, theta: (1 / u - 1) ** theta, (1, 50))
    >>> copula = family(2.0)
    >>> print(f"{copula.kendall_tau():.4f}")
    0.6667
    """

    _law: OwnMember
    _arguments = "family", "theta", "dim"

    def __init__(self, family: ArchimedeanFamily, theta: float, dim: int) -> None:
        theta, dim, definition = real_number("theta", theta), dimension(dim), definition_of(family)
        definition.check_theta(theta, dim)
        super().__init__(OwnMember(definition, theta, dim))

    def __repr__(self) -> str:
        return f"<{self._law.label} copula: theta={self.theta!r}, dim={self.dim}>"

    @property
    def family(self) -> ArchimedeanFamily:
        """The family that this is a member of."""
        return self._law.argument

    @property
    def theta(self) -> float:
        """The parameter."""
        return self._law.theta


def definition_of(family: ArchimedeanFamily) -> Definition:
    return vars(family)["_definition"]


def own_template(family: ArchimedeanFamily, dim: int, structure: str) -> OwnMember:
    """As `Family.template`, which has no generator to go by."""
    if structure not in ("unstructured", "exchangeable"):
        raise ValueError(
            f"An Archimedean family has no structure={structure!r}. Leave that argument out."
        )
    definition = definition_of(family)
    return OwnMember(definition, float(np.clip(definition.origin, *family.theta_range(dim))), dim)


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
