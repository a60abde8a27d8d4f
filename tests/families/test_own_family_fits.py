"""A family from its generator, through everything that a model and its results offer."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from mcde import MCDE, AccuracyWarning, BoundaryWarning, ConvergenceWarning
from tests.families import generators
from tests.families.generators import own

BUILT_IN = {"clayton": mcde.Clayton, "gumbel": mcde.Gumbel, "frank": mcde.Frank}


def draws(name, dim=2, size=300):
    return BUILT_IN[name].from_tau(0.5, dim).rvs(size, rng=0)


@pytest.mark.filterwarnings("ignore::mcde.SelfCountingWarning")
@pytest.mark.parametrize(
    ("dim", "options"),
    [
        (2, {}),
        (2, {"divergence": "alpha", "power": 0.5}),
        (2, {"power": 1, "rotation": 180}),
        (2, {"leave_one_out": True}),
        (4, {"divergence": "gamma"}),
        (3, {"pairwise": True}),
    ],
)
@pytest.mark.parametrize("name", BUILT_IN)
def test_generators_reproduce_the_built_in_fits(name, dim, options):
    data = draws(name, dim)
    found, expected = (MCDE(data, each, **options).fit() for each in (own(name), name))
    assert_allclose(found.params, expected.params, rtol=1e-7)
    assert_allclose(found.bse, expected.bse, rtol=1e-6)
    assert_allclose(found.tvalues, expected.tvalues, rtol=1e-6)
    assert_allclose(np.log(found.pvalues), np.log(expected.pvalues), rtol=1e-5)
    assert_allclose(found.implied_dependence(), expected.implied_dependence(), atol=1e-5)


def test_negative_dependence_with_ties():
    data = np.ceil(8 * mcde.Frank(-5).rvs(300, rng=0))
    for name, rotation in ("frank", 0), ("gumbel", 90):
        found, expected = (MCDE(data, each, rotation=rotation).fit() for each in (own(name), name))
        assert_allclose([found.params, found.bse], [expected.params, expected.bse], rtol=1e-6)
        assert_allclose(found.copula.cdf([0.3, 0.6]), expected.copula.cdf([0.3, 0.6]), rtol=1e-7)


def test_ali_mikhail_haq_fit_minimises_the_closed_form_loss():
    data = own("amh")(0.7).rvs(400, rng=0)
    u, v = mcde.pseudo_observations(data).T
    empirical = ((u <= u[:, None]) & (v <= v[:, None])).sum(axis=1) / 401
    grid = np.linspace(-1, 1, 4001)
    model = u * v / (1 - np.outer(grid, (1 - u) * (1 - v)))
    loss = (model**1.1 / 1.1 - empirical * model**0.1 / 0.1).sum(axis=1)
    assert_allclose(MCDE(data, own("amh")).fit().params, grid[loss.argmin()], atol=3e-4)


def test_summary():
    results = MCDE(draws("gumbel"), own("two tails")).fit()
    text = results.summary().as_text()
    assert "two tails" in text
    assert "There is no z test" in text
    assert results.model.family is own("two tails")
    assert results.tvalues.isna().all()
    theta = np.r_[results.params, results.conf_int().iloc[0]]
    expected = [1 - 2 / (3 * theta), 2 ** (-1 / theta), 2 - 2 ** (1 / theta)]
    assert_allclose(results.implied_dependence(), expected, atol=1e-6)


def test_bootstrap_and_choice_of_power_match_the_built_in_family():
    data, both = draws("gumbel"), (own("gumbel"), "gumbel")
    found, expected = (MCDE(data, each).fit().bootstrap(8, rng=0) for each in both)
    assert_allclose(found.bse, expected.bse, rtol=1e-5)
    found, expected = (
        mcde.select_power(data, each, powers=[0.1, 1], folds=3, rng=0) for each in both
    )
    assert found.power == expected.power
    assert_allclose(found.results.params, expected.results.params, rtol=1e-7)


def test_goodness_of_fit_tells_the_right_family_from_a_wrong_one():
    data = draws("gumbel")
    right, wrong = (
        MCDE(data, own(name)).fit().goodness_of_fit(24, rng=0) for name in ("gumbel", "clayton")
    )
    assert wrong.pvalue < 0.05 < right.pvalue
    built_in = MCDE(data, "gumbel").fit().goodness_of_fit(24, rng=0)
    assert_allclose(right.statistic, built_in.statistic, rtol=1e-6)


def test_the_stochastic_solver_warns_of_cusps_too():
    model = MCDE(own("singular")(3).rvs(500, rng=0), own("singular"))
    with pytest.warns(ConvergenceWarning, match="cusp.*power=1"):
        assert not model.fit(solver="sgd", rng=0).converged


def test_a_family_without_a_density_needs_a_power_of_one():
    data = own("singular")(3).rvs(500, rng=0)
    with pytest.warns(ConvergenceWarning, match="cusp.*power=1"):
        assert not MCDE(data, own("singular")).fit().converged
    results = MCDE(data, own("singular"), power=1).fit()
    assert abs(results.params["theta"] - 3) < 3 * results.bse["theta"] < 0.6
    assert results.loss <= min(results.model.loss([theta]) for theta in np.linspace(1, 6, 101))


def test_a_row_on_the_edge_of_the_support_does_not_swamp_the_standard_error():
    """In the last two samples a row's CDF turns 0 within a difference step of the estimate."""
    family = own("singular")
    fits = [MCDE(family(3).rvs(500, rng=seed), family, power=1).fit() for seed in (0, 188, 278)]
    ratios = [(fit.bse / fit.params).item() for fit in fits]
    assert_allclose(ratios[1:], ratios[0], rtol=0.15)


