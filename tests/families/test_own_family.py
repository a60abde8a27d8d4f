"""A family from its generator: the copulas themselves, and the checks of the generator."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import mcde
from mcde import AccuracyWarning, ArchimedeanFamily, Rotated
from tests.families import generators
from tests.families.generators import own

LEVELS = [1e-3, 0.02, 0.3, 0.5, 0.8, 0.97, 0.999]
TWINS = [
    *(("clayton", mcde.Clayton(theta)) for theta in (-0.9, -0.3, 0, 1e-9, 9e-4, 2e-3, 2, 90)),
    *(("gumbel", mcde.Gumbel(theta)) for theta in (1, 1 + 1e-6, 2.5, 90)),
    *(("frank", mcde.Frank(theta)) for theta in (-100, -4, -5e-4, 0, 5e-4, 8)),
    ("joe", mcde.Joe(4)),
    ("log gumbel", mcde.Gumbel(900)),
    ("clayton", mcde.Clayton(0.5, dim=30)),
    ("gumbel", mcde.Gumbel(2, dim=5)),
    ("frank", mcde.Frank(3, dim=4)),
]
over_twins = pytest.mark.parametrize(("name", "twin"), TWINS, ids=str)


def points(dim):
    return np.random.default_rng(0).choice(LEVELS, (60, dim))


@over_twins
def test_cdf_and_gradient_match_the_built_in_family(name, twin):
    copula, u = own(name)(twin.theta, twin.dim), points(twin.dim)
    assert_allclose(copula.logcdf(u), twin.logcdf(u), rtol=0, atol=1e-9)
    assert_allclose(copula.logcdf_gradient(u), twin.logcdf_gradient(u), rtol=1e-6, atol=1e-6)


@over_twins
def test_measures_match_the_built_in_family(name, twin):
    copula = own(name)(twin.theta, twin.dim)
    assert_allclose(copula.kendall_tau(), twin.kendall_tau(), rtol=0, atol=1e-7)
    assert_allclose(copula.spearman_rho(), twin.spearman_rho(), rtol=0, atol=1e-4)
    assert_allclose(copula.tail_dependence(), twin.tail_dependence(), rtol=0, atol=1e-5)


@pytest.mark.parametrize(("name", "twin"), [each for each in TWINS if each[1].dim == 2], ids=str)
def test_rosenblatt_transforms_match_the_built_in_family(name, twin):
    copula, v = own(name)(twin.theta), points(2)
    u = twin.inverse_rosenblatt(v)
    assert_allclose(copula.inverse_rosenblatt(v), u, rtol=0, atol=1e-6)
    # The others lie within rounding of the curve where the CDF turns 0, so u has lost v.
    resolved = (twin.cdf(u) > 1e-9) | (twin.theta > -0.5) | (name != "clayton")
    assert_allclose(copula.rosenblatt(u[resolved]), v[resolved], rtol=0, atol=1e-6)
    near_edge = ~resolved & (twin.cdf(u) > 1e-12)
    assert_allclose(copula.rosenblatt(u[near_edge]), v[near_edge], rtol=1e-4)


def test_faces_of_the_cube():
    u = [[0, 0.4, 0.5], [1, 1, 0.3], [1, 1, 1], [1, 0.2, 0.7], [1 - 1e-12] * 3]
    copula, twin = own("clayton")(2, dim=3), mcde.Clayton(2, dim=3)
    assert_allclose(copula.cdf(u), twin.cdf(u), rtol=1e-12)
    assert_allclose(copula.cdf_gradient(u), twin.cdf_gradient(u), atol=1e-9)


@pytest.mark.parametrize("theta", [-1, -0.4, 0.3, 0.9, 0.999])
def test_ali_mikhail_haq_identities(theta):
    copula, (u, v) = own("amh")(theta), points(2).T
    base = 1 - theta * (1 - u) * (1 - v)
    assert_allclose(copula.cdf(np.c_[u, v]), u * v / base, rtol=1e-9)
    gradient = u * v * (1 - u) * (1 - v) / base**2
    assert_allclose(copula.cdf_gradient(np.c_[u, v])[:, 0], gradient, rtol=1e-6, atol=1e-7)
    tau = 1 - 2 * (theta + (1 - theta) ** 2 * np.log1p(-theta)) / (3 * theta**2)
    assert_allclose(copula.kendall_tau(), tau, atol=1e-9)
    rho = 12 * (1 + theta) * special.spence(1 - theta) - 24 * (1 - theta) * np.log1p(-theta)
    assert_allclose(copula.spearman_rho(), rho / theta**2 - 3 * (theta + 12) / theta, atol=1e-9)
    assert copula.tail_dependence() == (0, 0)
    if theta > -1:
        assert_allclose(own("amh").from_tau(tau).theta, theta, rtol=1e-7)


@pytest.mark.parametrize("theta", [1, 1.5, 6])
def test_families_without_independence(theta):
    both, singular = own("two tails")(theta), own("singular")(theta)
    upper = 2 - 2 ** (1 / theta)
    assert_allclose(both.kendall_tau(), 1 - 2 / (3 * theta), atol=1e-9)
    assert_allclose(both.tail_dependence(), [2 ** (-1 / theta), upper], atol=1e-6)
    assert_allclose(singular.kendall_tau(), 1 - 2 / theta, atol=1e-7)
    assert_allclose(singular.tail_dependence(), [0, upper], atol=1e-6)
    u = points(2)
    expected = np.maximum(1 - np.linalg.norm(1 - u, theta, axis=1), 0)
    off_the_edge = (expected > 1e-9) | (expected == 0) & (np.abs(u.sum(axis=1) - 1) > 1e-9)
    assert_allclose(singular.cdf(u[off_the_edge]), expected[off_the_edge], atol=1e-12)


@pytest.mark.parametrize("name", ["frank", "amh", "cancelling joe"])
def test_rounding_near_one_is_not_taken_for_tail_dependence(name):
    for theta in np.linspace(own(name).independence, own(name).theta_range()[1], 200):
        upper = 2 - 2 ** (1 / theta) if name == "cancelling joe" else 0
        try:
            assert_allclose(own(name)(theta).tail_dependence(), [0, upper], atol=1e-4)
        except AccuracyWarning:
            assert theta > 15  # Frank's formula has then lost most of its digits near 1


def test_independence_is_found():
    found = [own(name).independence for name in ("clayton", "gumbel", "frank", "amh", "singular")]
    assert found == [0, 1, 0, 0, None]


@pytest.mark.parametrize(("name", "theta"), [("amh", 0.8), ("singular", 3), ("two tails", 20)])
def test_draws_follow_the_cdf(name, theta):
    copula = own(name)(theta)
    draws, u = copula.rvs(20_000, rng=0), points(2)
    assert ((draws > 0) & (draws < 1)).all()
    assert stats.kstest(draws[:, 1], "uniform").pvalue > 0.001
    assert_allclose(mcde.EmpiricalCopula(draws).cdf(u), copula.cdf(u), atol=0.01)


def test_draws_put_the_singular_mass_on_its_curve():
    """The curve phi(u) + phi(v) = phi(0) holds -phi(0) / phi'(0) = 1 / theta of the mass."""
    radius = np.linalg.norm(1 - own("singular")(3).rvs(20_000, rng=0), 3, axis=1)
    assert radius.max() < 1 + 1e-12
    assert_allclose(np.mean(radius > 1 - 1e-8), 1 / 3, atol=0.012)


