"""The parameters of a model: which are free, and the coordinates in which the solver moves."""

from collections.abc import Callable, Iterator, Mapping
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
        self.template = template
        self.kinds = template._parameters()
        self.names = template.param_names
        self.free: Booleans = np.array([name not in fixed for name in self.names])
        self.base = np.array(
            [
                fixed.get(name, value)
                for name, value in zip(self.names, template.params, strict=True)
            ]
        )
        self.null = self.spread(lambda kind: kind.null)
        self.is_shape: Booleans = np.isnan(self.null)
        self._least, self._most = (self.spread(lambda kind, i=i: kind.search[i]) for i in (0, 1))
        self.lower, self.upper = self.coordinates(self._least), self.coordinates(self._most)

    def spread(self, attribute: Callable[..., Any]) -> Any:
        """An attribute of each kind of parameter, repeated for its members."""
        sizes = [len(kind.names) for kind in self.kinds]
        return np.repeat([attribute(kind) for kind in self.kinds], sizes)

    def groups(self) -> Iterator[tuple[Parameters, slice]]:
        start = 0
        for kind in self.kinds:
            yield kind, slice(start, start + len(kind.names))
            start += len(kind.names)

    def coordinates(self, params: Floats) -> Floats:
        return np.concatenate([kind.scale.coordinate(params[at]) for kind, at in self.groups()])

    def slopes(self, params: Floats) -> Floats:
        """d parameter / d coordinate."""
        return np.concatenate([kind.scale.slope(params[at]) for kind, at in self.groups()])

    def params(self, coordinates: Floats) -> Floats:
        """Bounds and fixed values come back exactly."""
        values = np.concatenate([kind.scale.value(coordinates[at]) for kind, at in self.groups()])
        values = np.where(coordinates <= self.lower, self._least, values)
        values = np.where(coordinates >= self.upper, self._most, values)
        return np.where(self.free, values, self.base)

    def copula(self, coordinates: Floats) -> Family:
        return self.template._with(self.params(coordinates))

    def at_bound(self, params: Floats) -> Booleans:
        return self.free & ((params <= self._least) | (params >= self._most))

    def neighbours(self, params: Floats, moved: Booleans, proper: bool) -> tuple[Family, Family]:
        """Copulas a small step below and above in the ``moved`` parameters, for differences."""
        centre, step = self.coordinates(params), _DIFFERENCE_STEP
        while True:
            below, above = (
                self.template._with(np.where(moved, self.params(centre + shift), params))
                for shift in (-step, step)
            )
            if not proper or step < 1e-9 or (below._is_proper() and above._is_proper()):
                return below, above
            step /= 30

    def interval(self, params: Floats, margin: Floats) -> Floats:
        """One end of the Wald interval of each parameter."""
        return np.concatenate(
            [kind.interval_end(params[at], margin[at]) for kind, at in self.groups()]
        )


def read_params(template: Family, given: Any, argument: str) -> dict[str, float]:
    """Check a mapping from parameter names to values."""
    if not hasattr(given, "items"):
        raise TypeError(
            f"{argument} must map parameter names to values, as {{'df': 4}} does; got {given!r}."
        )
    limits = {name: kind.limits for kind in template._parameters() for name in kind.names}
    values = {}
    for name, value in given.items():
        if name not in limits:
            names = list(limits)
            if len(names) > 8:
                names[3:-2] = ["..."]
            raise ValueError(
                f"{argument} names {name!r}, which this {template._label} copula lacks. "
                f"Use its parameters: {', '.join(names)}."
            )
        values[name] = real_number(f"{argument}[{name!r}]", value)
        least, most = limits[name]
        if not least <= values[name] <= most:
            span = f"at least {least:g}" if most == np.inf else f"between {least:g} and {most:g}"
            raise ValueError(
                f"{argument}[{name!r}] is out of range: it must be {span}; got {value}."
            )
    return values
