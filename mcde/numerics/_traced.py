"""Numbers that record the arithmetic done on them, so that a `Program` can repeat it."""

from __future__ import annotations

from typing import Any


class Trace:
    """Each distinct step once, in an order in which they can be done."""

    def __init__(self) -> None:
        self.steps: dict[tuple[Any, ...], Traced] = {}

    def source(self, kind: str, which: float) -> Traced:
        """An "input" or a "parameter" by its number, or a "constant" by its value."""
        return self._once((kind, which), ())

    def step(self, operation: str, *arguments: Any) -> Traced:
        traced = [x if isinstance(x, Traced) else self.source("constant", x) for x in arguments]
        return self._once((operation, *traced), tuple(traced))

    def _once(self, key: tuple[Any, ...], arguments: tuple[Traced, ...]) -> Traced:
        if key not in self.steps:
            self.steps[key] = Traced(self, key[0], arguments, None if arguments else key[1])
        return self.steps[key]


class Traced:
    """The result of a step. It ``varies`` if it depends on an input."""

    __array_ufunc__ = None  # so that NumPy's numbers leave their arithmetic with these to them

    def __init__(
        self, trace: Trace, operation: str, arguments: tuple[Traced, ...], which: Any
    ) -> None:
        self.trace, self.operation, self.arguments, self.which = trace, operation, arguments, which
        self.varies: bool = operation == "input" or any(each.varies for each in arguments)

    def __neg__(self) -> Any:
        return self * -1.0

    def __add__(self, other: Any) -> Any:
        is_negated = isinstance(other, Traced) and other.negates
        return self - other.arguments[0] if is_negated else self._with("add", self, other)

    def __sub__(self, other: Any) -> Any:
        is_negated = isinstance(other, Traced) and other.negates
        return self + other.arguments[0] if is_negated else self._with("subtract", self, other)

    def __rsub__(self, other: Any) -> Any:
        return self._with("subtract", other, self)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, float) and (other == 1 or (other == -1 and self.negates)):
            return self if other == 1 else self.arguments[0]
        return self._with("multiply", self, other)

    def __truediv__(self, other: Any) -> Any:
        if self.varies and not getattr(other, "varies", False):
            return self * (1 / other)
        return self._with("divide", self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._with("divide", other, self)

    __radd__, __rmul__ = __add__, __mul__

    @property
    def negates(self) -> bool:
        factor = self.arguments[1] if self.operation == "multiply" else self
        return factor is not self and factor.operation == "constant" and factor.which == -1

    def _with(self, operation: str, *arguments: Any) -> Any:
        if not all(isinstance(each, Traced | float | int) for each in arguments):
            return NotImplemented
        return self.trace.step(operation, *arguments)
