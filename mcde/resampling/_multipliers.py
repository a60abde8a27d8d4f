"""Random weights for the rows, which depend on each other as the rows are taken to."""

import numpy as np

from mcde._types import Floats
from mcde.estimation._dependence import Clusters, Dependence, Serial
from mcde.resampling._bootstrap import suitable_length


def draw_multipliers(
    dependence: Dependence | None, rng: np.random.Generator, rows: int, count: int
) -> Floats:
    """``count`` columns of mean 0 and variance 1: signs, shared by a cluster or moving sums."""
    if isinstance(dependence, Clusters):
        correction = np.sqrt(dependence.count / (dependence.count - 1))
        return correction * _signs(dependence.count, count, rng)[dependence.codes]
    if isinstance(dependence, Serial):
        length = suitable_length(dependence, rows)
        sums = np.cumsum(_signs(rows + length, count, rng), axis=0)
        # Centring takes the share length / rows off the variance.
        return (sums[length:] - sums[:rows]) / np.sqrt(length * (1 - length / rows))
    return _signs(rows, count, rng)


def _signs(rows: int, count: int, rng: np.random.Generator) -> Floats:
    octets = np.frombuffer(rng.bytes(-(-rows * count // 8)), dtype=np.uint8)
    bits = np.unpackbits(octets, count=rows * count).view(np.int8)
    return (2 * bits - 1).reshape(rows, count).astype(float)
