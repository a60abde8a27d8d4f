"""Vines with known answers."""

import numpy as np

import mcde

# Its trees are neither a path nor a star, and they do not allow the order 0, 1, 2, ...
MIXED = mcde.Vine(
    {
        (0, 3): mcde.Clayton(2.0),
        (3, 1): mcde.Rotated(mcde.Tawn(0.5, 1.0, 3.0), [True, False]),
        (3, 4): mcde.StudentT(0.6, 5.0),
        (2, 4): mcde.Rotated(mcde.BB1(0.5, 1.5), [True, True]),
        (1, 0, 3): mcde.Rotated(mcde.Gumbel(1.4), [False, True]),
        (0, 4, 3): mcde.Independence(),
        (2, 3, 4): mcde.Tawn(1.0, 0.6, 2.0),
        (1, 4, 0, 3): mcde.Frank(-2.0),
        (0, 2, 3, 4): mcde.Joe(1.3),
        (1, 2, 0, 3, 4): mcde.Gaussian(0.2),
    },
    names=list("abcde"),
)
SMALL = mcde.Vine(
    {(0, 1): mcde.Clayton(3.0), (1, 2): mcde.Gumbel(2.0), (0, 2, 1): mcde.Frank(-3.0)}, list("abc")
)
SIMPLE_FAMILIES = ["clayton", "gumbel", "frank", "gaussian"]

CORRELATIONS = np.array(
    [[1, 0.6, 0.3, -0.2], [0.6, 1, 0.5, 0.1], [0.3, 0.5, 1, 0.4], [-0.2, 0.1, 0.4, 1]]
)
PATH = [(0, 1), (1, 2), (2, 3), (0, 2, 1), (1, 3, 2), (0, 3, 1, 2)]


def gaussian_vine():
    """The Gaussian copula of CORRELATIONS, from its partial correlations."""

    def partial(key):
        precision = np.linalg.inv(CORRELATIONS[np.ix_(key, key)])
        return -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])

    return mcde.Vine({key: mcde.Gaussian(partial(key)) for key in PATH})


def truncated(vine, trees):
    return mcde.Vine({key: pair for key, pair in vine.pairs.items() if len(key) - 2 < trees})
