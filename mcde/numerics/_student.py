"""The tail of Student's t and its inverse, for arrays. The normal is the case 1 / df = 0.

With a = h / sqrt(1 + h^2 / df) and w^2 = df log(1 + h^2 / df), P(T > h) = exp(-w^2 / 2) R(a), where

    (1 - a^2 / df) R' - a R = -density(0).

Only one solution is finite at the far end, and with r = k / (k + a) it is r times a function that
one short polynomial gives to every digit. SciPy's incomplete beta takes ten times as long.
"""

import math
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from mcde._types import Floats
from mcde.numerics import _scalar_math as scalar
from mcde.numerics._compiled import compiled, inlined, run_in_threads

Terms: TypeAlias = tuple[float, ...]

_K, _TERMS, _STEPS = 5.0, 24, 3
_NEAR = 4e-3
_FAR = 1e100  # beyond it a square may overflow
_NODES = chebyshev.chebpts1(_TERMS)
_VALUES = chebyshev.chebvander(_NODES, _TERMS - 1)
_SLOPES = _VALUES[:, :-1] @ chebyshev.chebder(np.eye(_TERMS))
_AT_ZERO = (-1.0) ** np.arange(_TERMS)
_CACHED_VALUES, _WORTH_A_THREAD = 8192, 100_000


def student_cdf(x: Floats, inverse_df: float) -> Floats:
    """P(T <= x), with its relative accuracy in the lower tail."""
    return _filled(_fill_cdf, x, inverse_df)


def student_upper_quantile(tails: Floats, inverse_df: float) -> Floats:
    """The h >= 0 with P(T > h) = tails, which are at most 1/2, for a finite df."""
    return _filled(_fill_quantiles, tails, inverse_df)


def _filled(loop: Any, x: Floats, inverse_df: float) -> Floats:
    flat, out = np.ravel(x).astype(float, copy=False), np.empty(np.size(x))
    law = math.sqrt(inverse_df), *_ratio_of(inverse_df)

    def fill(start: int, stop: int) -> None:
        for first in range(start, stop, _CACHED_VALUES):
            part = slice(first, min(first + _CACHED_VALUES, stop))
            loop(*law, flat[part], out[part])

    run_in_threads(fill, out.size, smallest=_WORTH_A_THREAD)
    return out.reshape(np.shape(x))


@lru_cache(maxsize=64)
def _ratio_of(inverse_df: float) -> tuple[Terms, float]:
    """The polynomial of `_ratio`, by collocation of its equation, and the density at 0."""
    stretch = 1 + _K * math.sqrt(inverse_df)
    y = (1 + _NODES[:, None]) / (2 * stretch)
    r = 1 - y
    leading = (r * r - inverse_df * _K**2 * y * y) / _K
    matrix = (2 * stretch * r * leading) * _SLOPES - (leading + _K * y) * _VALUES
    series = np.linalg.solve(matrix, np.full(_TERMS, -1.0))
    density = 0.5 / (_AT_ZERO @ series)
    return tuple((density * series @ _to_powers()).tolist()), float(density)


@cache
def _to_powers() -> Floats:
    """Chebyshev's polynomials, one a row, highest power first."""
    rows = np.eye(_TERMS)
    for k in range(2, _TERMS):
        rows[k] = 2 * np.roll(rows[k - 1], 1) - rows[k - 2]
    return rows[:, ::-1].copy()


@inlined
def _ratio(a: float, b: float, terms: Terms) -> float:
    """R(a), for b = 1 / sqrt(df)."""
    inverse = 1 / (_K + a)
    return _K * inverse * scalar.polynomial(terms, (a * (1 + 2 * _K * b) - _K) * inverse)


@compiled
def _fill_cdf(b: float, terms: Terms, density: float, x: Floats, out: Floats) -> None:
    spans = np.empty(x.size)
    for i in range(x.size):
        out[i], spans[i] = -0.5 * x[i] * x[i], _FAR if abs(x[i]) > _FAR else abs(x[i])
    if b:
        for i in range(x.size):
            scaled = abs(x[i]) * b
            power, base = (1.0, scaled) if scaled > _FAR else (0.5, scaled * scaled)
            out[i] = -power / (b * b) * scalar.log1p(base)
            spans[i] /= math.sqrt(1 + (spans[i] * b) ** 2)
    for i in range(x.size):
        out[i] = scalar.exp(out[i])
    for i in range(x.size):
        tail = out[i] * _ratio(spans[i], b, terms)
        tail = 0.5 if x[i] == 0 else tail
        out[i] = tail if x[i] < 0 else 1 - tail


@compiled
def _fill_quantiles(b: float, terms: Terms, density: float, tails: Floats, out: Floats) -> None:
    """The log of the tail is nearly a parabola in w, so each step solves one."""
    logs, spans, ratios = np.empty(tails.size), np.empty(tails.size), np.empty(tails.size)
    for i in range(tails.size):
        logs[i] = scalar.log(2 * tails[i])
        out[i] = -logs[i] / (density + math.sqrt(density * density - 0.5 * logs[i]))
    for _ in range(_STEPS):
        for i in range(tails.size):
            out[i] = max(out[i], 1e-20)
            spans[i] = math.sqrt(-scalar.expm1(-((out[i] * b) ** 2))) / b
        for i in range(tails.size):
            ratios[i] = _ratio(spans[i], b, terms)
        for i in range(tails.size):
            w, a = out[i], spans[i]
            growth = w / a
            hazard = density * growth / ratios[i]
            excess = scalar.log(2 * ratios[i]) - logs[i] - 0.5 * w * w
            bend = hazard - w + (1 - growth * growth * (1 - (a * b) ** 2)) / max(w, 1e-4)
            out[i] = w + 2 * excess / (hazard + math.sqrt(hazard * (hazard + 2 * excess * bend)))
    for i in range(tails.size):
        square = (out[i] * b) ** 2
        found = math.sqrt(-scalar.expm1(-square)) * scalar.exp(0.5 * square) / b
        found = math.inf if tails[i] == 0 else found
        near = (0.5 - tails[i]) / density  # there only a series keeps the relative accuracy
        series = near * (1 + (1 + b * b) / 6 * near**2 * (1 + (7 + b * b) / 20 * near**2))
        out[i] = series if near < _NEAR else found
