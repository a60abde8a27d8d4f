"""Rank-1 lattice rules, by the fast component-by-component search of Nuyens and Cools (2006)."""

from functools import lru_cache

import numpy as np

from mcde._types import Floats, Integers


def _cyclic_group(prime: int) -> Integers:
    """The powers of the smallest primitive root."""
    for root in range(2, prime):
        powers = [1]
        while (power := powers[-1] * root % prime) != 1:
            powers.append(power)
        if len(powers) == prime - 1:
            return np.array(powers, dtype=np.int64)
    raise ValueError(f"The size of a lattice must be an odd prime, not {prime}.")


@lru_cache(maxsize=32)
def lattice_rule(size: int, dim: int) -> tuple[Floats, Floats]:
    """Steps and shifts: coordinate j of point i is the fraction of i steps[j] + shifts[j].

    A rule's leading coordinates do not depend on ``dim``. Once folded at 1/2, each coordinate
    runs through the midpoints of ``size`` equal cells.
    """
    group = _cyclic_group(size)[: size // 2]  # the other half mirrors this one
    fraction = group / size
    kernel = 2 * np.pi**2 * (fraction * (fraction - 1) + 1 / 6)
    spectrum = np.fft.rfft(kernel)
    product = np.ones(group.size)
    generator = np.empty(dim)
    for j in range(dim):
        error = np.fft.irfft(spectrum * np.fft.rfft(product).conj(), group.size)
        # Exact ties go to the first candidate, so rounding cannot change the rule.
        best = int(np.argmax(error <= error.min() + 1e-9 * product.mean()))
        generator[j] = group[best]
        product *= 1 + 0.3 / (1 + j) * np.roll(kernel, -best)
    cells = np.floor(size * (np.arange(1, dim + 1) ** 2 * (5**0.5 - 1) / 2 % 1))
    return generator / size, (cells + 0.25) / size
