"""Joint exceedances, boxes and conditional probabilities, and the errors that are stated."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from mcde import AMH, BB1, Clayton, Frank, Gumbel, Joe, Mixture, Rotated
from mcde._types import Floats
from mcde.families._conditioning import Span, conditional_draws, probability
from mcde.families._copula import law_of
from validation.accuracy import one_factor, precise, textbook
from validation.accuracy.elliptical import elliptical
from validation.accuracy.measurement import Measurement, Task

_LEVELS = [1e-14, 1e-4, 0.5, 1 - 1e-4, 1 - 1e-7, 1 - 1e-14]
_RANGES = [(0, 1e-8), (1 - 1e-8, 1), (1e-14, 1e-13), (0.2, 0.7), (0.6, 1), (0.4, 0.4 + 1e-6)]
_VALUES = [(1e-10, 1e-10), (0.3, 0.3), (1 - 1e-10, 1 - 1e-10)]
_TARGET = 1e-6
_LEAST = 1e-280
_DRAWS = 20_000


def tasks(quick: bool) -> list[Task]:
    if quick:
        return [partial(measure_pair, Gumbel(3), 7)]
    families: list[Any] = [Clayton, Gumbel, Frank, Joe]
    pairs = [family.from_tau(tau) for family in families for tau in (0.01, 0.5, 0.9)]
    pairs += [family.from_tau(tau) for family in families[::2] for tau in (-0.2, -0.9)]
    pairs += [AMH(-1), AMH(0.7), AMH(1), BB1(0.7, 1.6), BB1(4, 3)]
    wide = [family.from_tau(tau, 4) for family in families for tau in (0.2, 0.6)]
    wide += [Rotated(Clayton(2, 4), [True, False, True, False])]
    wide += [Mixture([Clayton(2, 4), Gumbel(2, 4)], [0.7, 0.3])]
    return [
        *(partial(measure_pair, copula, 1) for copula in pairs),
        *(
            partial(_measure_elliptical_pair, *case)
            for case in product((-0.99, -0.4, 0.5, 0.99), (np.inf, 1.0, 4.35))
        ),
        *(partial(_measure_wide, copula) for copula in wide),
        *(partial(_measure_factor, *case) for case in product((3, 4, 6, 10), (np.inf, 4.35))),
    ]


def _relative(found: Any, expected: Any) -> Floats:
    found, expected = np.array(found), np.array(expected)
    errors = np.abs(found - expected) / np.maximum(expected, _LEAST)
    return np.where(np.isnan(errors), np.inf, errors)


def _probability(copula: Any, sides: Any) -> tuple[float, float]:
    spans = {j: Span.of(*side) for j, side in enumerate(sides)}
    given = {j: span for j, span in spans.items() if span.is_value}
    return probability(law_of(copula), {j: spans[j] for j in spans.keys() - given}, given)


def measure_pair(plain: Any, stride: int) -> list[Measurement]:
    corners = [[(a, 1), (b, 1)] for a, b in product(_LEVELS, repeat=2)]
    parts: dict[str, list[Any]] = {
        "sf": corners[::stride],
        "boxes": [*product(_RANGES, repeat=2)][::stride],
        "given a value": [*product(_RANGES, _VALUES)][::stride],
    }
    found = []
    for flip, (quantity, boxes) in product(product((False, True), repeat=2), parts.items()):
        copula = Rotated(plain, flip)
        if quantity == "sf":
            ours = copula.sf(np.array(boxes)[..., 0])
        else:
            ours = [_probability(copula, sides)[0] for sides in boxes]
        errors = _relative(ours, [textbook.box(copula, sides) for sides in boxes])
        case = f"{plain!r}, flips {flip[0]:d}{flip[1]:d}"
        found.append(Measurement("Archimedean and BB1 pairs", quantity, _TARGET, errors, case))
    return found


def _measure_elliptical_pair(rho: float, df: float) -> list[Measurement]:
    tails = 1 - (1 - np.array([*product(_LEVELS[:3] + _LEVELS[-1:], repeat=2)]))
    expected = np.exp([precise.elliptical_log_cdf(a, b, rho, df) for a, b in tails])
    errors = _relative(elliptical(rho, df).sf(1 - tails), expected)
    return [Measurement("Gaussian and t pairs", "sf", _TARGET, errors, f"rho {rho}, df {df}")]


def _measure_wide(copula: Any) -> list[Measurement]:
    """Four ranges, or one value and three: their probability, and quantiles of draws."""
    rng, found = np.random.default_rng([*copula.params.tobytes()]), []
    for value in [None, None, *_VALUES]:
        sides = [_RANGES[place] for place in rng.integers(0, len(_RANGES) - 1, copula.dim)]
        sides[0] = value or sides[0]
        (ours, stated), exact = _probability(copula, sides), textbook.box(copula, sides)
        if exact < 1e-30:
            continue
        quantity, target = ("3 ranges, a value", 1e-2) if value else ("4 ranges", _TARGET)
        errors = {(quantity, target): _relative([ours], [exact])}
        if stated:
            errors["error over stated error", 2.0] = np.array([abs(ours - exact) / stated])
        given = {j: Span.of(*side) for j, side in enumerate(sides)}
        draws = conditional_draws(law_of(copula), _DRAWS, given, rng, False)
        scores = []
        for j, level in product(range(1, copula.dim), (0.1, 0.5, 0.9)):
            cut = np.quantile(draws[j], level)
            share = textbook.box(copula, [*sides[:j], (sides[j][0], cut), *sides[j + 1 :]]) / exact
            scores.append(abs(share - level) / np.sqrt(level * (1 - level) / _DRAWS))
        errors["draws, in standard errors", 4.5] = np.array(scores)
        case = repr(copula)[:40]
        found += [Measurement("Archimedean, d = 4", *key, e, case) for key, e in errors.items()]
    return found


def _measure_factor(dim: int, df: float) -> list[Measurement]:
    rng, found = np.random.default_rng(dim), []
    for tail in (0.5, 0.05, 2.0**-10, 2.0**-30):
        loadings = rng.uniform(-0.5, 0.95, dim)
        copula = elliptical(one_factor.correlation(loadings), df)
        ours, stated = _probability(copula, [(1 - tail, 1)] * dim)
        limits = np.full((dim, 1), float(precise.t_quantile(tail, df)))
        exact = np.exp(one_factor.log_probability(limits, loadings, 1 / df))
        name, case = "Gaussian and t, d = 3 to 10", f"d {dim}, df {df}, tail {tail:.1g}"
        found.append(Measurement(name, "sf", 1e-2, _relative(ours, exact), case))
        found.append(
            Measurement(name, "error over stated error", 2.0, abs(ours - exact) / stated, case)
        )
    return found
