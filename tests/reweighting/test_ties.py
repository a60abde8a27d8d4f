import numpy as np
import pytest

import mcde

TIES = {"zeros": lambda u: np.maximum(u, 0.4), "5": lambda u: np.floor(5 * u)}
COPULAS = {"clayton": mcde.Clayton(3.0), "gaussian": mcde.Gaussian(0.8), "frank": mcde.Frank(5.0)}


def fits(copula, family, ties, bad, rows=1000, seed=0):
    """The reweighted fit of all rows, and the likelihood's of the clean ones."""
    u, is_bad = copula.rvs(rows, seed), (np.arange(rows) % 20 == 0) & bad
    corner = np.arange(copula.dim) % 2
    u[is_bad] = np.abs(corner - np.random.default_rng(seed).random(u[is_bad].shape) / 1000)
    start, clean = (
        mcde.PseudoMLE(ties(rows), family, ties="interval").fit() for rows in (u, u[~is_bad])
    )
    return start.reweight(), clean, is_bad


@pytest.mark.parametrize("bad", [False, True])
@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize("family", COPULAS)
def test_it_is_near_the_likelihood_of_the_clean_rows(family, ties, bad):
    found, clean, is_bad = fits(COPULAS[family], family, TIES[ties], bad)
    assert abs(found.params.item() - clean.params.item()) < clean.bse.item()
    assert found.bse.item() == pytest.approx(clean.bse.item(), rel=0.25)
    assert found.outliers[is_bad].all() and found.outliers[~is_bad].mean() < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_a_cluster_is_found_in_a_cell_that_clean_rows_share(seed):
    found, clean, is_bad = fits(mcde.Frank(4.0), "frank", TIES["5"], True, seed=seed)
    assert abs(found.params.item() - clean.params.item()) < 1.5 * clean.bse.item()
    assert found.weights[is_bad].nunique() == 1 and found.outliers[is_bad].all()
    again = mcde.from_json(found.to_json())
    assert again.outlier_reasons.equals(found.outlier_reasons)


def test_more_columns_are_fitted_by_pairs():
    found, clean, is_bad = fits(mcde.Clayton(3.0, 3), "clayton", TIES["5"], True, rows=600)
    assert found.model.pairwise and found.outliers[is_bad].all()
    assert abs(found.params.item() - clean.params.item()) < clean.bse.item()
    loaded = mcde.from_json(found.to_json())
    assert loaded.model.fit().params.item() == pytest.approx(found.params.item())


def test_binary_columns_keep_their_rows():
    start = mcde.PseudoMLE(mcde.Clayton(2.0).rvs(400, 0) > 0.5, "clayton", ties="interval").fit()
    found = start.reweight()
    assert not found.outliers.any()
    assert found.params.item() == pytest.approx(start.params.item(), rel=1e-5)


def test_the_test_of_fit_repeats_the_ties():
    found = fits(mcde.Clayton(3.0), "clayton", TIES["5"], True, rows=400)[0]
    assert found.goodness_of_fit(9, rng=0).pvalue > 0.1


def test_outliers_among_ties_do_not_mislead_the_choice_of_family():
    x = np.floor(7 * mcde.Gumbel(2.5).rvs(1000, 0))
    x[::16] = 0, 6
    chosen = mcde.select_family(
        x, ["clayton", "gumbel", "frank"], rotations=[0, 180], estimator="reweighted", rng=0
    )
    assert chosen.table.index[0] == "gumbel" and chosen.set_aside[::16].all()
    assert abs(chosen.best.params.item() - 2.5) < 3 * chosen.best.bse.item()
