import numpy as np
import pytest
from numpy.testing import assert_allclose

from mcde import Clayton, Frank, Gumbel, Joe, Rotated
from tests.families.instances import over
from validation.accuracy import precise
from validation.accuracy.archimedean import FAMILIES, LEVELS, TAUS, errors, hard_points
from validation.accuracy.precise import mp


@pytest.mark.parametrize("tau", TAUS)
@pytest.mark.parametrize(("dim", "size"), [(2, 12), (3, 4), (7, 2)])
@pytest.mark.parametrize("family", FAMILIES)
def test_logs_and_gradients_match_mpmath(family, dim, size, tau):
    copula = family.from_tau(tau, dim)
    np.testing.assert_array_less(
        errors(copula, hard_points(copula, size)).max(axis=0), [1e-10] * 2 + [1e-8] * 2
    )


@pytest.mark.parametrize("tau", [-0.99, -0.6, -1 / 3, -0.1, -1e-9])
@pytest.mark.parametrize("family", [Clayton, Frank])
def test_negative_dependence_matches_mpmath(family, tau):
    copula = family.from_tau(tau)
    u = np.vstack([np.random.default_rng(0).choice(LEVELS, (30, 2)), [[0.6, 0.45], [0.2, 0.9]]])
    np.testing.assert_array_less(errors(copula, u).max(axis=0), [1e-10] * 2 + [1e-8] * 2)


@pytest.mark.parametrize("tau", [0.0, 0.3, 0.99])
@pytest.mark.parametrize("family", FAMILIES)
def test_a_hundred_dimensions(family, tau):
    copula = family.from_tau(tau, 100)
    u = hard_points(copula, 20)
    for method in copula.logcdf, copula.logpdf, copula.logcdf_gradient:
        assert np.isfinite(method(u)).all()
    # At theta = 1 and u = 1 - 1e-12 the score of Gumbel and Joe is truly above 1e1000.
    assert np.isfinite(np.delete(copula.logpdf_gradient(u), [1] * (tau == 0))).all()
    assert errors(copula, u[[3, -1]])[:, :2].max() < 1e-10


@pytest.mark.parametrize("dim", [100, 1000])
@pytest.mark.parametrize("family", FAMILIES)
def test_independence_in_many_dimensions(family, dim):
    u = np.repeat([[0.5], [0.99], [1 - 1e-12]], dim, axis=1)
    assert_allclose(family.from_tau(0, dim).logpdf(u), 0, atol=1e-10)


@pytest.mark.parametrize(
    ("method", "point", "expected"),
    [
        (Frank(80).cdf, [0.5, 0.5], 0.491335660243),
        (Clayton(10000).cdf, [0.5, 0.5], 0.499965343842),
        (Gumbel(3000).cdf, [0.5, 0.5], 0.499919921660),
        (Joe(2.5, dim=3).cdf, [0.3, 0.6, 0.8], 0.254939738582),
        (Gumbel(20, dim=3).pdf, [0.7, 0.7, 0.7], 469.150923992),
        (Frank(60).pdf, [0.7, 0.66], 4.5752999547),
    ],
)
def test_values_that_overflow_or_cancel_in_plain_formulas(method, point, expected):
    assert_allclose(method(point), expected, rtol=2e-11)


@pytest.mark.parametrize("theta", [1e4, 1e6])
@pytest.mark.parametrize("family", FAMILIES)
def test_huge_theta_approaches_the_upper_bound(family, theta):
    copula = family(theta, dim=3)
    u = hard_points(copula, 10)
    assert_allclose(copula.cdf(u), u.min(axis=1), atol=2 / theta)
    draws = copula.rvs(2000, rng=0)
    assert np.ptp(draws, axis=1).max() < 30 / theta
    assert abs(draws.mean() - 0.5) < 0.03
    assert np.isfinite(copula.logpdf(draws)).all()
    assert_allclose(copula.inverse_rosenblatt(copula.rosenblatt(draws[:20])), draws[:20], rtol=1e-9)


