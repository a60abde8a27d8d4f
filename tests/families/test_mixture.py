import pickle

import numpy as np
import pytest
from scipy import stats

import mcde
from mcde import (
    Clayton,
    Frank,
    Gaussian,
    Gumbel,
    Joe,
    Mixture,
    Rotated,
    StudentT,
    sample_contaminated_margin,
)

PAIR = Mixture([Clayton(2.0), StudentT(-0.5, 5)], [0.7, 0.3])
TRIPLE = Mixture(
    [
        Gumbel(2.0, dim=3),
        StudentT([0.6, -0.3, 0.2], 4),
        Rotated(Clayton(1.0, dim=3), [True, False, False]),
    ],
    [0.5, 0.3, 0.2],
)
HOLED = Mixture([Clayton(-0.6), Frank(8.0), Joe(2.0)], [0.5, 0.5, 0])
each_mixture = pytest.mark.parametrize("mixture", [PAIR, TRIPLE, HOLED])


def points(mixture, size=30):
    return np.random.default_rng(0).random((size, mixture.dim))


@each_mixture
def test_values_and_gradients_are_weighted_sums(mixture):
    u, parts = points(mixture), list(zip(mixture.weights, mixture.copulas, strict=True))
    for name in ("cdf", "pdf"):
        expected = sum(w * getattr(each, name)(u) for w, each in parts)
        np.testing.assert_allclose(getattr(mixture, name)(u), expected, rtol=1e-12)
        expected = np.hstack([w * getattr(each, f"{name}_gradient")(u) for w, each in parts])
        np.testing.assert_allclose(getattr(mixture, f"{name}_gradient")(u), expected, rtol=1e-10)


def test_the_log_survives_underflow():
    mixture = Mixture([Frank(0.0), Clayton(0.0)], [0.4, 0.6])
    assert mixture.logcdf([1e-200, 1e-200]) == pytest.approx(-400 * np.log(10))


@each_mixture
def test_draws_follow_the_cdf_and_the_measures(mixture):
    draws, u = mixture.rvs(40_000, rng=1), points(mixture)
    shares, expected = (draws[None] <= u[:, None]).all(axis=2).mean(axis=1), mixture.cdf(u)
    assert np.all(np.abs(shares - expected) < 4 * np.sqrt(expected / len(draws)))
    for ours, theirs in ("kendall_tau", stats.kendalltau), ("spearman_rho", stats.spearmanr):
        matrix = np.broadcast_to(getattr(mixture, ours)(), (mixture.dim,) * 2)
        for j, k in zip(*np.triu_indices(mixture.dim, 1), strict=True):
            assert matrix[j, k] == pytest.approx(theirs(*draws.T[[j, k]]).statistic, abs=0.02)
    cells = np.histogramdd(mixture.rosenblatt(draws), 4, [(0, 1)] * mixture.dim)[0]
    assert stats.chisquare(cells.ravel()).pvalue > 1e-3


@pytest.mark.parametrize("rhos", [(0.3, -0.6), (0.999, 0.99), (0.999, -0.999)])
def test_tau_of_two_gaussians(rhos):
    weights = np.array([0.4, 0.6])
    exact = weights @ np.arcsin(np.add.outer(rhos, rhos) / 2) @ weights * 2 / np.pi
    assert Mixture(list(map(Gaussian, rhos)), weights).kendall_tau() == pytest.approx(
        exact, abs=1e-4
    )


@each_mixture
def test_rosenblatt_is_undone(mixture):
    v = np.vstack([points(mixture), np.full(mixture.dim, 1e-9), np.full(mixture.dim, 1 - 1e-6)])
    np.testing.assert_allclose(mixture.rosenblatt(mixture.inverse_rosenblatt(v)), v, rtol=1e-6)


def test_tail_dependence_is_the_limit():
    assert PAIR.tail_dependence().lower == pytest.approx(PAIR.cdf([1e-30] * 2) / 1e-30)
    assert TRIPLE.tail_dependence().upper.diagonal().tolist() == [1, 1, 1]


