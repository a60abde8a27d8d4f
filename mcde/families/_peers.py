"""Copulas of two columns, to and from R's VineCopula and pyvinecopulib. Neither is imported.

Both peers turn the square, where a `Rotation` mirrors it. So a turn by 90 or 270 degrees is one
flip of the transposed copula, which matters for a family without symmetric pairs.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from mcde._types import Floats
from mcde.families import _registry
from mcde.families._family import Family
from mcde.families._law import Law
from mcde.families._parameters import Interval
from mcde.families._rotated import FLIPS, Rotation

Form = TypeVar("Form")

# In the order in which each adds 10 to a code of VineCopula.
_DEGREES = 0, 180, 90, 270


def to_vinecopula(law: Law) -> tuple[int, float, float]:
    """The family, par and par2 of the same ``BiCop``."""
    plain, degrees = _taken_apart(law)

    def form(member: Family) -> tuple[int, float, float]:
        if member.vinecopula_code is None:
            raise ValueError(f"VineCopula has no {member.label} copula.")
        _check_caps(member, member.vinecopula_limits, "VineCopula")
        code, places = member.vinecopula_form()
        params = member.params[places]
        turn = 0 if member.absorbs_rotation else _DEGREES.index(degrees)
        par, par2 = np.append(params * _signs(member, turn, params.size), [0.0, 0.0])[:2].tolist()
        return code + 10 * turn, par, par2

    return _first_that_crosses(plain, form)


def from_vinecopula(code: int, par: float = 0.0, par2: float = 0.0) -> Law:
    for family in _registry.FAMILIES:
        turns = 1 if family.template(2).absorbs_rotation else 4
        for turn in range(turns):
            if (base := code - 10 * turn) in family.vinecopula_codes():
                params = np.array([par, par2], dtype=float) * _signs(family, turn, 2)
                return _turned(family.from_vinecopula_form(base, params), _DEGREES[turn])
    codes = sorted(each for family in _registry.FAMILIES for each in family.vinecopula_codes())
    raise ValueError(
        f"mcde has no copula like VineCopula's family {code}. Use one of "
        f"{', '.join(map(str, codes))}, or a rotation of one."
    )


def to_pyvinecopulib(law: Law) -> tuple[str, int, Floats]:
    """The name of the ``BicopFamily``, the rotation, and the parameters as the column it takes."""
    plain, degrees = _taken_apart(law)

    def form(member: Family) -> tuple[str, int, Floats]:
        if member.pyvinecopulib_name is None:
            raise ValueError(f"pyvinecopulib has no {member.label} copula.")
        _check_caps(member, member.pyvinecopulib_limits, "pyvinecopulib")
        column = member.params.reshape(-1, 1) if member.params.size else np.empty((0, 0))
        return member.pyvinecopulib_name, 0 if member.absorbs_rotation else degrees, column

    return _first_that_crosses(plain, form)


def from_pyvinecopulib(name: str, rotation: int, parameters: ArrayLike) -> Law:
    families = {family.pyvinecopulib_name: family for family in _registry.FAMILIES}
    if name not in families:
        raise ValueError(
            f"mcde has no copula like pyvinecopulib's family {name}. Use one of "
            f"{', '.join(filter(None, families))}."
        )
    if rotation not in FLIPS:
        raise ValueError(f"rotation must be 0, 90, 180 or 270; got {rotation}.")
    return _turned(families[name].member(np.ravel(parameters).astype(float), 2), rotation)


def _taken_apart(law: Law) -> tuple[Family, int]:
    """A member, and the degrees by which the peers would turn it to get ``law``."""
    plain, flip = (law.plain, law.flip) if isinstance(law, Rotation) else (law, FLIPS[0])
    if not isinstance(plain, _registry.FAMILIES):
        raise ValueError("Only a built-in family, or a rotation of one, has a counterpart.")
    if plain.dim != 2:
        raise ValueError(f"Only a copula of two columns has a counterpart; got {plain.dim}.")
    if plain.is_independent:
        return _registry.find_family("independence").template(2), 0
    if flip[0] != flip[1]:
        plain = plain.mirrored() if plain.absorbs_rotation else plain.margin([1, 0])
    return plain, next(degrees for degrees in _DEGREES if FLIPS[degrees] == tuple(flip))


def _turned(member: Family, degrees: int) -> Law:
    if not degrees:
        return member
    plain = member if degrees == 180 else member.margin([1, 0])
    return Rotation(plain, np.array(FLIPS[degrees]))


def _first_that_crosses(member: Family, form: Callable[[Family], Form]) -> Form:
    """At a bound that a peer excludes, the same copula may cross as a simpler family."""
    try:
        return form(member)
    except ValueError:
        for place, kind in enumerate(member.parameters()):
            if kind.null_family and member.params[place] == kind.null:
                others = np.delete(member.params, place)
                return form(_registry.find_family(kind.null_family).member(others))
        raise


def _check_caps(member: Family, caps: tuple[Interval, ...], peer: str) -> None:
    for name, value, allowed in zip(member.param_names, member.params, caps, strict=True):
        if value not in allowed:
            raise ValueError(
                f"{peer}'s {member.label} copula needs {name} {allowed}, not {value:g}."
            )


def _signs(family: Family | type[Family], turn: int, size: int) -> Floats:
    """A quarter turn negates VineCopula's parameters."""
    return np.where((turn > 1) & (np.arange(size) < family.vinecopula_negated), -1.0, 1.0)
