"""The families that a model can be asked for: by name, or as a user's own."""

from typing import Any

from mcde._arguments import choice
from mcde.families._clayton import Clayton
from mcde.families._family import Family
from mcde.families._frank import Frank
from mcde.families._gaussian import Gaussian
from mcde.families._gumbel import Gumbel
from mcde.families._joe import Joe
from mcde.families._own_family import ArchimedeanFamily
from mcde.families._student import StudentT

FAMILIES: tuple[type[Family], ...] = (Clayton, Gumbel, Frank, Joe, Gaussian, StudentT)

_BY_NAME = {name: family for family in FAMILIES for name in (family._name, *family._aliases)}


def find_family(name: Any) -> type[Family] | ArchimedeanFamily:
    if isinstance(name, ArchimedeanFamily):
        return name
    if callable(name) and not isinstance(name, type):
        raise TypeError(
            "family must be a name or an ArchimedeanFamily; got a function. If it is a generator, "
            "pass mcde.ArchimedeanFamily(generator, bounds)."
        )
    return _BY_NAME[choice("family", name, _BY_NAME)]
