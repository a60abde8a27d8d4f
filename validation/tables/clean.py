"""Tables with nothing wrong, in the shapes that are most like a mistake."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import special, stats
from scipy.signal import lfilter

from mcde._types import Floats

Maker = Callable[[int, Generator], Floats]
Margin = Callable[[Floats, Generator], Floats]


def normal_scores(rows: int, rng: Generator) -> Floats:
    """Two to six columns, with correlations of either sign from 0 to 0.99."""
    dim, rho = rng.choice([2, 2, 3, 6]), rng.choice([0, 0.3, 0.6, 0.9, 0.99])
    shared, own = rng.standard_normal((rows, 1)), rng.standard_normal((rows, dim))
    return (np.sqrt(rho) * shared + np.sqrt(1 - rho) * own) * rng.choice([-1, 1], dim)


def light(z: Floats, rng: Generator) -> Floats:
    shapes = z, z + rng.uniform(0, 10), special.ndtr(z), -special.log_ndtr(-z)
    return shapes[rng.integers(4)] * 10 ** rng.uniform(-2, 5)


def heavy(z: Floats, rng: Generator) -> Floats:
    u = special.ndtr(z)
    shapes = np.exp(rng.uniform(1, 3) * z), u ** -rng.uniform(0.3, 2), np.tan(np.pi * (u - 0.5))
    return shapes[rng.integers(3)] * 10 ** rng.uniform(-2, 5)


def continuous(z: Floats, rng: Generator) -> Floats:
    return (light, heavy)[rng.integers(2)](z, rng)


def rounded(z: Floats, rng: Generator) -> Floats:
    """To between 3 and 1,000 steps between the quartiles."""
    x = continuous(z, rng)
    steps = np.rint(x / np.ptp(np.quantile(x, [0.25, 0.75])) * 10 ** rng.uniform(0.5, 3))
    return steps / rng.choice([1, 1, 10, 100])


def heaped(z: Floats, rng: Generator) -> Floats:
    """Half of the amounts are stated to one or two digits."""
    x = 1000 * np.exp(z)
    unit = 10 ** (np.floor(np.log10(x)) - rng.integers(2))
    return np.where(rng.random(z.size) < 0.5, np.rint(x / unit) * unit, np.rint(x))


def ordinal(z: Floats, rng: Generator) -> Floats:
    size = rng.choice([2, 3, 5, 7, 9, 11])
    cuts = np.cumsum(rng.dirichlet(np.full(size, 2.0)))[:-1]
    return cuts.searchsorted(special.ndtr(z)) + rng.choice([0.0, 1.0, -(size // 2)])


def counts(z: Floats, rng: Generator) -> Floats:
    mean, shape = 10 ** rng.uniform(-0.5, 2.5), rng.choice([0.5, 2, 50])
    return rng.poisson(special.gammaincinv(shape, special.ndtr(z)) * mean / shape).astype(float)


def zero_inflated(z: Floats, rng: Generator) -> Floats:
    x = np.abs((continuous, rounded, counts)[rng.integers(3)](z, rng))
    return np.where(z < special.ndtri(rng.uniform(0.1, 0.8)), 0.0, x)


def capped(z: Floats, rng: Generator) -> Floats:
    """Half of the caps are numbers that also serve as codes."""
    x = np.abs(continuous(z, rng))
    cap = rng.choice([9, 99, 999, 9999, 100, 250, 5000, 1e6])
    x = np.minimum(x * cap / np.quantile(x, rng.uniform(0.6, 0.98)), cap)
    return np.rint(x) if rng.random() < 0.5 else x


def any_margin(z: Floats, rng: Generator) -> Floats:
    margins = light, heavy, rounded, heaped, ordinal, counts, zero_inflated, capped
    return margins[rng.integers(len(margins))](z, rng)


def with_margins(margin: Margin, scores: Maker = normal_scores) -> Maker:
    return lambda rows, rng: np.column_stack([margin(z, rng) for z in scores(rows, rng).T])


def autoregressive(coefficient: float) -> Maker:
    def scores(rows: int, rng: Generator) -> Floats:
        noise = normal_scores(rows, rng)
        noise[1:] *= np.sqrt(1 - coefficient**2)
        return lfilter([1], [1, -coefficient], noise, axis=0)

    return with_margins(continuous, scores)


def garch(rows: int, rng: Generator) -> Floats:
    x = normal_scores(rows, rng)
    variance = np.ones(x.shape[1])
    for row in x:
        row *= np.sqrt(variance)
        variance = 0.02 + 0.1 * row**2 + 0.88 * variance
    return x / 100


def _sorted(rows: int, rng: Generator) -> Floats:
    x = with_margins(any_margin)(rows, rng)
    return x[np.lexsort(x.T)][:: rng.choice([-1, 1])]


def _sorted_by_hidden_column(rows: int, rng: Generator) -> Floats:
    z = normal_scores(rows, rng)
    key = z[:, 0] + rng.choice([0.1, 0.5]) * rng.standard_normal(rows)
    return np.column_stack([any_margin(column, rng) for column in z[key.argsort()].T])


def _sorted_in_groups(rows: int, rng: Generator) -> Floats:
    x = with_margins(any_margin)(rows, rng)
    return x[np.lexsort([x[:, 0], rng.integers(rng.integers(2, 6), size=rows)])]


def _ranked(rows: int, rng: Generator) -> Floats:
    """Ranks, pseudo-observations or normal scores, of all the rows or some."""
    total = rows * rng.choice([1, 1, 2])
    margin = (continuous, rounded)[rng.integers(2)]
    ranks = stats.rankdata(with_margins(margin)(total, rng), rng.choice(["average", "max"]), axis=0)
    x = (ranks, ranks / (total + 1), special.ndtri(ranks / (total + 1)))[rng.integers(3)][:rows]
    return x[x[:, 0].argsort()] if rng.random() < 0.5 else x


CLEAN: dict[str, Maker] = {
    "light tails": with_margins(light),
    "heavy tails": with_margins(heavy),
    "rounded": with_margins(rounded),
    "heaped": with_margins(heaped),
    "ordinal": with_margins(ordinal),
    "counts": with_margins(counts),
    "zero-inflated": with_margins(zero_inflated),
    "capped": with_margins(capped),
    "mixed margins": with_margins(any_margin),
    "ranks and scores": _ranked,
    "sorted": _sorted,
    "sorted by a hidden column": _sorted_by_hidden_column,
    "sorted in groups": _sorted_in_groups,
    "GARCH": garch,
    "AR(1) 0.5": autoregressive(0.5),
    "AR(1) 0.8": autoregressive(0.8),
}
# Stationary, but a short stretch of one is much like a random walk.
PERSISTENT = {f"AR(1) {value}": autoregressive(value) for value in (0.9, 0.95)}
