import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize_scalar

import mcde
from mcde import Clayton, Gaussian, Gumbel, PsiDivergence, UDivergence
from tests.divergences.definitions import alpha_generator, beta_generator

pytestmark = pytest.mark.filterwarnings("ignore::mcde.SelfCountingWarning")

DATA = Clayton(2.0).rvs(200, rng=0)
OPPOSED = DATA * [1, -1]  # many rows have no other below them
WIDE = Gumbel(1.5, dim=6).rvs(150, rng=0)


def triangular(t):
    return (t - 1) ** 2 / (t + 1)


def softplus(x):
    return np.logaddexp(0, x)


def binary_kl(a, b):
    return a * np.log(a / b) + (1 - a) * np.log((1 - a) / (1 - b))


@pytest.fixture(
    scope="module",
    params=[("alpha", p) for p in (-1, 0, 0.01, 0.1, 0.5, 0.97, 1, 2)]
    + [("beta", p) for p in (-1, -0.5, 0, 0.005, 0.1, 1, 3)],
    ids=str,
)
def twins(request):
    kind, p = request.param
    own = PsiDivergence(alpha_generator(p)) if kind == "alpha" else UDivergence(beta_generator(p))
    return request.param, (own,)


@pytest.fixture(scope="module", params=["psi", "U"])
def novel(request):
    """A divergence outside the built-in classes, and its integrand in closed form."""
    if request.param == "psi":
        return PsiDivergence(triangular), lambda a, b: (a - b) ** 2 / (a + b)
    return UDivergence(softplus), binary_kl


@pytest.mark.filterwarnings("ignore:.*the few lowest rows dominate")
def test_generators_reproduce_the_built_in_fits(twins):
    cases = [(DATA, "clayton", {}), (WIDE, "gumbel", {})]
    cases += [(WIDE[:, :3], "gaussian", {"pairwise": True})]
    if twins[0] not in [("alpha", 1), ("alpha", 2), ("beta", -1)]:
        cases += [(OPPOSED, "frank", {"leave_one_out": True})]
    else:
        for each in twins:
            with pytest.raises(ValueError, match="no other row below them"):
                mcde.MCDE(OPPOSED, "frank", *each, leave_one_out=True).fit()
    for data, family, options in cases:
        built_in, own = (mcde.MCDE(data, family, *each, **options).fit() for each in twins)
        assert_allclose(own.params, built_in.params, rtol=1e-6)
        assert_allclose(own.bse, built_in.bse, rtol=1e-5)


@pytest.mark.filterwarnings("ignore::mcde.AccuracyWarning")
@pytest.mark.parametrize(
    "pair",
    [
        (Clayton(2.0), Gumbel(2.0)),
        (Clayton(0.0), Clayton(-0.5)),  # the second vanishes
        (Clayton(-0.99), Clayton(0.0)),  # the first nearly does
        (Clayton(1.0), Gaussian(-0.9999)),  # their ratio underflows
    ],
)
def test_generators_reproduce_the_built_in_divergences(twins, pair):
    built_in, own = (mcde.divergence(*pair, *each, n_points=512).value for each in twins)
    assert own == approx(built_in, rel=1e-6)


def test_a_new_divergence_against_its_closed_form(novel):
    own, integrand = novel
    size, u = len(DATA), mcde.pseudo_observations(DATA)
    below = 1.0 * (DATA.T[:, None, :] <= DATA.T[:, :, None])
    joint = below.prod(axis=0)

    def loss(theta, extra=0):
        weights = np.ones(size) + extra
        model = Clayton(theta).cdf((below @ weights).T / (size + 1))
        return weights @ integrand(joint @ weights / (size + 1), model) / size

    results = mcde.MCDE(DATA, "clayton", own).fit()
    theta, h = results.params["theta"], 1e-3
    assert theta == approx(minimize_scalar(loss, bounds=(0.5, 9)).x, rel=1e-4)
    found = mcde.divergence(mcde.EmpiricalCopula(u), results.copula, own)
    assert found.value == approx(loss(theta), rel=1e-4)

    # The infinitesimal jackknife, as in the tests of the built-in standard errors.
    def slope(extra):
        return (loss(theta + h, extra) - loss(theta - h, extra)) / (2 * h)

    curvature = (loss(theta + h) - 2 * loss(theta) + loss(theta - h)) / h**2
    moves = [(slope(each) - slope(-each)) / (2 * h) for each in h * (np.eye(size) - 1 / size)]
    assert results.bse["theta"] == approx(np.linalg.norm(moves) / curvature, rel=0.01)


def test_a_fit_is_labelled_and_pickled_but_not_saved_as_json(novel):
    results = mcde.MCDE(OPPOSED, "frank", novel[0], leave_one_out=True).fit()
    assert "MCDE (user-defined" in str(results.summary())
    assert results.model.divergence is novel[0] and results.model.power is None
    assert pickle.loads(pickle.dumps(results)).model.fit().params.equals(results.params)
    with pytest.raises(TypeError, match="Use pickle"):
        results.to_json()


@pytest.mark.parametrize(
    ("make", "function", "name"),
    [
        (PsiDivergence, lambda t: 7 - 3 * np.sqrt(t) + t, "hellinger"),
        (UDivergence, lambda x: 1e3 * np.exp(x / 1e3), "kl"),
        (UDivergence, lambda x: np.exp(x - 50) + 5, "kl"),
        (UDivergence, np.square, "cvm"),
    ],
)
def test_shifts_and_scales_of_a_generator_change_no_fit(make, function, name):
    own, named = (mcde.MCDE(DATA, "clayton", each).fit() for each in (make(function), name))
    assert_allclose([own.params, own.bse], [named.params, named.bse], rtol=1e-5)


@pytest.mark.parametrize(
    ("make", "function", "error", "message"),
    [
        (PsiDivergence, 2.0, TypeError, "must be a function"),
        (PsiDivergence, lambda t: -math.log(t), TypeError, "write it with NumPy"),
        (PsiDivergence, np.sum, TypeError, "one real number for each element"),
        (PsiDivergence, np.sqrt, ValueError, "not convex"),
        (PsiDivergence, lambda t: np.log(t) ** 2, ValueError, r"curves downwards near 2\.7"),
        (PsiDivergence, lambda t: np.abs(t - 1), ValueError, "smooth at 1"),
        (PsiDivergence, lambda t: (t - 1) ** 4, ValueError, "smooth at 1"),
        (PsiDivergence, lambda t: -np.log(2 - t), ValueError, "defined for every t > 0"),
        (UDivergence, math.exp, TypeError, "write it with NumPy"),
        (UDivergence, np.log, ValueError, "not convex"),
        (UDivergence, np.sin, ValueError, "not convex"),
        (UDivergence, np.abs, ValueError, "nowhere both rises and curves upwards"),
        (UDivergence, lambda x: softplus(x) / 2, ValueError, "every value between 0 and 1"),
        (UDivergence, lambda x: np.exp(x) + x / 4, ValueError, "every value between 0 and 1"),
    ],
)
def test_unsuitable_functions_are_refused(make, function, error, message):
    with pytest.raises(error, match=message):
        make(function)


def test_misuse_names_the_remedy():
    with pytest.raises(TypeError, match=r"Use PsiDivergence\(function\)"):
        mcde.MCDE(DATA, "clayton", triangular)
    with pytest.raises(ValueError, match=r"PsiDivergence\(triangular\) has no power"):
        mcde.MCDE(DATA, "clayton", PsiDivergence(triangular), 0.5)
