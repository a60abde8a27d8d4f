"""Intervals against those that theory gives. Their coverage is measured in validation.joint."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mcde
from mcde.joint import _replicates
from validation.joint import coverage
from validation.rates import Source

X = pd.DataFrame(stats.norm.ppf(mcde.Gaussian(0.6).rvs(800, rng=0)), columns=["a", "b"])
FIT = mcde.PseudoMLE(X, "gaussian").fit()
KNOWN_SCALE = (stats.norm, {"scale": 0.1})  # so that the model's variance is no floor


def standard_error(answer):
    return np.ptp(answer.conf_int()) / 2 / 1.96


def test_with_fixed_margins_it_maps_the_interval_of_the_copula():
    joint = FIT.joint(margins=stats.norm())
    expected = 0.25 + np.arcsin(FIT.conf_int().to_numpy()[0]) / (2 * np.pi)
    found = joint.probability(below={"a": 0, "b": 0}).conf_int()
    assert_allclose(found, expected, atol=0.03 * np.ptp(expected))
    assert not joint.quantile("a", 0.9).has_sampling_error


def test_margins_and_copula_err_together_as_in_a_regression():
    answer = FIT.joint(X, stats.norm).quantile("b", 0.5, given={"a": 2.0})
    line = stats.linregress(X["a"], X["b"])
    expected = line.stderr * np.sqrt(np.mean((X["a"] - 2) ** 2))
    assert standard_error(answer) == pytest.approx(expected, rel=0.15)
    assert "95% interval" in repr(answer)


def test_an_empirical_margin_has_the_interval_of_a_proportion():
    found = FIT.joint(X).probability(above={"a": 1.5}).conf_int(0.1)
    expected = stats.binomtest((X["a"] > 1.5).sum(), 800).proportion_ci(0.9, "wilson")
    assert_allclose(found, expected, rtol=0.04)


def test_a_small_sample_gets_the_skewed_interval_of_its_likelihood():
    x = stats.expon.ppf(mcde.Gaussian(0.3).rvs(12, rng=0))
    with pytest.warns(mcde.SmallSampleWarning):
        fit = mcde.PseudoMLE(x, "gaussian").fit()
    assert x[:, 0].std() < x[:, 0].mean()  # so the sandwich does not widen it
    found = fit.joint(x, stats.expon).margin_params().loc[("x1", "scale")]
    exact = x[:, 0].sum() / stats.gamma.ppf([0.975, 0.025], 12)
    assert_allclose(found[["ci_low", "ci_high"]], exact, rtol=0.03)


def test_weights_and_clusters_give_the_errors_of_a_mean():
    weights = np.exp(X["a"] / 2)
    joint = mcde.PseudoMLE(X, "gaussian", weights=weights).fit().joint(X, KNOWN_SCALE)
    expected = np.linalg.norm(weights * (X["a"] - np.average(X["a"], weights=weights)))
    found = standard_error(joint.quantile("a", 0.5))
    assert found == pytest.approx(expected / weights.sum(), rel=0.06)
    rows = X.loc[np.arange(800) // 4] + 1e-3 * X.to_numpy()[::-1]
    fit = mcde.PseudoMLE(rows, "gaussian").fit(cov_type="cluster", cov_kwds={"groups": rows.index})
    found = standard_error(fit.joint(rows, stats.norm).quantile("a", 0.5))
    assert found == pytest.approx(X["a"][:200].sem(), rel=0.08)


@pytest.mark.filterwarnings("ignore:Neighbouring rows are alike, and")
def test_serial_rows_widen_the_interval_or_are_warned_of():
    x = stats.norm.ppf(Source(mcde.Gaussian(0.5), 4000, "serial").draw(np.random.default_rng(0)))
    model, expected = mcde.PseudoMLE(x, "gaussian"), np.sqrt(1.7 / 0.3 / 4000)
    for margins, ratio in (stats.norm, 1.0), ("empirical", 1.08):  # a median is less precise
        answer = model.fit(cov_type="HAC").joint(x, margins).quantile("x1", 0.5)
        assert standard_error(answer) == pytest.approx(ratio * expected, rel=0.25)
    with pytest.warns(mcde.DependentRowsWarning, match="rows of 'x1'"):
        model.fit().joint(x).quantile("x1", 0.5).conf_int()


def test_risk_has_the_interval_of_the_same_quantile_and_computes_it_late():
    joint, calls = FIT.joint(X, stats.norm), []
    risk = joint.risk(lambda x: calls.append(1) or x["a"], 0.9, size=4096, rng=0)
    early = len(calls)
    expected = joint.quantile("a", 0.9).conf_int()
    assert_allclose(risk.value_at_risk.conf_int(), expected, atol=0.1 * np.ptp(expected))
    late = len(calls)
    assert list(risk.conf_int()) == ["low", "high"] and early < late == len(calls)


def test_a_long_table_is_summed_in_parts(monkeypatch):
    whole = FIT.joint(X, stats.norm).margin_params()
    monkeypatch.setattr(_replicates, "_VALUES_AT_ONCE", 500)
    assert_allclose(FIT.joint(X, stats.norm).margin_params(), whole, atol=0.01)


def test_what_leaves_an_interval_too_short_is_said():
    opposed = X * [1, -1]
    with pytest.warns(mcde.BoundaryWarning):
        fit = mcde.PseudoMLE(opposed, "gumbel").fit()
    with pytest.warns(mcde.BoundaryWarning, match="theta has no standard error"):
        fit.joint(margins=stats.norm()).probability(above={"a": 0, "b": 0}).conf_int()
    with pytest.warns(mcde.AccuracyWarning, match="interval is cut off"):
        FIT.joint(X).quantile("a", 0.999).conf_int()


def test_the_study_measures_the_public_interval():
    cell = coverage.Cell(50, 0.1)
    joint = cell.fitted(np.random.default_rng(1))
    public = joint.probability(above=dict.fromkeys(["x1", "x2"], cell.threshold)).conf_int()
    assert_allclose(coverage.quick_intervals(joint, cell.threshold)["AND"], public, atol=1e-12)


@pytest.mark.parametrize("option", [{"use_correction": True}, {"kernel": "uniform"}])
def test_every_kind_of_hac_serves_an_empirical_margin(option):
    model = mcde.PseudoMLE(X[:80], "gaussian")
    fits = model.fit(), model.fit(cov_type="HAC", cov_kwds={"maxlags": 2} | option)
    plain, found = (standard_error(fit.joint(X[:80]).quantile("a", 0.5)) for fit in fits)
    assert found == pytest.approx(plain, rel=0.35)


def test_the_interval_of_a_layer_stays_within_the_layer():
    risk = FIT.joint(X, stats.norm).risk(
        lambda x: (x["a"] - 1.25).clip(0, 1), 0.9, size=4096, rng=0
    )
    assert risk.value_at_risk.conf_int().low == 0
