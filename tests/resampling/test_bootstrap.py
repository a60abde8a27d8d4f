import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import mcde
from mcde.empirical._ranks import Ranks
from mcde.families._copula import law_of
from mcde.resampling import _bootstrap
from mcde.resampling._bootstrap import circular_blocks, resampled_ranks

DATA = mcde.Clayton(2.0).rvs(300, rng=0)
QUIET = {"rng": 0, "progress": False}


@pytest.fixture(scope="module")
def boot():
    return mcde.MCDE(DATA, "clayton").fit().bootstrap(199, **QUIET)


@pytest.mark.parametrize("estimator", [mcde.MCDE, mcde.PseudoMLE])
@pytest.mark.parametrize("levels", [None, 5])
@pytest.mark.filterwarnings("ignore::mcde.TiesWarning")
def test_it_agrees_with_the_sandwich(estimator, levels):
    data = DATA if levels is None else np.ceil(DATA * levels)
    fit = estimator(data * [-1, 1], "clayton", rotation=90).fit()
    boot = fit.bootstrap(149, **QUIET)
    assert_allclose(boot.bse, fit.bse, rtol=3 / np.sqrt(2 * 149))
    assert abs(boot.replicates["theta"].mean() - fit.params["theta"]) < 0.5 * fit.bse["theta"]


def test_covariance_and_interval_follow_from_the_replicates():
    fit = mcde.PseudoMLE(mcde.Gaussian(0.5, dim=3).rvs(100, rng=0), "gaussian").fit()
    boot = fit.bootstrap(39, **QUIET)
    pd.testing.assert_frame_equal(boot.cov_params(), boot.replicates.cov())
    assert_allclose(boot.bse, boot.replicates.std())
    z = np.sort(np.arctanh(boot.replicates), axis=0)
    z += np.arctanh(fit.params.to_numpy()) - z[19]
    assert_allclose(boot.conf_int(0.1), np.tanh(z[[1, -2]]).T)


def test_blocks_are_runs_that_draw_all_rows_equally_often():
    rng = np.random.default_rng(0)
    draws = np.array([circular_blocks(10, 4, rng) for _ in range(3000)])
    assert draws.shape == (3000, 10)
    assert (np.diff(draws)[:, [0, 1, 2, 4, 5, 6, 8]] % 10 == 1).all()
    assert_allclose(np.bincount(draws.ravel()) / draws.size, 0.1, atol=0.005)


def test_blocks_see_through_repeated_rows():
    """Each row comes four times running, so there is the information of a quarter of them."""
    repeated = np.repeat(DATA, 4, axis=0) + 1e-9 * np.random.default_rng(0).random((1200, 2))
    fit, right = mcde.MCDE(repeated, "clayton").fit(), mcde.MCDE(DATA, "clayton").fit().bse
    assert_allclose(fit.bootstrap(99, **QUIET).bse, right / 2, rtol=0.25)
    assert_allclose(fit.bootstrap(99, block_length=40, **QUIET).bse, right, rtol=0.25)


def test_resampling_keeps_the_ties_of_the_data_and_makes_none():
    rng = np.random.default_rng(0)
    columns = np.array([np.ceil(4 * DATA[:, 0]), DATA[:, 1]])
    rows = rng.integers(300, size=300)
    found = resampled_ranks(Ranks.of(columns), rows, rng)
    assert_array_equal(found.high[0], stats.rankdata(columns[0, rows], "max"))
    assert sorted(found.high[1]) == list(range(1, 301))
    assert (np.diff(columns[1, rows][np.argsort(found.high[1])]) >= 0).all()


@pytest.mark.parametrize("family", [mcde.Clayton, mcde.Gumbel, mcde.Joe])
@pytest.mark.filterwarnings("ignore::mcde.BoundaryWarning")
def test_weak_dependence_counts_its_boundary_replicates(family):
    copula = family.from_tau(0.05)
    boot = mcde.MCDE(copula.rvs(100, rng=0), law_of(copula).name).fit().bootstrap(79, **QUIET)
    least = family.from_tau(0).theta
    assert boot.n_failed == 0 and len(boot.replicates) == boot.n_boot == 79
    assert boot.n_at_bound["theta"] == (boot.replicates["theta"] == least).sum() > 0
    assert boot.conf_int().loc["theta", 0] >= least
    assert boot.summary().tables[1]["at bound"].iloc[0] == str(boot.n_at_bound["theta"])
    assert f"{boot.n_at_bound['theta']} at a bound" in repr(boot)


