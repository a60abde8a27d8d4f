"""Estimates and standard errors of a vine whose trees and families are given."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtri

import mcde
from mcde.api._estimates import fit_of
from tests.vines.samples import SMALL

DATA = SMALL.rvs(400, rng=0)
LEVELS = np.column_stack([np.floor(5 * DATA[:, 0]), np.maximum(DATA[:, 1], 0.3), DATA[:, 2]])


def refitted(data, estimator="likelihood", **options):
    return mcde.select_vine(
        data, structure=SMALL, keep_families=True, estimator=estimator, **options
    )


@pytest.mark.parametrize("data", [DATA, LEVELS], ids=["plain", "tied"])
@pytest.mark.parametrize("estimator", ["likelihood", "mcde"])
def test_the_first_tree_is_the_fit_of_each_pair(data, estimator):
    vine, pair = refitted(data, estimator), data[:, :2]
    model = mcde.PseudoMLE(pair, "clayton", ties="interval")
    alone = (mcde.MCDE(pair, "clayton", quadrants="all") if estimator == "mcde" else model).fit()
    for found in vine, vine.pair(0, 1):
        assert found.params.iloc[0] == pytest.approx(alone.params.iloc[0], rel=1e-4)
        assert found.bse.iloc[0] == pytest.approx(alone.bse.iloc[0], rel=5e-3)


@pytest.mark.parametrize(
    ("data", "estimator", "tolerance"),
    [(DATA, "likelihood", 0.03), (LEVELS, "likelihood", 0.03), (DATA, "mcde", 0.3)],
    ids=["plain", "tied", "mcde"],
)
def test_influence_values_are_the_effects_of_weights(data, estimator, tolerance):
    """Counts are steps, so the MCDE follows its influence values only roughly."""
    rng, moves, foretold = np.random.default_rng(0), [], []
    values = fit_of(refitted(data, estimator)).influence()
    for _ in range(5):
        change = 0.2 * rng.choice([-1, 1], len(data))
        low, high = (
            refitted(data, estimator, weights=1 + sign * change).params for sign in (-1, 1)
        )
        moves.append((high - low) / 2)
        foretold.append(values @ change)
    errors = np.linalg.norm(np.subtract(moves, foretold), axis=0)
    assert np.all(errors < tolerance * 0.2 * 5**0.5 * np.linalg.norm(values, axis=1) * 2)


def test_a_gaussian_vine_has_the_textbook_error_of_a_partial_correlation():
    vine = mcde.Vine(
        {(0, 1): mcde.Gaussian(0.8), (1, 2): mcde.Gaussian(0.7), (0, 2, 1): mcde.Gaussian(0.6)}
    )
    found = mcde.select_vine(
        vine.rvs(5000, rng=0), structure=vine, keep_families=True, estimator="likelihood"
    )
    assert_allclose(found.bse, (1 - vine.params**2) / 5000**0.5, rtol=0.08)


def test_intervals_undo_the_bias_of_ties():
    data = np.floor(4 * SMALL.rvs(3000, rng=1))
    by_intervals, by_averages = refitted(data), refitted(data, ties="average")
    assert np.all(np.abs(by_intervals.params - SMALL.params)[:2] < 3 * by_intervals.bse[:2])
    assert np.abs((by_averages.params - SMALL.params) / by_averages.bse).max() > 5


def test_the_likelihood_of_levels_is_the_chance_of_their_cells():
    data = np.floor(3 * DATA[:, :2])
    found = mcde.select_vine(data, ["clayton"], estimator="likelihood")
    edges = [np.append(0, np.bincount(x.astype(int)).cumsum()) / len(x) for x in data.T]
    cdf = found.copula.cdf(np.reshape(np.meshgrid(*edges, indexing="ij"), (2, -1)).T).reshape(4, 4)
    ratios = np.diff(np.diff(cdf), axis=0) / np.outer(*map(np.diff, edges))
    assert found.llf == pytest.approx(np.log(ratios[tuple(data.astype(int).T)]).sum())


def test_the_bootstrap_agrees_with_the_sandwich():
    found = refitted(DATA)
    assert_allclose(found.bootstrap(80, rng=0).bse, found.bse, rtol=0.3)


def test_repeated_rows_in_clusters_count_once():
    once = refitted(DATA[:150])
    noisy = ndtri(np.repeat(DATA[:150], 3, axis=0)) + np.random.default_rng(0).normal(
        0, 1e-5, (450, 3)
    )
    thrice = refitted(noisy, cov_type="cluster", cov_kwds={"groups": np.arange(450) // 3})
    assert_allclose(thrice.bse, once.bse, rtol=0.15)
