"""Weighted mixtures of copulas, which model contaminated dependence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logsumexp, softmax

from mcde._arguments import real_numbers
from mcde._types import Booleans, Floats
from mcde.families._chain import NoConditionalsError
from mcde.families._copula import Copula, law_of
from mcde.families._law import Estimate, Evaluation, Law, TailDependence, Upper, strictly_inside
from mcde.families._parameters import Parameters
from mcde.families._points import Points
from mcde.families._structures import Structure
from mcde.numerics._roots import LOGITS

_NEARLY_ONE = 0.99
_NODES = 96


class Mixture(Copula):
    """The copula of a row that is drawn from one of several copulas, chosen at random.

    Parameters
    ----------
    copulas : sequence of Copula
        The components, all of one dimension. A mixture among them is taken apart.
    weights : sequence of float
        The chance of each component. They sum to 1.

    Notes
    -----
    `params` holds the parameters of the components, named ``c1_theta``, ``c2_rho`` and so on.
    The weights are not among them.

    Examples
    --------
    >>> import mcde
    >>> mixed = mcde.Mixture([mcde.Clayton(0.5), mcde.StudentT(-0.5, df=5)], [0.9, 0.1])
    >>> mixed.rvs(200, rng=0).shape
    (200, 2)
    """

    _arguments = "copulas", "weights"

    copulas: tuple[Copula, ...]
    weights: tuple[float, ...]

    def __init__(self, copulas: Sequence[Copula], weights: ArrayLike) -> None:
        components = _read_components(copulas)
        flat: list[tuple[Copula, float]] = []
        for copula, weight in zip(components, _read_weights(weights, len(components)), strict=True):
            inner: Any = [(copula, 1.0)]
            if isinstance(copula, Mixture):
                inner = zip(copula.copulas, copula.weights, strict=True)
            flat += [(each, weight * share) for each, share in inner]
        parts, shares = zip(*flat, strict=True)
        vars(self).update(copulas=parts, weights=shares)
        super().__init__(_Mixed(tuple(map(law_of, parts)), shares))

    def __repr__(self) -> str:
        return f"Mixture({list(self.copulas)!r}, weights={list(self.weights)!r})"

    def kendall_tau(self) -> Any:
        """Kendall's tau. The terms that cross two components are integrals, good to 1e-4."""
        return super().kendall_tau()


