"""The families that a model can be asked for by name."""

from typing import Any

from mcde._arguments import choice
from mcde.families._clayton import Clayton
from mcde.families._family import Family
from mcde.families._frank import Frank
from mcde.families._gaussian import Gaussian
from mcde.families._gumbel import Gumbel
from mcde.families._joe import Joe
from mcde.families._student import StudentT

FAMILIES: tuple[type[Family], ...] = (Clayton, Gumbel, Frank, Joe, Gaussian, StudentT)

_BY_NAME = {name: family for family in FAMILIES for name in (family._name, *family._aliases)}


def find_family(name: Any) -> type[Family]:
    return _BY_NAME[choice("family", name, _BY_NAME)]
