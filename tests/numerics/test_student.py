"""The normal and t distribution functions and their inverses, against mpmath."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ndtri

from mcde.numerics._normal import normal_quantile
from mcde.numerics._student import student_cdf, student_upper_quantile

TAILS = np.array([0.5 - 1e-12, 0.4999, 0.45, 0.3, 0.1, 0.03, 2e-3, 1e-3, 1e-8, 1e-40, 1e-300])


def upper_quantile(tails, inverse_df):
    if inverse_df:
        return student_upper_quantile(tails, inverse_df)
    return normal_quantile(1 - tails, tails)


def precise_tail(h, df):
    with mpmath.workdps(50):
        h, df = mpmath.mpf(h), mpmath.mpf(df)
        if df == np.inf:
            return float(mpmath.ncdf(-h))
        return float(mpmath.betainc(df / 2, 0.5, 0, df / (df + h * h), regularized=True) / 2)


@pytest.mark.parametrize("df", [0.2, 0.5, 1, 2.5, 5, 30, 300, np.inf])
def test_both_keep_their_digits_in_the_far_tail(df):
    tails = TAILS[10 ** (-300 * min(df, 1)) <= TAILS]
    quantiles = upper_quantile(tails, 1 / df)
    exact = np.array([precise_tail(h, df) for h in quantiles])
    allowed = 1e-15 * (1 - np.log(tails))  # what rounding the log of the tail leaves
    assert np.all(np.abs(exact / tails - 1) < allowed)
    assert np.all(np.abs(student_cdf(-quantiles, 1 / df) / exact - 1) < allowed)
    assert_allclose(student_cdf(quantiles, 1 / df), 1 - exact, rtol=1e-15)


@pytest.mark.parametrize("inverse_df", [0.0, 1e-300, 1e-20])
def test_the_normal_limit_on_a_fine_grid(inverse_df):
    tails = np.append(np.linspace(1e-5, 0.5, 20_001), np.logspace(-300, -5, 100))
    assert_allclose(upper_quantile(tails, inverse_df), -ndtri(tails), 2e-15, atol=1e-15)


@pytest.mark.parametrize("inverse_df", [0.0, 0.3, 5.0])
def test_the_ends_and_the_middle_are_exact(inverse_df):
    x = np.array([[-np.inf, 0.0], [np.inf, np.nan]])
    assert_array_equal(student_cdf(x, inverse_df), [[0, 0.5], [1, np.nan]])
    tails = np.array([0.0, 0.5, np.nan])
    assert_array_equal(upper_quantile(tails, inverse_df), [np.inf, 0, np.nan])