class _Mixed(Law):
    def __init__(self, copulas: tuple[Law, ...], weights: tuple[float, ...]) -> None:
        self.copulas, self.weights, self.dim = copulas, weights, copulas[0].dim

    @property
    def params(self) -> Floats:
        return np.concatenate([copula.params for copula in self.copulas])

    def kendall_tau(self) -> Any:
        margins = {pair: self.margin(list(pair)) for pair in combinations(range(self.dim), 2)}
        taus = {margin: _bivariate_tau(margin) for margin in set(margins.values())}
        if np.ndim(self._average(copula.kendall_tau() for copula in self.copulas)) == 0:
            return taus[margins[0, 1]]
        layout = Structure("unstructured", self.dim)
        return layout.matrix(np.array([taus[margin] for margin in margins.values()]))

    def spearman_rho(self) -> Any:
        return self._average(copula.spearman_rho() for copula in self.copulas)

    def tail_dependence(self) -> TailDependence:
        lower, upper = zip(*(copula.tail_dependence() for copula in self.copulas), strict=True)
        return TailDependence(self._average(lower), self._average(upper))

    def margin(self, columns: list[int]) -> _Mixed:
        return _Mixed(tuple(copula.margin(columns) for copula in self.copulas), self.weights)

    def careful(self) -> _Mixed:
        return _Mixed(tuple(copula.careful() for copula in self.copulas), self.weights)

    def _average(self, measures: Iterable[Any]) -> Any:
        total = sum(weight * each for weight, each in zip(self.weights, measures, strict=True))
        return np.where(np.eye(self.dim), 1.0, total) if np.ndim(total) else float(total)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self._mixed([each.log_cdf(points, gradient) for each in self.copulas], gradient)

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self._mixed([each.log_pdf(points, gradient) for each in self.copulas], gradient)

    def _mixed(self, found: list[Evaluation], gradient: bool) -> Evaluation:
        terms = np.log(self.weights)[:, None] + [each.value for each in found]
        value = logsumexp(terms, axis=0)
        if not gradient:
            return Evaluation(value)
        shares = zip(np.exp(terms - value), found, strict=True)
        blocks = [np.where(share > 0, share * each.gradient, 0.0) for share, each in shares]
        return Evaluation(value, np.vstack(blocks))

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        sources = rng.choice(len(self.copulas), size, p=self.weights)
        draws = np.empty((self.dim, size))
        for place, copula in enumerate(self.copulas):
            rows = sources == place
            if rows.any():
                draws[:, rows] = copula.sample(int(rows.sum()), rng)
        return draws

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        each = np.array([copula.rosenblatt(points, upper) for copula in self.copulas])
        result = np.where(upper, points.complement, points.u)
        for k in range(1, self.dim):
            result[k] = (self._posterior(points.margin([*range(k)])) * each[:, k]).sum(axis=0)
        return result

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        u, complement = points.u.copy(), points.complement.copy()
        for k in range(1, self.dim):
            leading, level = Points(u[:k], complement[:k]), Points(u[k], complement[k])
            logit = self.margin([*range(k + 1)]).last_logit(leading, level)
            u[k], complement[k] = expit(logit), expit(-logit)
        return np.where(upper, complement, u)

    def last_quantile(self, points: Points) -> Points:
        level = Points(points.u[-1], points.complement[-1])
        logit = self.last_logit(points.margin([*range(self.dim - 1)]), level)
        return Points(expit(logit), expit(-logit))

    def excludes(self, point: Points) -> bool:
        parts = zip(self.copulas, self.weights, strict=True)
        return all(copula.excludes(point) for copula, weight in parts if weight)

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        parts = zip(self.copulas, self.weights, strict=True)
        terms = [w * np.array(copula.orthant(flip, points, slack)) for copula, w in parts if w]
        return Estimate(*np.sum(terms, axis=0))

    def _posterior(self, leading: Points) -> Floats:
        """The chance of each component, given the leading coordinates."""
        if not all(copula.has_natural_order for copula in self.copulas):
            raise NoConditionalsError(
                "This mixture holds a vine whose order is not 0, 1, 2, ..., so it has no "
                "conditional distributions. Use those of each component."
            )
        logs = np.log(self.weights)[:, None] + np.zeros(leading.size)
        if leading.shape[0] > 1:
            margin = self.margin([*range(leading.shape[0])])
            logs += [copula.log_pdf(leading).value for copula in margin.copulas]
        return softmax(logs, axis=0)

    def last_logit(self, leading: Points, level: Points) -> Floats:
        """The logit of the conditional quantile of the last coordinate, given the others."""
        from scipy.optimize.elementwise import bracket_root, find_root

        posterior, upper = self._posterior(leading), level.u > _NEARLY_ONE
        tail = np.where(upper, level.complement, level.u)

        def excess(logit: Floats, rows: Floats) -> Floats:
            at, last = rows.astype(np.intp).ravel(), logit.ravel()
            points = Points(
                np.vstack([leading.u[:, at], expit(last)]),
                np.vstack([leading.complement[:, at], expit(-last)]),
            )
            each = [copula.rosenblatt(points, upper[at])[-1] for copula in self.copulas]
            return ((posterior[:, at] * each).sum(axis=0) / tail[at] - 1).reshape(logit.shape)

        rows, (least, most) = (np.arange(tail.size, dtype=float),), LOGITS
        # Halving the way to a limit would leap to depths where a t quantile overflows.
        around = bracket_root(
            lambda logit, rows: excess(logit.clip(least, most), rows),
            -1.0,
            1.0,
            args=rows,
            maxiter=11,
        )
        ends = [np.clip(end, least, most) for end in around.bracket]
        root = find_root(excess, ends, args=rows, tolerances={"xatol": 1e-13})
        return np.where(root.success, root.x, np.where(level.u < 0.5, least, most))

    def parameters(self) -> tuple[Parameters, ...]:
        return tuple(
            replace(kind, names=tuple(f"c{place}_{name}" for name in kind.names))
            for place, copula in enumerate(self.copulas, 1)
            for kind in copula.parameters()
        )

    def identity(self) -> tuple[object, ...]:
        return self.copulas, self.weights


def _bivariate_tau(pair: _Mixed) -> float:
    parts = list(zip(pair.copulas, pair.weights, strict=True))
    own = sum(weight**2 * copula.kendall_tau() for copula, weight in parts)
    crossed = sum(2 * v * w * _concordance(a, b) for (a, v), (b, w) in combinations(parts, 2))
    return float(own + crossed)


def _concordance(one: Law, other: Law) -> float:
    """4 E[C_one(U)] - 1 for U from ``other``, which is symmetric in the two."""
    if abs(one.kendall_tau()) > abs(other.kendall_tau()):
        one, other = other, one  # the weaker dependence is the smoother integrand
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    grid = Points((np.reshape(np.meshgrid(nodes, nodes), (2, -1)) + 1) / 2)
    with np.errstate(all="ignore"):
        log_cdf = one.log_cdf_on_cube(strictly_inside(other.inverse_rosenblatt(grid))).value
    return float(np.outer(weights, weights).ravel() @ np.exp(log_cdf) - 1)


def _read_components(copulas: Any) -> list[Copula]:
    components = list(copulas) if isinstance(copulas, Iterable) else []
    if not components or not all(isinstance(each, Copula) for each in components):
        raise TypeError(
            f"copulas must be a list of copulas, as [Clayton(2.0), Frank(-3.0)]; got {copulas!r}."
        )
    dims = [each.dim for each in components]
    if len(set(dims)) > 1:
        raise ValueError(f"The copulas of a mixture must share one dim; got {dims}.")
    return components


def _read_weights(weights: Any, count: int) -> list[float]:
    values = real_numbers("weights", weights)
    if len(values) != count or min(values) < 0 or abs(sum(values) - 1) > 1e-9:
        raise ValueError(
            f"weights must hold one number for each of the {count} copulas, none negative, and "
            f"sum to 1; got {values}."
        )
    return values
