import pickle
import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize_scalar

import mcde
from tests.estimation.brute_force import divergence_loss, margin, with_tau

pytestmark = pytest.mark.filterwarnings(
    "ignore::mcde.SelfCountingWarning",
    "ignore:The data barely determine df",
    "ignore:With 120 rows the gamma divergence",
)

DATA = mcde.Clayton(2.0).rvs(150, rng=0)


def fit(*arguments, **options):
    return mcde.MCDE(*arguments, **options).fit(cov_type="known-margins")


def proposition(copula, u, kind, power):
    """A, and each row's term of B, with n-by-n comparisons."""
    model, gradient = copula.cdf(u), copula.logcdf_gradient(u)
    x = 0 if kind == "alpha" else power
    if kind == "gamma":
        gradient = gradient - np.average(gradient, axis=0, weights=model ** (x + 1))
    below = (u[:, None] <= u[None]).all(axis=2)
    terms = below @ (model[:, None] ** x * gradient) / len(u)
    return (gradient.T * model ** (x + 1)) @ gradient / len(u), terms


def covariance(a, terms):
    return np.atleast_2d(np.cov(np.linalg.solve(a, terms.T), bias=True)) / len(terms)


@pytest.mark.parametrize("method", [("alpha", 0.7), ("beta", 0.1), ("beta", -0.5), ("gamma", 0.5)])
@pytest.mark.parametrize(("family", "dim"), [("clayton", 5), ("joe", 2), ("gaussian", 3), ("t", 2)])
def test_against_the_formula(family, dim, method):
    truth = mcde.StudentT(0.5, 1.5) if family == "t" else with_tau(family, 0.4, dim)
    data = truth.rvs(120, rng=0).round(2)
    results = fit(data, family, *method)
    expected = covariance(*proposition(results.copula, mcde.pseudo_observations(data), *method))
    assert_allclose(results.cov_params(), expected, rtol=1e-4)


@pytest.mark.parametrize("family", ["frank", "gaussian"])
def test_pairwise_against_the_formula(family):
    data = with_tau(family, 0.4, 3).rvs(100, rng=0)
    results, u = fit(data, family, pairwise=True), mcde.pseudo_observations(data)
    pairs = [
        proposition(margin(results.copula, *pair), u[:, pair], "beta", 0.1)
        for pair in combinations(range(3), 2)
    ]
    a, terms = zip(*pairs, strict=True)
    joined = (sum(a), sum(terms)) if family == "frank" else (np.diag(np.ravel(a)), np.hstack(terms))
    assert_allclose(results.cov_params(), covariance(*joined), rtol=1e-4)


@pytest.mark.parametrize("method", [("alpha", 0.5), ("beta", 0.5), ("gamma", 0.5)])
def test_against_simulation_with_truly_known_margins(method):
    size, repetitions, rng = 500, 400, np.random.default_rng(0)
    truth = mcde.Clayton(1.0, dim=3)

    def estimate(u):
        empirical = np.all([x <= x[:, None] for x in u.T], axis=0).mean(axis=1)

        def loss(log_theta):
            model = ((u.T ** -np.exp(log_theta)).sum(axis=0) - 2) ** -np.exp(-log_theta)
            return divergence_loss(model, empirical, np.ones(size), *method)

        return minimize_scalar(loss, bounds=(-2, 2), options={"xatol": 1e-3}).x

    # At theta = 1 the log has the same asymptotic spread, and is nearer to normal.
    spread = np.std([estimate(truth.rvs(size, rng)) for _ in range(repetitions)], ddof=1)
    large = fit(truth.rvs(20 * size, rng), "clayton", *method)
    claimed = large.bse["theta"] / large.params["theta"] * np.sqrt(20)
    assert claimed == approx(spread, rel=3 / np.sqrt(2 * repetitions))


def test_it_changes_only_the_covariance_and_says_what_it_ignores():
    plain, known = mcde.MCDE(DATA, "clayton").fit(), fit(DATA, "clayton")
    assert known.params.equals(plain.params)
    assert known.bse["theta"] > 1.5 * plain.bse["theta"]
    for summary in (known.summary(), known.summary2()):
        assert "known margins (ignores rank effect)" in str(summary)
    assert "known margins" not in str(plain.summary())


def test_it_survives_pickling_and_saving(tmp_path):
    results = fit(DATA, "clayton")
    results.save(tmp_path / "fit.json")
    copies = [pickle.loads(pickle.dumps(results)), mcde.load(tmp_path / "fit.json")]
    for each in [*copies, mcde.from_json(results.to_json(remove_data=True))]:
        assert each.cov_type == results.cov_type
        assert each.bse.equals(results.bse)


def test_it_survives_saving_where_the_rank_covariance_is_left_out(monkeypatch):
    monkeypatch.setattr("mcde.saving._writing._MOST_PARAMETERS", 0)
    results = fit(DATA, "clayton")
    assert mcde.from_json(results.to_json()).bse.equals(results.bse)


def test_a_rotation_and_a_users_divergence():
    own = mcde.UDivergence(np.exp), mcde.PsiDivergence(lambda t: -np.log(t))
    expected = fit(DATA, "clayton", "kl").bse
    for each in own:
        assert_allclose(fit(-DATA, "clayton", each, rotation=180).bse, expected, rtol=1e-5)


def test_leaving_one_out_has_the_same_limit():
    data = mcde.Frank(4.0).rvs(3000, rng=0)
    assert_allclose(fit(data, "frank", leave_one_out=True).bse, fit(data, "frank").bse, rtol=0.02)


def test_fixed_and_bound_parameters_have_no_standard_error():
    assert fit(DATA, "t", fixed={"df": 4}).bse.isna().tolist() == [False, True]
    with pytest.warns(mcde.BoundaryWarning):
        assert fit(DATA * [1, -1], "gumbel").bse.isna().all()


def test_memory_is_linear_in_the_rows():
    size = 20_000
    model = mcde.MCDE(mcde.Clayton(2.0).rvs(size, rng=0), "clayton")
    fit(DATA, "clayton")  # loads the compiled code
    tracemalloc.start()
    try:
        model.fit(cov_type="known-margins")
        assert tracemalloc.get_traced_memory()[1] < 1000 * size
    finally:
        tracemalloc.stop()


def test_an_unknown_cov_type():
    with pytest.raises(ValueError, match="Did you mean 'known-margins'"):
        mcde.MCDE(DATA, "clayton").fit(cov_type="known_margins")
