"""What AMH and BB1 ask of shared code that the standard families never did."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from mcde import AMH, BB1
from tests.estimation.brute_force import Loss, ignoring, model_of

U = np.random.default_rng(0).random((20, 2))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: AMH(5), "theta must be at least -1 and at most 1"),
        (lambda: AMH(-0.5, dim=3), "theta must be at least 0.*Rotated"),
        (lambda: AMH.from_tau(0.5), "tau must be at least -0.18.* at most 0.33"),
        (lambda: mcde.MCDE(U, "amh", fixed={"theta": 5}), "between -1 and 1"),
        (lambda: BB1(-0.1, 2), "theta must be at least 0"),
        (lambda: BB1(1, 0.5), "delta must be at least 1"),
        (lambda: BB1.from_tau(-0.2), "tau must be at least 0"),
        (lambda: BB1.from_tau(0.2, delta=3), "at least 0.666667.*delta=3"),
        (lambda: mcde.MCDE(np.hstack([U, U**2 % 0.3]), "bb1"), "describes 2 columns; got 4"),
    ],
)
def test_what_is_out_of_range_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    ("copula", "same"),
    [(AMH(1), mcde.Clayton(1)), (BB1(0, 2.5), mcde.Gumbel(2.5)), (BB1(2, 1), mcde.Clayton(2))],
)
def test_the_ends_of_a_range_are_the_simpler_families(copula, same):
    for name in "logcdf", "logpdf", "rosenblatt", "inverse_rosenblatt":
        assert_allclose(getattr(copula, name)(U), getattr(same, name)(U), rtol=1e-11, atol=1e-13)
    assert_allclose(copula.tail_dependence(), same.tail_dependence())


@pytest.mark.parametrize("divergence", [None, "beta"])
@pytest.mark.parametrize(
    ("family", "truth", "advice", "at_bound"),
    [
        ("bb1", mcde.Joe(2.5), "family='gumbel'", [True, False]),
        ("bb1", mcde.Rotated(mcde.Joe(2.5), [True, True]), "family='clayton'", [False, True]),
        ("bb1", mcde.Frank(-4), "That is independence.*rotation=90", [True, True]),
        ("amh", mcde.Clayton(4), "only weak dependence", [True]),
        ("amh", mcde.Frank(-8), "only weak dependence", [True]),
    ],
)
def test_each_bound_has_its_own_meaning(family, truth, advice, at_bound, divergence):
    data = truth.rvs(3000, rng=0)
    with pytest.warns(mcde.BoundaryWarning, match=advice):
        results = model_of(data, family, divergence).fit()
    assert results.at_bound.tolist() == at_bound
    assert results.implied_dependence()["ci_low"].isna().all()


def test_the_summary_says_what_each_z_tests():
    summary = mcde.PseudoMLE(BB1(0.8, 1.5).rvs(800, rng=0), "bb1").fit().summary()
    assert "the Gumbel copula, theta = 0, one-sided" in summary.extra_txt
    assert "the Clayton copula, delta = 1, one-sided" in summary.extra_txt


def test_the_interval_of_tau_is_the_delta_method_s_in_a_large_sample():
    results = mcde.PseudoMLE(BB1(0.8, 1.5).rvs(20_000, rng=0), "bb1").fit()
    theta, delta = results.params
    slopes = 2 / (delta * (theta + 2)) / np.array([theta + 2, delta])
    _, low, high = results.implied_dependence().iloc[0]
    expected = 2 * 1.96 * np.sqrt(slopes @ results.cov_params() @ slopes)
    assert high - low == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("method", [(None, 0), ("beta", 0.1), ("gamma", 1)])
@pytest.mark.parametrize(("rows", "outliers"), [(12, 1), (100, 5), (100, 30)])
@pytest.mark.parametrize("truth", [BB1(6, 1.05), BB1(0.1, 4)], ids=repr)
def test_two_parameters_reach_the_lowest_point_of_a_grid(truth, rows, outliers, method):
    rng = np.random.default_rng([rows, outliers])
    data = truth.rvs(rows, rng)
    data[:outliers] = np.abs([0, 1] - rng.random((outliers, 2)) / 1000)
    with ignoring(mcde.MCDEWarning):
        results = model_of(data, "bb1", *method).fit()
    loss, sizes = Loss(data, "bb1", *method), np.append(0, np.geomspace(0.02, 900, 21))
    lowest = min(loss([theta, 1 + excess]) for theta in sizes for excess in sizes)
    assert results.converged and loss(results.params) <= lowest + 1e-10 * max(abs(lowest), 0.1)


@pytest.mark.parametrize("copula", [AMH(0.6), BB1(0.8, 1.5)], ids=repr)
def test_the_corner_limit_is_that_of_the_surface(copula):
    found = mcde.power_boundedness(copula, 0)
    assert found.corner_limit == pytest.approx(np.linalg.norm(found.surface([1e-60, 1e-60])))
