"""Every pattern of flips, in both tails: CDFs, densities and the two Rosenblatt transforms."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import mcde
from mcde import AMH, BB1, Clayton, Frank, Gaussian, Gumbel, Joe, Mixture, Rotated, StudentT
from mcde._types import Floats
from validation.accuracy import precise, textbook
from validation.accuracy.measurement import Measurement, Task, gaps, scaled_gaps
from validation.accuracy.textbook import mp

LEVELS = [1e-15, 1e-9, 1e-4, 0.05, 0.5, 0.9, 1 - 1e-4, 1 - 1e-9, 1 - 1e-15]

_TAUS = [1e-9, 0.01, 0.5, 0.97]
_TARGET, _OWN_TARGET = 1e-9, 1e-5
_TINY = np.finfo(float).tiny

# As a book prints them, with no care for rounding.
_GENERATORS = {
    Clayton: (lambda u, theta: (u**-theta - 1) / theta, (-1, np.inf)),
    Gumbel: (lambda u, theta: (-np.log(u)) ** theta, (1, np.inf)),
    Joe: (lambda u, theta: -np.log(1 - (1 - u) ** theta), (1, np.inf)),
    AMH: (lambda u, theta: np.log((1 - theta * (1 - u)) / u), (-1, 1)),
}
_TWINS = [
    *(family.from_tau(tau) for family in (Clayton, Gumbel) for tau in _TAUS),
    *(Clayton(-0.3), Joe(1.5), AMH(-1), AMH(0.7), Clayton(2, 3), Gumbel(3, 3)),
]


def tasks(quick: bool) -> list[Task]:
    if quick:
        return [partial(measure, Gumbel(10), 2), partial(measure_own, Clayton(2), 1)]
    # The reference takes thousands of digits for many columns under the strongest dependence.
    sizes, cases = {2: 8, 3: 2, 4: 1}, [*product(_TAUS, (2, 3)), (0.5, 4)]
    copulas: list[Any] = [
        f.from_tau(*case) for f in (Clayton, Gumbel, Frank, Joe) for case in cases
    ]
    copulas += [f.from_tau(-tau) for f in (Clayton, Frank) for tau in _TAUS]
    copulas += [AMH(theta) for theta in (-1, -0.5, -1e-9)]
    copulas += [AMH(theta, dim) for theta in (1e-9, 0.7, 1) for dim in sizes]
    copulas += [BB1(*pair) for pair in [(1e-9, 1 + 1e-9), (0, 33), (64, 1), (0.7, 1.6), (9, 6)]]
    return [
        *(partial(measure, copula, sizes[copula.dim]) for copula in copulas),
        *(partial(measure_mixture, tau, dim, sizes[dim]) for tau, dim in cases[:-2]),
        *(partial(measure_own, twin, sizes[twin.dim] // 2) for twin in _TWINS),
        *(
            partial(measure_elliptical, tau, df, dim, sizes[dim])
            for tau, df, dim in product(_TAUS, (np.inf, 1.0, 6.3), (2, 3))
        ),
    ]


def measure(copula: Any, size: int) -> list[Measurement]:
    name = type(copula).__name__
    return _over_flips(name, lambda flip: (Rotated(copula, flip),) * 2, copula, size, _TARGET)


def measure_own(twin: Any, size: int) -> list[Measurement]:
    own = mcde.ArchimedeanFamily(*_GENERATORS[type(twin)])(twin.theta, twin.dim)

    def pair(flip: tuple[bool, ...]) -> tuple[Any, Any]:
        return Rotated(own, flip), Rotated(twin, flip)

    return _over_flips("Own", pair, twin, size, _OWN_TARGET)


def measure_mixture(tau: float, dim: int, size: int) -> list[Measurement]:
    first, second = Gumbel.from_tau(tau, dim), Clayton.from_tau(tau, dim)

    def pair(flip: tuple[bool, ...]) -> tuple[Any, Any]:
        return (Mixture([Rotated(first, flip), Rotated(second, flip)], [0.8, 0.2]),) * 2

    return _over_flips("Mixture", pair, first, size, _TARGET)


def _points(flip: tuple[bool, ...], size: int, params: Floats) -> Floats:
    """The lowest corner, and scattered levels that differ from case to case."""
    rng = np.random.default_rng([*flip, *params.tobytes()])
    return np.vstack([np.full(len(flip), LEVELS[0]), rng.choice(LEVELS, (size, len(flip)))])


def _over_flips(
    name: str, pair: Callable[[Any], tuple[Any, Any]], plain: Any, size: int, target: float
) -> list[Measurement]:
    """``pair(flip)`` gives a copula, and a built-in one that equals it."""
    found = []
    for flip in product((False, True), repeat=plain.dim):
        (copula, twin), u = pair(flip), _points(flip, size, plain.params)
        errors = {"CDF": _of_logs(copula.logcdf(u), [textbook.log_cdf(twin, x) for x in u])}
        if copula is twin:
            errors["density"] = _of_logs(copula.logpdf(u), [textbook.log_pdf(twin, x) for x in u])
        if copula is twin or plain.dim == 2:
            errors |= _of_transforms(copula, partial(textbook.conditional, twin), u)
        found += _listed(name, errors, target, f"{plain!r}", flip)
    return found


def _listed(
    name: str, errors: dict[str, Floats], target: float, plain: str, flip: tuple[bool, ...]
) -> list[Measurement]:
    case = f"{plain}, flips {''.join(str(int(each)) for each in flip)}"
    return [
        Measurement(f"{name}, rotated", key, target, each, case) for key, each in errors.items()
    ]


def _of_logs(found: Floats, expected: list[float]) -> Floats:
    """The relative error of a value, or of its log where the value is beyond the floats."""
    logs = np.array(expected)
    return np.where(np.abs(logs) < -np.log(_TINY), gaps(found, logs), scaled_gaps(found, logs))


def _of_transforms(copula: Any, conditional: Callable[..., Any], u: Floats) -> dict[str, Floats]:
    columns = range(1, copula.dim)
    expected = np.array([[max(conditional(x[: k + 1]), _TINY) for k in columns] for x in u], float)
    inverse = [
        _distance_from_root(conditional, x[: k + 1], level[k])
        for x, level in zip(copula.inverse_rosenblatt(u), u, strict=True)
        for k in columns
        # A float near 1 does not say which value the later coordinates were conditioned on.
        if x[1:k].max(initial=0) < 1 - 1e-3
    ]
    forward = gaps(copula.rosenblatt(u)[:, 1:] / expected, np.ones(1)).ravel()
    return {"Rosenblatt": forward, "its inverse": np.array(inverse)}


def _distance_from_root(conditional: Callable[..., Any], point: Floats, level: float) -> float:
    """How far the last coordinate is from its quantile, relative to its size, by a secant."""
    *given, last = point.tolist()
    ends, upper = (last * (1 - 1e-12), min(last * (1 + 1e-12), 1.0)), level > 0.5
    low, high = (
        conditional([*given, end], upper) if end < 1 else mp.mpf(int(not upper)) for end in ends
    )
    if low == high:
        return np.inf
    root = ends[0] + (ends[1] - ends[0]) * ((1 - level if upper else level) - low) / (high - low)
    return float(abs(root / last - 1))


def measure_elliptical(tau: float, df: float, dim: int, size: int) -> list[Measurement]:
    """A flip changes the signs of correlations, and the conditional laws are normal or t."""
    plain = Gaussian.from_tau(tau, dim) if df == np.inf else StudentT.from_tau(tau, df, dim)
    found = []
    for flip in product((False, True), repeat=dim):
        copula, u = Rotated(plain, flip), _points(flip, size, plain.params)
        signs = np.where(flip, -1.0, 1.0)
        corr = plain.corr * np.outer(signs, signs)
        errors = _of_transforms(copula, partial(_elliptical_conditional, corr, df), u)
        errors["density"] = _of_logs(copula.logpdf(u), [_log_density(corr, df, x) for x in u])
        if dim == 2:
            expected = [precise.elliptical_log_cdf(a, b, corr[0, 1], df) for a, b in u]
            errors["CDF"] = _of_logs(copula.logcdf(u), expected)
        found += _listed("Gaussian and t", errors, _TARGET, f"tau {tau:g}, df {df:g}", flip)
    return found


def _whitened(corr: Floats, df: float, u: Any) -> tuple[list[Any], list[Any], Any]:
    mp.dps, count = 50, len(u)
    x = [mp.mpf(precise.t_quantile(float(each), df)) for each in u]
    factor = mp.cholesky(mp.matrix(corr[:count, :count].tolist()))
    return x, list(mp.lu_solve(factor, x)), mp.det(factor)


def _elliptical_conditional(corr: Floats, df: float, u: Any, upper: bool = False) -> Any:
    *given, last = _whitened(corr, df, u)[1]
    last = -last if upper else last
    if df == np.inf:
        return mp.ncdf(last)
    spread = df + mp.fsum(each**2 for each in given)
    shape = (mp.mpf(df) + len(given)) / 2
    tail = mp.betainc(shape, 0.5, 0, spread / (spread + last**2), regularized=True) / 2
    return tail if last < 0 else 1 - tail


def _log_density(corr: Floats, df: float, u: Floats) -> float:
    def spherical(x: list[Any]) -> Any:
        square, half = mp.fsum(each**2 for each in x), (mp.mpf(df) + len(x)) / 2
        if df == np.inf:
            return -square / 2
        return mp.loggamma(half) - mp.loggamma(df / 2) - half * mp.log1p(square / df)

    x, white, determinant = _whitened(corr, df, u)
    return float(spherical(white) - mp.log(determinant) - mp.fsum(spherical([each]) for each in x))
