"""What needs only base R and mvtnorm."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mcde
import mcde_rpy2
from mcde.families._copula import copula_of, law_of
from mcde_rpy2._compare_values import ask_cdf, compare_cdf
from mcde_rpy2._session import call, evaluate

pytestmark = pytest.mark.usefixtures("with_r")

MIXED = [0.6, -0.3, 0.2]


@pytest.mark.parametrize("order", "CF")
def test_a_matrix_crosses_bit_for_bit_and_keeps_its_layout(order):
    x = np.array([[0.1, np.inf, 5e-324], [np.nan, -1e308, 1 / 3]], order=order)
    assert_array_equal(evaluate("t", x), x.T)
    assert_array_equal(evaluate("function(x) x[2, 3]", x), [1 / 3])


def test_r_does_not_write_into_the_callers_array():
    x = np.ones(3)
    assert_array_equal(evaluate("function(x) { x[1] <- 5; x }", x), [5, 1, 1])
    assert_array_equal(x, 1)


@pytest.mark.parametrize("missing", ["NA", "NA_integer_", "NA_real_"])
def test_every_na_arrives_as_nan(missing):
    assert_array_equal(evaluate(f"function() c(TRUE, {missing})") + 0, [1, np.nan])


def test_conditions_arrive_as_pythons_and_nothing_is_printed(capfd):
    with pytest.raises(mcde_rpy2.RError, match=r"^too steep$"):
        evaluate('function() stop("too steep")')
    with pytest.warns(mcde_rpy2.RWarning, match="NaNs produced") as caught:
        assert np.isnan(evaluate('function() { message("hello"); sqrt(-1) }'))
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_a_missing_package_is_named_with_the_fix():
    with pytest.raises(mcde_rpy2.RUnavailableError, match=r'install.packages\("absentPackage"\)'):
        evaluate("function() absentPackage::f()")


def test_r_keeps_its_workspace_and_random_stream():
    state = "function() list(names = ls(globalenv()), seed = globalenv()$.Random.seed)"
    evaluate("function() set.seed(3)")
    before = evaluate(state)
    copula, u = mcde.Gaussian(0.5, dim=5), np.full(5, 0.5)
    first, second = (mcde_rpy2.mvtnorm_cdf(copula, u, max_points=5000) for _ in range(2))
    assert first == second
    np.testing.assert_equal(evaluate(state), before)


def test_threads_take_turns():
    with ThreadPoolExecutor(4) as pool:
        sums = list(pool.map(lambda n: evaluate("sum", np.arange(n + 1))[0], range(40)))
    assert sums == [n * (n + 1) / 2 for n in range(40)]


def test_a_data_set_of_base_r():
    prices = mcde_rpy2.dataset("eustockmarkets")
    assert prices.shape == (1860, 4)
    assert list(prices.columns) == ["DAX", "SMI", "CAC", "FTSE"]
    assert prices.CAC[7] == evaluate("function() datasets::EuStockMarkets[8, 3]")[0]
    with pytest.raises(ValueError, match="uranium"):
        mcde_rpy2.dataset("iris")


@pytest.mark.parametrize(
    "copula",
    [
        mcde.Gaussian(-0.8),
        mcde.Gaussian(MIXED),
        mcde.StudentT(0.95, df=1),
        mcde.StudentT(MIXED, df=5),
        mcde.StudentT(0.3, df=2.01),
        mcde.Rotated(mcde.StudentT(MIXED, df=6.3), [True, False, False]),
    ],
    ids=repr,
)
def test_exact_elliptical_probabilities(copula):
    u = np.random.default_rng(0).uniform(size=(6, copula.dim))
    u[0, 0], u[1, 0] = 0, 1
    assert_allclose(mcde_rpy2.mvtnorm_cdf(copula, u).value, copula.cdf(u), rtol=0, atol=1e-11)


def test_a_real_df_gives_the_value_from_quadrature():
    copula = mcde.StudentT(0.920266, df=6.295919)
    value, _ = mcde_rpy2.mvtnorm_cdf(copula, [0.6106837, 0.8506270])
    assert value == pytest.approx(0.608161379588, abs=1e-11)


@pytest.mark.parametrize(
    "copula", [mcde.StudentT(0.6, 4, dim=4), mcde.Gaussian(0.7, 8, structure="ar1")], ids=repr
)
def test_simulated_elliptical_probabilities(copula):
    u = np.random.default_rng(0).uniform(0.4, 1, size=(3, copula.dim))
    answer = ask_cdf(copula, u)
    assert "differ" not in {row.verdict for row in compare_cdf(copula, u, answer)}
    other = copula_of(law_of(copula).with_params(copula.params * 1.02))
    assert {row.verdict for row in compare_cdf(other, u, answer)} == {"differ"}


def test_mvtnorm_refuses_what_it_cannot_do():
    with pytest.raises(mcde_rpy2.RError, match="whole df"):
        mcde_rpy2.mvtnorm_cdf(mcde.StudentT(0.5, 4.5, dim=4), [0.5] * 4)
    with pytest.raises(TypeError, match="p_copula"):
        mcde_rpy2.mvtnorm_cdf(mcde.Clayton(2), [0.5, 0.5])


@pytest.mark.parametrize("divergence", ["alpha", "beta", "gamma"])
@pytest.mark.parametrize("power", [-1, 0, 0.1, 1])
def test_the_loss_in_plain_r_is_mcdes_up_to_a_constant(divergence, power):
    x = mcde.Frank(4).rvs(40, rng=0)
    u, empirical = mcde.pseudo_observations(x), (x[:, None] >= x).all(axis=2).sum(axis=1) / 41
    model = mcde.MCDE(x, "frank", divergence, power)
    thetas = [1, 3, 5, 9]
    cdfs = [mcde.Frank(theta).cdf(u) for theta in thetas]
    in_r = np.diff([call("divergence_loss", divergence, power, c, empirical)[0] for c in cdfs])
    assert_allclose(in_r, np.diff([model.loss([theta]) for theta in thetas]), rtol=1e-8)
