"""Joint exceedances, boxes, conditional probabilities and Kendall's distribution."""

import math
from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

import mcde
from mcde import AMH, BB1, Clayton, Frank, Gaussian, Gumbel, Joe, Mixture, Rotated, StudentT
from mcde.families._boxes import walked_probability
from mcde.families._conditioning import Span, kendall_tail, probabilities, probability
from mcde.families._copula import law_of
from mcde.families._points import Points
from tests.families.instances import MIXED, NARROW, over, with_params
from validation.accuracy import textbook
from validation.accuracy.conditioning import measure_pair

OWN = mcde.ArchimedeanFamily(lambda u, theta: np.log((1 - theta * (1 - u)) / u), (-1, 1))
PAIRS = [copula for copula in NARROW if copula.dim == 2]


def spans(sides):
    return {column: Span.of(*np.broadcast_to(at, 2).tolist()) for column, at in sides.items()}


def chance(copula, event, given=None):
    return probability(law_of(copula), spans(event), spans(given or {}))


@over(NARROW)
def test_sf_is_the_cdf_of_the_survival_copula(copula):
    u = np.random.default_rng(0).integers(1, 64, (3, copula.dim)) / 64
    expected = Rotated(copula, [True] * copula.dim).cdf(1 - u)
    assert copula.sf(u) == pytest.approx(
        expected, rel=1e-8 if copula.dim == 2 else 1e-3, abs=1e-290
    )


def test_sf_on_the_faces():
    copula = Gumbel(2.0, 3)
    u = [[0, 0, 0], [0, 0.25, 0], [0.2, 1, 0.3], [0.9, 0, 0.8]]
    assert copula.sf(u) == pytest.approx([1, 0.75, 0, Gumbel(2.0).cdf([0.9, 0.8]) - 0.7])
    assert copula.sf(np.empty((0, 3))).shape == (0,)


@over([Clayton(2.0), Clayton(-0.5), Frank(-6.0), BB1(0.7, 1.6)])
def test_pairs_keep_their_digits_in_every_corner(copula):
    for each in measure_pair(copula, 7):
        assert each.errors.max() < each.target, each


def test_an_end_that_has_rounded_to_one_keeps_its_complement():
    tail = Span(1.0, 1.0, 1e-20, 0.0)
    assert probability(law_of(Clayton(2.0)), {0: tail, 1: tail})[0] / 3e-40 == pytest.approx(1)
    given = probability(law_of(Gumbel(2.0)), {0: tail}, {1: Span(1.0, 1.0, 1e-20, 1e-20)})
    assert given[0] == pytest.approx(1 - 2**-0.5)


@pytest.mark.parametrize("dim", [9, 14])
def test_sf_of_many_columns_is_within_its_stated_error(dim):
    """Clayton's frailty is exponential at theta = 1, which gives a beta function."""
    value, error = chance(Clayton(1.0, dim), dict.fromkeys(range(dim), (0.99, 1)))
    exact = math.prod(k / (k + 99) for k in range(1, dim + 1))
    assert abs(value - exact) < error + 1e-12 * exact and error < 1e-3 * exact


@pytest.mark.parametrize("dim", [3, 4, 7])
def test_an_elliptical_orthant_is_within_its_stated_error(dim):
    value, error = chance(StudentT(0.5, 3.0, dim), dict.fromkeys(range(dim), (0.5, 1)))
    assert abs(value - 1 / (dim + 1)) < error < 1e-3 * value


@over(PAIRS)
def test_the_sum_of_orthants_and_the_integral_agree(copula):
    for sides in [((0.2, 0.7), (0.6, 1)), ((1 - 1e-8, 1), (0.3, 1)), ((0, 1e-8), (1e-9, 0.4))]:
        event = spans(dict(enumerate(sides)))
        with np.errstate(all="ignore"):
            integral, error = walked_probability(law_of(copula), event)
        value = probability(law_of(copula), event)[0]
        assert value == pytest.approx(integral, rel=1e-7, abs=error + 1e-280)


@pytest.mark.parametrize(
    "sides",
    [
        [(0.3, 0.3), (0.999, 0.999), (0, 1e-5), (0, 1)],
        [(1 - 1e-6, 1), (0.3, 0.3), (0.1, 0.5), (0.8, 0.8)],
        [(0.9, 1), (0.2, 0.6), (0.95, 0.95), (0.99, 1)],
    ],
)
@over([Rotated(Joe(2.0, 4), [True, False, False, True]), Frank(5.0, 4)])
def test_values_and_ranges_against_mpmath(copula, sides):
    given = {j: side for j, side in enumerate(sides) if side[0] == side[1]}
    value, error = chance(copula, {j: sides[j] for j in range(4) if j not in given}, given)
    exact = textbook.box(copula, sides)
    assert abs(value - exact) < error + 1e-9 * exact and error < 1e-3 * exact


def test_a_gaussian_given_a_value_is_the_conditional_normal():
    copula, z = Gaussian(MIXED), stats.norm.ppf(0.02)
    slopes = copula.corr[[0, 3], 2]
    rest = stats.multivariate_normal(slopes * z, copula.corr[::3, ::3] - np.outer(slopes, slopes))
    value, error = chance(copula, {0: (0, 0.6), 3: (0, 0.3)}, {2: 0.02})
    assert value == pytest.approx(rest.cdf(stats.norm.ppf([0.6, 0.3])), abs=1e-5) and error == 0


