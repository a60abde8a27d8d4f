"""Small probabilities under rotation, and at nearly singular matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import mcde
from mcde import AMH, BB1, Clayton, Frank, Gaussian, Gumbel, Joe, Mixture, Rotated, StudentT
from tests.families.generators import own
from validation.accuracy import near_singular, rotations
from validation.accuracy.elliptical import elliptical

BOTH = [True, True]


def assert_met(measurements):
    assert measurements
    for each in measurements:
        assert np.all(each.errors <= each.target), each


@pytest.mark.parametrize("plain", [Gumbel(10), BB1(0, 10), own("gumbel")(10)], ids=str)
def test_a_small_conditional_probability_survives_the_flip(plain):
    for copula in Rotated(plain, BOTH), Mixture([Rotated(plain, BOTH)] * 2, [0.3, 0.7]):
        assert_allclose(copula.rosenblatt([0.9, 0.05]), [0.9, 3.4011582e-17], rtol=1e-7)
        assert_allclose(copula.inverse_rosenblatt([0.9, 1e-15]), [0.9, 0.069402092], rtol=1e-7)


@pytest.mark.parametrize(
    "copula",
    [
        Clayton(2, 3),
        Gumbel(1 + 1e-9, 3),
        Frank(5, 3),
        Joe(1.5, 3),
        AMH(0.7, 3),
        AMH(1),
        AMH(-1),
        Clayton(-0.5),
        Frank(-30),
        BB1(0.7, 1.6),
    ],
    ids=str,
)
def test_every_flip_matches_the_textbook(copula):
    assert_met(rotations.measure(copula, 3 if copula.dim == 2 else 1))


def test_every_flip_of_a_mixture_matches_the_textbook():
    assert_met(rotations.measure_mixture(0.5, 2, 3))


@pytest.mark.parametrize("twin", [Clayton(-0.3), Joe(1.5)], ids=str)
def test_every_flip_of_an_own_family_matches_the_textbook(twin):
    assert_met(rotations.measure_own(twin, 2))


@pytest.mark.parametrize(("tau", "df"), [(0.97, np.inf), (1e-9, 1.0)])
def test_every_flip_of_an_elliptical_copula_matches_its_formulas(tau, df):
    assert_met(rotations.measure_elliptical(tau, df, 2, 12))


@pytest.mark.parametrize(("name", "twin"), [("amh", AMH(0.5)), ("clayton", Clayton(0.0))], ids=str)
def test_an_own_family_has_its_gradient_where_floats_cancel(name, twin):
    copula, twin, u = Rotated(own(name)(twin.theta), BOTH), Rotated(twin, BOTH), [1e-9, 1e-9]
    assert_allclose(copula.cdf(u), twin.cdf(u), rtol=1e-9)
    assert_allclose(copula.logcdf_gradient(u), twin.logcdf_gradient(u), rtol=1e-6)
    assert_allclose(copula.rosenblatt(u), twin.rosenblatt(u), rtol=1e-9)


@pytest.mark.parametrize("theta", [0.0, 1e-80])
def test_a_rotated_clayton_copula_nears_independence_smoothly(theta):
    """To first order in theta, C = uv (1 + theta log u log v)."""
    copula, u = Rotated(Clayton(theta), BOTH), [1e-9, 1e-9]
    assert_allclose(copula.cdf(u), 1e-18, rtol=1e-12)
    assert_allclose(copula.logcdf_gradient(u), 1.0, rtol=1e-8)


@pytest.mark.parametrize(
    "generator",
    [
        lambda u, theta: (-np.log(np.asarray(u, dtype=float))) ** theta,
        lambda u, theta: (-special.xlogy(1, u)) ** theta,
        lambda u, theta: (1 - np.log(np.e * u)) ** theta,
    ],
    ids=["cast", "scipy", "constant"],
)
def test_a_generator_that_is_bound_to_floats_warns(generator):
    copula = Rotated(mcde.ArchimedeanFamily(generator, (1, 20))(10), BOTH)
    assert_allclose(
        copula.rosenblatt([0.5, 0.45]), Rotated(Gumbel(10), BOTH).rosenblatt([0.5, 0.45])
    )
    with pytest.warns(mcde.AccuracyWarning, match="NumPy's elementary functions"):
        copula.rosenblatt([0.9, 0.05])
    with pytest.warns(mcde.AccuracyWarning):
        copula.cdf([1e-12, 1e-12])


@pytest.mark.parametrize("df", [np.inf, 0.5, 4.0])
@pytest.mark.parametrize("gap", [1e-6, 1e-8, 1e-11])
def test_a_nearly_empty_orthant(gap, df):
    rho = -0.5 + gap
    corr = np.full((3, 3), rho) + (1 - rho) * np.eye(3)
    np.fill_diagonal(corr, 1.0)
    expected, centre = np.exp(near_singular.log_orthant(corr)), [0.5] * 3
    copula, signs = elliptical(corr, df), np.array([1, -1, 1])
    rotated = Rotated(elliptical(corr * np.outer(signs, signs), df), signs < 0)
    for each in copula, rotated, Mixture([copula, rotated], [0.5, 0.5]):
        assert_allclose(each.cdf(centre), expected, rtol=1e-15 / gap)
    by_rho = 1 / (4 * np.pi * np.sqrt(1 - rho**2))
    assert_allclose(copula.cdf_gradient(centre)[:3], by_rho, rtol=1e-6)


def test_nearly_singular_values_are_right_away_from_the_centre():
    found = near_singular.measure_factor(1e-8, 3, 4.35)
    assert all(each.target < 1 and each.errors.max() < 1e-6 for each in found)


@pytest.mark.parametrize(
    "copula",
    [Gaussian(-0.5 + 1e-14, dim=3), Gaussian(-1 / 3 + 1e-8, dim=4), StudentT(1 - 1e-9, 4, dim=5)],
    ids=str,
)
def test_what_cannot_be_confirmed_warns(copula):
    with pytest.warns(mcde.AccuracyWarning, match="nearly singular"):
        copula.cdf([0.5] * copula.dim)
