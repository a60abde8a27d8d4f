"""The families and rotations that may describe a pair, and where the fit of each one starts."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcde._types import Floats
from mcde.estimation._space import Space
from mcde.families import _peers as peers
from mcde.families._family import Family
from mcde.families._rotated import FLIPS
from mcde.families.vine._cascade import Pair, unrotated

_WEAKEST_START = 0.02  # Kendall's tau
_SHARES = np.linspace(0, 1, 14)
_MILD_SHAPE = 8.0


class Field(NamedTuple):
    """The families to choose among. A pair that cannot cross to both peers pays ``handicap``."""

    templates: tuple[Family, ...] = ()
    handicap: float = 0.0

    def cost_of(self, pair: Pair) -> float:
        try:
            if self.handicap:
                peers.to_pyvinecopulib(pair), peers.to_vinecopula(pair)
        except ValueError:
            return self.handicap
        return 0.0


NO_CHOICE = Field()


class Entrant(NamedTuple):
    space: Space
    flip: tuple[bool, ...]
    start: Floats  # in the solver's coordinates

    @classmethod
    def like(cls, pair: Pair, tau: float) -> Entrant:
        """The family and rotation of ``pair``, for rows that have about this Kendall's tau."""
        plain, flip = unrotated(pair)
        space = Space(plain, {})
        return cls(space, flip, _start(space, -tau if flip[0] != flip[1] else tau))

    @classmethod
    def at(cls, pair: Pair, held: tuple[bool, ...]) -> Entrant:
        """It starts at ``pair`` itself, and keeps the parameters that are ``held``."""
        plain, flip = unrotated(pair)
        values = zip(plain.param_names, plain.params.tolist(), held, strict=True)
        space = Space(plain, {name: value for name, value, is_held in values if is_held})
        return cls(space, flip, space.coordinates(plain.params.clip(space.least, space.most)))


def entrants(templates: tuple[Family, ...], tau: float, is_sign_clear: bool) -> list[Entrant]:
    found = []
    for template in templates:
        space = _space_of(template)
        if template.absorbs_rotation:
            found.append(Entrant(space, FLIPS[0], _start(space, tau)))
            continue
        start = _start(space, abs(tau))
        for flip in FLIPS.values():
            if (flip[0] == flip[1]) == (tau >= 0) or not is_sign_clear:
                found.append(Entrant(space, flip, start))
    return found


@lru_cache(maxsize=64)
def _space_of(template: Family) -> Space:
    """Rotations give negative dependence, so a family's own, which may lack a corner, is left."""
    space = Space(template, {})
    if not template.absorbs_rotation and template.params.size:
        space.least = np.maximum(space.least, template.params.clip(space.least, space.most))
        space.lower = space.coordinates(space.least)
    return space


def _start(space: Space, tau: float) -> Floats:
    if not space.free.size:
        return space.base
    is_rising = tau >= 0 or -_WEAKEST_START not in space.template.taus
    taus, coordinates = _path(space.template.with_params(space.least), is_rising)
    wanted = max(tau if is_rising else -tau, _WEAKEST_START)
    start = np.array([np.interp(wanted, taus, each) for each in coordinates.T])
    return start.clip(space.lower, space.upper)


@lru_cache(maxsize=64)
def _path(member: Family, is_rising: bool) -> tuple[Floats, Floats]:
    """Members of ever stronger dependence, and the size of their tau."""
    space = Space(member, {})
    weakest = space.coordinates(np.where(np.isnan(space.null), space.least, space.null))
    path = weakest + _SHARES[:, None] * ((space.upper if is_rising else space.lower) - weakest)
    # A share only bounds the dependence. It starts high, and a shape starts mild.
    is_share = np.isnan(space.null) & (space.most == 1)
    shares = np.where(is_share, 0.75 + 0.25 * _SHARES[:, None] ** 0.5, space.params(path))
    params = np.where(space.is_shape, _MILD_SHAPE, shares)
    taus = np.abs([member.with_params(each).kendall_tau() for each in params])
    return np.maximum.accumulate(taus), space.coordinates(params)
