"""Resampling and saving a reweighted fit."""

import numpy as np
import pytest
from scipy import stats

import mcde
from tests.reweighting.samples import reweighted, spoiled

DATA = spoiled(mcde.Clayton(4.0), "corner", 400, 20)


@pytest.fixture(scope="module")
def found():
    return reweighted(DATA, "clayton")


def test_the_bootstrap_reweights_each_replicate(found):
    resampled = found.bootstrap(40, rng=0)
    assert resampled.n_failed == 0
    assert abs(resampled.replicates["theta"].median() - found.params["theta"]) < found.bse["theta"]
    assert resampled.bse["theta"] == pytest.approx(found.bse["theta"], rel=0.35)


def test_outliers_no_longer_count_against_the_family(found):
    plain = mcde.MCDE(DATA, "clayton").fit().goodness_of_fit(19, rng=0)
    test = found.goodness_of_fit(19, rng=0)
    assert plain.pvalue == 0.05
    assert test.pvalue > 0.05


def test_a_wrong_family_is_still_rejected():
    test = reweighted(DATA, "gumbel").goodness_of_fit(19, rng=0)
    assert test.statistic > 2 * test.replicates.max()


def test_the_statistic_compares_the_kept_rows_with_the_mixture():
    data = spoiled(mcde.Clayton(6.0), "independent", 400, 60)
    data[:20] = DATA[:20]
    fit = reweighted(data, "clayton")
    kept = fit.weights > 0
    u = stats.rankdata(data[kept], axis=0) / (kept.sum() + 1)
    odds = fit.copula.pdf(u) * (1 / fit.weights[kept] - 1)
    background = np.median(odds / (1 + odds))
    model = (1 - background) * fit.copula.cdf(u) + background * u.prod(axis=1)
    empirical = (u[None] <= u[:, None]).all(axis=2).sum(axis=1) / (len(u) + 1)
    assert background > 0.03
    assert not kept[:20].any()
    assert fit.goodness_of_fit(2, rng=0).statistic == pytest.approx(
        np.sum((model - empirical) ** 2)
    )


def test_a_rotation_leaves_the_test_alone(found):
    rotated = reweighted(DATA * [-1, 1], "clayton", rotation=90).goodness_of_fit(2, rng=0)
    plain = found.goodness_of_fit(2, rng=0)
    assert rotated.statistic == plain.statistic
    np.testing.assert_array_equal(rotated.replicates, plain.replicates)


def test_a_loaded_fit_goes_on_as_the_original(found):
    loaded = mcde.from_json(found.to_json())
    assert loaded.outlier_scores.equals(found.outlier_scores)
    first, second = (each.goodness_of_fit(2, rng=0) for each in (found, loaded))
    np.testing.assert_array_equal(first.replicates, second.replicates)


def test_without_its_rows_a_fit_says_why_it_cannot_go_on(found):
    bare = mcde.from_json(found.to_json(remove_data=True))
    assert bare.contamination == found.contamination
    for attempt in (lambda: bare.outliers, bare.goodness_of_fit, bare.bootstrap, bare.reweight):
        with pytest.raises(ValueError, match="remove_data=True"):
            attempt()
