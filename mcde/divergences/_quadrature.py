"""Points for integrals with respect to a copula, and a probe of whether such an integral exists.

Points are images of uniform v under the inverse Rosenblatt transform. Integrands can be unbounded
only where a copula vanishes, which is at great depth, T = -sum(log v). Depth T has probability
about exp(-T), so an integral is finite if its integrand grows more slowly than exp(T).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, gammainccinv

from mcde._types import Floats
from mcde.divergences._integrands import Integrand
from mcde.families._copula import Copula, law_of
from mcde.numerics._sobol import REPLICATES, sobol_runs

DIVERGENT_GROWTH = 0.98

_DEPTHS = (200.0, 100.0, 50.0, 25.0, 12.0)
_NEAR_ONE = 25.0  # the depth to which 1 - exp(-T) can be told from 1


class Nodes(NamedTuple):
    """log C0, log C1 and the weight of each point."""

    first: Floats
    second: Floats
    weights: Floats

    def replicates(self) -> list["Nodes"]:
        parts = (np.split(values, REPLICATES) for values in self)
        return [Nodes(*each) for each in zip(*parts, strict=True)]

    def mean(self, values: Floats) -> float:
        return float(np.average(values, weights=self.weights))


class Tail:
    """Two points on each of several rays into the depths, as deep as the copula is accurate."""

    def __init__(self, first: Copula, log_second: Callable[[Floats], Floats]) -> None:
        rays = _rays(first.dim)
        for depth in _DEPTHS:
            v = 0.5 * np.exp(-depth * np.vstack([rays / 2, rays]))
            if (law_of(first).has_edge and depth <= _NEAR_ONE) or _can_be_undone(first, v):
                break
        self.depth = depth
        u, self._first = locate(first, v)
        second = log_second(u)
        # At such depths an integrand can blow up the rounding between two forms of one copula.
        self._second = np.where(np.isclose(second, self._first, 1e-13, 0), self._first, second)

    def growth(self, integrand: Integrand) -> float:
        """The g for which the integrand grows like exp(g T); 0 if it is bounded."""
        values = np.where(self._first > -np.inf, integrand(self._first, self._second), 0.0)
        if not np.isfinite(values).all():
            return np.inf
        halfway, deepest = (max(half.max(), 1e-300) for half in np.split(values, 2))
        # What is tiny at the deepest point may be rounding, and could matter only much deeper.
        return max(0.0, 2 * np.log(deepest / halfway) / self.depth) if deepest > 1e-6 else 0.0

    def stretch(self, growth: float) -> float:
        """The `draw` that tames this growth, as far as its points stay within reach."""
        return max(1.0, min(1 / (1 - growth), self.depth / 16))


def draw(dim: int, size: int, stretch: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Scrambled Sobol points v in `REPLICATES` independent runs, and their weights.

    A point whose depth is exceeded with probability q moves to the depth with q^``stretch``.
    """
    v = sobol_runs(dim, size, rng)
    if stretch == 1:
        return v, np.ones(len(v))
    depth = -np.log(v).sum(axis=1)
    beyond = gammaincc(dim, depth)
    v = v ** (gammainccinv(dim, beyond**stretch) / depth)[:, None]
    return np.clip(v, 1e-300, np.nextafter(1.0, 0.0)), beyond ** (stretch - 1)


def locate(copula: Copula, v: Floats) -> tuple[Floats, Floats]:
    """The images of v, and log C there."""
    cube, log_cdf = law_of(copula).locate(np.ascontiguousarray(v.T))
    return cube.T, log_cdf


def _rays(dim: int) -> Floats:
    """Shares of the depth by coordinate: each axis, the diagonal, and mixtures with the first."""
    axes, diagonal = np.eye(dim), np.full((1, dim), 1 / dim)
    shares = np.linspace(0, 1, 13)[1:-1, None]
    mixtures = [shares * axes[0] + (1 - shares) * other for other in (axes[1], axes[-1], diagonal)]
    return np.unique(np.vstack([axes, diagonal, *mixtures]), axis=0)


def _can_be_undone(copula: Copula, v: Floats) -> bool:
    """Whether the transform keeps its accuracy, which it loses where 1 - u rounds to 1."""
    try:
        back = copula.rosenblatt(copula.inverse_rosenblatt(v))
    except ValueError:  # a t quantile overflows
        return False
    return bool(np.abs(np.log(back / v)).max() < 0.01)
