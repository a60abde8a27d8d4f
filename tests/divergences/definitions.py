"""The divergences as the paper writes them, with its misprints corrected, and their generators."""

import numpy as np

POWERS = [
    *(("alpha", p) for p in (-0.5, 0, 0.1, 0.5, 1, 1.5)),
    *((kind, p) for kind in ("beta", "gamma") for p in (-1, -0.5, 0, 0.1, 1, 2)),
]
MEMBERS = [
    "hellinger",
    "extended-kl",
    "cramer-von-mises",
    "itakura-saito",
    "geometric-mean",
    "harmonic-mean",
]


def by_definition(a, b, mean, kind, p=None):
    """``a`` and ``b`` hold values of C0 and C1, which ``mean`` integrates with respect to C0."""
    if kind == "hellinger":
        return mean((np.sqrt(a) - np.sqrt(b)) ** 2)
    if kind == "cramer-von-mises":
        return mean((a - b) ** 2)
    if kind == "extended-kl" or (kind, p) in [("alpha", 0), ("beta", 0)]:
        return mean(a * np.log(a / b) + b - a)
    if kind == "itakura-saito" or (kind, p) == ("beta", -1):
        return mean(a / b - np.log(a / b) - 1)
    if kind == "geometric-mean" or (kind, p) == ("gamma", -1):
        return mean(a / b) * np.exp(mean(np.log(b))) - np.exp(mean(np.log(a)))
    if kind == "harmonic-mean":
        first, second = 0.5 / mean(1 / a), 0.5 / mean(1 / b)
        return 2 * mean(a / b**2) * second**2 - first
    if (kind, p) == ("alpha", 1):
        return mean(b * np.log(b / a) + a - b)
    if (kind, p) == ("gamma", 0):
        return mean(a * np.log(a / mean(a) / (b / mean(b))))
    if kind == "alpha":
        return mean(a * (1 - (b / a) ** p + p * (b / a - 1))) / (p * (1 - p))
    if kind == "beta":
        return mean(a ** (p + 1) / (p * (p + 1)) + b ** (p + 1) / (p + 1) - a * b**p / p)
    cross = mean(a * b**p) / mean(b ** (p + 1)) ** (p / (p + 1))
    return (mean(a ** (p + 1)) ** (1 / (p + 1)) - cross) / p


def alpha_generator(p):
    if p == 0:
        return lambda t: t - 1 - np.log(t)
    if p == 1:
        return lambda t: t * np.log(t) - t + 1
    return lambda t: (1 - t**p) / (p * (1 - p)) - (1 - t) / (1 - p)


def beta_generator(p):
    if p == 0:
        return np.exp
    if p == -1:
        return lambda x: -np.log(1 - x)
    return lambda x: (1 + p * x) ** ((p + 1) / p) / (p + 1)
