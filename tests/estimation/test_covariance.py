import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from tests.estimation.brute_force import NAMES, Loss, ignoring, model_of, with_tau

METHODS = [(None, 0), ("alpha", 0.3), ("beta", 0.1), ("gamma", 0.5)]
SMALL_AND_TIED = (
    mcde.SelfCountingWarning,
    mcde.SmallSampleWarning,
    mcde.TiesWarning,
    mcde.BoundaryWarning,
)


def check_against_reweighting(data, family, method, fixed=None, **options):
    with ignoring(*SMALL_AND_TIED):
        results = model_of(data, family, *method, fixed=fixed, **options).fit()
    free = results.bse.notna().to_numpy()
    expected = Loss(data, family, *method, **options).covariance(results.params.to_numpy(), free)
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    found = results.cov_params().to_numpy()[np.ix_(free, free)]
    assert free[0]
    assert_allclose(found / scale, expected / scale, atol=2e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", NAMES)
def test_two_columns(family, method):
    truth = mcde.StudentT(0.5, 1.5) if family == "t" else with_tau(family, 0.4)
    check_against_reweighting(truth.rvs(80, rng=0), family, method)


@pytest.mark.parametrize("method", METHODS)
def test_ties_and_a_wrong_family_in_four_columns(method):
    data = np.ceil(8 * mcde.Gumbel(2.0, 4).rvs(70, rng=0))
    check_against_reweighting(data, "clayton", method)


@pytest.mark.parametrize("method", [("alpha", 1), ("beta", -1), ("gamma", 0), ("gamma", -1)])
def test_limiting_powers(method):
    check_against_reweighting(mcde.Frank(5.0).rvs(70, rng=0), "frank", method)


@pytest.mark.parametrize("method", METHODS[2:])
def test_leave_one_out(method):
    data = mcde.Joe(2.0, 3).rvs(70, rng=0)
    check_against_reweighting(data, "joe", method, leave_one_out=True)


@pytest.mark.parametrize("method", METHODS[::2])
@pytest.mark.parametrize("pairwise", [False, True])
@pytest.mark.parametrize(
    ("family", "structure", "fixed"),
    [("gaussian", "unstructured", {"rho_1_3": 0.4}), ("t", "ar1", None)],
)
def test_elliptical_models_of_three_columns(family, structure, fixed, pairwise, method):
    data = mcde.StudentT(0.5, 1.5, 3).rvs(50, rng=0)
    check_against_reweighting(data, family, method, fixed, structure=structure, pairwise=pairwise)


def test_the_gaussian_pseudo_likelihood_attains_its_known_variance():
    # Klaassen and Wellner (1997): the efficient variance is (1 - rho^2)^2 / n.
    results = mcde.PseudoMLE(mcde.Gaussian(0.6).rvs(100_000, rng=0), "gaussian").fit()
    assert results.bse.item() == pytest.approx(0.64 / np.sqrt(100_000), rel=0.02)


def test_many_pairs_give_the_errors_of_each_pair_alone():
    data = mcde.Gaussian(0.4, 16).rvs(200, rng=0)  # enough parameters for sparse algebra
    whole = mcde.MCDE(data, "gaussian", pairwise=True, leave_one_out=True).fit()
    for j, k in (0, 1), (3, 11), (14, 15):
        pair = mcde.MCDE(data[:, [j, k]], "gaussian", leave_one_out=True).fit()
        name = f"rho_{j + 1}_{k + 1}"
        assert_allclose([whole.params[name], whole.bse[name]], [*pair.params, *pair.bse], 1e-6)


@pytest.mark.parametrize("cov_type", ["rank", "known-margins"])
@pytest.mark.parametrize("leave_one_out", [False, True])
@pytest.mark.parametrize("divergence", ["alpha", "beta", "gamma"])
def test_blocks_of_rows_change_nothing(divergence, leave_one_out, cov_type, monkeypatch):
    def fit():
        data = mcde.Gumbel(2.0).rvs(3001, rng=0).round(3)
        model = mcde.MCDE(data, "clayton", divergence, leave_one_out=leave_one_out)
        results = model.fit(cov_type=cov_type)
        return [results.params.item(), results.bse.item(), results.loss]

    whole = fit()
    monkeypatch.setattr("mcde.families._points._BLOCK_VALUES", 1)
    assert fit() == pytest.approx(whole, rel=1e-9)
