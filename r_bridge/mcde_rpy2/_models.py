"""A model as R's estimators take it: its family, its fixed values and where to search."""

from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.estimation._problem import Problem
from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde_rpy2._conversion import describe_member, require_in_r
from mcde_rpy2._counterparts import caps

_TAUS = (0.03, *(k / 10 for k in range(1, 10)), 0.95, 0.98)
_INSIDE = 1e-6  # how near the search comes to an end that R excludes


def describe_model(problem: Problem) -> dict[str, Any]:
    """Free parameters hold mere placeholders. Nothing here depends on the data."""
    space, member = problem.space, placeholder(problem)
    require_in_r(evaluated_part(problem, member))
    lower, upper = _limits(space)
    spec = describe_member(member, problem.flip if problem.rotation else None)
    spec |= {"fixed": ~space.free, "shape": space.is_shape, "lower": lower, "upper": upper}
    spec["uniform"] = problem.sample.margins == "uniform"
    return spec | {"grid": _grid(space) if space.free.sum() == 1 else None}


def placeholder(problem: Problem) -> Family:
    """The member that stands for a model in R, and from which a search there starts."""
    space, family = problem.space, problem.family
    if family.has_structures:
        return family.with_params(space.base)
    middle = family.with_tau(family.taus.high / 2)  # at independence R would give its indepCopula
    return family.with_params(np.where(space.free, middle.params, space.base))


def evaluated_part(problem: Problem, member: Family) -> Family:
    """As much of a copula as a fit evaluates at once."""
    return member.margin([0, 1]) if problem.by_pairs else member


def _limits(space: Space) -> Floats:
    limits = space.spread(lambda kind: kind.limits).astype(float)
    for place, cap in enumerate(caps(space.template)):
        ends = cap.low + _INSIDE * (not cap.has_low), cap.high - _INSIDE * (not cap.has_high)
        limits[place] = np.clip(limits[place], *ends)
    return limits.T


def _grid(space: Space) -> Floats:
    """Values of the one free parameter, from end to end of its range."""
    family, place = space.template, int(space.free.argmax())
    ends = np.clip([space.least[place], space.most[place]], *_limits(space)[:, place])
    if space.is_shape[place] or (space.base.size > 1 and not family.has_structures):
        scale = space.spread(lambda kind: kind.scale)[place]
        low, high = scale.coordinate(ends)
        return np.clip(scale.value(np.linspace(low, high, 25)), *ends)
    # Short of tau = 0.999, at which R's Archimedean values are wrong.
    taus = [1e-9, *_TAUS, 0.999 if family.has_structures else 0.99]
    taus += [-tau for tau in taus[1:] if ends[0] < space.null[place]]
    pair = type(family).template(2)
    values = [
        pair.with_tau(tau).params[0] if tau in family.taus else ends[int(tau > 0)] for tau in taus
    ]
    return np.unique(np.clip(values, *ends))
