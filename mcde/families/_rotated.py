"""Copulas with some coordinates flipped."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mcde._types import Booleans, Floats
from mcde.families._copula import Copula, Evaluation, TailDependence
from mcde.families._family import Family
from mcde.families._parameters import Parameters
from mcde.families._points import Points


class Rotated(Copula):
    """The copula of U with each flipped coordinate replaced by 1 - U_j.

    Parameters
    ----------
    copula : Copula
        The copula of U. Rotating a rotated copula combines the two flips.
    flip : sequence of bool
        One value for each coordinate. Flipping all gives the survival copula.
    """

    copula: Family
    flip: tuple[bool, ...]

    def __init__(self, copula: Copula, flip: Sequence[bool] | Booleans) -> None:
        if not isinstance(copula, Family | Rotated):
            raise TypeError(f"copula must be of a family, such as Clayton(2.0); got {copula!r}.")
        mask = np.asarray(flip)
        if mask.shape != (copula.dim,) or mask.dtype != bool:
            raise ValueError(
                f"flip must hold one True or False for each of the {copula.dim} coordinates; "
                f"got {flip!r}."
            )
        if isinstance(copula, Rotated):
            mask = mask != copula._mask
            copula = copula.copula
        vars(self).update(copula=copula, flip=tuple(mask.tolist()), dim=copula.dim)

    def __repr__(self) -> str:
        return f"Rotated({self.copula!r}, flip={list(self.flip)})"

    @property
    def params(self) -> Floats:
        return self.copula.params

    def kendall_tau(self) -> Any:
        tau = self.copula.kendall_tau()
        return self._by_pair(tau, tau, -tau)

    def spearman_rho(self) -> Any:
        rho = self.copula.spearman_rho()
        return self._by_pair(rho, rho, -rho)

    def tail_dependence(self) -> TailDependence:
        lower, upper = self.copula.tail_dependence()
        mixed = self.copula._discordant_tail(self._mask)
        return TailDependence(
            self._by_pair(lower, upper, mixed), self._by_pair(upper, lower, mixed)
        )

    @property
    def _mask(self) -> Booleans:
        return np.array(self.flip)

    def _margin(self, columns: list[int]) -> "Rotated":
        return Rotated(self.copula._margin(columns), self._mask[columns])

    def _by_pair(self, neither: Any, both: Any, one: Any) -> Any:
        """Choose for each pair by how many of its two coordinates are flipped."""
        if len(set(self.flip)) == 1:
            return both if self.flip[0] else neither
        if self.dim == 2:
            return one
        count = np.add.outer(self._mask.astype(int), self._mask)
        matrix = np.choose(count, (neither, one, both)).astype(float)
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def _reflect(self, u: Floats) -> Floats:
        return np.where(self._mask[:, None], 1 - u, u)

    def _log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self.copula._flipped_log_cdf(self._mask, points, gradient)

    def _log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self.copula._log_pdf(points.flipped(self._mask), gradient)

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        return np.maximum(self._reflect(self.copula._sample(size, rng)), np.finfo(float).epsneg)

    def _rosenblatt(self, points: Points) -> Floats:
        result = self._reflect(self.copula._rosenblatt(points.flipped(self._mask)))
        return np.vstack([points.u[0], result[1:]])

    def _inverse_rosenblatt(self, points: Points) -> Floats:
        result = self._reflect(self.copula._inverse_rosenblatt(points.flipped(self._mask)))
        return np.vstack([points.u[0], result[1:]])

    def _parameters(self) -> tuple[Parameters, ...]:
        return self.copula._parameters()

    def _identity(self) -> tuple[object, ...]:
        return self.copula, self.flip