@pytest.mark.parametrize("flip", [(True, False), (True, True), (True, False, True)])
def test_rotations_match_the_built_in_family(flip):
    copula, twin = (Rotated(each(2, len(flip)), flip) for each in (own("gumbel"), mcde.Gumbel))
    u = np.random.default_rng(0).uniform(0.05, 1, (30, len(flip)))
    assert_allclose(copula.cdf(u), twin.cdf(u), rtol=1e-8)
    assert_allclose(copula.cdf_gradient(u), twin.cdf_gradient(u), atol=1e-9)
    assert_allclose(copula.tail_dependence(), twin.tail_dependence(), atol=1e-6)


def test_mixtures_match_the_built_in_family():
    copula, twin = (
        mcde.Mixture([each(2, 3), mcde.Frank(3, 3)], [0.7, 0.3])
        for each in (own("gumbel"), mcde.Gumbel)
    )
    assert_allclose(copula.cdf(points(3)), twin.cdf(points(3)), rtol=1e-9)
    assert_allclose(copula.kendall_tau(), twin.kendall_tau(), atol=1e-7)


def test_tail_dependence_in_a_discordant_corner():
    """This family is max(theta u v + (1 - theta)(u + v - 1), 0), so C(s, 1 - s) is near theta s."""
    family = ArchimedeanFamily(lambda u, theta: -np.log1p(theta * (u - 1)), (0, 1))
    assert_allclose(Rotated(family(0.3), [True, False]).tail_dependence(), 0.7, atol=1e-5)
    assert Rotated(own("clayton")(-0.8), [True, False]).tail_dependence() == (0, 0)


