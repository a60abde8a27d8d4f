"""Textbook formulas in many digits. No arithmetic here is shared with the package."""

from functools import cache
from typing import Any

import mpmath
import numpy as np
from scipy import special

from mcde._types import Floats

mp = mpmath.mp.clone()
mp.dps = 300  # Frank's formulas cancel theta / 2.3 digits, and Gumbel's about log10(dim!)


@cache
def _stirling(n: int) -> list[int]:
    """Row n of the Stirling numbers of the second kind."""
    if n == 0:
        return [1]
    above = [0, *_stirling(n - 1), 0]
    return [above[k] + k * above[k + 1] for k in range(n + 1)]


def _clayton(theta: Any, u: list[Any]) -> tuple[Any, Any]:
    base = mp.fsum(x**-theta - 1 for x in u) + 1
    if base <= 0:
        return mp.zero, mp.zero
    factors = mp.fprod((1 + k * theta) * x ** (-theta - 1) for k, x in enumerate(u))
    return base ** (-1 / theta), factors * base ** (-1 / theta - len(u))


def _gumbel(theta: Any, u: list[Any]) -> tuple[Any, Any]:
    logs = [-mp.log(x) for x in u]
    powers = [x**theta for x in logs]
    t = mp.fsum(powers)
    root = t ** (1 / theta)
    # The Taylor coefficients of exp(-t^a) at t (1 + h), from those of the exponent.
    exponent, series = [-root], [mp.exp(-root)]
    for n in range(1, len(u) + 1):
        exponent.append(exponent[-1] * (1 / theta - n + 1) / n)
        series.append(mp.fsum(k * exponent[k] * series[n - k] for k in range(1, n + 1)) / n)
    slopes = mp.fprod(theta * p / (y * x * t) for p, y, x in zip(powers, logs, u, strict=True))
    return series[0], abs(series[-1]) * mp.factorial(len(u)) * slopes


def _frank(theta: Any, u: list[Any]) -> tuple[Any, Any]:
    drops, dim = [mp.exp(-theta * x) for x in u], len(u)
    z = mp.fprod(1 - x for x in drops) / (1 - mp.exp(-theta)) ** (dim - 1)
    polylog = mp.fsum(
        mp.factorial(k - 1) * _stirling(dim)[k] * (z / (1 - z)) ** k for k in range(1, dim + 1)
    )
    return -mp.log1p(-z) / theta, polylog / theta * mp.fprod(theta * x / (1 - x) for x in drops)


def _joe(theta: Any, u: list[Any]) -> tuple[Any, Any]:
    powers, dim = [(1 - x) ** theta for x in u], len(u)
    log_z = mp.fsum(mp.log1p(-p) for p in powers)
    rest = -mp.expm1(log_z)
    odds, term, total = mp.exp(log_z) / rest, -(rest ** (1 / theta)), mp.zero
    for k in range(1, dim + 1):
        term *= (k - 1 - 1 / theta) * odds
        total += _stirling(dim)[k] * term
    slopes = mp.fprod(theta * p / ((1 - x) * (1 - p)) for p, x in zip(powers, u, strict=True))
    log_rest = mp.log(rest) if log_z > -1 else mp.log1p(-mp.exp(log_z))
    return -mp.expm1(log_rest / theta), total * slopes


ARCHIMEDEAN = {"Clayton": _clayton, "Gumbel": _gumbel, "Frank": _frank, "Joe": _joe}


def archimedean(copula: Any, point: Floats) -> list[float]:
    """The log-CDF and the log-density, then their derivatives by theta."""
    formula, u = ARCHIMEDEAN[type(copula).__name__], [mp.mpf(float(x)) for x in point]
    step = mp.mpf(10) ** -100
    theta = mp.mpf(copula.theta) or step
    here, there = ([*map(mp.log, formula(at, u))] for at in (theta, theta + step))
    slopes = [(b - a) / step if mp.isfinite(a) else 0 for a, b in zip(here, there, strict=True)]
    return [float(x) for x in (*here, *slopes)]


@cache
def t_quantile(u: float, df: float) -> float:
    """By Newton's method on log P(T > x) in log x; the normal quantile for an infinite df."""
    if u >= 0.5:
        return 0.0 if u == 0.5 else -t_quantile(1 - u, df)
    if df == np.inf:
        return float(special.ndtri(u))
    with mp.workdps(40):
        nu, x = mp.mpf(df), mp.mpf(min(abs(special.stdtrit(df, u)), 1e100) or 1e-17)
        for _ in range(50):
            tail = mp.betainc(nu / 2, 0.5, 0, nu / (nu + x * x), regularized=True) / 2
            density = (1 + x * x / nu) ** (-(nu + 1) / 2) / (mp.sqrt(nu) * mp.beta(nu / 2, 0.5))
            step = mp.log(tail / u) * tail / (x * density)
            x *= mp.exp(step)
            if abs(step) < 1e-12:
                return -float(x)
    raise ArithmeticError(f"No t quantile of {u} at df {df}.")


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def elliptical_log_cdf(u: float, v: float, rho: float, df: float) -> float:
    """Plackett's identity, integrated in z = atanh(r) from r = -1 so that nothing cancels."""
    h, k, end = t_quantile(u, df), t_quantile(v, df), np.arctanh(rho)
    reach = np.unique(np.r_[0, np.geomspace(1e-13, 0.1, 60), np.arange(0.1, 60, 0.05)])
    half = np.diff(reach)[:, None] / 2
    back = reach[:-1, None] + half * (1 + _NODES)
    z = end - back
    with np.errstate(over="ignore", divide="ignore"):
        form = ((h + k) ** 2 * (1 + np.exp(-2 * z)) + (h - k) ** 2 * (1 + np.exp(2 * z))) / 4
        decay = form if df == np.inf else df * np.log1p(form / df)
        logs = -decay / 2 - np.log(2 * np.pi * np.cosh(z))
        start = np.log(max(min(u, v) - (1 - max(u, v)), 0))
    return np.logaddexp(start, special.logsumexp(logs, b=half * _WEIGHTS))
