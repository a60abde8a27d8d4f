"""Copulas with some coordinates flipped."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from mcde._types import Booleans, Floats
from mcde.families._chain import Chain, FlippedLink
from mcde.families._copula import Copula, law_of
from mcde.families._family import Family
from mcde.families._law import Estimate, Evaluation, Law, TailDependence, Upper, with_first
from mcde.families._parameters import Parameters
from mcde.families._points import Points

# Which of two columns each rotation flips.
FLIPS = {0: (False, False), 90: (True, False), 180: (True, True), 270: (False, True)}


class Rotated(Copula):
    """The copula of U with each flipped coordinate replaced by 1 - U_j.

    Parameters
    ----------
    copula : Copula
        The copula of U. Rotating a rotated copula combines the two flips.
    flip : sequence of bool
        One value for each coordinate. Flipping all gives the survival copula.

    Examples
    --------
    >>> import mcde
    >>> survival = mcde.Rotated(mcde.Clayton(1.0), [True, True])
    >>> print(*survival.tail_dependence())
    0.0 0.5
    """

    _arguments = "copula", "flip"

    copula: Copula
    flip: tuple[bool, ...]

    def __init__(self, copula: Copula, flip: Sequence[bool] | Booleans) -> None:
        if not (isinstance(copula, Copula) and isinstance(law_of(copula), Family | Rotation)):
            raise TypeError(f"copula must be of a family, such as Clayton(2.0); got {copula!r}.")
        mask = np.array(flip)
        if mask.shape != (copula.dim,) or mask.dtype != bool:
            raise ValueError(
                f"flip must hold one True or False for each of the {copula.dim} coordinates; "
                f"got {flip!r}."
            )
        if isinstance(copula, Rotated):
            mask, copula = mask != copula.flip, copula.copula
        vars(self).update(copula=copula, flip=tuple(mask.tolist()))
        super().__init__(law_of(copula).rotated(mask) or Rotation(law_of(copula), mask))

    def __repr__(self) -> str:
        return f"Rotated({self.copula!r}, flip={list(self.flip)})"


class Rotation(Law):
    def __init__(self, plain: Family, flip: Booleans) -> None:
        self.plain, self.flip, self.dim = plain, flip, plain.dim

    @property
    def params(self) -> Floats:
        return self.plain.params

    def with_params(self, params: Floats) -> Rotation:
        return Rotation(self.plain.with_params(params), self.flip)

    def kendall_tau(self) -> Any:
        tau = self.plain.kendall_tau()
        return self._by_pair(tau, tau, -tau)

    def spearman_rho(self) -> Any:
        rho = self.plain.spearman_rho()
        return self._by_pair(rho, rho, -rho)

    def tail_dependence(self) -> TailDependence:
        lower, upper = self.plain.tail_dependence()
        mixed = self.plain.discordant_tail(self.flip)
        return TailDependence(
            self._by_pair(lower, upper, mixed), self._by_pair(upper, lower, mixed)
        )

    def margin(self, columns: list[int]) -> Rotation:
        return Rotation(self.plain.margin(columns), self.flip[columns])

    def _by_pair(self, neither: Any, both: Any, one: Any) -> Any:
        """Choose for each pair by how many of its two coordinates are flipped."""
        if len(set(self.flip)) == 1:
            return both if self.flip[0] else neither
        if self.dim == 2:
            return one
        count = np.add.outer(self.flip.astype(int), self.flip)
        matrix = np.choose(count, (neither, one, both)).astype(float)
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def careful(self) -> Rotation:
        return Rotation(self.plain.careful(), self.flip)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self.plain.flipped_log_cdf(self.flip, points, gradient)

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        return self.plain.log_pdf(points.flipped(self.flip), gradient)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        draws = self.plain.sample(size, rng)
        return np.maximum(np.where(self.flip[:, None], 1 - draws, draws), np.finfo(float).epsneg)

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        found = self.plain.rosenblatt(points.flipped(self.flip), self.flip[:, None] ^ upper)
        return with_first(points, found, upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        found = self.plain.inverse_rosenblatt(points.flipped(self.flip), self.flip[:, None] ^ upper)
        return with_first(points, found, upper)

    def chain(self, columns: list[int]) -> Chain:
        return FlippedLink(self.plain.chain(columns), self.flip[columns].tolist())

    def excludes(self, point: Points) -> bool:
        return self.plain.excludes(point.flipped(self.flip))

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        return self.plain.orthant(flip ^ self.flip, points, slack)

    def kendall_tail(self, t: Points) -> Estimate | None:
        return None if self.flip.any() else self.plain.kendall_tail(t)

    def parameters(self) -> tuple[Parameters, ...]:
        return self.plain.parameters()

    def identity(self) -> tuple[object, ...]:
        return self.plain, tuple(self.flip)
