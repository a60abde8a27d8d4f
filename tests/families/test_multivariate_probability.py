import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from mcde.families.elliptical.probability._margin import log_tails
from mcde.families.elliptical.probability._multivariate import (
    log_conditional_probabilities,
    log_probability,
    log_probability_correlation_gradient,
    seconds_per_point,
)
from mcde.numerics import _compiled
from validation.accuracy import one_factor
from validation.accuracy.elliptical import LOADINGS, spread_of_points


def quantiles(u, inverse_df):
    return stats.t.ppf(u, 1 / inverse_df) if inverse_df else stats.norm.ppf(u)


def random_correlation(dim, rng, spare=3):
    rows = rng.normal(size=(dim, dim + spare))
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    corr = rows @ rows.T
    np.fill_diagonal(corr, 1.0)
    return corr


def largest_jump(values):
    """On a fine grid, sixth differences remove a smooth curve and multiply a jump by ten."""
    return np.abs(np.diff(values, 6, axis=0)).max() / 10


@pytest.mark.parametrize("inverse_df", [0.0, 1e-6, 0.02, 0.25, 1.0, 1 / 0.3])
def test_margin_matches_scipy(inverse_df):
    x = np.r_[0.0, np.geomspace(1e-3, 35 if inverse_df < 0.01 else 1e5, 300)]
    tail = special.stdtr(1 / inverse_df, -x) if inverse_df else special.ndtr(-x)
    assert_allclose(log_tails(x, inverse_df), np.log(tail), rtol=1e-12)


def test_reference_gives_the_known_orthant_probability():
    loadings = np.array([0.999, -0.9, 0.5])
    angles = np.arcsin(one_factor.correlation(loadings)[np.triu_indices(3, 1)])
    for inverse_df in 0.0, 0.5:
        log_p = one_factor.log_probability(np.zeros((3, 1)), loadings, inverse_df)
        assert_allclose(np.exp(log_p), 1 / 8 + angles.sum() / (4 * np.pi), rtol=1e-10)


@pytest.mark.parametrize("inverse_df", [0.0, 0.23])
@pytest.mark.parametrize("kind", LOADINGS)
@pytest.mark.parametrize("dim", [3, 4, 5, 10])
def test_one_factor_matrices(dim, kind, inverse_df):
    loadings = LOADINGS[kind][:dim]
    limits = quantiles(spread_of_points(dim, np.random.default_rng(0)), inverse_df)
    log_p = log_probability(limits, one_factor.correlation(loadings), inverse_df)
    expected = one_factor.log_probability(limits, loadings, inverse_df)
    assert_allclose(np.exp(log_p), np.exp(expected), rtol=0, atol=1e-9 if dim <= 4 else 1e-4)
    assert_allclose(log_p, expected, rtol=0, atol=1e-3 if dim <= 4 else 1e-2)


@pytest.mark.parametrize("df", [0.3, 1e6])
@pytest.mark.parametrize("dim", [4, 6])
def test_extreme_degrees_of_freedom(dim, df):
    loadings = LOADINGS["moderate"][:dim]
    limits = quantiles(spread_of_points(dim, np.random.default_rng(0)), 1 / df)
    log_p = log_probability(limits, one_factor.correlation(loadings), 1 / df)
    expected = one_factor.log_probability(limits, loadings, 1 / df)
    assert_allclose(np.exp(log_p), np.exp(expected), rtol=0, atol=1e-9 if dim <= 4 else 1e-4)
    assert_allclose(log_p, expected, rtol=0, atol=1e-3)


@pytest.mark.parametrize("dim", [20, 50, 100])
def test_high_dimensions(dim):
    rng = np.random.default_rng(0)
    loadings = rng.uniform(-0.9, 0.9, dim)
    limits = quantiles(spread_of_points(dim, rng), 0.0)
    log_p = log_probability(limits, one_factor.correlation(loadings), 0.0)
    assert_allclose(log_p, one_factor.log_probability(limits, loadings, 0.0), rtol=0, atol=1e-2)


