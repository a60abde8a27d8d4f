"""The divergence between two copulas."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import logsumexp

from mcde._arguments import whole_number
from mcde._progress import watched
from mcde._types import Floats, Seed
from mcde._warnings import AccuracyWarning, warn
from mcde.data._table import MAX_CELLS
from mcde.divergences._divergence import Divergence
from mcde.divergences._psi import PsiDivergence
from mcde.divergences._quadrature import DIVERGENT_GROWTH, Nodes, Tail, draw, locate
from mcde.divergences._registry import MEMBERS, find_divergence
from mcde.divergences._u import UDivergence
from mcde.empirical._dominance import check_counting_work
from mcde.empirical._empirical_copula import EmpiricalCopula, own_points
from mcde.families._copula import Copula, law_of
from mcde.families._mixture import Mixture
from mcde.families._rotated import Rotated
from mcde.families.elliptical.probability._multivariate import seconds_per_point
from mcde.numerics._sobol import REPLICATES

_LARGE_ERROR = 0.05
_LEAST_POINTS = REPLICATES**2
_MOST_SECONDS = 600
_REMEDY = "Alpha and beta with a power between 0 and 1 are always finite."


@dataclass(frozen=True)
class DivergenceResult:
    """What `divergence` returns. ``float(result)`` is its value.

    Attributes
    ----------
    value : float
        The divergence: inf where its integral diverges, and NaN where it is undefined.
    error : float
        The standard error of the numerical integration; 0 for an exact sum. It does not include
        the sampling error of an empirical copula.
    message : str
        Empty, or the warning that was given.

    Examples
    --------
    >>> import mcde
    >>> result = mcde.divergence(mcde.Clayton(2.0), mcde.Gumbel(2.0), "hellinger")
    >>> print(f"{result.value:.5f}")
    0.00090
    """

    value: float
    error: float
    message: str = ""

    def __float__(self) -> float:
        return self.value


@watched("divergence")
def divergence(
    first: Copula | EmpiricalCopula,
    second: Copula | EmpiricalCopula,
    divergence: str | PsiDivergence | UDivergence = "beta",
    power: float | None = None,
    *,
    n_points: int = 2**15,
    rng: Seed = 0,
) -> DivergenceResult:
    """The divergence D(first, second), an integral with respect to the first copula.

    For an empirical first copula it is the exact mean over the pseudo-observations, which `MCDE`
    minimises. Otherwise it is found by randomised quasi-Monte Carlo. An integral that diverges
    gives inf and an `AccuracyWarning`.

    Parameters
    ----------
    first, second : Copula or EmpiricalCopula
        Of the same dimension. The order matters.
    divergence : str, PsiDivergence or UDivergence
        "beta", "alpha" or "gamma"; "hellinger", "extended-kl", "cramer-von-mises",
        "itakura-saito", "geometric-mean" or "harmonic-mean"; or one of your own.
    power : float, optional
        The exponent of alpha, beta or gamma: 0.1 by default. Limits such as 0 are taken exactly.
    n_points : int
        The number of integration points, rounded up to a power of 2. Gaussian and t copulas of
        many columns are slow, and too many points for them are refused with the number that fits.
    rng : int, Generator or None
        The source of their randomness. By default every call uses the same points.

    Returns
    -------
    DivergenceResult

    Examples
    --------
    >>> import mcde
    >>> result = mcde.divergence(mcde.Clayton(2.0), mcde.Gumbel(2.0), "hellinger")
    >>> result.error < result.value / 100
    True
    """
    chosen = find_divergence(divergence, power)
    n_points = whole_number("n_points", n_points, least=_LEAST_POINTS, most=2**24)
    generator = np.random.default_rng(rng)
    _check_copulas(first, second)
    if first == second:
        return DivergenceResult(0.0, 0.0)
    _check_work(first, second, n_points)
    with np.errstate(all="ignore"):
        if isinstance(first, EmpiricalCopula):
            result = _sum(chosen, first, second)
        else:
            result = _integral(chosen, first, second, n_points, generator)
    if result.message:
        warn(result.message, AccuracyWarning)
    factor = MEMBERS[chosen.name].factor if chosen.name in MEMBERS else 1.0
    return DivergenceResult(factor * result.value, factor * result.error, result.message)


def _check_copulas(first: Any, second: Any) -> None:
    for name, copula in (("first", first), ("second", second)):
        if not isinstance(copula, Copula | EmpiricalCopula):
            raise TypeError(
                f"{name} must be a copula; got {type(copula).__name__}. Use EmpiricalCopula(data) "
                "for data, and results.copula for a fit."
            )
    if first.dim != second.dim:
        raise ValueError(f"The copulas must share a dimension; got {first.dim} and {second.dim}.")


def _check_work(
    first: Copula | EmpiricalCopula, second: Copula | EmpiricalCopula, n_points: int
) -> None:
    seconds = _seconds_per_point(first) + _seconds_per_point(second)
    most = int(min(_MOST_SECONDS / max(seconds, 1e-9), MAX_CELLS / first.dim))
    if isinstance(first, EmpiricalCopula):
        size, remedy = first.nobs, "Use a random sample of the rows."
    else:
        size, most = 1 << (n_points - 1).bit_length(), 1 << most.bit_length() >> 1
        remedy = "Lower n_points." if most >= _LEAST_POINTS else "Use fewer columns."
    if size > most:
        raise ValueError(
            f"The divergence of these copulas of {first.dim} columns takes too much time or "
            f"memory at {size:,} points; the limit is {most:,}. {remedy}"
        )
    for copula in first, second:
        if isinstance(copula, EmpiricalCopula):
            check_counting_work(copula.nobs, size, copula.dim, remedy)


def _seconds_per_point(copula: Copula | EmpiricalCopula) -> float:
    """Roughly what the CDF costs, where it is a numerical integral."""
    if isinstance(copula, Mixture):
        return sum(map(_seconds_per_point, copula.copulas))
    if isinstance(copula, Rotated):
        return _seconds_per_point(copula.copula)
    if not isinstance(copula, Copula):
        return 0.0
    seconds = getattr(law_of(copula), "cdf_seconds", 0.0)
    # No gradient is needed here, which spares an elliptical family most of its cost.
    is_elliptical = seconds and law_of(copula).has_structures
    return seconds_per_point(copula.dim, is_t=False) if is_elliptical else seconds


def _sum(
    chosen: Divergence, first: EmpiricalCopula, second: Copula | EmpiricalCopula
) -> DivergenceResult:
    u = own_points(first)
    nodes = Nodes(_log_cdf(first, u), _log_cdf(second, u), np.ones(first.nobs))
    value = _value(chosen, nodes)
    return DivergenceResult(value, 0.0) if np.isfinite(value) else _not_finite(chosen, nodes)


def _integral(
    chosen: Divergence,
    first: Copula,
    second: Copula | EmpiricalCopula,
    size: int,
    rng: np.random.Generator,
) -> DivergenceResult:
    stretch = 1.0
    if not _is_bounded(chosen):
        if isinstance(second, EmpiricalCopula) and _is_infinite_at_zero(chosen):
            return _zero_second(chosen)  # it is 0 below 1 / (n + 1), where points may not fall
        tail = Tail(first, lambda u: _log_cdf(second, u))
        growth, of_means = _growths(chosen, tail)
        if of_means >= DIVERGENT_GROWTH:
            return _undefined(chosen, "an integral in the means that scale the copulas diverges")
        if growth >= DIVERGENT_GROWTH:
            message = (
                f"The divergence ({chosen.label}) is infinite: its integral diverges where the "
                f"copulas approach 0, or converges too slowly to be told from that. {_REMEDY}"
            )
            return DivergenceResult(np.inf, np.nan, message)
        stretch = tail.stretch(max(growth, of_means))
    v, weights = draw(first.dim, size, stretch, rng)
    u, log_first = locate(first, v)
    # Only rounding puts a point of a copula where the copula is 0.
    lost = log_first == -np.inf
    nodes = Nodes(np.where(lost, log_first[~lost].min(), log_first), _log_cdf(second, u), weights)
    value = _value(chosen, nodes)
    if not np.isfinite(value):
        return _not_finite(chosen, nodes)
    runs = [_value(chosen, each) for each in nodes.replicates()]
    error, message = float(np.std(runs, ddof=1) / np.sqrt(REPLICATES)), ""
    if lost.any():
        deeper = nodes._replace(first=np.where(lost, 2 * nodes.first, nodes.first))
        error += abs(_value(chosen, deeper) - value)
    if not error <= _LARGE_ERROR * value + 1e-20:
        message = (
            f"The divergence ({chosen.label}) is only roughly known: {value:.3g}, with a standard "
            f"error of {error:.2g} that may itself be too small. Raise n_points."
        )
    return DivergenceResult(value, error, message)


def _log_cdf(copula: Copula | EmpiricalCopula, u: Floats) -> Floats:
    return copula.logcdf(u) if isinstance(copula, Copula) else np.log(copula.cdf(u))


def _value(chosen: Divergence, nodes: Nodes) -> float:
    integrand = chosen.integrand
    if not chosen.scale_free:
        return nodes.mean(integrand(nodes.first, nodes.second))
    # Gamma is M0 times beta between C0 / M0 and C1 / M1, where M is the mean of order p + 1.
    first, second = (_log_mean(logs, chosen.power + 1, nodes) for logs in nodes[:2])
    return float(np.exp(first)) * nodes.mean(integrand(nodes.first - first, nodes.second - second))


def _log_mean(logs: Floats, order: float, nodes: Nodes) -> float:
    if order == 0:
        return nodes.mean(logs)
    if np.abs(order * logs).max() < 1:
        return float(np.log1p(nodes.mean(np.expm1(order * logs))) / order)
    return float(logsumexp(order * logs, b=nodes.weights / nodes.weights.sum()) / order)


def _growths(chosen: Divergence, tail: Tail) -> tuple[float, float]:
    """That of the integrand, and the faster of those in gamma's two means."""
    growth, order = tail.growth(chosen.integrand), chosen.power + 1
    if not chosen.scale_free or order >= 0:
        return growth, 0.0
    return growth, tail.growth(lambda first, second: np.exp(order * np.minimum(first, second)))


