import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate

import mcde
from mcde import Clayton, EmpiricalCopula, Frank, Gaussian, Gumbel, Rotated, divergence
from mcde.divergences._alpha import Alpha
from mcde.divergences._beta import Beta
from mcde.divergences._divergence import Divergence
from tests.divergences.definitions import MEMBERS, POWERS, by_definition
from tests.estimation.brute_force import NAMES, with_tau

INDEPENDENCE = Clayton(0.0)
DATA = Clayton(2.0, dim=3).rvs(60, rng=0).round(1)  # with ties
NAMED = [(name, None) for name in MEMBERS]


def assert_agrees(result, expected, accuracy=0.01):
    assert abs(result.value - expected) < 5 * result.error < 5 * accuracy * expected
    assert result.message == ""


def grid(dim, size):
    """A Gauss-Legendre product rule in u^(1/4), which crowds its nodes towards 0."""
    x, w = np.polynomial.legendre.leggauss(size)
    x = (x + 1) / 2
    weights = np.prod(np.meshgrid(*[2 * w * x**3] * dim), axis=0)
    return np.array(np.meshgrid(*[x**4] * dim)), weights


def counted(data, u):
    ranks = (data[None] <= data[:, None]).sum(axis=1)
    return (ranks[None] / (len(data) + 1) <= u[:, None]).all(axis=2).sum(axis=1) / (len(data) + 1)


@pytest.mark.parametrize("method", POWERS + NAMED[:-1])
def test_two_families_against_a_product_rule(method):
    (u, v), weights = grid(2, 200)
    clayton = u * v / (u + v - u * v)
    weights = weights * 2 * u * v / (u + v - u * v) ** 3
    gumbel = np.exp(-np.hypot(np.log(u), np.log(v)))
    expected = by_definition(clayton, gumbel, lambda x: np.sum(weights * x), *method)
    assert_agrees(divergence(Clayton(1.0), Gumbel(2.0), *method), expected)


@pytest.mark.parametrize("method", [("alpha", 0.5), ("beta", -0.5), ("gamma", 0.1)])
def test_three_columns_against_a_product_rule(method):
    u, weights = grid(3, 40)
    second = 1 / ((1 / u).sum(axis=0) - 2)
    expected = by_definition(u.prod(axis=0), second, lambda x: np.sum(weights * x), *method)
    assert_agrees(divergence(Clayton(0.0, dim=3), Clayton(1.0, dim=3), *method), expected)


def test_the_error_is_the_typical_distance_from_a_closed_form():
    exact = 7 / 4 - np.pi**2 / 6  # the mean of r - log r - 1, where r = u + v - uv
    results = [
        divergence(INDEPENDENCE, Clayton(1.0), "itakura-saito", n_points=1024, rng=seed)
        for seed in range(100)
    ]
    misses = np.array([each.value - exact for each in results])
    typical = np.sqrt(np.mean([each.error**2 for each in results]))
    assert np.sqrt(np.mean(misses**2)) == approx(typical, rel=0.25)
    assert abs(misses.mean()) < 0.4 * typical


@pytest.mark.parametrize("name", ["cramer-von-mises", "itakura-saito"])
def test_a_copula_with_much_of_its_mass_within_rounding_of_where_it_vanishes(name):
    a = 0.95  # C(U, V) = x^(1 / (1 - a)) has Kendall's distribution, and shares its generator by s

    def integrand(s, x):
        t = x ** (1 / (1 - a))
        product = ((1 - s * (1 - t**a)) * (1 - (1 - s) * (1 - t**a))) ** (1 / a)
        return by_definition(t, product, float, name) * (1 - t**a) / a

    expected = integrate.dblquad(integrand, 0, 1, 0, 1, epsabs=0, epsrel=1e-6)[0]
    assert_agrees(divergence(Clayton(-a), INDEPENDENCE, name), expected)


@pytest.mark.parametrize("method", POWERS + NAMED)
def test_an_empirical_first_copula_gives_the_exact_mean(method):
    u, model = mcde.pseudo_observations(DATA), Frank(4.0, dim=3)
    result = divergence(EmpiricalCopula(DATA), model, *method)
    assert float(result) == approx(by_definition(counted(DATA, u), model.cdf(u), np.mean, *method))
    assert result.error == 0


