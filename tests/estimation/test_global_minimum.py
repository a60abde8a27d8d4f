"""The solver against a dense grid of the loss, which is computed apart from the package's."""

import numpy as np
import pytest

import mcde
from tests.estimation.brute_force import Loss, ignoring, model_of, with_params, with_tau

METHODS = [(None, 0), ("alpha", 0.1), ("beta", 0.1), ("beta", 1), ("gamma", 0.1), ("gamma", 1)]


def grid_for(family, dim):
    if family == "gaussian":
        return np.tanh(np.linspace(-6, 6, 120))
    sizes = np.geomspace(1e-3, 900, 120)
    if family == "frank" and dim == 2:
        return np.append(-sizes[::2], sizes[::2])
    return sizes + (family in ("gumbel", "joe"))


def assert_is_lowest(data, family, method):
    with ignoring(mcde.MCDEWarning):
        results = model_of(data, family, *method).fit()
    loss = Loss(data, family, *method)
    with np.errstate(all="ignore"):
        values = np.array([loss([value]) for value in grid_for(family, data.shape[1])])
    reached = loss(results.params)
    assert results.converged
    assert reached <= values[np.isfinite(values)].min() + 1e-10 * abs(reached)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("dim", [10, 20])
@pytest.mark.parametrize(("family", "theta"), [("clayton", 0.3), ("gumbel", 1.2), ("frank", 1.5)])
def test_gamma_is_not_caught_on_its_shelf(family, theta, dim, seed):
    data = with_params(family, [theta], dim).rvs(60, rng=seed)
    assert_is_lowest(data, family, ("gamma", 0.1))


def test_gamma_in_ten_dimensions_averages_near_the_truth():
    samples = mcde.Clayton(0.3, 10).rvs(40 * 200, rng=0).reshape(40, 200, 10)
    with ignoring(mcde.SelfCountingWarning):
        estimates = [mcde.MCDE(data, "clayton", "gamma").fit().params.item() for data in samples]
    assert 0.2 < np.mean(estimates) < 0.6  # a search that stops on the shelf averages above 7


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", ["clayton", "gumbel", "frank", "joe", "gaussian"])
@pytest.mark.parametrize(("rows", "outliers"), [(6, 0), (12, 1), (100, 5), (100, 30)])
def test_tiny_and_contaminated_samples(rows, outliers, family, method):
    rng = np.random.default_rng([rows, outliers, METHODS.index(method)])
    data = with_tau(family, 0.3 if rows < 100 else 0.8).rvs(rows, rng)
    data[:outliers] = np.abs([0, 1] - rng.random((outliers, 2)) / 1000)
    assert_is_lowest(data, family, method)


@pytest.mark.parametrize("method", METHODS[:3:2])
@pytest.mark.parametrize("seed", range(3))
def test_correlation_and_df_together(seed, method):
    data = mcde.StudentT(0.6, 3.0).rvs(40, rng=seed)
    data[:2] = [0.0, 1.0], [-0.1, 1.1]
    with ignoring(mcde.MCDEWarning):
        params = model_of(data, "t", *method).fit().params
    loss = Loss(data, "t", *method)
    grid = [(rho, df) for rho in np.linspace(-0.9, 0.95, 20) for df in np.geomspace(0.5, 1000, 10)]
    assert loss(params) <= min(map(loss, grid))
