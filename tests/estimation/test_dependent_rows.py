"""HAC and cluster covariances, and the warning of a default fit."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter
from statsmodels.stats import sandwich_covariance as sw

import mcde
from mcde.empirical._ranks import Ranks
from mcde.estimation._covariance import Covariance
from mcde.estimation._dependence import Serial
from mcde.estimation._dependent_fit import allowing_for
from mcde.estimation._long_run import automatic_root
from mcde.estimation._row_order import neighbours_are_alike


def serial(phi=0.8, rows=600, dim=2, seed=0):
    """Gaussian AR(1) columns with a correlation of 1/2."""
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal((rows + 100, dim)) + rng.standard_normal((rows + 100, 1))
    return lfilter([1], [1, -phi], noise, axis=0)[100:]


def quietly(call, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)
        return call(*arguments, **options)


def clustered(model, groups, **keywords):
    return model.fit(cov_type="cluster", cov_kwds={"groups": groups, **keywords})


def spoilt():
    data = serial()
    data[5::40] = np.array([50, -50]) + np.random.default_rng(1).random((15, 2))
    return data


FITS = {
    "MCDE": mcde.MCDE(serial(), "frank").fit,
    "PseudoMLE": mcde.PseudoMLE(serial(dim=3), "gaussian").fit,
    "pairwise": mcde.PseudoMLE(serial(dim=5), "gaussian", pairwise=True).fit,
    "reweighted": quietly(mcde.PseudoMLE(spoilt(), "gaussian").fit).reweight,
}
GROUPS = np.arange(600) // 12
MODEL = mcde.PseudoMLE(serial(), "gaussian")


@pytest.mark.parametrize("name", FITS)
def test_covariances_are_those_of_statsmodels_for_the_influence_values(name):
    plain = quietly(FITS[name])
    values = plain._fit.influence().T
    assert len(values) == 600
    np.testing.assert_allclose(plain.cov_params(), values.T @ values)
    uniform = {"maxlags": 3, "kernel": "uniform", "use_correction": True}
    for cov_type, keywords, expected in [
        ("HAC", {"maxlags": 0}, values.T @ values),
        ("HAC", {"maxlags": 10}, sw.S_hac_simple(values, 10)),
        ("HAC", uniform, sw.S_hac_simple(values, 3, sw.weights_uniform) * 600 / plain.df_resid),
        (
            "cluster",
            {"groups": GROUPS, "df_correction": False},
            sw.S_crosssection(values, GROUPS) * 50 / 49,
        ),
    ]:
        results = FITS[name](cov_type=cov_type, cov_kwds=keywords)
        np.testing.assert_allclose(results.cov_params(), expected)
        assert results.params.equals(plain.params)
        assert results.cov_type == cov_type and cov_type in str(results.summary())


@pytest.mark.parametrize("model", [mcde.MCDE, mcde.PseudoMLE])
def test_an_influence_value_is_what_leaving_the_row_out_undoes(model):
    data = serial(0, 300)
    fit = model(data, "frank").fit()._fit
    changes = [
        fit.params[0] - model(np.delete(data, row, 0), "frank").fit().params.item()
        for row in range(25)
    ]
    line = stats.linregress(fit.influence()[0, :25], changes)
    assert line.slope == pytest.approx(1, abs=0.1) and line.rvalue > 0.98


def test_rows_set_aside_keep_their_places():
    results = FITS["reweighted"](cov_type="HAC")
    assert np.array_equal(results._fit.influence()[0] == 0, results.weights == 0)
    assert (results.weights[5::40] == 0).all()


@pytest.mark.parametrize("phi", [0, 0.5, 0.8])
def test_automatic_errors_are_those_of_bartletts_formula(phi):
    results = mcde.PseudoMLE(serial(phi, 40_000), "gaussian").fit(cov_type="hac")
    expected = 0.75 * np.sqrt((1 + phi**2) / (1 - phi**2) / 40_000)
    assert results.bse.item() == pytest.approx(expected, rel=0.1)


def test_automatic_lags_find_a_faint_long_memory():
    rng = np.random.default_rng(0)
    series = lfilter([0.05], [1, -0.95], rng.standard_normal(100_000))
    series += rng.standard_normal(100_000)
    root, _ = automatic_root(series[None] - series.mean())
    assert np.sum(root**2) / 100_000 == pytest.approx(2, rel=0.15)


def test_copies_of_rows_in_one_cluster_add_nothing():
    data = serial(0, 500)
    once = mcde.PseudoMLE(data, "frank").fit()
    thrice = quietly(clustered, mcde.PseudoMLE(np.tile(data, (3, 1)), "frank"), [*range(500)] * 3)
    assert thrice.bse.item() == pytest.approx(once.bse.item(), rel=0.03)


def test_few_clusters_widen_the_errors_and_warn():
    with pytest.warns(mcde.SmallSampleWarning, match="only 2 clusters"):
        wide, plain = (clustered(MODEL, GROUPS // 25, df_correction=x) for x in (True, False))
    assert (wide.bse / plain.bse).item() == pytest.approx(12.7062 / 1.95996, rel=1e-5)
    with pytest.warns(mcde.SmallSampleWarning, match="count as 4"):
        clustered(MODEL, np.minimum(GROUPS, 25))


def test_parameters_that_are_not_estimated_have_no_error():
    data = serial()
    some = mcde.PseudoMLE(data, "t", fixed={"df": 8}).fit(cov_type="HAC")
    assert some.bse.isna().tolist() == [False, True]
    assert clustered(mcde.MCDE(data, "frank", fixed={"theta": 3}), GROUPS).bse.isna().all()


def test_an_error_that_was_withheld_stays_withheld():
    none = Covariance("rank sandwich", np.full((1, 1), np.nan))
    fit = replace(quietly(MODEL.fit)._fit, given_covariance=none, findings=())
    assert np.isnan(allowing_for(fit, Serial()).errors).all()
    assert not allowing_for(fit, None).findings


@pytest.mark.parametrize(
    "groups",
    [
        [f"firm {g}" for g in GROUPS],
        [(g // 10, g % 10) for g in GROUPS],
        pd.Series(GROUPS, np.random.default_rng(0).permutation(600)),
        pd.Categorical(GROUPS, range(70)),
        pd.to_datetime(GROUPS, unit="D", utc=True),
        pd.MultiIndex.from_arrays([GROUPS // 10, GROUPS % 10]),
        pd.DataFrame({"g": -0.5 * GROUPS}),
        GROUPS[:, None] + 2**60,
    ],
    ids=lambda groups: type(groups).__name__,
)
def test_groups_may_be_any_labels(groups):
    assert clustered(MODEL, groups).bse.equals(clustered(MODEL, GROUPS).bse)


@pytest.mark.parametrize("labelled", [True, False])
def test_groups_follow_the_rows_that_are_dropped(labelled):
    frame = pd.DataFrame(serial(), index=np.arange(600) % 7)
    frame.iloc[3:90:2, 0] = np.nan
    kept = frame[0].notna().to_numpy()
    groups = pd.Series(GROUPS, frame.index).where(kept)
    model = mcde.PseudoMLE(frame if labelled else frame.to_numpy(), "frank", missing="drop")
    expected = clustered(mcde.PseudoMLE(frame[kept], "frank"), GROUPS[kept])
    for each in model, pickle.loads(pickle.dumps(model)):
        assert clustered(each, groups).bse.equals(expected.bse)
    again = model.fit(cov_type="HAC").reweight(cov_type="cluster", cov_kwds={"groups": groups})
    assert again.bse.equals(expected.reweight().bse)


@pytest.mark.parametrize(
    ("cov_type", "keywords", "message"),
    [
        ("HC0", None, "Unknown cov_type"),
        ("rank", {"maxlags": 3}, "takes no cov_kwds"),
        ("HAC", 10, "must be a dict"),
        ("HAC", {"maxlag": 3}, "no keyword 'maxlag'"),
        ("HAC", {"maxlags": -1}, "from 0 to 300"),
        ("HAC", {"kernel": "uniform"}, "Give 'maxlags'"),
        ("HAC", {"maxlags": 3, "kernel": "parzen"}, "Unknown kernel"),
        ("HAC", {"maxlags": 3, "kernel": np.ones}, "must give 4 weights"),
        ("HAC", {"maxlags": 1, "weights_func": lambda _: [1, -5]}, "not positive"),
        ("cluster", None, "needs cov_kwds"),
        ("cluster", {"groups": "firm"}, "a label for each row"),
        ("cluster", {"groups": GROUPS[1:]}, "599 labels, but the table has 600"),
        ("cluster", {"groups": 0 * GROUPS}, "one cluster"),
        ("cluster", {"groups": [None, *GROUPS[1:]]}, "missing label"),
        ("cluster", {"groups": np.ma.masked_equal(GROUPS, 3)}, "12 missing label"),
        ("cluster", {"groups": np.c_[GROUPS, GROUPS]}, "Two-way"),
        ("cluster", {"groups": pd.Series(GROUPS)[::-1]}, "another order"),
    ],
)
def test_bad_options_are_refused(cov_type, keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mcde.MCDE(pd.DataFrame(serial()), "frank").fit(cov_type=cov_type, cov_kwds=keywords)


@pytest.mark.parametrize(
    "options", [{"cov_type": "HAC"}, {"cov_type": "cluster", "cov_kwds": {"groups": GROUPS}}]
)
def test_reweight_inherits_the_covariance_and_pickles_keep_it(options):
    results = MODEL.fit(**options)
    copy = pickle.loads(pickle.dumps(results))
    assert copy.bse.equals(results.bse)
    np.testing.assert_equal(copy.cov_kwds, results.cov_kwds)
    assert copy.reweight().bse.equals(quietly(MODEL.fit).reweight(**options).bse)
    assert quietly(results.reweight, cov_type="rank").cov_type == "rank sandwich"


@pytest.mark.parametrize("name", FITS)
def test_a_default_fit_warns_of_serial_rows(name):
    with pytest.warns(mcde.DependentRowsWarning, match="cov_type='HAC'.*'cluster'") as caught:
        plain = FITS[name]()
    widest = (FITS[name](cov_type="HAC").bse / plain.bse).max()
    assert f"about {widest:.1f} times" in str(caught[0].message)


def test_a_fit_of_very_many_parameters_warns_too():
    with pytest.warns(mcde.DependentRowsWarning, match="times as wide"):
        mcde.PseudoMLE(serial(rows=300, dim=17), "gaussian").fit()


def test_a_dependence_that_comes_and_goes_is_found():
    data = serial(0, 1000)
    data[np.arange(1000) // 50 % 2 == 0, 1] *= -1
    with pytest.warns(mcde.DependentRowsWarning):
        mcde.PseudoMLE(data, "frank").fit()


def test_one_serial_column_does_not_widen_the_interval():
    data = np.c_[serial(0.9, 2000)[:, 0], serial(0, 2000, seed=1)[:, 0]]
    assert not mcde.PseudoMLE(data, "frank").fit()._fit.findings


@pytest.mark.parametrize("rows", [20, 100, 5000])
def test_independent_rows_seldom_pass_the_screen(rows):
    rng = np.random.default_rng(rows)
    found = [neighbours_are_alike(Ranks.of(rng.random((2, rows)))) for _ in range(300)]
    assert np.mean(found) < 0.04


@pytest.mark.parametrize(
    ("keys", "ascending"),
    [("a", True), ("b", False), (["b", "a"], [False, True]), (["g", "a"], True)],
)
def test_a_sorted_table_warns_only_under_hac(keys, ascending):
    frame = pd.DataFrame(serial(0), columns=["a", "b"]).round({"b": 0}).assign(g=GROUPS % 4)
    model = mcde.MCDE(frame.sort_values(keys, ascending=ascending)[["a", "b"]], "frank")
    assert not model.fit()._fit.findings
    with pytest.warns(mcde.DependentRowsWarning, match="sorted by column"):
        model.fit(cov_type="HAC")


def test_one_bad_batch_is_not_serial_dependence():
    data = spoilt()[np.random.default_rng(0).permutation(600)]
    data = data[np.argsort(data[:, 0] < 40, kind="stable")]
    assert not mcde.PseudoMLE(data, "frank").fit()._fit.findings


@pytest.mark.parametrize("cov_type", ["rank", "HAC"])
def test_random_walks_are_beyond_hac(cov_type):
    walks = np.random.default_rng(0).standard_normal((1000, 2)).cumsum(axis=0)
    with pytest.warns(mcde.MCDEWarning) as caught:
        mcde.PseudoMLE(walks, "frank").fit(cov_type=cov_type)
    assert any("even cov_type='HAC'" in str(each.message) for each in caught)
    assert not mcde.PseudoMLE(np.diff(walks, axis=0), "frank").fit(cov_type=cov_type)._fit.findings


def test_the_bootstrap_follows_the_covariance():
    order = np.random.default_rng(0).permutation(600)
    grouped = clustered(mcde.PseudoMLE(serial()[order], "gaussian"), GROUPS[order])
    for results in grouped, MODEL.fit(cov_type="HAC"):
        boot = results.bootstrap(150, rng=0)
        assert boot.bse.item() == pytest.approx(results.bse.item(), rel=0.3)
        assert boot.bse.item() > 1.4 * quietly(MODEL.fit).bse.item()
    assert boot.block_length > 1 and results.bootstrap(2, block_length=7).block_length == 7
    assert "Clusters" in str(grouped.bootstrap(39, rng=0).summary())
    with pytest.raises(ValueError, match="whole clusters"):
        grouped.bootstrap(2, block_length=7)


def test_resampling_that_takes_rows_to_be_independent_says_so():
    plain = quietly(MODEL.fit)
    with pytest.warns(mcde.DependentRowsWarning, match="draws them singly"):
        plain.bootstrap(2, rng=0)
    for results in plain, MODEL.fit(cov_type="HAC"), clustered(MODEL, GROUPS):
        with pytest.warns(mcde.DependentRowsWarning, match="p-value is too small"):
            assert "too small" in " ".join(str(results.goodness_of_fit(2, rng=0).summary()).split())


@pytest.mark.parametrize(
    ("cov_type", "keywords", "fact"),
    [
        ("HAC", None, "(automatic)"),
        ("HAC", {"maxlags": 3, "kernel": lambda lags: np.ones(lags + 1)}, "Lags"),
        ("cluster", {"groups": GROUPS, "df_correction": False}, "No. Clusters"),
    ],
)
def test_saved_files_keep_the_covariance(cov_type, keywords, fact):
    results = MODEL.fit(cov_type=cov_type, cov_kwds=keywords)
    loaded, bare = (mcde.from_json(results.to_json(remove_data=x)) for x in (False, True))
    np.testing.assert_equal(loaded.cov_kwds, results.cov_kwds)
    assert str(bare.summary()) == str(results.summary()) and fact in str(bare.summary())
    assert loaded.reweight().bse.equals(results.reweight().bse)
    assert loaded.bootstrap(3, rng=0).bse.equals(results.bootstrap(3, rng=0).bse)
    with pytest.raises(ValueError, match="damaged"):
        mcde.from_json(results.to_json().replace("use_correction", "other"))
