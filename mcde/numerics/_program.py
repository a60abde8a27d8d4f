"""A formula, traced once and then run by one compiled loop on a few hundred points at a time.

NumPy would spend most of its time on calls and temporaries, and compiling each formula with its
derivatives would take seconds. Here every temporary stays in the nearest cache.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mcde._types import Floats, Integers
from mcde.numerics import _normal_tail, _special, _vector_math
from mcde.numerics._compiled import compiled, inlined, loop_of
from mcde.numerics._traced import Trace, Traced

_WIDTH = 256

# Those of one argument, in the order of their numbers in `_apply`.
FUNCTIONS = {
    "exp": _vector_math.exp,
    "expm1": _vector_math.expm1,
    "log": _vector_math.log,
    "log1p": _vector_math.log1p,
    "softplus": _special.softplus,
    "log_exprel": _special.log_exprel,
    "log_exprel_slope": _special.log_exprel_slope,
    "log_one_minus_exp": _special.log_one_minus_exp,
    "log_ndtr": _normal_tail.log_ndtr,
    "log_ndtr_slope": _normal_tail.log_ndtr_slope,
}
_OPERATIONS = ("add", "subtract", "multiply", "divide", "maximum", "where_negative", *FUNCTIONS)
_exp, _expm1, _log, _log1p, _softplus, *_rest = map(loop_of, FUNCTIONS.values())
_log_exprel, _log_exprel_slope, _log_one_minus_exp, _log_ndtr, _log_ndtr_slope = _rest


class Program:
    """``formula(inputs, parameters)`` gives a list of results. Inputs vary by point."""

    def __init__(
        self, formula: Callable[[list[Any], list[Any]], Sequence[Any]], inputs: int, parameters: int
    ) -> None:
        trace = Trace()
        given = [trace.source("input", j) for j in range(inputs)]
        params = [trace.source("parameter", j) for j in range(parameters)]
        results = [
            x if isinstance(x, Traced) else trace.source("constant", x)
            for x in formula(given, params)
        ]
        constants = [each for each in trace.steps.values() if each.operation == "constant"]
        steps = _needed(list(trace.steps.values()), results)
        places = _places([*given, *params, *constants], steps, results)
        rows = [
            [_OPERATIONS.index(step.operation), *(places[x] for x in (step, *step.arguments * 3))]
            for step in steps
        ]
        self._code = np.array([row[:5] for row in rows], dtype=np.int64).reshape(-1, 5)
        self._fixed_steps = sum(not step.varies for step in steps)
        self._constants = np.array([each.which for each in constants], dtype=float)
        self._results = np.array([places[each] for each in results], dtype=np.int64)
        self._registers = max(places.values()) + 1

    def __call__(self, inputs: Floats, params: Floats) -> Floats:
        """``inputs`` and the results have one line each, and a column for each point."""
        out = np.empty((self._results.size, inputs.shape[1]))
        numbers = np.concatenate((params, self._constants))
        registers = np.empty((self._registers, min(_WIDTH, inputs.shape[1])))
        inputs = np.ascontiguousarray(inputs)
        _run(self._code, self._fixed_steps, numbers, inputs, registers, self._results, out)
        return out


def _needed(recorded: list[Traced], results: list[Traced]) -> list[Traced]:
    """The steps that lead to the results, with those first that are the same at every point."""
    needed = set(results)
    for step in reversed(recorded):
        if step in needed:
            needed.update(step.arguments)
    steps = [step for step in recorded if step in needed and step.arguments]
    return sorted(steps, key=lambda step: step.varies)


def _places(sources: list[Traced], steps: list[Traced], results: list[Traced]) -> dict[Traced, int]:
    """A register for each value. One that varies hands it on after its last use."""
    places = {source: place for place, source in enumerate(sources)}
    last_use = {argument: step for step in steps for argument in step.arguments}
    free: list[int] = []
    count = len(places)
    for step in steps:
        places[step], count = (free.pop(), count) if free else (count, count + 1)
        for argument in dict.fromkeys(step.arguments):
            if argument.varies and last_use[argument] is step and argument not in results:
                free.append(places[argument])
    return places


@compiled
def _run(
    code: Integers,
    fixed_steps: int,
    numbers: Floats,
    inputs: Floats,
    registers: Floats,
    results: Integers,
    out: Floats,
) -> None:
    lines, size = inputs.shape
    for j in range(numbers.size):
        registers[lines + j] = numbers[j]
    for start in range(0, size, _WIDTH):
        count = min(_WIDTH, size - start)
        for j in range(lines):
            _copy(inputs[j, start : start + count], registers[j])
        for k in range(fixed_steps if start else 0, len(code)):
            operation, target, x = code[k, 0], code[k, 1], code[k, 2]
            if operation < 6:
                _combine(operation, registers, x, code[k, 3], code[k, 4], target, count)
            elif k < fixed_steps:
                _apply(operation - 6, registers[x, :1], registers[target])
                for i in range(1, count):
                    registers[target, i] = registers[target, 0]
            else:
                _apply(operation - 6, registers[x, :count], registers[target])
        for j in range(results.size):
            _copy(registers[results[j], :count], out[j, start:])


@inlined
def _copy(x: Floats, out: Floats) -> None:
    for i in range(x.size):
        out[i] = x[i]


@inlined
def _combine(operation: int, r: Floats, x: int, y: int, z: int, out: int, count: int) -> None:
    if operation == 0:
        for i in range(count):
            r[out, i] = r[x, i] + r[y, i]
    elif operation == 1:
        for i in range(count):
            r[out, i] = r[x, i] - r[y, i]
    elif operation == 2:
        for i in range(count):
            r[out, i] = r[x, i] * r[y, i]
    elif operation == 3:
        for i in range(count):
            r[out, i] = r[x, i] / r[y, i]
    elif operation == 4:
        for i in range(count):
            r[out, i] = r[y, i] if r[x, i] < r[y, i] else r[x, i]
    else:
        for i in range(count):
            if_negative, otherwise = r[y, i], r[z, i]
            r[out, i] = if_negative if r[x, i] < 0 else otherwise


@inlined
def _apply(function: int, x: Floats, out: Floats) -> None:
    if function == 0:
        _exp(x, out)
    elif function == 1:
        _expm1(x, out)
    elif function == 2:
        _log(x, out)
    elif function == 3:
        _log1p(x, out)
    elif function == 4:
        _softplus(x, out)
    elif function == 5:
        _log_exprel(x, out)
    elif function == 6:
        _log_exprel_slope(x, out)
    elif function == 7:
        _log_one_minus_exp(x, out)
    elif function == 8:
        _log_ndtr(x, out)
    else:
        _log_ndtr_slope(x, out)
