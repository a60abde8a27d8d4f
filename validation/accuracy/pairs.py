"""The pair families, from independence to tau 0.95, against differences of their textbook CDFs."""

from functools import partial
from itertools import cycle, product
from typing import Any

import numpy as np

from mcde import BB1, BB6, BB7, BB8, Copula, Galambos, HuslerReiss, Plackett, Rotated, Tawn
from mcde._types import Floats
from mcde.families._copula import law_of
from mcde.families._points import Points
from validation.accuracy.measurement import Measurement, Task, gaps, scaled_gaps
from validation.accuracy.textbook import mp

_TARGET, _GRADIENT_TARGET = 1e-9, 1e-7
_LEVELS = 1e-10, 1e-3, 0.3, 0.8, 1 - 1e-4, 1 - 1e-10
_DEPTH_OF_GRADIENTS = 300  # they are checked where the density is above e to minus this
_DEEPEST = 3000  # and differences would take too many digits beyond this
_NEAR = 1e-9

_COPULAS = [
    *(BB1(*pair) for pair in [(0.7, 1.6), (38, 1), (0, 20)]),
    *(
        BB6(*pair)
        for pair in [(1, 1), (1 + _NEAR, 1 + _NEAR), (1.5, 1.8), (39, 1), (1, 20), (6, 6)]
    ),
    *(BB7(*pair) for pair in [(1, 0), (1 + _NEAR, _NEAR), (1.8, 0.9), (39, 0), (1, 38), (40, 30)]),
    *(
        BB8(*pair)
        for pair in [(1, 0.5), (1 + _NEAR, 0.99), (3, 0.7), (39, 1), (150, 0.4), (200, 1e-4)]
    ),
    *(Tawn(*three) for three in [(1, 1, 1), (0.3, 0.8, 1), (0.5, 1, 1 + _NEAR), (_NEAR, 0.9, 3)]),
    *(Tawn(*three) for three in [(0.4, 0.9, 2.5), (1, 1, 20), (1, 0.97, 50), (0.2, 1, 20)]),
    *(Galambos(theta) for theta in (0, 0.05, 0.8, 4, 19.3)),
    *(HuslerReiss(theta) for theta in (0, 0.2, 1.3, 4, 22.3)),
    *(Plackett(theta) for theta in (1 / 2400, 0.3, 1, 1 + _NEAR, 6, 2400)),
]


def tasks(quick: bool) -> list[Task]:
    if quick:
        copulas = [BB6(3, 2), BB7(40, 0), BB8(4, 1), Tawn(0.4, 1, 3), Galambos(3), HuslerReiss(1.3)]
        return [partial(measure, each, (1e-10, 1 - 1e-10)) for each in (*copulas, Plackett(0.01))]
    return [partial(measure, copula, _LEVELS) for copula in _COPULAS]


def measure(copula: Copula, levels: tuple[float, ...]) -> list[Measurement]:
    u = np.vstack([list(product(levels, repeat=2)), copula.rvs(len(levels), rng=0)])
    law, depths = law_of(copula), np.maximum(-copula.logpdf(u), 0)
    expected = np.array([_logs(law, *each) for each in zip(u, depths, strict=True)], dtype=float)
    with np.errstate(all="ignore"):
        tails = np.array([law.rosenblatt(Points(u.T), upper)[1] for upper in (False, True)])
        usable = tails.min(axis=0) > 1e-290
        of_tails = gaps(np.log(tails), expected[:, 2:].T)[:, usable].max(axis=0)
        of_inverse = _inverse_errors(law, Points(u.T))
    shallow = depths < _DEPTH_OF_GRADIENTS
    gradients = np.stack([copula.logcdf_gradient(u), copula.logpdf_gradient(u)], axis=2)[shallow]
    slopes = np.array(
        [_gradients(law, *each) for each in zip(u[shallow], depths[shallow], strict=True)]
    )
    found = [
        ("log-CDF", _TARGET, scaled_gaps(copula.logcdf(u), expected[:, 0])),
        ("log-density", _TARGET, scaled_gaps(copula.logpdf(u), expected[:, 1])),
        ("rotated log-CDF", _TARGET, _rotated_errors(copula, u)),
        ("conditional CDF, both tails", _TARGET, of_tails),
        ("conditional quantile", _TARGET, of_inverse),
        ("gradients", _GRADIENT_TARGET, scaled_gaps(gradients, slopes).max(axis=(1, 2))),
    ]
    return [Measurement("Pair families", *each, repr(copula)) for each in found]


