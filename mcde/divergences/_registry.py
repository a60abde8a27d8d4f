"""The divergences that can be asked for by name."""

from typing import Any, NamedTuple

from mcde._arguments import choice, real_number
from mcde.divergences._alpha import Alpha
from mcde.divergences._beta import Beta
from mcde.divergences._divergence import Divergence
from mcde.divergences._gamma import Gamma
from mcde.divergences._user import UserDivergence, loss_of

DEFAULT_POWER = 0.1

DIVERGENCES: tuple[type[Divergence], ...] = (Alpha, Beta, Gamma)


class Member(NamedTuple):
    """A divergence with a name of its own: ``factor`` times that of ``kind`` at ``power``."""

    kind: type[Divergence]
    power: float
    factor: float = 1.0


MEMBERS = {
    "hellinger": Member(Alpha, 0.5, 0.5),
    "extended-kl": Member(Beta, 0.0),
    "cramer-von-mises": Member(Beta, 1.0, 2.0),
    "itakura-saito": Member(Beta, -1.0),
    "geometric-mean": Member(Gamma, -1.0),
    "harmonic-mean": Member(Gamma, -2.0),
}

_ALIASES = {"kl": "extended-kl", "cvm": "cramer-von-mises"}
_SPELLING = str.maketrans("_ é", "--e")


def find_divergence(name: Any, power: Any = None) -> Divergence:
    """A ``power`` of None is the divergence's own, or else the default."""
    power = None if power is None else real_number("power", power)
    if isinstance(name, UserDivergence):
        if power is not None:
            raise ValueError(f"{name!r} has no power; got power={power:g}. Leave power out.")
        return loss_of(name)
    if callable(name):
        raise TypeError(
            f"divergence cannot be a bare function or class; got {name!r}. Use "
            "PsiDivergence(function) or UDivergence(function)."
        )
    kinds = {kind.name: kind for kind in DIVERGENCES}
    if isinstance(name, str):
        spelled = name.lower().translate(_SPELLING)
        name = _ALIASES.get(spelled, spelled if spelled in MEMBERS else name)
    name = choice("divergence", name, [*kinds, *MEMBERS])
    if name in kinds:
        return kinds[name](DEFAULT_POWER if power is None else power)
    kind, own_power, _ = MEMBERS[name]
    if power not in (None, own_power):
        raise ValueError(
            f"divergence={name!r} is {kind.name} with power {own_power:g}, which conflicts with "
            f"power={power:g}. Leave power out, or use divergence={kind.name!r}."
        )
    member = kind(own_power)
    member.name = name
    return member