@pytest.mark.parametrize("method", [("alpha", 0.3), ("beta", 0.1), ("gamma", 1), NAMED[0]])
def test_two_empirical_copulas_of_which_the_second_has_zeros(method):
    first, second = Clayton(2.0).rvs(50, rng=1), Frank(-3.0).rvs(80, rng=2)
    u = mcde.pseudo_observations(first)
    assert counted(second, u).min() == 0
    expected = by_definition(counted(first, u), counted(second, u), np.mean, *method)
    found = divergence(EmpiricalCopula(first), EmpiricalCopula(second), *method)
    assert found.value == approx(expected)


def test_an_empirical_second_copula_against_the_integral_over_its_cells():
    data = Clayton(2.0).rvs(30, rng=0)
    edges = np.arange(32) / 31
    corners = np.stack(np.meshgrid(edges[:-1], edges[:-1], indexing="ij"), axis=-1)
    level = counted(data, corners.reshape(-1, 2)).reshape(31, 31)
    moments = [np.outer(*[np.diff(edges**k) / k] * 2) for k in (1, 2, 3)]
    expected = np.sum(level**2 * moments[0] - 2 * level * moments[1] + moments[2])
    assert_agrees(divergence(INDEPENDENCE, EmpiricalCopula(data), "cvm"), expected)


@pytest.mark.parametrize("method", POWERS)
def test_it_differs_from_the_loss_of_a_fit_by_a_constant(method):
    model, empirical = mcde.MCDE(DATA, "gumbel", *method), EmpiricalCopula(DATA)
    low, high = (divergence(empirical, Gumbel(theta, dim=3), *method).value for theta in (1.5, 3))
    assert high - low == approx(model.loss([3]) - model.loss([1.5]))


copulas = st.builds(with_tau, st.sampled_from(sorted(NAMES)), st.floats(0.05, 0.9))
kinds = st.sampled_from(["alpha", "beta", "gamma"])


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(copulas, copulas, kinds, st.floats(0.01, 0.99))
@pytest.mark.filterwarnings("ignore:.*only roughly known")
def test_it_is_positive_unless_the_copulas_are_equal(first, second, kind, power):
    value = divergence(first, second, kind, power, n_points=256).value
    assert 0 <= value < np.inf
    points = first.rvs(20, rng=0)
    if np.abs(first.cdf(points) - second.cdf(points)).max() > 1e-12:
        assert value > 0
    assert divergence(first, first, kind, power).value == 0


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(copulas, copulas, kinds, st.floats(-4, 4))
def test_it_is_positive_from_a_sample_at_any_power(truth, second, kind, power):
    assert 0 < divergence(EmpiricalCopula(truth.rvs(20, rng=0)), second, kind, power).value < np.inf


@pytest.mark.parametrize("method", [*POWERS, ("beta", -1.5), ("alpha", 5)])
def test_it_vanishes_between_two_forms_of_one_copula(method):
    for first, second in [
        (Gumbel(1.0), Frank(0.0)),
        (Frank(3.0), Rotated(Frank(3.0), [True, True])),
    ]:
        assert 0 <= divergence(first, second, *method, n_points=256).value < 1e-20
    assert divergence(EmpiricalCopula(DATA), EmpiricalCopula(DATA[::-1]), *method).value == 0


@pytest.mark.parametrize("kind", ["alpha", "beta", "gamma"])
def test_it_is_quadratic_in_a_tiny_difference(kind):
    near, nearer = (divergence(Clayton(2.0), Clayton(2 + h), kind).value for h in (1e-5, 1e-8))
    assert near / nearer == approx(1e6, rel=1e-4)


@pytest.mark.parametrize("first", [Clayton(2.0), EmpiricalCopula(DATA[:, :2])], ids=["", "sample"])
@pytest.mark.parametrize(
    ("kind", "limit"),
    [("alpha", 0), ("alpha", 1), ("beta", 0), ("beta", -1), ("gamma", 0), ("gamma", -1)],
)
def test_it_is_continuous_at_the_limiting_powers(first, kind, limit):
    def at(power):
        return divergence(first, Clayton(3.0), kind, power, n_points=1024).value

    for step in (1e-4, -1e-4, 1e-8, -1e-8, 1e-13, -1e-13):
        assert at(limit + step) == approx(at(limit), rel=10 * abs(step) + 1e-10)


