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
from mcde._types import Floats
from mcde.families._copula import Copula, Evaluation, TailDependence
from mcde.families._family import Family
from mcde.families._parameters import Parameters
from mcde.families._points import Points
from mcde.families._rotated import Rotated
from mcde.families._structures import Structure

_LOGIT_RANGE = (-700.0, 37.0)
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

    copulas: tuple[Family | Rotated, ...]
    weights: tuple[float, ...]

    def __init__(self, copulas: Sequence[Copula], weights: ArrayLike) -> None:
        components = _read_components(copulas)
        flat: list[tuple[Copula, float]] = []
        for copula, weight in zip(components, _read_weights(weights, len(components)), strict=True):
            inner = copula._parts if isinstance(copula, Mixture) else [(copula, 1.0)]
            flat += [(each, weight * share) for each, share in inner]
        parts, shares = zip(*flat, strict=True)
        vars(self).update(copulas=parts, weights=shares, dim=components[0].dim)

    def __repr__(self) -> str:
        return f"Mixture({list(self.copulas)!r}, weights={list(self.weights)!r})"

    @property
    def params(self) -> Floats:
        return np.concatenate([copula.params for copula in self.copulas])

    def kendall_tau(self) -> Any:
        """Kendall's tau. The terms that cross two components are integrals, good to 1e-4."""
        margins = {pair: self._margin(list(pair)) for pair in combinations(range(self.dim), 2)}
        taus = {margin: margin._bivariate_tau() for margin in set(margins.values())}
        if np.ndim(self._average(copula.kendall_tau() for copula in self.copulas)) == 0:
            return taus[margins[0, 1]]
        layout = Structure("unstructured", self.dim)
        return layout.matrix(np.array([taus[margin] for margin in margins.values()]))

    def spearman_rho(self) -> Any:
        return self._average(copula.spearman_rho() for copula in self.copulas)

    def tail_dependence(self) -> TailDependence:
        lower, upper = zip(*(copula.tail_dependence() for copula in self.copulas), strict=True)
        return TailDependence(self._average(lower), self._average(upper))

    @property
    def _parts(self) -> list[tuple[Copula, float]]:
        return list(zip(self.copulas, self.weights, strict=True))

    def _margin(self, columns: list[int]) -> Mixture:
        return Mixture([copula._margin(columns) for copula in self.copulas], self.weights)

    def _average(self, measures: Iterable[Any]) -> Any:
        total = sum(weight * each for weight, each in zip(self.weights, measures, strict=True))
        return np.where(np.eye(self.dim), 1.0, total) if np.ndim(total) else float(total)

    def _bivariate_tau(self) -> float:
        own = sum(weight**2 * copula.kendall_tau() for copula, weight in self._parts)
        pairs = combinations(self._parts, 2)
        return float(own + sum(2 * v * w * _concordance(a, b) for (a, v), (b, w) in pairs))

    def _log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self._mixed([each._log_cdf(points, gradient) for each in self.copulas], gradient)

    def _log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self._mixed([each._log_pdf(points, gradient) for each in self.copulas], gradient)

    def _mixed(self, found: list[Evaluation], gradient: bool) -> Evaluation:
        terms = np.log(self.weights)[:, None] + [each.value for each in found]
        value = logsumexp(terms, axis=0)
        if not gradient:
            return Evaluation(value)
        shares = zip(np.exp(terms - value), found, strict=True)
        blocks = [np.where(share > 0, share * each.gradient, 0.0) for share, each in shares]
        return Evaluation(value, np.vstack(blocks))

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        sources = rng.choice(len(self.copulas), size, p=self.weights)
        draws = np.empty((self.dim, size))
        for place, copula in enumerate(self.copulas):
            rows = sources == place
            if rows.any():
                draws[:, rows] = copula._sample(int(rows.sum()), rng)
        return draws

    def _rosenblatt(self, points: Points) -> Floats:
        each = np.array([copula._rosenblatt(points) for copula in self.copulas])
        result = points.u.copy()
        for k in range(1, self.dim):
            result[k] = (self._posterior(points.u[:k]) * each[:, k]).sum(axis=0)
        return result

    def _inverse_rosenblatt(self, points: Points) -> Floats:
        result = points.u.copy()
        for k in range(1, self.dim):
            result[k] = self._margin([*range(k + 1)])._last_quantile(result[:k], points.u[k])
        return result

    def _posterior(self, leading: Floats) -> Floats:
        """The chance of each component, given the leading coordinates."""
        logs = np.log(self.weights)[:, None] + np.zeros(leading.shape[1])
        if len(leading) > 1:
            margin, points = self._margin([*range(len(leading))]), Points(leading)
            logs += [copula._log_pdf(points).value for copula in margin.copulas]
        return softmax(logs, axis=0)

    def _last_quantile(self, leading: Floats, level: Floats) -> Floats:
        """The conditional quantile of the last coordinate, given the others."""
        from scipy.optimize.elementwise import bracket_root, find_root

        posterior = self._posterior(leading)

        def excess(logit: Floats, rows: Floats) -> Floats:
            at = rows.astype(np.intp).ravel()
            points = Points(np.vstack([leading[:, at], expit(logit).ravel()]))
            each = [copula._rosenblatt(points)[-1] for copula in self.copulas]
            return ((posterior[:, at] * each).sum(axis=0) / level[at] - 1).reshape(logit.shape)

        rows, (least, most) = (np.arange(level.size, dtype=float),), _LOGIT_RANGE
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
        return expit(np.where(root.success, root.x, np.where(level < 0.5, least, most)))

    def _parameters(self) -> tuple[Parameters, ...]:
        return tuple(
            replace(kind, names=tuple(f"c{place}_{name}" for name in kind.names))
            for place, copula in enumerate(self.copulas, 1)
            for kind in copula._parameters()
        )

    def _identity(self) -> tuple[object, ...]:
        return self.copulas, self.weights


def _concordance(one: Copula, other: Copula) -> float:
    """4 E[C_one(U)] - 1 for U from ``other``, which is symmetric in the two."""
    if abs(one.kendall_tau()) > abs(other.kendall_tau()):
        one, other = other, one  # the weaker dependence is the smoother integrand
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    grid = (np.stack(np.meshgrid(nodes, nodes), axis=-1).reshape(-1, 2) + 1) / 2
    return float(np.outer(weights, weights).ravel() @ one.cdf(other.inverse_rosenblatt(grid)) - 1)


def _read_components(copulas: Any) -> list[Copula]:
    components = list(copulas) if isinstance(copulas, Iterable) else []
    known = Family | Rotated | Mixture
    if not components or not all(isinstance(each, known) for each in components):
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
