"""A family's formulas as programs. Each is traced when it is first needed."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from mcde.numerics._formulas import exp, expm1, log, softplus, value_of, variable
from mcde.numerics._program import Program


class Coordinate(NamedTuple):
    """u, 1 - u and their logs, each accurate by itself."""

    value: Any
    complement: Any
    log: Any
    log_complement: Any


Formula: TypeAlias = Callable[[Coordinate, Coordinate, Sequence[Any]], Any]


@cache
def evaluation(formula: Formula, size: int, gradient: bool, slopes: bool) -> Program:
    """From u, v and their complements: the value, any gradient, and any slopes."""

    def results(inputs: list[Any], params: list[Any]) -> list[Any]:
        # Variables 0 and 1 are the coordinates, and the parameters follow.
        u, v = (_coordinate(inputs[j], inputs[2 + j], j, slopes) for j in range(2))
        found = formula(u, v, [variable(x, 2 + j, gradient) for j, x in enumerate(params)])
        wanted = [*range(2, 2 + size * gradient), *range(2 * slopes)]
        return [value_of(found), *(found.slopes.get(number, 0.0) for number in wanted)]

    return Program(results, 4, size)


@cache
def inversion(log_conditional: Formula, size: int) -> Program:
    """From the logits of v and of a level, and then u, 1 - u and their logs.

    It gives how far the logit of the conditional CDF exceeds that of the level, and the slope of
    that. On these scales it is nearly straight.
    """

    def results(inputs: list[Any], params: list[Any]) -> list[Any]:
        logit, level, *u = inputs
        log_v, log_rest = -softplus(-logit), -softplus(logit)
        v, rest = exp(log_v), exp(log_rest)
        slopes = zip((v, rest, log_v, log_rest), (v * rest, -v * rest, rest, -v), strict=True)
        at = Coordinate(*(variable(x, 0, True, slope) for x, slope in slopes))
        found = log_conditional(Coordinate(*u), at, params)
        above = -expm1(found.value) + 1e-308
        return [found.value - log(above) - level, found.slopes[0] / above]

    return Program(results, 6, size)


def _coordinate(u: Any, complement: Any, number: int, slopes: bool) -> Coordinate:
    # The second terms restore what rounding took from a value near 1.
    logs = log(u) + ((1 - u) - complement), log(complement) + ((1 - complement) - u)
    parts = zip((u, complement, *logs), (1.0, -1.0, 1 / u, -1 / complement), strict=True)
    return Coordinate(*(variable(x, number, slopes, slope) for x, slope in parts))