@pytest.mark.parametrize(
    ("first", "second", "kind", "finite", "infinite"),
    [
        (INDEPENDENCE, Frank(3.0), "beta", -1.8, -2.0),  # the integrand is of order (uv)^(p+1)
        (Clayton(2.0), INDEPENDENCE, "beta", -0.9, -1.0),  # u^(1+2p) along the diagonal
        (Clayton(2.0), INDEPENDENCE, "alpha", -1.8, -2.0),  # u^(1+p) along the diagonal
        (Clayton(-0.8), Clayton(-0.5), "alpha", 1.1, 1.2),  # P(C0 < t) is of order t^0.2
    ],
)
def test_it_diverges_from_the_power_at_which_theory_says(first, second, kind, finite, infinite):
    with pytest.warns(mcde.AccuracyWarning, match="is infinite: its integral diverges") as caught:
        result = divergence(first, second, kind, infinite)
    assert result.value == np.inf and result.message == str(caught[0].message)
    assert np.isfinite(divergence(first, second, kind, finite).value)


def test_an_integral_that_barely_converges():
    # With C1 = uv / r and r = u + v - uv, each term of the integrand is (uv)^(p+1) times a power.
    p, (x, w) = -1.8, np.polynomial.legendre.leggauss(200)
    u, v = np.meshgrid(*[((x + 1) / 2) ** (1 / (p + 2))] * 2)
    r = u + v - u * v
    terms = 1 / (p * (p + 1)) + r ** -(p + 1) / (p + 1) - r**-p / p
    expected = w @ terms @ w / (2 * (p + 2)) ** 2
    assert_agrees(divergence(INDEPENDENCE, Clayton(1.0), "beta", p), expected, accuracy=0.03)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (INDEPENDENCE, Clayton(-0.5)),
        (INDEPENDENCE, Clayton(-0.02)),  # 0 with probability 1e-29
        (Gaussian(0.5), EmpiricalCopula(DATA[:, :2])),
        (EmpiricalCopula(DATA[:, :2]), Clayton(-0.9)),
    ],
)
def test_a_second_copula_that_vanishes_makes_the_kl_infinite(first, second):
    with pytest.warns(mcde.AccuracyWarning, match="is infinite"):
        assert divergence(first, second, "kl").value == np.inf
    assert 0 < divergence(first, second, "hellinger").value < 1


@pytest.mark.parametrize("first", [INDEPENDENCE, Clayton(20.0), Gaussian(0.5, dim=3)])
def test_the_harmonic_mean_of_a_parametric_copula_does_not_exist(first):
    with pytest.warns(mcde.AccuracyWarning, match="is undefined"):
        assert np.isnan(divergence(first, Frank(2.0, dim=first.dim), "harmonic-mean").value)


def test_too_few_points_are_reported():
    with pytest.warns(mcde.AccuracyWarning, match="only roughly known.*Raise n_points"):
        divergence(Clayton(2.0), Gumbel(2.0), "gamma", -1.4, n_points=256)


def test_the_seed_fixes_the_points():
    values = [divergence(Clayton(2.0), Gumbel(2.0), n_points=1024, rng=k).value for k in (0, 1)]
    assert divergence(Clayton(2.0), Gumbel(2.0), n_points=1024).value == values[0] != values[1]


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        ((DATA, INDEPENDENCE), {}, TypeError, r"first must be a copula.*EmpiricalCopula\(data\)"),
        ((INDEPENDENCE, "frank"), {}, TypeError, "second must be a copula"),
        ((INDEPENDENCE, Frank(2.0, dim=3)), {}, ValueError, "share a dimension"),
        ((INDEPENDENCE, Frank(2.0), "helinger"), {}, ValueError, "Did you mean 'hellinger'"),
        ((INDEPENDENCE, Frank(2.0), "beta", np.nan), {}, ValueError, "power must be a finite"),
        ((INDEPENDENCE, Frank(2.0)), {"n_points": 10}, ValueError, "n_points must be"),
    ],
)
def test_bad_arguments(arguments, options, error, message):
    with pytest.raises(error, match=message):
        divergence(*arguments, **options)


@pytest.mark.parametrize("power", [-0.5, 0, 0.1, 1, 2])
@pytest.mark.parametrize("kind", [Alpha, Beta])
def test_closed_integrands_agree_with_the_one_that_a_new_divergence_inherits(kind, power):
    first, second = np.log(np.random.default_rng(0).random((2, 200)))
    generic = Divergence.integrand(kind(power), first, second)
    assert kind(power).integrand(first, second) == approx(generic, rel=1e-9, abs=1e-13)