def test_what_floats_cannot_resolve_comes_with_a_warning():
    with pytest.warns(AccuracyWarning, match="log=True"):
        assert np.isnan(own("clayton")(90).cdf([1e-6, 1e-6]))
    with pytest.warns(AccuracyWarning, match="log1p"):
        own("cancelling joe")(2).logcdf([1e-9, 1e-9])
    soaring = ArchimedeanFamily(lambda u, theta: np.exp(u**-theta) - np.e, (0, np.inf))
    with pytest.warns(AccuracyWarning, match="lower tail"):
        assert np.isnan(soaring(0.5).tail_dependence().lower)
    logged = ArchimedeanFamily(
        lambda u, theta: u**-theta + np.log(-np.expm1(1 - u**-theta)), (0, np.inf), log=True
    )
    assert_allclose(logged(0.5).tail_dependence(), [1, 0], atol=1e-9)


def test_the_range_stops_where_the_formula_does():
    assert 3 < own("cancelling joe").theta_range()[1] < 5 < 90 < own("joe").theta_range()[1]
    assert own("clayton").theta_range()[0] == -1
    assert own("clayton").theta_range(3)[0] == 0
    with pytest.raises(ValueError, match=r"not precise beyond that.*log1p"):
        own("cancelling joe")(10)
    with pytest.raises(ValueError, match=r"between -1 and 0\.9999.*got 2\.$"):
        own("amh")(2)
    with pytest.raises(ValueError, match=r"tau must be between -0\.181726 and 0\.3333"):
        own("amh").from_tau(0.5)


@pytest.mark.parametrize("dim", [3, 4, 6])
def test_dimensions_that_a_generator_cannot_reach_are_refused(dim):
    """Clayton's generator makes a copula of d columns exactly when theta >= -1 / (d - 1)."""
    edge = -1 / (dim - 1)
    assert ArchimedeanFamily(generators.clayton, (edge, 0)).theta_range(dim) == (edge, 0)
    with pytest.raises(ValueError, match=f"no copula of {dim} columns.*not {dim}-monotone"):
        ArchimedeanFamily(generators.clayton, (1.1 * edge, 0))(0, dim)


@pytest.mark.parametrize(
    ("generator", "bounds", "error", "message"),
    [
        ("u ** theta", (1, 2), TypeError, "must be a function"),
        (lambda u: -np.log(u), (1, 2), TypeError, "an array u and a number theta"),
        (lambda u, theta: (-math.log(u)) ** theta, (1, 2), TypeError, "np.log for math.log"),
        (lambda u, theta: theta, (1, 2), TypeError, "one float for each element"),
        (lambda t, theta: (1 + t) ** (-1 / theta), (0, 9), ValueError, "not its inverse"),
        (lambda u, theta: 1 - u**-theta, (0, 9), ValueError, "is negative"),
        (lambda u, theta: u**theta, (1, 9), ValueError, "it rises"),
        (lambda u, theta: np.log(u - theta), (1, 9), ValueError, "gives nan"),
        (lambda u, theta: 0 * u, (1, 9), ValueError, "gives 0"),
        (generators.gumbel, (0.5, 9), ValueError, "curves downwards"),
        (generators.clayton, (-1.1, 9), ValueError, "curves downwards"),
        (generators.amh, (-1.2, 1), ValueError, "curves downwards"),
        (lambda u, theta: np.maximum(1 - u, 1 - 2 * u + theta), (0.1, 0.9), ValueError, "kink"),
        (lambda u, theta: -theta * np.log(u), (1, 9), ValueError, "same copula for every theta"),
        (generators.gumbel, 1, TypeError, "bounds must be"),
        (generators.gumbel, (1, None), TypeError, "np.inf"),
        (generators.gumbel, (3, 1), ValueError, "then a greater one"),
        (generators.gumbel, (1, np.nan), ValueError, "then a greater one"),
    ],
)
def test_faulty_generators_are_refused(generator, bounds, error, message):
    with pytest.raises(error, match=message):
        ArchimedeanFamily(generator, bounds)


@pytest.mark.parametrize("name", ["", "<b>", "a_b", "a,b", 3])
def test_names_are_plain_text(name):
    with pytest.raises(ValueError, match="name must be"):
        ArchimedeanFamily(generators.gumbel, (1, 2), name=name)


def test_a_generator_may_loop_over_its_argument_and_change_it():
    def careless(u, theta):
        for i, x in enumerate(u):
            u[i] = (1 - x) ** theta
        return u

    u = np.array([0.6, 0.9])
    assert_allclose(ArchimedeanFamily(careless, (1, 2))(2).cdf(u), 1 - np.hypot(0.4, 0.1))
    assert u.tolist() == [0.6, 0.9]


def test_copulas_compare_and_pickle():
    copula = own("amh")(0.5)
    assert copula == own("amh")(0.5) != own("clayton")(0.5)
    assert pickle.loads(pickle.dumps(copula)).cdf([0.3, 0.4]) == copula.cdf([0.3, 0.4])