def test_each_kind_of_bound_has_its_advice():
    strong = mcde.Joe(8).rvs(300, rng=0)
    for name, data, advice in [
        ("amh", strong, "wider bounds"),
        ("cancelling joe", strong, "not precise beyond that.*log1p"),
        ("gumbel", strong * [1, -1], "That is independence.*rotation"),
    ]:
        with pytest.warns(BoundaryWarning, match=advice):
            results = MCDE(data, own(name)).fit()
        assert results.bse.isna().all()
        assert "at its bound" in results.summary().as_text()


@pytest.mark.filterwarnings("ignore::mcde.BoundaryWarning", "ignore::mcde.SelfCountingWarning")
def test_a_generator_that_cancels_in_many_columns_is_reported():
    def frank(u, theta):
        return -np.log((np.exp(-theta * u) - 1) / (np.exp(-theta) - 1))

    family = mcde.ArchimedeanFamily(frank, (0, 10))
    with pytest.warns(AccuracyWarning, match="standard error may be wrong.*expm1"):
        MCDE(mcde.Frank(0.5, dim=20).rvs(500, rng=0), family, leave_one_out=True).fit().summary()
    with pytest.warns(ConvergenceWarning, match="the generator fails.*expm1"):
        MCDE(mcde.Frank(0.5, dim=40).rvs(500, rng=0), family, leave_one_out=True).fit()


def test_refusals():
    data, family = draws("gumbel", dim=3), own("gumbel")
    results = MCDE(data, family).fit()
    for call in (
        mcde.PseudoMLE(data, family).fit,
        results.reweight,
        lambda: family(2).pdf([0.5] * 2),
    ):
        with pytest.raises(ValueError, match=r"gumbel family .* has no density"):
            call()
    with pytest.raises(ValueError, match="2 columns only"):
        results.goodness_of_fit(19, rng=0)
    with pytest.raises(TypeError, match="user-defined family"):
        results.to_json()
    with pytest.raises(ValueError, match="no structure='ar1'"):
        MCDE(data, family, structure="ar1")
    with pytest.raises(TypeError, match=r"ArchimedeanFamily\(generator, bounds\)"):
        MCDE(data, generators.gumbel)
    with pytest.raises(ValueError, match="not precise beyond that"):
        MCDE(data, family, fixed={"theta": 500}).fit()


def test_results_pickle():
    results = MCDE(draws("frank"), own("frank")).fit()
    assert pickle.loads(pickle.dumps(results)).summary().as_text() == results.summary().as_text()
