import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcde
from mcde.empirical._ranks import Ranks
from mcde.estimation._places import placed_among
from mcde.families._copula import law_of
from mcde.reweighting._rarity import in_excess
from tests.reweighting.samples import reweighted, spoiled


def test_verdicts_carry_the_labels_of_the_rows_used():
    index = pd.date_range("2020-01-01", periods=600)
    table = pd.DataFrame(spoiled(mcde.Clayton(4.0), "corner"), index)
    table.iloc[[3, 100], 0] = np.nan
    before = table.copy()
    found = reweighted(table, "clayton", missing="drop")
    for series in (found.outliers, found.outlier_scores, found.weights):
        assert series.index.equals(index.delete([3, 100]))
    assert found.outliers.dtype == bool
    assert found.outliers[index[:30].delete(3)].all()
    assert set(found.outlier_scores.nlargest(29).index) == set(index[:30].delete(3))
    assert found.contamination == pytest.approx(1 - found.weights.mean())
    assert f"{found.outliers.sum()} of 598" in str(found.summary())
    assert table.equals(before)


def test_a_score_is_the_chance_of_a_lower_density():
    data = mcde.Gumbel(2.0).rvs(1000, 0)
    found = reweighted(data, "gumbel")
    kept = found.weights > 0
    draws = np.sort(found.copula.logpdf(found.copula.rvs(200_000, 1)))
    own = found.copula.logpdf(mcde.pseudo_observations(data[kept]))
    chances = np.searchsorted(draws, own) / draws.size
    common = chances > 0.01
    np.testing.assert_allclose(
        found.outlier_scores[kept][common], -np.log10(chances[common]), atol=0.15
    )


@pytest.mark.parametrize("copula", [mcde.Clayton(2.0, 6), mcde.StudentT(0.6, 3.0)], ids=repr)
def test_clean_rows_have_uniform_chances(copula):
    found = reweighted(copula.rvs(1000, 0), law_of(copula).name)
    assert stats.kstest(10**-found.outlier_scores, "uniform").pvalue > 0.01


@pytest.mark.parametrize("size", [100, 5000])
def test_one_clean_sample_in_ten_loses_a_row_whatever_its_size(size):
    """Daniels' theorem: the empirical CDF of uniforms crosses the line 10 u with chance 1/10."""
    rng = np.random.default_rng(0)
    lost = np.array([in_excess(10 * rng.random(size)).sum() for _ in range(2000)])
    assert np.mean(lost > 0) == pytest.approx(0.1, abs=0.02)
    assert lost.mean() < 0.2


def test_half_the_rows_always_stay():
    assert in_excess(np.linspace(0, 1e-9, 100)).sum() == 50
    assert not in_excess(np.zeros(100)).any()


def test_each_row_set_aside_is_ranked_alone_among_the_kept():
    rng = np.random.default_rng(0)
    columns, kept = rng.integers(12, size=(3, 40)), rng.random(40) < 0.6
    found = placed_among(Ranks.of(columns), kept, False).points.u
    for i in range(40):
        rows = np.flatnonzero(kept | (np.arange(40) == i))
        ranks = stats.rankdata(columns[:, rows], axis=1)[:, rows == i].ravel()
        np.testing.assert_allclose(found[:, i], ranks / (rows.size + 1))
