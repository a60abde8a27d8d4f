import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from tests.estimation.brute_force import NAMES, with_tau

pytestmark = pytest.mark.filterwarnings(
    "ignore::mcde.SelfCountingWarning", "ignore:The data barely determine df"
)

DATA = mcde.Clayton(2.0, dim=3).rvs(200, rng=0)


def assert_same_estimate(model):
    scoring, sgd = model.fit(), model.fit(solver="sgd", rng=0)
    assert sgd.converged
    assert_allclose(sgd.params, scoring.params, rtol=1e-6)
    assert_allclose(sgd.bse, scoring.bse, rtol=1e-4)
    assert sgd.at_bound.equals(scoring.at_bound)


@pytest.mark.parametrize("method", [("alpha", 0.5), ("beta", 0.1), ("beta", -0.5), ("gamma", 0.5)])
@pytest.mark.parametrize("family", NAMES)
def test_every_family(family, method):
    truth = mcde.StudentT(0.5, 1.5) if family == "t" else with_tau(family, 0.4)
    assert_same_estimate(mcde.MCDE(truth.rvs(200, rng=0), family, *method))


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("joe", {"rotation": 180}),
        ("frank", {"leave_one_out": True, "pairwise": True}),
        ("gaussian", {}),
        ("gaussian", {"pairwise": True, "fixed": {"rho_1_2": 0.6}}),
        ("t", {"pairwise": True, "structure": "ar1", "fixed": {"df": 4}}),
        ("clayton", {"fixed": {"theta": 2}}),
        ("clayton", {"divergence": mcde.PsiDivergence(np.square)}),
    ],
)
def test_options(family, options):
    assert_same_estimate(mcde.MCDE(DATA, family, **options))


def test_it_is_not_caught_on_the_shelf_of_the_gamma_loss():
    for seed in range(5):
        data = mcde.Clayton(0.3, dim=10).rvs(200, rng=seed)
        assert_same_estimate(mcde.MCDE(data, "clayton", "gamma"))


def test_a_bound_and_a_sample_too_small_to_split():
    with pytest.warns(mcde.BoundaryWarning):
        assert_same_estimate(mcde.MCDE(DATA[:, :2] * [1, -1], "gumbel"))
    with pytest.warns(mcde.SmallSampleWarning):
        assert_same_estimate(mcde.MCDE(DATA[:15], "clayton"))


def test_the_seed_decides_the_path_and_not_its_end():
    model = mcde.MCDE(DATA, "clayton")
    with pytest.warns(mcde.ConvergenceWarning, match="Raise maxiter, or try solver='scoring'"):
        early = [model.fit(solver="sgd", rng=seed, maxiter=1) for seed in (0, 0, 1)]
    assert not early[0].converged
    assert early[0].params["theta"] == early[1].params["theta"] != early[2].params["theta"]
    ends = [model.fit(solver="sgd", rng=seed).params["theta"] for seed in range(5)]
    assert_allclose(ends, model.fit().params["theta"], rtol=1e-6)


def test_both_solvers_adjust_a_matrix_alike():
    fixed = {"rho_1_2": 0.95, "rho_1_3": -0.95}  # only a strongly negative third one is proper
    assert_same_estimate(mcde.MCDE(DATA, "gaussian", pairwise=True, fixed=fixed))


def test_a_singular_minimum_is_not_passed_off_as_converged():
    fixed = {"rho_1": 0.98}  # only a second one above 0.92 is proper
    model = mcde.MCDE(DATA, "gaussian", structure="toeplitz", pairwise=True, fixed=fixed)
    with (
        pytest.warns(mcde.BoundaryWarning),
        pytest.warns(mcde.ConvergenceWarning, match="singular"),
    ):
        assert not model.fit(solver="sgd", rng=0).converged


def test_an_unknown_solver():
    with pytest.raises(ValueError, match="Use one of 'scoring', 'sgd'"):
        mcde.MCDE(DATA, "clayton").fit(solver="adam")