@pytest.mark.parametrize("kind", LOADINGS)
@pytest.mark.parametrize("dim", [3, 4, 7])
def test_logarithm_is_right_where_the_probability_underflows(dim, kind):
    loadings = LOADINGS[kind][:dim]
    limits = np.random.default_rng(0).uniform(-37, -30, (dim, 4))
    log_p = log_probability(limits, one_factor.correlation(loadings), 0.0)
    assert_allclose(log_p, one_factor.log_probability(limits, loadings, 0.0), rtol=1e-5)


@pytest.mark.parametrize("inverse_df", [0.0, 0.4])
@pytest.mark.parametrize("dim", [3, 4, 7, 10, 20])
def test_orthant_with_correlation_one_half(dim, inverse_df):
    log_p = log_probability(np.zeros((dim, 1)), (1 + np.eye(dim)) / 2, inverse_df)
    assert_allclose(np.exp(log_p), 1 / (dim + 1), rtol=0, atol=1e-12 if dim <= 4 else 1e-4)


@pytest.mark.parametrize("inverse_df", [0.0, 0.4])
@pytest.mark.parametrize("dim", [3, 4, 5])
def test_orthants_about_a_point_sum_to_one(dim, inverse_df):
    rng = np.random.default_rng(0)
    corr, limits = random_correlation(dim, rng, spare=1), rng.normal(size=(dim, 3))
    total = sum(
        np.exp(log_probability(signs[:, None] * limits, np.outer(signs, signs) * corr, inverse_df))
        for signs in np.array(list(itertools.product([-1.0, 1.0], repeat=dim)))
    )
    assert_allclose(total, 1, atol=1e-7 if dim <= 4 else 1e-4, rtol=0)


@pytest.mark.parametrize("dim", [4, 8])
def test_general_matrix_matches_scipy(dim):
    rng = np.random.default_rng(0)
    corr, point = random_correlation(dim, rng), rng.uniform(0.5, 2, dim)
    expected = stats.multivariate_t.cdf(point, shape=corr, df=5, maxpts=300_000, random_state=rng)
    assert_allclose(np.exp(log_probability(point[:, None], corr, 0.2)), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("inverse_df", "huge"), [(0.0, 37.0), (0.0, 1e150), (0.2, 1e150), (1 / 0.3, 1e150)]
)
@pytest.mark.parametrize("dim", [4, 7])
def test_a_huge_limit_drops_out(dim, inverse_df, huge):
    rng = np.random.default_rng(0)
    corr = random_correlation(dim, rng)
    limits = quantiles(rng.uniform(0.3, 1, (dim, 5)), inverse_df)
    limits[0] = huge
    log_p = log_probability(limits, corr, inverse_df)
    expected = log_probability(limits[1:], corr[1:, 1:], inverse_df)
    assert_allclose(np.exp(log_p), np.exp(expected), rtol=0, atol=1e-10 if dim <= 4 else 1e-4)
    gradient = log_probability_correlation_gradient(limits, corr, inverse_df, log_p)
    assert_allclose(gradient[: dim - 1], 0, atol=1e-30)
    assert_allclose(log_probability(np.full((dim, 1), huge), corr, inverse_df), 0, atol=1e-12)


@pytest.mark.parametrize("inverse_df", [0.0, 1e-6, 0.2, 1 / 0.3])
@pytest.mark.parametrize("dim", [3, 4, 6])
def test_nearly_singular_matrices_and_extreme_limits(dim, inverse_df):
    rng = np.random.default_rng(0)
    corr = one_factor.correlation(np.resize([1, 1, -1], dim) * np.sqrt(1 - 1e-6))
    extremes = rng.choice([-1e150, -37.0, 0.0, 1.0, 1e150], (dim, 8))
    limits = np.c_[quantiles(spread_of_points(dim, rng), inverse_df), extremes]
    log_p = log_probability(limits, corr, inverse_df)
    assert np.isfinite(log_p).all()
    assert np.isfinite(log_probability_correlation_gradient(limits, corr, inverse_df, log_p)).all()
    assert np.isfinite(log_conditional_probabilities(limits, corr, inverse_df)).all()
    # In the limit there is one variable, with an upper and a lower bound.
    law = stats.t(1 / inverse_df) if inverse_df else stats.norm()
    u = law.cdf(np.clip(limits, -1e100, 1e100))
    rising = corr[0] > 0
    expected = np.maximum(u[rising].min(axis=0) + u[~rising].min(axis=0) - 1, 0)
    assert_allclose(np.exp(log_p), expected, atol=2e-3)


