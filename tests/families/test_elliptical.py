import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from mcde import Gaussian, StudentT
from mcde.families._points import Points
from tests.families.instances import MIXED
from validation.accuracy import one_factor, precise
from validation.accuracy.elliptical import elliptical
from validation.accuracy.precise import mp

LEVELS = [1e-12, 1e-5, 0.03, 0.3, 0.5, 0.5 + 1e-9, 0.7, 0.97, 1 - 1e-12]
PAIRS = list(itertools.combinations_with_replacement(LEVELS, 2))


@pytest.mark.parametrize("df", [0.2, 0.5, 1.0, 2.01, 6.3, 30.0, 1000.0, 1e5])
def test_t_quantiles_match_mpmath(df):
    u = np.array([1e-20, *LEVELS, 0.1, 0.25, 0.499])
    with np.errstate(all="ignore"):
        found = Points(u[None]).quantiles(1 / df)[0]
    assert_allclose(found, [precise.t_quantile(x, df) for x in u], rtol=1e-12)


@pytest.mark.parametrize(
    ("u", "v", "rho", "df"), [(0.3, 0.8, 0.6, 4.5), (1e-5, 0.03, -0.9, np.inf)]
)
def test_reference_matches_conditioning_in_mpmath(u, v, rho, df):
    h, k = precise.t_quantile(u, df), precise.t_quantile(v, df)

    def integrand(x):
        gap = (k - rho * x) / mp.sqrt(1 - mp.mpf(rho) ** 2)
        if df == np.inf:
            return mp.npdf(x) * mp.ncdf(gap)
        share = (df + x * x) / (df + x * x + gap**2)
        tail = mp.betainc((df + 1) / 2, 0.5, 0, share, regularized=True) / 2
        density = (1 + x * x / df) ** (-(df + 1) / 2) / (mp.sqrt(df) * mp.beta(df / 2, 0.5))
        return density * (tail if gap < 0 else 1 - tail)

    with mp.workdps(18):
        peak = integrand(h)
        total = peak * mp.quad(lambda x: integrand(x) / peak, [-mp.inf, h - 1, h])
        assert_allclose(precise.elliptical_log_cdf(u, v, rho, df), float(mp.log(total)), rtol=1e-13)


@pytest.mark.parametrize("df", [0.2, 1.0, 2.01, 6.3, 30.0, 1000.0, np.inf])
@pytest.mark.parametrize("rho", [-0.999999, -0.95, -0.4, 0.0, 0.6, 0.99, 0.999999])
def test_bivariate_cdf(rho, df):
    expected = np.array([precise.elliptical_log_cdf(u, v, rho, df) for u, v in PAIRS])
    for points in PAIRS, np.fliplr(PAIRS):
        found = elliptical(rho, df).logcdf(points)
        assert_allclose(np.exp(found), np.exp(expected), rtol=0, atol=1e-12)
        assert_allclose(found, expected, rtol=1e-12, atol=1e-6)


def test_t_cdf_with_real_degrees_of_freedom():
    found = StudentT(0.920266, 6.295919).cdf([0.6106837, 0.8506270])
    assert_allclose(found, 0.608161379588, rtol=0, atol=1e-12)


@pytest.mark.parametrize(("rho", "df"), [(0.3, 0.3), (-0.9, 1.0), (0.999, 4.5)])
def test_t_rho_matches_a_mixture_of_normal_orthants(rho, df):
    """Given the scales of three independent draws, concordance is a normal orthant probability."""
    logs = np.arange(-45 / df, 5, 0.4)
    weights = special.softmax(df / 2 * logs - np.exp(logs))
    total = 0.0
    for own, weight in zip(logs, weights, strict=True):
        shrink = np.sqrt(special.expit(logs - own))
        total += weight * weights @ np.arcsin(rho * np.outer(shrink, shrink)) @ weights
    assert_allclose(StudentT(rho, df).spearman_rho(), 6 / np.pi * total, rtol=0, atol=1e-8)


