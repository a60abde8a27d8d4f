"""A vine as a copula, against the Gaussian copula that some vines equal."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mcde
from mcde.families._copula import law_of
from mcde.families._points import Points
from tests.vines.samples import CORRELATIONS, MIXED, SMALL, gaussian_vine, truncated

VINE, GAUSSIAN = gaussian_vine(), mcde.Gaussian(CORRELATIONS)
POINTS = np.vstack([GAUSSIAN.rvs(4, rng=0), [1e-6, 1e-5, 1e-3, 0.5], [0.9, 1, 1, 0.3]])
NORMALS = {name: stats.norm() for name in "abcd"}


def test_partial_correlations_make_the_gaussian_copula():
    u = POINTS[:-1]
    assert_allclose(VINE.logpdf(u), GAUSSIAN.logpdf(u), rtol=1e-11)
    assert_allclose(VINE.rosenblatt(u), GAUSSIAN.rosenblatt(u), rtol=1e-10)
    assert_allclose(VINE.inverse_rosenblatt(u), GAUSSIAN.inverse_rosenblatt(u), rtol=1e-10)
    assert_allclose(VINE.kendall_tau(), GAUSSIAN.kendall_tau(), atol=2e-3)
    assert_allclose(VINE.spearman_rho(), GAUSSIAN.spearman_rho(), atol=2e-3)


def test_the_cdf_lies_within_its_stated_error():
    value, error = VINE.cdf(POINTS, return_error=True)
    assert np.all(np.abs(value - GAUSSIAN.cdf(POINTS)) <= error + 1e-5 * value)
    assert np.all(error < 0.01 * value)
    assert_allclose(VINE.cdf(POINTS), value)
    assert_allclose(VINE.sf(1 - POINTS), value, rtol=1e-2)  # the Gaussian is its own survival


def test_a_pair_of_the_first_tree_is_exact():
    value, error = MIXED.cdf([0.3, 1, 1, 0.6, 1], return_error=True)
    assert value == pytest.approx(mcde.Clayton(2.0).cdf([0.3, 0.6]), rel=1e-13) and error < 1e-13
    assert MIXED.tail_dependence().lower[3, 0] == mcde.Clayton(2.0).tail_dependence().lower
    assert np.isnan(MIXED.tail_dependence().lower[0, 1])


@pytest.mark.parametrize(
    "given",
    [{"b": 1.0}, {"a": -1.0, "d": 1.5}, {"a": (2.0, np.inf), "c": 0.5}, {"a": 1, "b": 0, "d": 1}],
    ids=str,
)
def test_conditional_probabilities_need_no_edge_between_the_columns(given):
    wanted = {"above": {"d" if "d" not in given else "c": 1.0}, "given": given}
    found, exact = (mcde.Joint(each, NORMALS).probability(**wanted) for each in (VINE, GAUSSIAN))
    assert found.value == pytest.approx(exact.value, rel=5e-3)


@pytest.mark.parametrize(
    "given", [{2: 0.9}, {0: 0.1, 3: 0.95}, {0: (0.9, 1.0), 3: (0.0, 0.2)}], ids=str
)
def test_conditional_draws_follow_the_gaussian_ones(given):
    found, exact = (
        stats.norm.ppf(each.rvs(8000, rng=1, given=given, quasi=True)) for each in (VINE, GAUSSIAN)
    )
    assert_allclose(found.mean(axis=0), exact.mean(axis=0), atol=0.02)
    assert_allclose(np.cov(found.T), np.cov(exact.T), atol=0.03)


def test_a_kendall_return_period_is_that_of_the_clayton_copula():
    """That is a vine of Clayton pairs, and has its Kendall distribution in closed form."""
    pairs = {(0, 1): mcde.Clayton(2.0), (1, 2): mcde.Clayton(2.0), (0, 2, 1): mcde.Clayton(2 / 3)}
    margins, event = {name: stats.norm() for name in "abc"}, dict.fromkeys("abc", 0.8)
    with pytest.warns(mcde.AccuracyWarning, match="may be off"):
        found = mcde.Joint(mcde.Vine(pairs), margins).return_period(event, kind="kendall")
    exact = mcde.Joint(mcde.Clayton(2.0, dim=3), margins).return_period(event, kind="kendall")
    assert found.value == pytest.approx(exact.value, rel=0.05)


def test_work_that_would_take_hours_is_refused():
    with pytest.raises(ValueError, match="too much time"):
        mcde.divergence(MIXED, mcde.Independence(5), n_points=2**16)
    with pytest.raises(TypeError, match="one of its pairs"):
        mcde.influence_function(SMALL, [0.5, 0.5, 0.5])


@pytest.mark.parametrize("vine", [MIXED, truncated(MIXED, 2)], ids=["whole", "truncated"])
def test_the_transform_of_draws_is_uniform_and_inverts(vine):
    u = vine.rvs(3000, rng=0)
    levels = vine.rosenblatt(u)
    assert_allclose(vine.inverse_rosenblatt(levels), u, atol=1e-9)
    assert min(stats.kstest(column, "uniform").pvalue for column in [*u.T, *levels.T]) > 1e-3
    assert np.abs(np.corrcoef(levels.T) - np.eye(5)).max() < 0.07


def test_derivatives_of_the_density_are_those_by_differences():
    law, u = law_of(truncated(MIXED, 3)), MIXED.rvs(5, rng=0).T
    with np.errstate(all="ignore"):
        _, gradient, slopes = law.log_pdf(Points(u), gradient=True, slopes=True)
        for found, step in zip(gradient, 1e-7 * np.eye(law.params.size), strict=True):
            low = law.with_params(law.params - step).log_pdf(Points(u)).value
            assert_allclose(
                found, (law.log_pdf(Points(u)).value - low) / 1e-7, rtol=2e-3, atol=1e-4
            )
        for found, step in zip(slopes, 1e-7 * np.eye(5)[..., None], strict=True):
            low, high = (law.log_pdf(Points(u + move)).value for move in (-step, step))
            assert_allclose(found, (high - low) / 2e-7, rtol=1e-5, atol=1e-6)


def test_a_rotation_flips_the_columns():
    flip, u = np.array([True, False, False, True, True]), MIXED.rvs(5, rng=0)
    turned = mcde.Rotated(MIXED, flip)
    assert_allclose(turned.logpdf(np.where(flip, 1 - u, u)), MIXED.logpdf(u), rtol=1e-9)


def test_a_mixture_draws_from_a_vine_but_gives_no_wrong_transform():
    mixture, u = mcde.Mixture([MIXED, mcde.Independence(5)], [0.9, 0.1]), MIXED.rvs(3, rng=0)
    assert_allclose(mixture.pdf(u), 0.9 * MIXED.pdf(u) + 0.1)
    with pytest.raises(ValueError, match="no conditional distributions"):
        mixture.rosenblatt(u)


def test_it_survives_pickling_printing_and_a_saved_joint():
    assert pickle.loads(pickle.dumps(MIXED)) == MIXED == eval(repr(MIXED), vars(mcde))
    joint = mcde.Joint(MIXED, {name: stats.norm() for name in "abcde"})
    assert mcde.from_json(joint.to_json()).copula == MIXED
    assert MIXED.to_frame().loc["b, a | d", ["tree", "rotation"]].tolist() == [2, 270]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ([(0, 1), (2, 3)], "needs 3 edges; got 2"),
        ([(0, 1), (1, 2), (0, 2), (3, 4)], "close a circle"),
        ([(0, 1), (1, 2), (0, 1, 2)], "needs column 0 given"),
        ([(0, 0)], "different columns"),
        ([(0, -1)], "whole number"),
    ],
)
def test_edges_that_make_no_vine_are_named(keys, message):
    with pytest.raises(ValueError, match=message):
        mcde.Vine(dict.fromkeys(keys, mcde.Clayton(1.0)))


def test_other_bad_arguments_are_named():
    with pytest.raises(TypeError, match="two columns"):
        mcde.Vine({(0, 1): mcde.Clayton(1.0, dim=3)})
    with pytest.raises(ValueError, match=r"Use \[0, 1, 2\]"):
        mcde.Vine(SMALL.pairs, order=[0, 2, 1])
    with pytest.raises(ValueError, match="'a', 'c' alone"):
        mcde.Joint(SMALL, {name: stats.norm() for name in "abc"}).design_event(
            10, columns=["a", "c"]
        )
