"""Draws under conditions, and quasi-random ones."""

import numpy as np
import pytest
from scipy import stats

import mcde
from mcde import AMH, BB1, Clayton, Frank, Gaussian, Gumbel, Mixture, Rotated, StudentT
from mcde.families._conditioning import probability
from mcde.families._copula import law_of
from mcde.families._law import Law
from mcde.families._points import Points
from mcde.families._spans import Span, read_given
from mcde.families._walk import Walk, of_logits
from tests.families.instances import ALL, MIXED, over, with_params
from validation.accuracy import textbook

OWN = mcde.ArchimedeanFamily(lambda u, theta: np.log((1 - theta * (1 - u)) / u), (-1, 1))
BLEND = Mixture([Clayton(3.0, 4), Gaussian(MIXED)], [0.6, 0.4])
LEVEL = 1e-4  # of each test


@over([*ALL, BLEND, OWN(0.7)])
def test_quasi_random_draws_are_the_inverse_transform_of_even_points(copula):
    levels = copula.rosenblatt(copula.rvs(64, 0, quasi=True))
    if not law_of(getattr(copula, "copula", copula)).has_edge:  # a point there has lost its level
        assert (np.arange(64) == np.sort(np.floor(64 * levels), axis=0).T).all()
    assert np.isfinite(levels).all()


@pytest.mark.parametrize("quasi", [False, True])
@pytest.mark.parametrize(
    "given",
    [
        {2: (0.7, 1.0)},
        {3: (0.0, 0.4), 1: (0.3, 0.8)},
        {0: (0.001, 1.0), 1: (0.001, 1.0), 3: (0.0, 0.999)},
        {0: (0.7, 1.0), 1: (0.5, 1.0), 3: (0.0, 0.5)},
    ],
)
@over([Rotated(Gumbel(1.5, 4), [False, False, True, False]), StudentT(MIXED, 3.0)])
def test_ranges_against_brute_force(copula, given, quasi):
    pool = copula.rvs(100_000, 1)
    for column, (low, high) in given.items():
        pool = pool[(low < pool[:, column]) & (pool[:, column] < high)]
    draws = copula.rvs(3000, 2, given=given, quasi=quasi)
    for weights in [*np.eye(4), [1, 1, 1, 1], [1, -1, 1, -1], [0, 1, 1, -1]]:
        assert stats.ks_2samp(draws @ weights, pool[:5000] @ weights).pvalue > LEVEL


@pytest.mark.parametrize(
    ("copula", "given"),
    [
        (BB1(0.7, 1.6), {1: 1 - 1e-9}),
        (Clayton(-0.5), {1: 0.05}),
        (Clayton(2.0), {0: (1 - 1e-4, 1.0), 1: (0.0, 1e-3)}),
        (Gumbel(2.0, 4), {3: 0.999, 0: 0.01}),
        (Frank(6.0, 4), {2: 0.05, 0: (1 - 1e-8, 1.0)}),
        (AMH(0.9, 4), {2: 0.05, 0: (0.9, 1.0), 3: (0.0, 1e-8)}),
        (Gumbel(3.0, 4), {0: (0.999, 1.0), 1: (0.0, 0.3), 3: (0.2, 0.9)}),
        (Clayton(1.0, 4), {0: (0.999, 1.0), 1: (0.0, 0.01), 2: 0.4, 3: (0.0, 0.1)}),
        (Mixture([Clayton(3.0, 3), Gumbel(2.0, 3)], [0.7, 0.3]), {2: 0.01, 0: (0.9, 1.0)}),
    ],
)
def test_rare_conditions_against_mpmath(copula, given):
    size, draws = 4000, copula.rvs(4000, 0, given=given)
    sides = [tuple(np.broadcast_to(given.get(j, (0.0, 1.0)), 2)) for j in range(copula.dim)]
    whole = textbook.box(copula, sides)
    for j, (low, high) in enumerate(sides):
        assert low <= draws[:, j].min() and draws[:, j].max() <= high
        for level in (0.1, 0.5, 0.9) * bool(low < high):
            below = [*sides[:j], (low, np.quantile(draws[:, j], level)), *sides[j + 1 :]]
            share = textbook.box(copula, below) / whole
            assert abs(share - level) < 4 * np.sqrt(level * (1 - level) / size)


def test_a_t_copula_given_values_is_the_conditional_t():
    copula, known = StudentT(MIXED, 3.0), stats.t.ppf([1e-6, 0.9], 3)
    scores = stats.t.ppf(copula.rvs(4000, 0, given={2: 1e-6, 3: 0.9}), 3)
    inverse, across = np.linalg.inv(copula.corr[2:, 2:]), copula.corr[:2, 2:]
    shape = (copula.corr[:2, :2] - across @ inverse @ across.T) * (3 + known @ inverse @ known) / 5
    residuals = scores[:, :2] - across @ inverse @ known
    squares = (residuals @ np.linalg.inv(shape) * residuals).sum(axis=1)
    assert stats.kstest(squares / 2, stats.f(2, 5).cdf).pvalue > LEVEL


