import numpy as np
import pytest
from scipy.special import ndtri
from scipy.stats import qmc

import mcde
from mcde import Clayton, Frank, Gaussian, Gumbel, Joe, Rotated, StudentT, influence_function

POINTS = np.array([[0.03, 0.96], [0.3, 0.6], [0.05, 0.08], [0.9, 0.95]])


def even_sample(copula, exponent):
    """Rows that follow the copula far more closely than random ones."""
    return copula.inverse_rosenblatt(qmc.Sobol(copula.dim, rng=0).random_base2(exponent))


def response(estimator, clean, points, added=4):
    """The change in the real estimator, for each unit of contamination at each point."""
    before = estimator(clean).fit().params
    after = [estimator(np.vstack([clean, *[z] * added])).fit().params for z in points]
    return (np.array(after) - before.to_numpy()) * (len(clean) + added) / added


def assert_close(found, expected):
    # The contamination is small but finite, and the sample even but finite.
    found = found.unstack(sort=False).to_numpy()
    expected = expected[:, : found.shape[1]]
    assert np.all(np.abs(found - expected) < 0.02 * np.abs(expected).max(axis=0))


@pytest.mark.parametrize(
    ("copula", "family", "options"),
    [
        (Clayton(2.0), "clayton", {}),
        (Gumbel(1.8), "gumbel", {}),
        (Frank(-4.0), "frank", {}),
        (Joe(2.0), "joe", {}),
        (Gaussian(0.6), "gaussian", {}),
        (StudentT(0.5, 4.0), "t", {"fixed": {"df": 4}}),
        (Rotated(Clayton(1.0), [True, False]), "clayton", {"rotation": 90}),
    ],
    ids=str,
)
def test_influence_is_what_contamination_does(copula, family, options):
    clean = even_sample(copula, 14)
    found = influence_function(copula, POINTS, fixed=list(options.get("fixed", ())))
    for column, estimator in {"mcde": mcde.MCDE, "pseudo_mle": mcde.PseudoMLE}.items():
        moved = response(lambda x, kind=estimator: kind(x, family, **options), clean, POINTS)
        assert_close(found[column], moved)


@pytest.mark.parametrize(
    "divergence", [("alpha", 0.5), ("beta", 1.0), ("beta", -0.3), ("gamma", 0.1), ("gamma", 1.0)]
)
def test_every_divergence_in_three_dimensions(divergence):
    copula, points = Clayton(1.5, dim=3), np.column_stack([POINTS, [0.5, 0.1, 0.2, 0.8]])
    clean = even_sample(copula, 14)
    moved = response(lambda x: mcde.MCDE(x, "clayton", *divergence), clean, points)
    assert_close(influence_function(copula, points, *divergence)["mcde"], moved)


def test_both_parameters_of_the_t():
    copula = StudentT(0.4, 2.0)
    found, clean = influence_function(copula, POINTS[:2]), even_sample(copula, 14)
    assert_close(found["mcde"], response(lambda x: mcde.MCDE(x, "t"), clean, POINTS[:2]))
    assert_close(found["pseudo_mle"], response(lambda x: mcde.PseudoMLE(x, "t"), clean, POINTS[:2]))


@pytest.mark.parametrize("rho", [[-0.8], [0.5], [0.6, -0.3, 0.2]])
def test_gaussian_likelihood_has_the_influence_of_a_correlation(rho):
    copula = Gaussian(rho[0] if len(rho) == 1 else rho)
    levels = [1e-10, 1e-3, 0.4, 1 - 1e-10]
    points = np.stack(np.meshgrid(*[levels] * copula.dim), -1).reshape(-1, copula.dim)
    x, y = (ndtri(points)[:, each] for each in np.triu_indices(copula.dim, 1))
    exact = (x * y - np.array(rho) * (x**2 + y**2) / 2).ravel()
    found = influence_function(copula, points, n_points=2**17)
    misses = (found["pseudo_mle"] - exact) / found["pseudo_mle_std_err"]
    assert misses.abs().max() < 5
    assert 0.2 < np.sqrt(np.mean(misses**2)) < 2


def test_mean_is_zero_and_variance_is_that_of_the_estimator():
    clean = even_sample(Frank(5.0, dim=3), 12)
    found = influence_function(Frank(5.0, dim=3), clean, n_points=2**14)
    for column, estimator in {"mcde": mcde.MCDE, "pseudo_mle": mcde.PseudoMLE}.items():
        spread = estimator(clean, "frank").fit().bse["theta"] * np.sqrt(len(clean))
        assert found[column].std() == pytest.approx(spread, rel=0.01)
        assert abs(found[column].mean()) < 0.005 * spread


def test_only_the_mcde_levels_off():
    found = influence_function(Clayton(2.0), [[t, 1 - t] for t in (1e-4, 1e-7, 1e-10)])
    assert np.ptp(found["mcde"]) < 0.01
    assert np.all(np.diff(found["pseudo_mle"]) < -30)


def test_too_few_points_are_reported():
    with pytest.warns(mcde.AccuracyWarning, match="Raise n_points"):
        influence_function(StudentT(0.5, 4.0), [1e-10, 1e-10], n_points=1024)


@pytest.mark.parametrize(
    ("copula", "options", "error", "message"),
    [
        ("clayton", {}, TypeError, "results.copula"),
        (Gumbel(1.0), {}, ValueError, "bound"),
        (Clayton(-0.3), {}, ValueError, "bound"),
        (Clayton(2.0), {"u": [0, 0.5]}, ValueError, "face"),
        (Clayton(2.0), {"u": [0.5]}, ValueError, "shape"),
        (Clayton(2.0), {"power": -2}, ValueError, "at least -1"),
        (Clayton(2.0), {"fixed": "theta"}, ValueError, "every parameter"),
        (Clayton(2.0), {"fixed": ["df"]}, ValueError, "param_names"),
        (StudentT(0.5, 4), {"fixed": {"df": 3}}, TypeError, "list names"),
    ],
)
def test_bad_arguments(copula, options, error, message):
    with pytest.raises(error, match=message):
        influence_function(copula, **{"u": [0.3, 0.4]} | options)


@pytest.mark.parametrize(
    ("copula", "family", "divergence"),
    [
        (Gumbel(1.8), "gumbel", ("beta", 0.1)),
        (Gaussian(-0.6), "gaussian", ("alpha", 0.5)),
        (Clayton(1.5, dim=3), "clayton", ("gamma", 1.0)),
        (Gaussian([0.6, -0.3, 0.2]), "gaussian", ("beta", 0.5)),
    ],
    ids=str,
)
def test_all_quadrants(copula, family, divergence):
    points = np.column_stack([POINTS, [0.5, 0.1, 0.2, 0.8]])[:, : copula.dim]
    clean = even_sample(copula, 14)
    moved = response(lambda x: mcde.MCDE(x, family, *divergence, quadrants="all"), clean, points)
    found = influence_function(copula, points, *divergence, quadrants="all", n_points=2**16)
    assert_close(found["mcde"], moved)