def test_divergence_from_a_mixture():
    draws = PAIR.rvs(50_000, rng=0)
    squares = (PAIR.cdf(draws) - Clayton(2.0).cdf(draws)) ** 2
    found = mcde.divergence(PAIR, Clayton(2.0), "cramer-von-mises", n_points=2**12)
    assert found.value == pytest.approx(squares.mean(), abs=4 * stats.sem(squares))


def test_identity_and_nesting():
    nested = Mixture([PAIR, Frank(1.0)], [0.5, 0.5])
    assert nested == Mixture([*PAIR.copulas, Frank(1.0)], [0.35, 0.15, 0.5])
    assert nested.param_names == ("c1_theta", "c2_rho", "c2_df", "c3_theta")
    assert Mixture(PAIR.copulas, [0.5, 0.5]) != PAIR
    assert eval(repr(PAIR)) == pickle.loads(pickle.dumps(PAIR)) == PAIR
    assert PAIR.rvs(0).shape == (0, 2)


@pytest.mark.parametrize(
    ("copulas", "weights", "error", "message"),
    [
        (Frank(1), [1], TypeError, "list of copulas"),
        (["frank"], [1], TypeError, "list of copulas"),
        ([Frank(1), Frank(1, dim=3)], [0.5, 0.5], ValueError, "one dim"),
        (PAIR.copulas, 0.1, ValueError, "each of the 2"),
        (PAIR.copulas, [1, 0.1], ValueError, "sum to 1"),
        (PAIR.copulas, [1.1, -0.1], ValueError, "none negative"),
        (PAIR.copulas, [1, np.nan], ValueError, "finite"),
    ],
)
def test_bad_mixtures(copulas, weights, error, message):
    with pytest.raises(error, match=message):
        Mixture(copulas, weights)


@pytest.mark.parametrize(("share", "shift"), [(0.05, 5), (0.3, -40), (0, 5), (1, 2)])
@pytest.mark.parametrize("how", ["quantile", "shift", "replace"])
def test_contaminated_margins(how, share, shift):
    data = sample_contaminated_margin(
        Clayton(2.0), 10_000, share=share, shift=shift, column=1, how=how, rng=0
    )
    levels = (1 - share) * stats.norm.cdf(data[:, 1]) + share * stats.norm.cdf(data[:, 1] - shift)
    assert stats.kstest(levels, "uniform").pvalue > 1e-3
    np.testing.assert_allclose(stats.norm.cdf(data[:, 0]), Clayton(2.0).rvs(10_000, rng=0)[:, 0])
    if how == "quantile":
        np.testing.assert_allclose(levels, Clayton(2.0).rvs(10_000, rng=0)[:, 1], rtol=1e-10)


@pytest.mark.parametrize(("how", "tau"), [("shift", 0.5), ("replace", 0.0)])
def test_dependence_among_the_outliers(how, tau):
    data = sample_contaminated_margin(Clayton(2.0), 10_000, share=0.5, shift=50, how=how, rng=0)
    assert stats.kendalltau(*data[data[:, 0] > 25].T).statistic == pytest.approx(tau, abs=0.04)


@pytest.mark.parametrize("option", [{"share": 5}, {"column": 2}, {"how": "add"}])
def test_bad_contamination(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        sample_contaminated_margin(Clayton(2.0), 10, **option)


def test_a_users_own_family_can_be_a_component():
    own = mcde.ArchimedeanFamily(lambda u, theta: np.expm1(-theta * np.log(u)) / theta, (0, 10))
    mixture, u = Mixture([own(2.0), PAIR.copulas[1]], PAIR.weights), points(PAIR)
    np.testing.assert_allclose(mixture.cdf(u), PAIR.cdf(u), rtol=1e-8)
    np.testing.assert_allclose(mixture.inverse_rosenblatt(u), PAIR.inverse_rosenblatt(u), rtol=1e-5)
    assert mixture.kendall_tau() == pytest.approx(PAIR.kendall_tau(), abs=1e-4)