@over([Gumbel(20.0), Gaussian(-0.99), Clayton(-0.5)])
def test_two_ranges_are_drawn_to_a_millionth(copula):
    law, given = law_of(copula), read_given({0: (0.1, 0.5), 1: (0.4, 1.0)}, 2)
    levels = np.array([0.01, 0.3, 0.77, 0.999])
    with np.errstate(all="ignore"):
        walk = Walk(law, given)
        at = walk.through([of_logits(walk.over_first().quantiles(levels))]).coordinates[0]
    found = [probability(law, {walk.ranges[0]: Span.of(0.0, u)}, given)[0] for u in at.u]
    assert found == pytest.approx(levels, abs=1e-6)


def test_a_law_needs_no_chain_of_its_own():
    law, level = law_of(StudentT(MIXED, 3.0)), Points(np.array([0.01, 0.6, 1 - 1e-9]))
    found = []
    with np.errstate(all="ignore"):
        for link in (law.chain([3, 0, 2]), Law.chain(law, [3, 0, 2])):
            link = link.given(Points(np.array([0.2]))).step(level)[1]
            found.append([link.quantile(level).complement, link.cdf(level).complement])
    assert np.divide(*found) == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("given", [{1: 0.9}, {2: 0.3, 0: (0.99, 1.0), 1: (0.9, 1.0)}])
@over([Gumbel(2.0, 3), StudentT(0.5, 4.0, 3)])
def test_draws_move_smoothly_with_the_parameters(copula, given):
    moved = with_params(copula, copula.params + 1e-5)
    change = moved.rvs(500, 0, given=given) - copula.rvs(500, 0, given=given)
    assert 0 < np.abs(change).max() < 1e-4


def test_an_own_family_draws_as_its_built_in_twin():
    for given in ({1: 0.05}, {0: (0.9, 1.0), 1: (0.0, 0.2)}):
        own, twin = (family(0.7).rvs(50, 0, given=given) for family in (OWN, AMH))
        assert own == pytest.approx(twin, abs=1e-6)
    with pytest.raises(ValueError, match="2 columns only"):
        OWN(0.7, 3).rvs(5, given={0: 0.5})


@pytest.mark.parametrize("quasi", [False, True])
@pytest.mark.parametrize("size", [0, 1, 5])
@pytest.mark.parametrize("at", [0.5, (0.5, 1.0), (0, 1)])
def test_any_size_and_every_column(at, size, quasi):
    draws = Gumbel(2.0, 3).rvs(size, 0, given=dict.fromkeys(range(3), at), quasi=quasi)
    assert draws.shape == (size, 3) and ((draws > 0) & (draws < 1)).all()


def test_no_condition_leaves_the_plain_draws():
    assert (Gumbel(2.0).rvs(5, 0, given={}) == Gumbel(2.0).rvs(5, 0)).all()


def test_ranges_that_defeat_the_proposal_end_with_a_warning(monkeypatch):
    for name in ("_MOST_TRIES", "_FREE_TRIES"):
        monkeypatch.setattr(f"mcde.families._range_draws.{name}", 1.2)
    with pytest.warns(mcde.AccuracyWarning, match="hard to draw"):
        StudentT(0.3, 3.0, 5).rvs(2000, 0, given=dict.fromkeys(range(5), (0.999, 1.0)))


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ([0.5, 0.5], TypeError, "must be a dict"),
        ({2: 0.5}, ValueError, "from 0 to 1; got 2"),
        ({-1: 0.5}, ValueError, "from 0 to 1"),
        ({"a": 0.5}, TypeError, "each column in given"),
        ({0: 1.0}, ValueError, "strictly between"),
        ({0: np.nan}, ValueError, "finite"),
        ({0: "high"}, TypeError, "real number"),
        ({0: (0.5, 0.5)}, ValueError, "is empty"),
        ({0: (0.9, 0.1)}, ValueError, "is empty"),
        ({0: (0.9, 1.1)}, ValueError, "between 0 and 1"),
        ({0: (0.1, 0.2, 0.3)}, ValueError, "one value, or a range"),
        ({0: 0.1, 1: 0.1}, ValueError, "impossible"),
        ({0: 0.1, 1: (0.0, 0.1)}, ValueError, "impossible"),
        ({0: (0.0, 0.1), 1: (0.0, 0.1)}, ValueError, "impossible"),
    ],
)
def test_a_bad_condition_is_refused(given, error, message):
    with pytest.raises(error, match=message):
        Clayton(-0.5).rvs(5, given=given)


def test_ranges_too_rare_for_floats_are_refused():
    with pytest.raises(ValueError, match="too rare"):
        Gaussian(0.9999, 3).rvs(5, given={0: (0, 0.01), 1: (0.99, 1), 2: (0.4, 0.6)})
