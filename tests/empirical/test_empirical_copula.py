import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import mcde
from mcde.empirical import _halving
from mcde.empirical._dominance import count_below, sum_above
from mcde.empirical._ranks import Ranks
from mcde.numerics import _compiled

TABLES = arrays(int, st.tuples(st.integers(1, 30), st.integers(2, 4)), elements=st.integers(0, 5))


def below(points, rows):
    return (rows[None, :, :] <= points[:, None, :]).all(axis=2)


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(TABLES, st.sampled_from(["max", "average", "min"]))
def test_ranks_match_scipy(table, ties):
    expected = stats.rankdata(table, ties, axis=0) / (len(table) + 1)
    assert_array_equal(mcde.pseudo_observations(table, ties), expected)


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(TABLES)
def test_the_empirical_copula_counts_the_rows_below(table):
    found = mcde.EmpiricalCopula(table).cdf(mcde.pseudo_observations(table))
    assert_array_equal(found, below(table, table).sum(axis=1) / (len(table) + 1))


def test_values_that_are_equal_or_nearly_so():
    column = np.array([0.0, -0.0, 5e-324, -5e-324, 1.0, np.nextafter(1, 2), -1e308, 1e308, 1.0])
    column = np.concatenate([column, 1 + np.arange(5000)[::-1] * 2.0**-52, -column])
    expected = stats.rankdata(column, "max") / (column.size + 1)
    assert_array_equal(mcde.pseudo_observations(column), expected)


@pytest.mark.parametrize("levels", [3, 10**9])
@pytest.mark.parametrize("dim", [2, 3, 7])
@pytest.mark.parametrize("size", [30, 31, 32, 63, 64, 65, 511, 512, 513, 1022, 1023, 1024, 1500])
def test_counts_and_sums_across_the_edges_of_digits_words_and_blocks(size, dim, levels):
    rng = np.random.default_rng(0)
    table = np.floor(levels * mcde.Gumbel(2.0, dim).rvs(size, rng))
    ranks, weights, order = Ranks.of(table.T).high, rng.normal(size=size), below(table, table)
    assert_array_equal(count_below(ranks), order.sum(axis=1))
    assert_allclose(sum_above(ranks, weights), weights @ order, atol=1e-11)
    points = np.vstack([rng.random((200, dim)) ** 0.3, np.zeros(dim), np.ones(dim)])
    expected = below(points, mcde.pseudo_observations(table)).sum(axis=1) / (size + 1)
    assert_array_equal(mcde.EmpiricalCopula(table).cdf(points), expected)


@pytest.mark.parametrize("levels", [1, 2, 5, 10**9])
@pytest.mark.parametrize("dim", [3, 6])
def test_halving_keeps_the_counts_and_sums(dim, levels, monkeypatch):
    monkeypatch.setattr(_halving, "_FEW_ROWS", 8)
    monkeypatch.setattr(_halving, "_FEW_PAIRS", 100)
    rng = np.random.default_rng(0)
    table = mcde.Gumbel(1.5, dim).rvs(300, rng) ** np.arange(1, dim + 1)
    table[:, 1:] = np.floor(levels * table[:, 1:]) * rng.choice([-1, 1], dim - 1)
    ranks, weights, order = Ranks.of(table.T).high, rng.normal(size=300), below(table, table)
    assert_array_equal(count_below(ranks), order.sum(axis=1))
    assert_allclose(sum_above(ranks, weights), weights @ order, atol=1e-12)
    queries = np.minimum(rng.integers(0, 450, (dim, 500)), 300)
    expected = below(queries.T, ranks.T) @ weights
    assert_allclose(count_below(ranks, queries, weights), expected, atol=1e-12)


def test_counts_give_kendalls_tau_in_a_large_sample():
    table = mcde.Frank(4.0).rvs(200_000, rng=0)
    pairs = len(table) * (len(table) - 1) / 2
    concordant = count_below(Ranks.of(table.T).high).sum() - len(table)
    assert 2 * concordant / pairs - 1 == pytest.approx(stats.kendalltau(*table.T)[0], abs=1e-12)


def test_threads_give_the_serial_result(monkeypatch):
    ranks = Ranks.of(mcde.Clayton(1.0, 4).rvs(12_000, rng=0).T).high
    weights, found = np.random.default_rng(0).normal(size=12_000), []
    for threads in 1, 3:
        monkeypatch.setattr(_compiled, "thread_count", lambda threads=threads: threads)
        found.append([count_below(ranks), sum_above(ranks, weights)])
    assert_array_equal(*found)


@pytest.mark.parametrize("dim", [2, 4])
def test_memory_is_linear_in_the_rows(dim):
    data = mcde.Clayton(2.0, dim).rvs(20_000, rng=0)
    assert mcde.MCDE(data[:500], "clayton").fit().bse.item() > 0  # compile first
    tracemalloc.start()
    try:
        assert mcde.MCDE(data, "clayton").fit().bse.item() > 0
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20_000**2 / 8  # an n-by-n array of single bits


def test_one_point_and_bad_points():
    empirical = mcde.EmpiricalCopula([[1, 1], [2, 3], [3, 2]])
    assert empirical.cdf([0.5, 0.75]) == 0.5
    with pytest.raises(ValueError, match="between 0 and 1"):
        empirical.cdf([0.5, 2])
    with pytest.raises(ValueError, match=r"shape \(n, 2\)"):
        empirical.cdf([0.5])
