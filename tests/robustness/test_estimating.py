import numpy as np
import pytest

import mcde
from mcde import estimating_function

DATA = np.round(mcde.Clayton(2.0).rvs(150, rng=0), 2)


def clayton(u, theta=1.5):
    return ((u**-theta).sum(axis=1) - 1) ** (-1 / theta)


@pytest.mark.parametrize("power", [-0.5, 0.1, 0.7])
@pytest.mark.parametrize("divergence", ["alpha", "beta", "gamma"])
def test_terms_follow_the_formulas(divergence, power):
    rows = (DATA[None] <= DATA[:, None]).sum(axis=1) / 151
    u = np.random.default_rng(1).random((20, 2))
    c, at_rows = ((rows[None] <= each[:, None]).all(axis=2).sum(axis=1) / 151 for each in (u, rows))
    model, gradient = clayton(u), np.log(clayton(u, 1.5 + 1e-20j)).imag / 1e-20
    w = np.sum(at_rows * clayton(rows) ** power) / np.sum(clayton(rows) ** (power + 1))
    contrast = {
        "alpha": (model ** (1 - power) - c ** (1 - power)) / (1 - power),
        "beta": model - c,
        "gamma": w * model - c,
    }[divergence]
    found = estimating_function(mcde.Clayton(1.5), DATA, divergence, power, u=u)
    np.testing.assert_allclose(found[:, 0], model**power * contrast * gradient, rtol=1e-8)


@pytest.mark.parametrize(
    ("family", "divergence", "rotation"),
    [
        ("clayton", "alpha", 0),
        ("gumbel", "gamma", 180),
        ("frank", "hellinger", 90),
        ("joe", "cvm", 180),
        ("gaussian", "beta", 270),
    ],
)
def test_terms_cancel_at_the_estimate(family, divergence, rotation):
    fit = mcde.MCDE(DATA, family, divergence, rotation=rotation).fit()
    terms = estimating_function(fit.copula, DATA, divergence)
    assert abs(terms.mean()) < 1e-6 * np.abs(terms).mean()


def test_edges_and_single_points():
    for divergence in ("alpha", "beta", "gamma"):
        assert estimating_function(mcde.Frank(2), DATA, divergence, u=[0, 0.5]).tolist() == [0]
    with pytest.warns(mcde.AccuracyWarning, match="not finite"):
        estimating_function(mcde.Frank(2), DATA, "alpha", 2, u=[1e-4, 0.5])
    with pytest.raises(ValueError, match="3 columns"):
        estimating_function(mcde.Frank(2, dim=3), DATA)


def test_rows_outside_the_support_count_for_nothing():
    copula = mcde.Clayton(-0.5)
    outside = copula.cdf(mcde.pseudo_observations(DATA)) == 0
    terms = estimating_function(copula, DATA, "gamma", 0)[:, 0]
    assert outside.any()
    np.testing.assert_array_equal(terms == 0, outside)