def _rotated_errors(copula: Copula, u: Floats) -> Floats:
    """The points take the three flips in turn. Those with too little mass to resolve are left."""
    law, errors = law_of(copula), []
    for point, flip in zip(u, cycle([(True, True), (True, False), (False, True)])):
        if (depth := -Rotated(copula, flip).logpdf(point)) < _DEPTH_OF_GRADIENTS:
            with mp.workdps(150 + int(max(depth, 0))):
                x, y = (
                    1 - mp.mpf(at) if f else mp.mpf(at) for at, f in zip(point, flip, strict=True)
                )
                mass = law.textbook_cdf(mp, x, y, _params(law))
                mass = 1 - x - y + mass if all(flip) else (y if flip[0] else x) - mass
                errors.append([Rotated(copula, flip).logcdf(point), float(mp.log(mass))])
    return scaled_gaps(*np.transpose(errors))


def _inverse_errors(law: Any, levels: Points) -> Floats:
    """The relative error in the smaller tail of the level that a quantile really has."""
    tails = (law.inverse_rosenblatt(levels, upper) for upper in (False, True))
    quantiles = Points(*tails)
    reached = [law.rosenblatt(quantiles, upper)[1] for upper in (False, True)]
    return np.abs(np.divide(reached, [levels.u[1], levels.complement[1]]) - 1).max(axis=0)


def _logs(law: Any, point: Floats, depth: float, params: Any = None) -> list[Any]:
    """Of the CDF, the density and both tails of the conditional distribution."""
    if depth > _DEEPEST:
        return _husler_reiss(law, point)
    with mp.workdps(170 + int(depth / 2.3)):
        u, v = (mp.mpf(float(x)) for x in point)
        h, k = (min(x, 1 - x) / 10**20 for x in (u, v))
        params = params or _params(law)
        cdf = partial(law.textbook_cdf, mp, params=params)
        below, above = (cdf(u + h, y) - cdf(u - h, y) for y in (v - k, v + k))
        conditional = (above + below) / (4 * h)
        values = cdf(u, v), (above - below) / (4 * h * k), conditional, 1 - conditional
        return [mp.log(abs(value)) for value in values]


def _params(law: Any) -> list[Any]:
    """The textbook forms are 0 / 0 at the ends of some ranges."""
    return [mp.mpf(value or 1e-60) for value in law.params.tolist()]


def _gradients(law: Any, point: Floats, depth: float) -> Floats:
    """One line a parameter. A step at the upper end of a range goes down."""
    with mp.workdps(100 + int(depth)):
        lines, here = [], np.array(_logs(law, point, 2 * depth)[:2])
        for j, kind in enumerate(law.parameters()):
            params, step = _params(law), mp.exp(-100 - depth)  # the density may rise at once
            step *= -1 if params[j] == kind.limits[1] else 1
            params[j] += step
            lines.append((np.array(_logs(law, point, 2 * depth, params)[:2]) - here) / step)
        return np.array(lines, dtype=float)


def _husler_reiss(law: Any, point: Floats) -> list[Any]:
    """The only family whose density falls so low. Its conditional tails underflow there."""
    assert law.name == "husler-reiss"
    with mp.workdps(50):
        (theta,), (x, y) = _params(law), (-mp.log(float(each)) for each in point)
        a, b = (1 / theta + theta / 2 * mp.log(ratio) for ratio in (x / y, y / x))
        log_cdf = -x * mp.ncdf(a) - y * mp.ncdf(b)
        bend = mp.ncdf(a) * mp.ncdf(b) + theta * mp.npdf(a) / (2 * y)
        return [log_cdf, log_cdf + x + y + mp.log(bend), mp.nan, mp.nan]
