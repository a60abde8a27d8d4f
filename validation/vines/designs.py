"""Random vines, and ways to spoil their rows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr

import mcde
from mcde._types import Floats
from mcde.families._rotated import FLIPS

BAD_SHARE = 0.05
KINDS = ("corner", "independent", "cell")

_MAKERS: tuple[Callable[[float], mcde.Copula], ...] = (
    mcde.Gaussian.from_tau,
    lambda tau: mcde.StudentT.from_tau(tau, 4.0),
    mcde.Clayton.from_tau,
    mcde.Gumbel.from_tau,
    mcde.Frank.from_tau,
    mcde.Joe.from_tau,
    lambda tau: mcde.BB1.from_tau(tau, theta=tau / (1 - tau)),
    lambda tau: mcde.Tawn.from_tau(tau, psi1=1.0, psi2=min(1.0, tau + 0.25)),
)
_STRONGEST, _DECAY, _WEAKEST = (0.3, 0.7), 0.5, 0.05


def random_vine(dim: int, rng: np.random.Generator) -> mcde.Vine:
    """Any trees. Kendall's tau halves from one to the next, and a weak pair is independent."""
    import pyvinecopulib as peer

    matrix = (
        peer.RVineStructure.sample(dim, seeds=[int(rng.integers(2**30))]).matrix.astype(int) - 1
    )
    pairs: dict[tuple[int, ...], Any] = {}
    for level in range(dim - 1):
        for line in range(dim - 1 - level):
            key = matrix[dim - 1 - line, line], matrix[level, line], *matrix[:level, line]
            tau, make = (
                rng.uniform(*_STRONGEST) * _DECAY**level,
                _MAKERS[rng.integers(len(_MAKERS))],
            )
            flip = FLIPS[int(rng.choice(list(FLIPS), p=[0.4, 0.1, 0.4, 0.1]))]
            pairs[key] = mcde.Rotated(make(tau), flip) if tau > _WEAKEST else mcde.Independence()
    return mcde.Vine(pairs)


def spoiled(clean: Floats, kind: str, rng: np.random.Generator) -> Floats:
    """``clean`` with its first rows made bad."""
    data, (size, dim) = clean.copy(), clean.shape
    count = round(BAD_SHARE * size)
    if kind == "corner":
        data[:count] = ndtr(2.5 * rng.choice([-1, 1], dim) + 0.3 * rng.normal(size=(count, dim)))
        # Flipping one column of the strongest pair keeps the corner from being a real tail.
        strengths = np.corrcoef(clean.T) - np.eye(dim)
        i, j = np.unravel_index(np.abs(strengths).argmax(), strengths.shape)
        if (data[0, i] - 0.5) * (data[0, j] - 0.5) * strengths[i, j] > 0:
            data[:count, i] = 1 - data[:count, i]
    elif kind == "independent":
        data[:count] = rng.random((count, dim))
    else:
        data[range(count), rng.integers(dim, size=count)] = rng.random(count)
    return data
