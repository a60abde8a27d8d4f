"""The copulas that every generic test runs over."""

import pytest

from mcde import (
    AMH,
    BB1,
    BB6,
    BB7,
    BB8,
    Clayton,
    Frank,
    Galambos,
    Gaussian,
    Gumbel,
    HuslerReiss,
    Independence,
    Joe,
    Plackett,
    Rotated,
    StudentT,
    Tawn,
)
from mcde.families._copula import copula_of, law_of

MIXED = [0.6, -0.4, 0.2, -0.1, 0.5, -0.3]

PLAIN = [
    *(Clayton(theta) for theta in (-0.9, -0.5, -0.2, 0.0, 1e-9, 2.0, 198.0)),
    *(Gumbel(theta) for theta in (1.0, 1 + 1e-9, 2.5, 100.0)),
    *(Frank(theta) for theta in (-400.0, -4.0, 0.0, 1e-9, 5.0, 75.0, 400.0)),
    *(Joe(theta) for theta in (1.0, 1 + 1e-9, 2.0, 20.0, 200.0)),
    *(family.from_tau(0.4, dim=4) for family in (Clayton, Gumbel, Frank, Joe)),
    *(family.from_tau(0.0, dim=3) for family in (Clayton, Gumbel, Frank, Joe)),
    *(family.from_tau(0.95, dim=3) for family in (Clayton, Gumbel, Frank, Joe)),
    *(Gaussian(rho) for rho in (-0.999, -0.5, 0.0, 0.7, 0.9999)),
    *(StudentT(*pair) for pair in [(-0.95, 2.01), (0.0, 1.0), (0.5, 4.5), (0.999, 30), (0.3, 0.3)]),
    StudentT(-0.4, 1e5),
    Gaussian(MIXED),
    Gaussian(-0.4, dim=3),
    Gaussian(-0.7, dim=4, structure="ar1"),
    Gaussian([0.5, 0.1], structure="toeplitz"),
    StudentT(MIXED[:3], 3.3),
    StudentT(0.9, 7.0, dim=4),
    StudentT(0.0, 2.5, dim=3, structure="ar1"),
    StudentT([0.5, 0.1, -0.2], 5.0, structure="toeplitz"),
    *(AMH(theta) for theta in (-1.0, -0.4, 0.0, 1e-9, 0.7, 0.999, 1.0)),
    *(AMH(theta, dim) for theta, dim in [(0.0, 3), (0.8, 4), (1.0, 3)]),
    *(
        BB1(*pair)
        for pair in [(0, 1), (0, 2.5), (2, 1), (1e-9, 1.2), (0.7, 1.6), (12, 8), (0.3, 40)]
    ),
    *(BB6(*pair) for pair in [(1, 1), (1.5, 1.8), (8, 5)]),
    *(BB7(*pair) for pair in [(1, 0), (1.8, 0.9), (60, 12)]),
    *(BB8(*pair) for pair in [(3, 0.7), (60, 0.1), (30, 0.98)]),
    *(Tawn(*three) for three in [(0.4, 0.9, 2.5), (0.9, 0.2, 6), (0.98, 0.99, 25)]),
    *(Galambos(theta) for theta in (0.0, 0.8, 30.0)),
    *(HuslerReiss(theta) for theta in (0.0, 1.3, 30.0)),
    *(Plackett(theta) for theta in (1e-3, 1.0, 6.0, 3000.0)),
    Independence(),
    Independence(3),
]

ROTATED = [
    Rotated(Clayton(3.0), [True, True]),
    Rotated(Clayton(-0.3), [True, False]),
    Rotated(Clayton(0.0), [True, True]),
    Rotated(Gumbel(2.0), [True, False]),
    Rotated(Gumbel(1.0), [False, True]),
    Rotated(Frank(6.0), [False, True]),
    Rotated(Joe(20.0), [False, True]),
    Rotated(Joe(2.0, dim=3), [True, True, True]),
    Rotated(Clayton(1.5, dim=3), [True, False, True]),
    Rotated(Gaussian(0.6), [True, False]),
    Rotated(StudentT(0.6, 3.0), [False, True]),
    Rotated(StudentT(0.5, 4.0, dim=3, structure="ar1"), [False, True, False]),
    Rotated(AMH(-0.8), [True, True]),
    Rotated(AMH(1.0), [True, False]),
    Rotated(AMH(0.9, dim=3), [False, True, True]),
    Rotated(BB1(0.7, 1.6), [True, True]),
    Rotated(BB1(0.0, 2.0), [False, True]),
    Rotated(BB1(3.0, 4.0), [True, False]),
    Rotated(BB6(1.5, 1.8), [True, True]),
    Rotated(BB7(1.8, 0.9), [False, True]),
    Rotated(BB8(3.0, 0.7), [True, False]),
    Rotated(Tawn(0.5, 0.8, 1.8), [True, False]),
    Rotated(Galambos(0.8), [True, True]),
    Rotated(HuslerReiss(1.3), [True, True]),
    Rotated(Plackett(6.0), [True, False]),
    Rotated(Independence(), [True, False]),
]

# Their CDFs are costly, or sums of many terms, so only some tests take them.
WIDE = [
    *(f.from_tau(tau, dim=20) for f in (Clayton, Gumbel, Frank, Joe) for tau in (0.2, 0.99)),
    Gaussian(0.9, dim=20, structure="ar1"),
    StudentT(0.4, 3.5, dim=20),
    *(AMH(theta, dim=20) for theta in (0.3, 0.99)),
    Independence(20),
    Rotated(Gumbel(3.0, dim=20), [True] * 20),
]

NARROW = PLAIN + ROTATED
ALL = NARROW + WIDE


def over(copulas):
    return pytest.mark.parametrize("copula", copulas, ids=lambda copula: repr(copula)[:70])


def with_params(copula, params):
    if isinstance(copula, Rotated):
        return Rotated(with_params(copula.copula, params), copula.flip)
    return copula_of(law_of(copula).with_params(params))