@pytest.mark.parametrize("estimator", [mcde.MCDE, mcde.PseudoMLE])
@pytest.mark.filterwarnings("ignore::mcde.BoundaryWarning")  # 100 rows say little about df
def test_a_t_copula_with_very_heavy_tails_finishes(estimator):
    fit = estimator(mcde.StudentT(0.5, 2.01).rvs(100, rng=0), "t").fit()
    boot = fit.bootstrap(19, **QUIET)
    assert boot.n_failed == 0 and boot.bse.isna().equals(fit.at_bound)
    assert boot.n_at_bound["df"] == boot.replicates["df"].isin([0.5, 1000]).sum()
    low, high = boot.conf_int(0.1).to_numpy().T
    assert (low < fit.params).all() and (fit.params < high).all() and low[1] > 0


def test_a_fixed_parameter_has_no_error():
    boot = mcde.PseudoMLE(DATA, "t", fixed={"df": 4}).fit().bootstrap(39, **QUIET)
    assert (boot.replicates["df"] == 4).all()
    assert boot.bse.isna().tolist() == boot.conf_int()[0].isna().tolist() == [False, True]


def test_failed_replicates_are_counted_and_reported():
    rare = np.isin(np.arange(40), [20, 35])  # one resample in eight has neither row
    fit = mcde.MCDE(np.column_stack([rare, np.sort(DATA[:40, 0])]), "frank").fit()
    with pytest.warns(mcde.ConvergenceWarning, match="of 79 replicates failed.*is constant"):
        boot = fit.bootstrap(79, **QUIET)
    assert len(boot.replicates) == 79 - boot.n_failed < 79
    assert f"{boot.n_failed} of 79 replicates failed" in str(boot.summary())


def test_an_estimate_at_its_bound_gets_no_standard_error():
    with pytest.warns(mcde.BoundaryWarning):
        fit = mcde.MCDE(DATA * [1, -1], "clayton").fit()
    with pytest.warns(mcde.BoundaryWarning, match="the bootstrap is not consistent"):
        assert fit.bootstrap(5, **QUIET).bse.isna().all()


def test_no_replicate_at_all_is_an_error(boot, monkeypatch):
    monkeypatch.setattr(_bootstrap, "refit", lambda *_: "No luck.")
    with pytest.raises(RuntimeError, match=r"5 of 5 replicates failed.*No luck"):
        boot.results.bootstrap(5, **QUIET)


def test_too_few_replicates_or_blocks_warn(boot):
    with pytest.warns(mcde.SmallSampleWarning, match="n_boot of at least 999"):
        boot.conf_int(0.002)
    with pytest.warns(mcde.SmallSampleWarning, match="fewer than 10 blocks"):
        boot.results.bootstrap(3, block_length=31, **QUIET)


def test_a_reweighted_fit_is_reweighted_in_every_replicate():
    data = mcde.Clayton(4.0).rvs(300, rng=0)
    data[:15] = np.abs([0, 1] - np.random.default_rng(0).random((15, 2)) / 1000)
    fit = mcde.MCDE(data, "clayton").fit().reweight()
    replicates = fit.bootstrap(9, **QUIET).replicates["theta"]
    assert abs(replicates.median() - fit.params["theta"]) < 1.5 * fit.bse["theta"]


def test_a_loaded_fit_gives_the_same_replicates(boot):
    loaded = mcde.from_json(boot.results.to_json())
    assert_array_equal(loaded.bootstrap(5, **QUIET).replicates, boot.replicates[:5])
    with pytest.raises(ValueError, match="remove_data=True"):
        mcde.from_json(boot.results.to_json(remove_data=True)).bootstrap(5)


@pytest.mark.parametrize(
    "options", [{"n_boot": 1}, {"n_boot": 9.5}, {"block_length": 0}, {"block_length": 151}]
)
def test_bad_options_are_refused(boot, options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be a whole number"):
        boot.results.bootstrap(**options)
