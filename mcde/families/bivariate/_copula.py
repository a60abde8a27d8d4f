"""What the copulas of the bivariate families that users hold have in common."""

from __future__ import annotations

from typing import Any, TypeVar

from mcde._arguments import choice, dimension, real_number
from mcde.families._copula import Copula, family_behind

Self = TypeVar("Self", bound="BivariateCopula")


class BivariateCopula(Copula):
    """Each parameter is an attribute, and an argument of the constructor in the same order."""

    def __init__(self, *params: float) -> None:
        super().__init__(family_behind(type(self)).member(params))

    def __init_subclass__(cls, family: Any = None) -> None:
        super().__init_subclass__(family)
        if family is not None:
            cls._arguments = tuple(kind.names[0] for kind in family.kinds)
            for place, name in enumerate(cls._arguments):
                setattr(cls, name, _parameter(place))

    @classmethod
    def from_tau(cls: type[Self], tau: float, dim: int = 2, **held: float) -> Self:
        """A member of the family whose Kendall's tau is ``tau``.

        Parameters that are named in ``held`` keep their values, and the others rise together from
        independence. ``dim`` can only be 2.
        """
        template = family_behind(cls).template(dimension(dim))
        held = {choice("parameter", name, cls._arguments): value for name, value in held.items()}
        return cls(*template.with_tau(real_number("tau", tau), held).params)


def _parameter(place: int) -> property:
    return property(lambda copula: float(copula.params[place]), doc="A parameter.")
