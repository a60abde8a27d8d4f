import mpmath
import numpy as np
import pytest
from matplotlib.figure import Figure

import mcde
from mcde import Clayton, Frank, Gaussian, Gumbel, Joe, StudentT, power_boundedness

COPULAS = [
    *(Clayton(0.5), Clayton(30.0), Gumbel(2.0), Frank(-8.0), Frank(0.0), Frank(5.0), Joe(3.0)),
    *(Gaussian(0.5), Gaussian(-0.9), StudentT(0.5, 4.0), StudentT(-0.7, 0.5)),
]


@pytest.mark.parametrize("copula", COPULAS, ids=repr)
def test_corner_limits_are_where_the_surface_goes(copula):
    path = np.array([[1e-20] * 2, [1e-50] * 2])
    for power in (-0.1, 0, 0.3):
        found = power_boundedness(copula, power)
        near, nearer = np.linalg.norm(found.surface(path), axis=1)
        if found.corner_limit == np.inf:
            assert nearer > 2 * near
            assert found.supremum == np.inf
        else:
            assert nearer == pytest.approx(found.corner_limit, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("power", [0, 0.1, 1])
@pytest.mark.parametrize("copula", COPULAS, ids=repr)
def test_no_point_exceeds_the_supremum(copula, power):
    found = power_boundedness(copula, power)
    u = np.random.default_rng(0).random((4000, 2)) ** np.repeat([[1], [8]], 2000, axis=0)
    assert np.linalg.norm(found.surface(u), axis=1).max() <= found.supremum * (1 + 1e-6)
    if power:
        assert np.linalg.norm(found.surface(found.location)) == pytest.approx(found.supremum)


@pytest.mark.parametrize("power", [0.002, 0.5, 3])
def test_suprema_in_closed_form(power):
    gumbel = np.log(2) / (9 * np.e * power)
    assert power_boundedness(Gumbel(3.0), power).supremum == pytest.approx(gumbel, rel=1e-9)
    independent = (np.e * power) ** -2
    assert power_boundedness(Clayton(0.0), power).supremum == pytest.approx(independent, rel=1e-9)


def test_the_clayton_corner_is_finite():
    with mpmath.workdps(60):
        slope = mpmath.diff(lambda t: -mpmath.log(2 * mpmath.mpf("1e-40") ** -t - 1) / t, 2)
    found = power_boundedness(Clayton(2.0), 0)
    assert found.corner_limit == found.supremum == pytest.approx(float(slope), rel=1e-12)


@pytest.mark.parametrize(("rho", "df"), [(0.5, 4), (-0.9, 1000)])
def test_the_t_corner_follows_its_tail_dependence(rho, df):
    def log_tail(rho, df):
        return mpmath.log(mpmath.betainc((df + 1) / 2, 0.5, 0, (1 + rho) / 2, regularized=True))

    for fixed, order in (("df", (1, 0)), ("rho", (0, 1))):
        exact = abs(mpmath.diff(log_tail, (rho, df), order))
        found = power_boundedness(StudentT(rho, df), 0, fixed=[fixed])
        assert found.corner_limit == pytest.approx(float(exact), rel=1e-6)


def test_rotation_moves_the_surface():
    plain = power_boundedness(Joe(2.0), 0.5)
    turned = power_boundedness(mcde.Rotated(Joe(2.0), [True, False]), 0.5)
    assert turned.location == pytest.approx((1 - plain.location[0], plain.location[1]))
    assert turned.surface([0.75, 0.4]) == plain.surface([0.25, 0.4])


def test_a_summit_beyond_the_floats_is_reported():
    with pytest.warns(mcde.AccuracyWarning, match="lower bound"):
        power_boundedness(Gumbel(2.0), 1e-5)


def test_refusals():
    with pytest.raises(ValueError, match="not power-bounded"):
        power_boundedness(Clayton(-0.5), 0.1)
    with pytest.raises(ValueError, match="dim=2"):
        power_boundedness(Clayton(2.0, dim=3), 0.1)


def test_plot():
    found = power_boundedness(Frank(5.0), 0.5)
    ax = found.plot(Figure().add_subplot(projection="3d"))
    assert ax.zz_dataLim.xmax == pytest.approx(found.supremum, rel=0.02)
    with pytest.raises(ValueError, match="3d"):
        found.plot(Figure().subplots())
