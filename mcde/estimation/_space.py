"""The parameters of a model: which are free, and the coordinates in which the solver moves."""

from collections.abc import Callable, Mapping
from itertools import accumulate, pairwise, starmap
from typing import Any

import numpy as np

from mcde._arguments import real_number
from mcde._types import Booleans, Floats
from mcde.families._family import Family
from mcde.families._parameters import Parameters

_DIFFERENCE_STEP = 1e-4


class Space:
    """Arrays have an entry for every parameter; ``base`` holds the values of the fixed ones."""

    def __init__(self, template: Family, fixed: Mapping[str, float]) -> None:
        self.template, self.fixed = template, dict(fixed)
        self.kinds = template.parameters()
        self.names = template.param_names
        self.free: Booleans = np.array([name not in fixed for name in self.names], dtype=bool)
        self.base = np.array(
            [
                fixed.get(name, value)
                for name, value in zip(self.names, template.params, strict=True)
            ]
        )
        ends = accumulate((len(kind.names) for kind in self.kinds), initial=0)
        self._groups = list(zip(self.kinds, starmap(slice, pairwise(ends)), strict=True))
        marks = self.spread(lambda kind: (kind.null, *kind.search))
        self.null, self.least, self.most = marks.reshape(-1, 3).T
        self.is_shape: Booleans = self.spread(lambda kind: kind.is_shape).astype(bool)
        self.lower, self.upper = self.coordinates(np.array([self.least, self.most]))

    def spread(self, attribute: Callable[..., Any]) -> Any:
        """An attribute of each kind of parameter, repeated for its members."""
        sizes = [len(kind.names) for kind in self.kinds]
        return np.array([attribute(kind) for kind in self.kinds]).repeat(sizes, axis=0)

    def groups(self) -> list[tuple[Parameters, slice]]:
        return self._groups

    def only(self, places: slice) -> Booleans:
        chosen = np.zeros_like(self.free)
        chosen[places] = True
        return chosen

    def coordinates(self, params: Floats) -> Floats:
        return self._by_kind("coordinate", params)

    def slopes(self, params: Floats) -> Floats:
        """d parameter / d coordinate."""
        return self._by_kind("slope", params)

    def params(self, coordinates: Floats) -> Floats:
        """Bounds and fixed values come back exactly."""
        values = self._by_kind("value", coordinates)
        np.copyto(values, self.least, where=coordinates <= self.lower)
        np.copyto(values, self.most, where=coordinates >= self.upper)
        return np.where(self.free, values, self.base) if self.fixed else values

    def _by_kind(self, function: str, values: Floats) -> Floats:
        """A function of each kind's scale, along the last axis."""
        if len(self.kinds) == 1:
            return getattr(self.kinds[0].scale, function)(values)
        parts = [getattr(kind.scale, function)(values[..., at]) for kind, at in self._groups]
        return _joined(parts, values)

    def copula(self, coordinates: Floats) -> Family:
        return self.template.with_params(self.params(coordinates))

    def at_bound(self, params: Floats) -> Booleans:
        return self.free & ((params <= self.least) | (params >= self.most))

    def neighbours(self, params: Floats, moved: Booleans, proper: bool) -> tuple[Family, Family]:
        """Copulas a small step below and above in the ``moved`` parameters, for differences."""
        centre, step = self.coordinates(params), _DIFFERENCE_STEP
        while True:
            shifted = self.params(centre + np.array([[-step], [step]]))
            below, above = map(self.template.with_params, np.where(moved, shifted, params))
            if not proper or step < 1e-9 or (below.is_proper() and above.is_proper()):
                return below, above
            step /= 30

    def distances(self, params: Floats) -> Floats:
        """How far each parameter is from its null value, as its z test measures that."""
        return _joined([k.scale.distance(params[at], k.null) for k, at in self.groups()], params)

    def interval(self, params: Floats, margin: Floats) -> Floats:
        """One end of the Wald interval of each parameter."""
        return _joined([k.interval_end(params[at], margin[at]) for k, at in self.groups()], params)


def _joined(parts: list[Floats], like: Floats) -> Floats:
    """A family without parameters has no parts."""
    return np.concatenate(parts, axis=-1) if parts else np.empty(like.shape)


def read_params(template: Family, given: Any, argument: str) -> dict[str, float]:
    """Check a mapping from parameter names to values."""
    if not hasattr(given, "items"):
        raise TypeError(
            f"{argument} must map parameter names to values, as {{'df': 4}} does; got {given!r}."
        )
    limits = {name: kind.limits for kind in template.parameters() for name in kind.names}
    values = {}
    for name, value in given.items():
        if name not in limits:
            names = list(limits)
            if len(names) > 8:
                names[3:-2] = ["..."]
            raise ValueError(
                f"{argument} names {name!r}, which this {template.label} copula lacks. "
                + (f"Use its parameters: {', '.join(names)}." if names else "It has no parameters.")
            )
        values[name] = real_number(f"{argument}[{name!r}]", value)
        least, most = limits[name]
        if not least <= values[name] <= most:
            span = f"at least {least:g}" if most == np.inf else f"between {least:g} and {most:g}"
            raise ValueError(
                f"{argument}[{name!r}] is out of range: it must be {span}; got {value}."
            )
    return values
