"""The one list of families, from which everything else learns of them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from mcde._arguments import choice
from mcde.families._family import Family
from mcde.families._independence import IndependenceFamily
from mcde.families.archimedean._amh import AMHFamily
from mcde.families.archimedean._clayton import ClaytonFamily
from mcde.families.archimedean._frank import FrankFamily
from mcde.families.archimedean._gumbel import GumbelFamily
from mcde.families.archimedean._joe import JoeFamily
from mcde.families.archimedean.own._family import ArchimedeanFamily, own_template
from mcde.families.bivariate._bb1 import BB1Family
from mcde.families.bivariate._bb6 import BB6Family
from mcde.families.bivariate._bb7 import BB7Family
from mcde.families.bivariate._bb8 import BB8Family
from mcde.families.bivariate._galambos import GalambosFamily
from mcde.families.bivariate._husler_reiss import HuslerReissFamily
from mcde.families.bivariate._plackett import PlackettFamily
from mcde.families.bivariate._tawn import TawnFamily
from mcde.families.elliptical._gaussian import GaussianFamily
from mcde.families.elliptical._student import StudentFamily

# The default candidates of select_family. Users' results depend on them, so they never change.
STANDARD: tuple[type[Family], ...] = (
    ClaytonFamily,
    GumbelFamily,
    FrankFamily,
    JoeFamily,
    GaussianFamily,
    StudentFamily,
)

FAMILIES: tuple[type[Family], ...] = (
    *STANDARD,
    AMHFamily,
    BB1Family,
    BB6Family,
    BB7Family,
    BB8Family,
    TawnFamily,
    GalambosFamily,
    HuslerReissFamily,
    PlackettFamily,
    IndependenceFamily,
)

_BY_NAME = {name: family for family in FAMILIES for name in (family.name, *family.aliases)}


def find_family(name: Any) -> type[Family]:
    return _BY_NAME[choice("family", name, _BY_NAME)]


def template_maker(family: Any) -> Callable[[int, str], Family]:
    """`Family.template` for a model's ``family``: a name, or a user's own."""
    if isinstance(family, ArchimedeanFamily):
        return partial(own_template, family)
    if callable(family) and not isinstance(family, type):
        raise TypeError(
            "family must be a name or an ArchimedeanFamily; got a function. If it is a generator, "
            "pass mcde.ArchimedeanFamily(generator, bounds)."
        )
    return find_family(family).template
