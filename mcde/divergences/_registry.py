"""The divergences that a model can be asked for by name."""

from typing import Any

from mcde._arguments import choice, real_number
from mcde.divergences._alpha import Alpha
from mcde.divergences._beta import Beta
from mcde.divergences._divergence import Divergence
from mcde.divergences._gamma import Gamma

DIVERGENCES: tuple[type[Divergence], ...] = (Alpha, Beta, Gamma)


def find_divergence(name: Any, power: Any) -> Divergence:
    by_name = {divergence.name: divergence for divergence in DIVERGENCES}
    return by_name[choice("divergence", name, by_name)](real_number("power", power))