@pytest.mark.parametrize("df", [0.7, 4.5, 300.0, np.inf])
@pytest.mark.parametrize("rho", [-0.8, MIXED[:3], MIXED, 0.6 ** np.abs(np.r_[:9] - np.c_[:9])])
def test_density_matches_scipy(rho, df):
    copula = elliptical(rho, df)
    u = np.random.default_rng(0).choice(LEVELS, (30, copula.dim))
    x = np.vectorize(precise.t_quantile)(u, df)
    joint = stats.multivariate_t(shape=copula.corr, df=df).logpdf(x)
    assert_allclose(copula.logpdf(u), joint - stats.t.logpdf(x, df).sum(axis=1), atol=1e-9)


@pytest.mark.parametrize("df", [1e9, 1e15, 1e100])
@pytest.mark.parametrize("rho", [0.6, MIXED[:3], np.eye(5) / 2 + 0.5])
def test_t_tends_to_the_gaussian(rho, df):
    student, normal = StudentT(rho, df), Gaussian(rho)
    u = normal.rvs(5, rng=0)
    assert_allclose(student.cdf(u), normal.cdf(u), atol=1e-8 if normal.dim <= 4 else 1e-4)
    for name in "logpdf", "rosenblatt", "inverse_rosenblatt":
        assert_allclose(getattr(student, name)(u), getattr(normal, name)(u), atol=1e-7)
    assert_allclose(student.spearman_rho(), normal.spearman_rho(), atol=1e-8)
    assert_allclose(student.logpdf_gradient(u)[:, :-1], normal.logpdf_gradient(u), atol=1e-6)
    assert np.abs(student.logcdf_gradient(u)[:, -1]).max() < 1e-12
    assert 0.45 < student.rvs(1000, rng=0).mean() < 0.55


@pytest.mark.parametrize("df", [3.5, np.inf])
@pytest.mark.parametrize("dim", [3, 4, 6])
def test_coordinates_of_one_drop_out(dim, df):
    corr = one_factor.correlation(np.linspace(-0.9, 0.8, dim))
    whole, rest = elliptical(corr, df), elliptical(corr[-2:, -2:], df)
    u = np.array([[0.3, 0.6], [1e-9, 0.2], [0.99, 0.9]])
    padded = np.hstack([np.ones((3, dim - 2)), u])
    assert_allclose(whole.cdf(padded), rest.cdf(u), rtol=1e-9 if dim <= 4 else 1e-4)
    count = rest.params.size
    assert_allclose(
        whole.cdf_gradient(padded)[:, -count:],
        rest.cdf_gradient(u),
        rtol=1e-5 if dim <= 4 else 1e-3,
    )
    assert_allclose(whole.cdf_gradient(padded)[:, :-count], 0, atol=1e-20)


@pytest.mark.parametrize(
    ("structure", "rho", "first_row", "names"),
    [
        ("exchangeable", 0.5, [1, 0.5, 0.5, 0.5], "rho"),
        ("ar1", -0.5, [1, -0.5, 0.25, -0.125], "rho"),
        ("toeplitz", [0.5, 0.2, -0.1], [1, 0.5, 0.2, -0.1], "rho_1 rho_2 rho_3"),
        ("unstructured", MIXED, [1, *MIXED[:3]], "rho_1_2 rho_1_3 rho_1_4 rho_2_3 rho_2_4 rho_3_4"),
    ],
)
def test_structures(structure, rho, first_row, names):
    copula = Gaussian(rho, 4, structure=structure)
    assert_allclose(copula.corr[0], first_row)
    assert copula.param_names == tuple(names.split())
    assert_allclose(Gaussian(copula.corr, structure=structure).params, copula.params)
    assert_allclose(Gaussian(copula.corr).cdf([0.3] * 4), copula.cdf([0.3] * 4))