def _is_infinite_at_zero(chosen: Divergence) -> bool:
    return not np.isfinite(chosen.integrand(np.array([-1.0]), np.array([-np.inf]))).all()


def _is_bounded(chosen: Divergence) -> bool:
    return chosen.admits_zero and not _is_infinite_at_zero(chosen)


def _not_finite(chosen: Divergence, nodes: Nodes) -> DivergenceResult:
    is_zero = nodes.second == -np.inf
    if is_zero.all() and chosen.scale_free:
        return _undefined(chosen, "the second copula is 0 at every point of the first")
    if is_zero.any():
        return _zero_second(chosen)
    message = f"The divergence ({chosen.label}) overflows: it is infinite or too large. {_REMEDY}"
    return DivergenceResult(np.inf, np.nan, message)


def _zero_second(chosen: Divergence) -> DivergenceResult:
    cause = "the second copula is 0 where the first has mass"
    if chosen.scale_free and chosen.power < -1:
        return _undefined(chosen, cause)
    message = f"The divergence ({chosen.label}) is infinite: it diverges because {cause}. {_REMEDY}"
    return DivergenceResult(np.inf, np.nan, message)


def _undefined(chosen: Divergence, cause: str) -> DivergenceResult:
    message = (
        f"The divergence ({chosen.label}) is undefined: {cause}. Use an empirical first copula "
        "and a parametric second, or alpha or beta with a power between 0 and 1."
    )
    return DivergenceResult(np.nan, np.nan, message)