@pytest.mark.parametrize("distance", [0.0, 5e-324, 1e-200, 1e-31, 1e-15, 1e-8])
@pytest.mark.parametrize("family", FAMILIES)
def test_continuous_at_independence(family, distance):
    copula = family(family.from_tau(0).theta + distance, dim=3)
    u = np.random.default_rng(0).uniform(0.01, 0.99, (50, 3))
    tolerance = {"rtol": 0, "atol": 1e-13 + 100 * distance}
    assert_allclose(copula.cdf(u), u.prod(axis=1), **tolerance)
    assert_allclose(copula.pdf(u), 1, **tolerance)
    assert_allclose(copula.rosenblatt(u), u, **tolerance)
    assert_allclose(copula.inverse_rosenblatt(u), u, **tolerance)
    measures = copula.kendall_tau(), copula.spearman_rho(), *copula.tail_dependence()
    assert_allclose(measures, 0, **tolerance)
    draws = copula.rvs(2000, rng=0)
    assert_allclose(draws.std(axis=0), 12**-0.5, atol=0.015)
    assert_allclose(np.corrcoef(draws.T), np.eye(3), atol=0.1)


def debye(order, theta):
    return order * mp.quad(lambda t: t**order / mp.expm1(theta * t), [0, 0.1, 1]) * theta


@pytest.mark.parametrize("theta", [-30, 1e-5, 0.5, 1.999, 2.0, 10, 115.978458836])
def test_frank_measures_match_debye_functions(theta):
    with mp.workdps(30):
        first, second = debye(1, theta), debye(2, theta)
        tau, rho = 1 - 4 * (1 - first) / theta, 1 - 12 * (first - second) / theta
    assert_allclose(Frank(theta).kendall_tau(), float(tau), rtol=1e-13)
    assert_allclose(Frank(theta).spearman_rho(), float(rho), rtol=0, atol=1e-10)
    assert_allclose(Frank.from_tau(float(tau)).theta, theta, rtol=1e-12)


@pytest.mark.parametrize("theta", [1.001, 1.5, 1.82, 2.0, 2.0001, 2.22, 2.23, 50.0])
def test_joe_tau_matches_its_series(theta):
    with mp.workdps(20):
        total = mp.nsum(lambda k: 1 / (k * (theta * k + 2) * (theta * (k - 1) + 2)), [1, mp.inf])
    assert_allclose(Joe(theta).kendall_tau(), float(1 - 4 * total), rtol=1e-11)


@pytest.mark.parametrize(
    ("theta", "expected"),
    [(1.0, 4 * np.pi**2 - 39), (-0.5, -7 / 15), (-1 + 1e-12, -1.0)],
)
def test_clayton_rho_where_it_has_a_closed_form(theta, expected):
    assert_allclose(Clayton(theta).spearman_rho(), expected, rtol=0, atol=1e-10)


def test_clayton_rho_is_smooth_where_its_method_changes():
    values = [Clayton(theta).spearman_rho() for theta in np.linspace(-0.0103, -0.0097, 6)]
    assert np.abs(np.diff(values, 3)).max() < 1e-10


@pytest.mark.parametrize("tau", [1e-14, 1e-7, 0.5, 0.966, 1 - 1e-9])
@pytest.mark.parametrize("family", FAMILIES)
def test_from_tau_over_the_whole_range(family, tau):
    assert_allclose(family.from_tau(tau).kendall_tau(), tau, rtol=0, atol=1e-15)


@over([family.from_tau(tau) for family in FAMILIES for tau in (0.1, 0.8)])
@pytest.mark.parametrize("flip", [(True, False), (True, True)])
def test_rotated_cdf_keeps_relative_accuracy(copula, flip):
    u = np.array([[1e-12, 1e-12], [1e-6, 0.4], [0.3, 1e-9], [1e-3, 2e-3], [0.02, 0.7]])
    formula = precise.ARCHIMEDEAN[type(copula).__name__]

    def log_cdf(theta, x, y):
        if flip[1]:
            return mp.log(x + y - 1 + formula(theta, [1 - x, 1 - y])[0])
        return mp.log(y - formula(theta, [1 - x, y])[0])

    rotated, theta, step = Rotated(copula, flip), mp.mpf(copula.theta), mp.mpf(1e-30)
    here, there = (
        np.array([log_cdf(at, mp.mpf(x), mp.mpf(y)) for x, y in u]) for at in (theta, theta + step)
    )
    assert_allclose(rotated.logcdf(u), here.astype(float), rtol=1e-10)
    slopes = ((there - here) / step).astype(float)
    assert_allclose(rotated.logcdf_gradient(u)[:, 0], slopes, rtol=1e-6, atol=1e-10)
