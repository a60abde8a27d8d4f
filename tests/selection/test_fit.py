"""mcde.fit, against the explicit calls that its rules stand for."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

import mcde
from tests.vines.samples import CORRELATIONS, SMALL

CLEAN = pd.DataFrame(stats.norm(50, 5).ppf(mcde.Clayton(3.0).rvs(400, rng=0)), columns=["a", "b"])
MISTYPED = CLEAN.copy()
MISTYPED.iloc[:6, 0] = -999
MISTYPED.iloc[[CLEAN["a"][6:].idxmin()], 1] *= 10


@cache
def of_mistyped():
    return mcde.fit(MISTYPED, rng=0)


def like(found, data, model=mcde.PseudoMLE, **options):
    return model(data, found.model.family, rotation=found.model.rotation, **options).fit()


def test_a_clean_table_gets_the_pseudo_likelihood_of_the_best_family():
    found = mcde.fit(CLEAN, rng=0)
    explicit, shortfalls = like(found, CLEAN), found.candidates["shortfall"]
    assert_allclose(
        [*found.params, *found.bse, found.aic],
        [*explicit.params, *explicit.bse, explicit.aic],
        rtol=1e-6,
    )
    # Joe's survival copula is nearly Clayton's, and costs the same.
    true = mcde.PseudoMLE(CLEAN, "clayton").fit()
    assert shortfalls["Clayton"] == pytest.approx(found.llf - true.llf, abs=0.05)
    assert shortfalls["Clayton"] < 2 and not found.outliers.any()
    by_mcde = like(found, CLEAN, mcde.MCDE, quadrants="all").copula.kendall_tau()
    assert found.checks["tau_mcde"].item() == pytest.approx(by_mcde, abs=1e-5)


def test_errors_are_named_and_the_rest_is_fitted_alone():
    found, before = of_mistyped(), MISTYPED.copy()
    assert found.outliers.equals((MISTYPED != CLEAN).any(axis=1))
    explicit = like(found, CLEAN[~found.outliers])
    assert_allclose(
        [*found.params, *found.bse, found.bic],
        [*explicit.params, *explicit.bse, explicit.bic],
        rtol=1e-6,
    )
    text = found.summary().extra_txt
    assert "7 of 400 set aside" in text and "missing-value code" in text
    assert (
        found.outlier_reasons[found.outliers].iloc[-1] == "far out, against the other columns: 'b'"
    )
    assert MISTYPED.equals(before)


def test_without_the_screen_the_code_is_a_warning():
    with pytest.warns(mcde.DataWarning, match="-999"):
        assert not mcde.fit(MISTYPED, "clayton", screen=False).outliers.any()


@pytest.mark.parametrize(
    "margin", [stats.t(3), stats.lognorm(2.0), stats.pareto(1.5)], ids=["t", "lognormal", "pareto"]
)
def test_heavy_tails_stay(margin):
    data = margin.ppf(mcde.StudentT(0.5, 4.0).rvs(2000, rng=0))
    assert mcde.fit(data, "gaussian", rng=0).outliers.mean() <= 0.002


@pytest.mark.parametrize("truth", [mcde.Gumbel(2.0), SMALL], ids=["pair", "vine"])
def test_a_group_in_a_corner_is_set_aside(truth):
    data, rng = truth.rvs(500, rng=0), np.random.default_rng(0)
    data[:25] = np.abs([1, 0, 1][: truth.dim] - 0.02 * rng.random((25, truth.dim)))
    found = mcde.fit(data, rng=0)
    assert found.outliers[:25].all() and found.outliers[25:].sum() <= 2
    assert_allclose(found.params, mcde.fit(data[~found.outliers], rng=0).params, rtol=1e-6)


@pytest.mark.parametrize(
    ("truth", "family"),
    [
        (mcde.StudentT(CORRELATIONS, 4.0), "t"),
        (mcde.Rotated(mcde.Clayton(2.0, dim=3), [True] * 3), "clayton"),
        (mcde.Rotated(mcde.Tawn(0.4, 1.0, 4.0), [True, False]), "tawn"),
    ],
    ids=["t", "clayton", "tawn"],
)
def test_it_finds_the_kind_of_model(truth, family):
    found, u = mcde.fit(truth.rvs(600, rng=0), rng=0), truth.rvs(4000, rng=1)
    assert found.model.family == family
    assert np.mean(truth.logpdf(u) - found.copula.logpdf(u)) < 0.03


def test_heavy_ties_are_intervals():
    data = np.floor(4 * mcde.Gaussian(0.7).rvs(500, rng=0))
    found, explicit = (
        mcde.fit(data, "gaussian"),
        mcde.PseudoMLE(data, "gaussian", ties="interval").fit(),
    )
    assert_allclose([*found.params, *found.bse], [*explicit.params, *explicit.bse], rtol=1e-5)
    assert "stand for intervals" in found.summary().extra_txt


def test_serial_rows_get_hac_errors_unless_that_is_refused():
    noise = stats.norm.ppf(mcde.Gaussian(0.5).rvs(800, rng=0))
    data = lfilter([1], [1, -0.8], noise, axis=0)
    found = mcde.fit(data, "gaussian")
    assert_allclose(found.bse, mcde.PseudoMLE(data, "gaussian").fit(cov_type="HAC").bse, rtol=1e-5)
    with pytest.warns(mcde.DependentRowsWarning):
        assert mcde.fit(data, "gaussian", cov_type="rank").bse.item() < 0.7 * found.bse.item()


def test_the_checks_reject_a_wrong_family():
    found = mcde.fit(CLEAN, "joe", rng=0)
    assert found.checks[["p_fit", "p_difference"]].to_numpy().max() < 0.01
    assert "rejects the model" in found.summary().extra_txt


def test_weights_gaps_and_a_list_of_families_pass_through():
    table, weights = CLEAN.copy(), np.linspace(1, 3, 400)
    table.iloc[5, 0] = np.nan
    options = {"weights": weights, "missing": "drop"}
    found = mcde.fit(table, ["gumbel", "frank"], **options)
    explicit = mcde.PseudoMLE(table, "gumbel", rotation=180, **options).fit()
    assert_allclose([*found.params, *found.bse], [*explicit.params, *explicit.bse], rtol=1e-5)


@pytest.mark.parametrize("dim", [2, 3, 11])
def test_twenty_rows_give_a_fit_and_no_warning(dim):
    found = mcde.fit(mcde.Gaussian(0.7, dim=dim).rvs(20, rng=0), rng=0)
    assert np.mean(found.copula.kendall_tau()) > 0.2 and "20 rows" in found.summary().extra_txt


def test_it_is_reproducible_and_survives_files_and_pickles():
    text = str(of_mistyped().summary())
    for other in (
        mcde.fit(MISTYPED, rng=0),
        mcde.from_json(of_mistyped().to_json()),
        pickle.loads(pickle.dumps(of_mistyped())),
    ):
        assert str(other.summary()) == text and other.checks.equals(of_mistyped().checks)
    assert str(mcde.from_json(of_mistyped().to_json(remove_data=True)).summary()) == text


def test_the_further_analyses_leave_the_same_rows_out():
    found = of_mistyped()
    assert_allclose(found.model.fit().params, found.params, rtol=1e-6)
    assert_allclose(found.bootstrap(60, rng=0).bse, found.bse, rtol=0.35)
    assert found.goodness_of_fit(39, rng=0).pvalue > 0.05
    assert found.reweight().outliers[found.outliers].all()
    assert 35 < found.joint(MISTYPED).quantile("a", 0.01).value < 42


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"family": "gumble"}, ValueError, "Did you mean 'gumbel'"),
        ({"rotation": 90}, TypeError, "applies to one family"),
        ({"family": "frank", "truncation": 1}, TypeError, "applies to a vine"),
        ({"cov_kwds": {"maxlags": 3}}, ValueError, "cov_type='HAC'"),
        ({"ties": "max"}, ValueError, "Unknown ties"),
    ],
)
def test_bad_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        mcde.fit(CLEAN, **options)


def test_other_results_have_no_account():
    assert not hasattr(mcde.PseudoMLE(CLEAN, "clayton").fit().reweight(), "checks")


def test_ties_that_pass_for_heavy_tails_do_not_choose_the_t():
    u = mcde.Gaussian(0.6, dim=3).rvs(120, rng=0)
    assert not mcde.fit(np.where(u > 0.95, u, 0), rng=0).at_bound.any()
