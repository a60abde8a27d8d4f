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


def uniforms(dim: int, size: int, rng: np.random.Generator, quasi: bool) -> Floats:
    """Points strictly inside the cube, one a column: independent, or one scrambled Sobol run."""
    if not (quasi and dim and size):
        return np.maximum(rng.random((dim, size)), 1e-17)
    from scipy.stats import qmc

    # SciPy warns of a first call for other than a power of 2, whose balance is merely better.
    engine = qmc.Sobol(dim, bits=_BITS, rng=rng)
    return np.vstack([engine.random(1), engine.random(size - 1)]).T + 0.5 ** (_BITS + 1)
