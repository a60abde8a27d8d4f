"""The univariate normal and Student-t CDF, in a form that compiled code can call.

F(-h) is the radial survival function g(h^2) times a slowly varying ratio, which is tabulated once
for each df as a piecewise polynomial in 1 / (1 + h / 3).
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from mcde._types import Floats
from mcde.families.elliptical.probability._bivariate import log_radial_survival
from mcde.numerics._compiled import compiled

_PIECES = 64
_TERMS = 8
_SERIES_FROM = 10.0


def _far_ratio(h: Floats, inverse_df: float) -> Floats:
    """The ratio up to a constant factor, from its hypergeometric series in 1 / h^2."""
    series = np.ones_like(h)
    for k in range(30, 0, -1):
        series = 1 - series * (2 * k - 1) / (h * h * (1 + 2 * k * inverse_df))
    return series * np.sqrt(1 / (h * h) + inverse_df)


def _exact_ratio(h: Floats, inverse_df: float) -> Floats:
    if inverse_df == 0.0:
        return special.erfcx(h / math.sqrt(2)) / 2
    df = 1 / inverse_df
    near = np.minimum(h, _SERIES_FROM)
    direct = special.stdtr(df, -near) * np.exp(df / 2 * np.log1p(near**2 / df))
    # Far out both parts of the ratio underflow, so a series carries it on.
    growth = _far_ratio(np.maximum(h, _SERIES_FROM), inverse_df)
    return direct * growth / _far_ratio(np.array(_SERIES_FROM), inverse_df)


@lru_cache(maxsize=64)
def margin_table(inverse_df: float) -> Floats:
    """Polynomial coefficients for `tail_ratio`, one row a piece, highest power first."""
    nodes = np.polynomial.chebyshev.chebpts1(_TERMS) / 2
    h = 3 * (_PIECES / (np.arange(_PIECES) + 0.5 + nodes[:, None]) - 1)
    values = _exact_ratio(h, inverse_df) / np.sqrt(1 / (1 + h * h) + inverse_df)
    return np.ascontiguousarray(np.linalg.solve(np.vander(nodes), values).T)


@compiled
def tail_ratio(h: float, inverse_df: float, table: Floats) -> float:
    """F(-h) / g(h^2) for h >= 0."""
    position = 3.0 * _PIECES / (3.0 + h)
    piece = int(position) if position < _PIECES else _PIECES - 1
    offset = position - piece - 0.5
    value = 0.0
    for term in range(_TERMS):
        value = value * offset + table[piece, term]
    return value * math.sqrt(1.0 / (1.0 + h * h) + inverse_df)


@compiled
def log_tail(x: float, inverse_df: float, table: Floats) -> float:
    """log F(-|x|)."""
    return log_radial_survival(x * x, inverse_df) + math.log(tail_ratio(abs(x), inverse_df, table))


@compiled
def _fill_log_tails(limits: Floats, inverse_df: float, table: Floats, out: Floats) -> None:
    for i in range(limits.size):
        out[i] = log_tail(limits[i], inverse_df, table)


def log_tails(limits: Floats, inverse_df: float) -> Floats:
    """`log_tail` of every entry."""
    out = np.empty(limits.size)
    _fill_log_tails(limits.flatten(), inverse_df, margin_table(inverse_df), out)
    return out.reshape(limits.shape)
