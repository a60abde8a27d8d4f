"""A copula as a fit sees it: a plain family, flipped columns, and the parameters that are free."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mcde._cube import points_in_cube
from mcde._types import Booleans, Floats
from mcde.families._copula import Copula, law_of
from mcde.families._family import Family
from mcde.families._rotated import Rotated
from mcde.families.vine._vine import Vine


class Fitted(NamedTuple):
    plain: Copula
    flip: Booleans
    free: Booleans

    @classmethod
    def of(cls, copula: Any, fixed: Any = ()) -> "Fitted":
        plain = copula.copula if isinstance(copula, Rotated) else copula
        if not (isinstance(plain, Copula) and isinstance(law_of(plain), Family)):
            raise TypeError(
                "copula must be a member of a family that can be fitted, such as Clayton(2.0) or "
                f"results.copula; got {copula!r}."
            )
        if isinstance(plain, Vine):
            raise TypeError("A vine is fitted pair by pair. Give one of its pairs as copula.")
        flip = np.array(copula.flip if isinstance(copula, Rotated) else [False] * plain.dim)
        return cls(plain, flip, _free(plain.param_names, fixed))

    @property
    def family(self) -> Family:
        return law_of(self.plain)

    @property
    def names(self) -> list[str]:
        return [name for name, free in zip(self.family.param_names, self.free, strict=True) if free]

    def points(self, u: ArrayLike) -> tuple[Floats, bool]:
        """``u`` in the plain family's coordinates, one point a row, and whether it was single."""
        cube, single = points_in_cube(u, self.family.dim)
        return np.where(self.flip, 1 - cube.T, cube.T), single


def _free(names: tuple[str, ...], fixed: Any) -> Booleans:
    fixed = [fixed] if isinstance(fixed, str) else fixed
    if not isinstance(fixed, list | tuple | set):
        raise TypeError(
            f"fixed must list names, as ['df'] does; their values are the copula's. Got {fixed!r}."
        )
    for name in fixed:
        if name not in names:
            raise ValueError(f"fixed names {name!r}, which is not in the copula's param_names.")
    free = np.array([name not in fixed for name in names])
    if not free.any():
        raise ValueError("fixed names every parameter. Leave at least one free.")
    return free