def test_an_event_may_overlap_its_condition():
    copula = Gumbel(2.0)
    assert chance(copula, {0: (0.5, 0.95)}, {0: (0.9, 1)})[0] == pytest.approx(0.5)
    assert chance(copula, {0: (0, 0.5)}, {0: (0.9, 1)}) == (0, 0)
    assert chance(copula, {0: (0, 0.5)}, {0: 0.5}) == (1, 0)
    assert chance(copula, {0: (0.5, 1)}, {0: 0.5}) == (0, 0)
    assert chance(copula, {0: 0.5}) == chance(copula, {0: (0.6, 0.4)}) == (0, 0)
    assert chance(copula, {}) == chance(copula, {1: (0, 1)}) == (1, 0)


def test_an_impossible_condition_is_refused():
    with pytest.raises(ValueError, match="impossible"):
        chance(Clayton(-0.5), {0: (0, 0.05)}, {0: (0, 0.1), 1: (0, 0.1)})
    with pytest.raises(ValueError, match="beyond an end"):
        chance(Clayton(2.0), {0: (0, 0.5)}, {1: 1.0})


@pytest.mark.parametrize(
    ("copula", "given"), [(Clayton(2.0), {}), (Gaussian(0.5, 5), {}), (Clayton(1.0, 4), {3: 0.9})]
)
def test_differences_do_not_depend_on_their_step(copula, given):
    """All the ends are equal, so a method that ordered the columns by them would jump."""

    def at(step):
        event = {j: (0.99 + step / 100 * (j == 1), 1) for j in range(copula.dim) if j not in given}
        return np.log(chance(with_params(copula, copula.params + step), event, given)[0])

    assert (at(1e-7) - at(-1e-7)) / 1e-7 == pytest.approx((at(1e-3) - at(-1e-3)) / 1e-3, rel=1e-3)


@over([Rotated(Clayton(3.0, 3), [True, False, False]), StudentT(-0.6, 3.0), OWN(0.7, 3)])
def test_the_cells_of_a_grid_share_out_all_the_mass(copula):
    cuts = np.array([0, 0.1, 0.6, 1])
    cells = np.array([*product(range(3), repeat=copula.dim)]).T
    masses = probabilities(law_of(copula), Points(cuts[cells]), Points(cuts[cells + 1]))
    assert np.bincount(cells[-1], masses) == pytest.approx(np.diff(cuts), abs=1e-9)
    assert masses[(cells < 2).all(axis=0)].sum() == pytest.approx(copula.cdf([0.6] * copula.dim))


def test_an_own_family_answers_as_its_built_in_twin():
    for event, given in [({0: (1 - 1e-7, 1), 1: (1 - 1e-7, 1)}, {}), ({0: (0.9, 1)}, {2: 0.01})]:
        own, twin = (chance(family(0.7, 3), event, given)[0] for family in (OWN, AMH))
        assert own / twin == pytest.approx(1)
    for t in (0.3, 1 - 1e-9):
        own, twin = (kendall_tail(law_of(family(0.7)), t)[0] for family in (OWN, AMH))
        assert own / twin == pytest.approx(1)
    with pytest.raises(ValueError, match="2 columns only"):
        kendall_tail(law_of(OWN(0.7, 3)), 0.5)


@pytest.mark.parametrize("t", [1e-30, 0.4, 1 - 1e-12])
@pytest.mark.parametrize("dim", [2, 5, 60])
def test_kendalls_tail_under_independence_is_a_gamma_law(dim, t):
    exact = stats.gamma.cdf(-np.log(t), dim)
    for family in (Clayton, Gumbel, Frank, Joe, AMH):
        value, error = kendall_tail(law_of(family.from_tau(0.0, dim)), t)
        assert value == pytest.approx(exact, rel=1e-9, abs=1e-300) and error < 1e-6 * exact + 1e-300


@pytest.mark.parametrize("t", [1e-6, 0.5, 1 - 1e-5])
@over([Clayton(-0.6), Gumbel(8.0), Frank(-5.0), Clayton(2.0, 3), Gumbel(1.5, 4)])
def test_the_general_route_to_kendalls_tail_meets_the_formula(copula, t):
    exact = kendall_tail(law_of(copula), t)[0]
    value, error = kendall_tail(law_of(Mixture([copula], [1.0])), t)
    assert abs(value - exact) < error + 1e-7 * exact and error < 0.03 * exact


def test_kendalls_tail_of_a_pair_keeps_its_digits_near_one():
    """Under independence it is (1 - t)^2 / 2."""
    value = kendall_tail(law_of(Gaussian(0.0)), 1.0, above=1e-20)[0]
    assert value / 5e-41 == pytest.approx(1, rel=1e-7)


@over([StudentT(-0.4, 3.0), Rotated(Gumbel(2.0), [True, True])])
def test_kendalls_tail_integrates_to_tau(copula):
    def tails(ts):
        return [kendall_tail(law_of(copula), t)[0] for t in ts]

    mean = integrate.fixed_quad(lambda x: 2 * x * tails(x**2), 0, 1, n=12)[0]
    assert 4 * mean - 1 == pytest.approx(copula.kendall_tau(), abs=1e-4)
