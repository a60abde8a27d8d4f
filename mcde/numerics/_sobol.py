"""Quasi-random points in independent runs, whose spread gives the error of an integral."""

import numpy as np

from mcde._types import Floats

REPLICATES = 16
_BITS = 30


def sobol_runs(dim: int, size: int, rng: np.random.Generator) -> Floats:
    """At least ``size`` rows strictly inside the cube: `REPLICATES` scrambled runs, in turn."""
    from scipy.stats import qmc

    exponent = int(np.ceil(np.log2(size / REPLICATES)))
    runs = [qmc.Sobol(dim, bits=_BITS, rng=rng).random_base2(exponent) for _ in range(REPLICATES)]
    return np.vstack(runs) + 0.5 ** (_BITS + 1)