@pytest.mark.parametrize("inverse_df", [0.0, 0.3])
@pytest.mark.parametrize("dim", [3, 4, 5, 7])
def test_derivatives_match_differences(dim, inverse_df):
    rng = np.random.default_rng(0)
    corr = random_correlation(dim, rng, spare=3 * dim)
    limits = quantiles(rng.uniform(0.1, 0.9, (dim, 3)), inverse_df)
    tolerance = {"rtol": 1e-6, "atol": 1e-8} if dim <= 4 else {"rtol": 5e-3, "atol": 1e-3}
    step = 1e-5

    def difference(limit_step, corr_step):
        up = log_probability(limits + limit_step, corr + corr_step, inverse_df)
        down = log_probability(limits - limit_step, corr - corr_step, inverse_df)
        return (up - down) / (2 * step)

    log_p = log_probability(limits, corr, inverse_df)
    gradient = log_probability_correlation_gradient(limits, corr, inverse_df, log_p)
    for row, (j, k) in zip(gradient, itertools.combinations(range(dim), 2), strict=True):
        bump = np.zeros((dim, dim))
        bump[j, k] = bump[k, j] = step
        assert_allclose(row, difference(0, bump), **tolerance)

    law = stats.t(1 / inverse_df) if inverse_df else stats.norm()
    log_conditionals = log_conditional_probabilities(limits, corr, inverse_df)
    slopes = np.exp(log_conditionals + law.logpdf(limits) - log_p)
    for row, bump in zip(slopes, step * np.eye(dim), strict=True):
        assert_allclose(row, difference(bump[:, None], 0), **tolerance)


@pytest.mark.parametrize("inverse_df", [0.0, 0.2])
@pytest.mark.parametrize(
    ("dim", "u", "first", "last"),
    [
        pytest.param(4, 0.2, 0.8, 0.9, id="path rules change"),
        pytest.param(3, 0.01, -0.49, -0.2, id="lattice replaces path"),
        pytest.param(5, 0.75, 0.2, 0.6, id="lattice grows"),
    ],
)
def test_no_jumps_where_methods_hand_over(dim, u, first, last, inverse_df):
    limits = quantiles(np.linspace(u, 1.1 * u, dim)[:, None], inverse_df)
    # The grid is even in log(1 + (d - 1) rho), and so finer near the singular matrix.
    rhos = (np.geomspace(1 + (dim - 1) * first, 1 + (dim - 1) * last, 500) - 1) / (dim - 1)
    values = [log_probability(limits, rho + (1 - rho) * np.eye(dim), inverse_df) for rho in rhos]
    assert largest_jump(values) < 1e-8


@pytest.mark.parametrize("dim", [4, 6])
def test_no_jumps_in_df(dim):
    rng = np.random.default_rng(0)
    corr, u = random_correlation(dim, rng), spread_of_points(dim, rng)[:, 1:]
    values = [log_probability(quantiles(u, x), corr, x) for x in np.linspace(0.2, 0.21, 60)]
    assert largest_jump(values) < 1e-9


@pytest.mark.parametrize("inverse_df", [0.0, 0.2])
@pytest.mark.parametrize(("dim", "count"), [(3, 900), (4, 200), (6, 16)])
def test_threads_and_batches_change_nothing(dim, count, inverse_df, monkeypatch):
    rng = np.random.default_rng(0)
    corr, limits = random_correlation(dim, rng), rng.normal(scale=2, size=(dim, count))

    def evaluate(limits, threads):
        monkeypatch.setattr(_compiled, "thread_count", lambda: threads)
        log_p = log_probability(limits, corr, inverse_df)
        gradient = log_probability_correlation_gradient(limits, corr, inverse_df, log_p)
        return np.vstack([log_p, gradient, log_conditional_probabilities(limits, corr, inverse_df)])

    serial = evaluate(limits, 1)
    assert_array_equal(evaluate(limits, 3), serial)
    for part in slice(5, 6), slice(1, None, 3), slice(0):
        assert_array_equal(evaluate(limits[:, part], 1), serial[:, part])


def test_cost_grows_with_dimension():
    for is_t in False, True:
        assert (np.diff([seconds_per_point(dim, is_t) for dim in range(3, 101)]) > 0).all()
