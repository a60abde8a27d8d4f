"""Fits of the pair families, of which the generic tests take only BB1."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import mcde
from mcde.families._copula import law_of
from tests.estimation.brute_force import Loss, ignoring, model_of
from tests.families.instances import over

COPULAS = [
    mcde.BB6(2.0, 1.5),
    mcde.BB7(1.8, 0.9),
    mcde.BB8(3.0, 0.9),
    mcde.Tawn(0.5, 0.8, 3.0),
    mcde.Galambos(1.0),
    mcde.HuslerReiss(1.5),
    mcde.Plackett(0.2),
]


def name_of(copula):
    return law_of(copula).name


@pytest.mark.parametrize("divergence", [None, "beta"])
@over(COPULAS)
def test_no_point_of_a_grid_leads_to_a_lower_loss(copula, divergence):
    rng = np.random.default_rng(0)
    data = copula.rvs(100, rng)
    data[:5] = np.abs([0, 1] - rng.random((5, 2)) / 1000)
    with ignoring(mcde.MCDEWarning):
        results = model_of(data, name_of(copula), divergence).fit()
    loss, kinds = Loss(data, name_of(copula), divergence), law_of(copula).parameters()
    bounds = [kind.search for kind in kinds]
    axes = [
        low + (high - low) * np.geomspace(1e-8 if high > 1e6 else 0.1 / high, 1, 6)
        for low, high in bounds
    ]
    best = optimize.minimize(loss, min(product(*axes), key=loss), bounds=bounds)
    assert results.converged and loss(results.params) <= best.fun + 1e-10


@over(COPULAS)
def test_a_rotated_fit_to_tied_rows_is_reweighted_and_saved(copula):
    truth = mcde.Rotated(copula, [True, False])
    draws = truth.rvs(150, rng=0)
    data = np.maximum(draws, [0.3, 0])  # a column with zeros
    with ignoring(mcde.BoundaryWarning, mcde.SmallSampleWarning):
        model = mcde.MCDE(data, name_of(copula), rotation=90, quadrants="all")
        results = model.fit().reweight()
    assert results.copula.kendall_tau() == pytest.approx(stats.kendalltau(*draws.T)[0], abs=0.1)
    again = mcde.from_json(results.to_json())
    assert again.copula == results.copula and str(again.summary()) == str(results.summary())


@pytest.mark.parametrize(
    ("family", "truth", "advice"),
    [
        ("bb6", mcde.BB1(0.5, 1.5), "family='gumbel'"),
        ("bb6", mcde.Rotated(mcde.Clayton(2), [True, True]), "family='joe'"),
        ("bb7", mcde.Rotated(mcde.Joe(2.5), [True, True]), "family='clayton'"),
        ("bb8", mcde.Clayton(1), "family='frank'"),
        ("tawn", mcde.Gaussian(0.6), "family='gumbel'"),
        ("galambos", mcde.Frank(-4), "That is independence"),
        ("husler-reiss", mcde.Frank(-4), "That is independence"),
    ],
)
def test_a_bound_names_the_simpler_family(family, truth, advice):
    with pytest.warns(mcde.MCDEWarning) as caught:
        results = mcde.PseudoMLE(truth.rvs(1500, rng=0), family).fit()
    assert results.converged and any(advice in str(each.message) for each in caught)


def test_bb8_names_the_joe_family_at_its_bound():
    with pytest.warns(mcde.BoundaryWarning, match="family='joe'"):
        mcde.PseudoMLE(mcde.Joe(4).rvs(300, rng=0), "bb8", fixed={"theta": 2}).fit()


@pytest.mark.parametrize(("family", "moot"), [("tawn", "psi1 and psi2 are"), ("bb8", "delta is")])
def test_at_independence_the_other_parameters_are_said_to_mean_nothing(family, moot):
    with pytest.warns(mcde.MCDEWarning) as caught:
        results = mcde.MCDE(mcde.Frank(-8).rvs(200, rng=0), family, quadrants="all").fit()
    messages = " ".join(str(each.message) for each in caught)
    assert f"{moot} not identified" in messages and "That is independence" in messages
    assert results.converged and results.params["theta"] == 1 and results.bse.isna().all()


def test_z_is_formed_where_the_parameter_is_regular():
    """Near 0 the plain ratio of theta to its error would reject independence far too often."""
    results = mcde.PseudoMLE(mcde.Galambos(0.3).rvs(500, rng=0), "galambos").fit()
    (theta,), (error,) = results.params, results.bse
    tail = 2 ** (-1 / theta)
    z = tail * (1 - tail) / (error * tail * np.log(2) / theta**2)
    assert results.tvalues.item() == pytest.approx(z) and z < theta / error / 2
    assert results.pvalues.item() == pytest.approx(special.ndtr(-z))


@pytest.mark.parametrize("dim", [2, 3])
def test_independence_is_fitted_with_nothing_to_estimate(dim):
    data = mcde.Independence(dim).rvs(60, rng=0)
    models = [
        mcde.PseudoMLE(np.ceil(9 * data), "independence", ties="interval"),
        mcde.MCDE(data, "independence", quadrants="all"),
        mcde.MCDE(data, "independence"),
    ]
    for results in [*(model.fit() for model in models), models[2].fit().reweight()]:
        again = mcde.from_json(results.to_json())
        assert again.copula == mcde.Independence(dim) and again.params.empty
        assert "nothing to estimate" in str(again.summary())
    assert mcde.PseudoMLE(data, "independence").fit().aic == 0


def test_all_families_can_be_compared():
    chosen = mcde.select_family(
        mcde.Tawn(0.35, 0.9, 5).rvs(300, rng=0),
        "all",
        rotations=[0],
        folds=2,
        estimator="likelihood",
        rng=0,
    )
    assert chosen.table.index[0] == "tawn" and len(chosen.table) == 16
    assert_allclose(chosen.table.loc["independence", ["score", "aic"]].astype(float), 0, atol=1e-9)


def test_parameters_that_stand_in_for_each_other_are_warned_of():
    with pytest.warns(mcde.SmallSampleWarning, match="stand in for each other.*'gumbel' or 'joe'"):
        mcde.PseudoMLE(mcde.BB6(2, 1.5).rvs(200, rng=0), "bb6").fit()
    mcde.PseudoMLE(mcde.BB8(3, 0.9).rvs(1000, rng=0), "bb8").fit()


@pytest.mark.filterwarnings("ignore::mcde.MCDEWarning")
def test_a_valley_that_runs_into_a_bound_is_followed_to_its_end():
    for seed in range(6):
        assert mcde.MCDE(mcde.Gaussian(0.3).rvs(200, rng=seed), "bb8").fit().converged
