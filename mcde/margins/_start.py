"""Which parameters of a SciPy family are estimated, on what scales, and from where."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from mcde._arguments import real_number
from mcde._types import Floats
from mcde.margins._parametric import Parametric, parameter_names, shape_names
from mcde.margins._tally import Tally

# None is whole, so a shape that must be whole shows itself by having no valid trial.
_TRIALS = (-1.5, -0.6, -0.25, -0.05, 0.05, 0.25, 0.6, 0.9, 1.5, 3.5, 10.5, 40.5)


def starting_member(family: Any, given: Mapping[str, Any], tally: Tally) -> Parametric:
    """The likeliest of a grid of members. A number in ``given`` is fixed; None is free."""
    held = _read_held(family, given)
    shapes = _valid_shapes(family, held)
    for name, value in _natural(family, shapes).items():
        if name not in given:
            held[name] = value
    free = {name: _scale_of(name, shapes) for name in parameter_names(family) if name not in held}
    trials = _placed(family, shapes, held, tally)
    rows = tally if hasattr(family, "pmf") else tally.coarse()
    ends = tally.values[[0, -1]]
    members = Parametric(family, {name: each[:, None] for name, each in trials.items()})
    values = members.log_likelihood(rows.values) @ rows.weights
    is_possible = np.isfinite(values + members.log_likelihood(ends).sum(axis=1))
    if not is_possible.any():
        raise ValueError(_impossible(family, held, tally))
    best = np.argmax(np.where(is_possible, values, -np.inf))
    return Parametric(family, {n: float(trials[n][best]) for n in parameter_names(family)}, free)


def _read_held(family: Any, given: Mapping[str, Any]) -> dict[str, float]:
    names = parameter_names(family)
    for name in given:
        if name not in names:
            raise ValueError(f"{family.name} has no parameter {name!r}. Use names from {names}.")
    return {name: real_number(name, value) for name, value in given.items() if value is not None}


def _valid_shapes(family: Any, held: dict[str, float]) -> dict[str, Floats]:
    names = shape_names(family)
    trials = _TRIALS if len(set(names) - set(held)) <= 2 else _TRIALS[2::3]
    grid = np.array(list(product(*([held[name]] if name in held else trials for name in names))))
    is_valid = np.broadcast_to(~np.isnan(family.support(*grid.T)[0]), len(grid))
    if not is_valid.any():
        raise ValueError(
            f"No member of {family.name} was found to start from. Fix any of {names} that must be "
            "whole, as in (scipy.stats.binom, {'n': 10}), and check the values that are fixed."
        )
    return dict(zip(names, grid[is_valid].T, strict=True))


def _natural(family: Any, shapes: dict[str, Floats]) -> dict[str, float]:
    """A family for counts, positive values or shares stays one, as its users expect."""
    low, high = family.support(**shapes)
    if hasattr(family, "pmf"):
        return {"loc": 0.0}
    if family.name == "uniform" or not np.all(low >= 0):
        return {}
    return {"loc": 0.0} | ({"scale": 1.0} if np.all(high == 1) else {})


def _scale_of(name: str, shapes: dict[str, Floats]) -> str:
    if name not in shapes:
        return "location" if name == "loc" else "log"
    return "linear" if shapes[name].min() < 0 else "logit" if shapes[name].max() < 1 else "log"


def _placed(
    family: Any, shapes: dict[str, Floats], held: dict[str, float], tally: Tally
) -> dict[str, Floats]:
    """Each set of shapes twice: matched to the quartiles, and to the extremes."""
    count = max(map(len, shapes.values()), default=1)
    trials = {name: np.tile(values, 2) for name, values in shapes.items()}
    if hasattr(family, "pmf"):
        if "loc" not in held:
            raise ValueError(f"The loc of {family.name} must be whole, so it cannot be estimated.")
        return trials | {"loc": np.full(2 * count, held["loc"])}
    outer = np.repeat([0.25, 0.5 / max(tally.total, 4)], count)
    (low, least), (high, most) = (
        (family.ppf(level, **trials), tally.quantile(level)) for level in (outer, 1 - outer)
    )
    least[count:], most[count:] = tally.values[[0, -1]]
    scale = (most - held["loc"]) / high if "loc" in held else (most - least) / (high - low)
    scale = np.full(2 * count, held["scale"]) if "scale" in held else np.abs(scale)
    loc = np.full(2 * count, held["loc"]) if "loc" in held else least - scale * low
    return trials | {"loc": loc, "scale": scale}


def _impossible(family: Any, held: dict[str, float], tally: Tally) -> str:
    fixed = " with " + ", ".join(f"{n}={value:g}" for n, value in held.items()) if held else ""
    remedy = f"let it shift, as in (scipy.stats.{family.name}, {{'loc': None}})"
    if hasattr(family, "pmf"):
        remedy = "check that the values are whole and in its range"
    return (
        f"{family.name}{fixed} cannot give all of the values, which run from {tally.values[0]:g} "
        f"to {tally.values[-1]:g}. Use 'empirical' or 'pareto-tails', which keep atoms such as "
        f"zeros; choose another family; or {remedy}."
    )
