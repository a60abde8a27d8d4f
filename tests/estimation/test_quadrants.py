"""The four-quadrant form, against its definition with every comparison written out."""

import pickle
from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import mcde
from mcde.api._estimates import fit_of
from mcde.api._model import problem_of
from mcde.estimation._disagreement import _Rival
from tests.estimation.brute_force import (
    Loss,
    divergence_loss,
    ignoring,
    margin,
    names_by_dimension,
    with_params,
    with_tau,
)


class QuadrantLoss(Loss):
    def __call__(self, params, extra=None):
        weights = np.ones(self.size) + (0 if extra is None else extra)
        copula = with_params(self.family, np.asarray(params), self.dim, self.structure)
        return sum(
            self.of_pair(margin(copula, *pair), pair, weights)
            for pair in combinations(range(self.dim), 2)
        )

    def of_pair(self, copula, pair, weights):
        sides = []
        for at_most in self.below[list(pair)]:
            less = ~at_most.T
            is_tied = (at_most & ~less).sum(axis=1, keepdims=True) > 1
            middle = (1.0 * less + at_most) / 2
            sides.append([np.where(is_tied, side, middle) for side in (less, at_most)])
        tables = []
        for first, second in product(*sides):
            inside = np.all([s.any(axis=1) & (s < 1).any(axis=1) for s in (first, second)], axis=0)
            shares = [s[inside] @ weights / self.size for s in (first, second, first * second)]
            tables.append([*shares, weights[inside] / 4])
        u, v, count, weight = np.hstack(tables)

        def cells(both):
            return np.hstack([both, u - both, v - both, 1 - u - v + both]) + 0.25 / self.size

        model = cells(copula.cdf(np.column_stack([u, v])))
        mean = divergence_loss(model, cells(count), np.tile(weight, 4), *self.method)
        return mean * weight.sum() / self.size


CHANGES = {
    "continuous": lambda u: u,
    "rounded": lambda u: u.round(2),
    "levels": lambda u: np.ceil(4 * u),
    "zeros in one": lambda u: np.column_stack([np.maximum(u[:, 0], 0.4), u[:, 1:]]),
}
METHODS = [("beta", 0.1), ("alpha", 0.5), ("gamma", 0.3), ("beta", 0), ("alpha", 1), ("gamma", -1)]


def sample(family, dim=2, change="continuous", rows=80):
    return CHANGES[change](with_tau(family, 0.45, dim).rvs(rows, rng=3))


def fitted(data, family, *method, **options):
    with ignoring(mcde.SmallSampleWarning, mcde.BoundaryWarning):
        return mcde.MCDE(data, family, *method, quadrants="all", **options).fit()


def assert_minimises(results, loss):
    params = results.params.to_numpy()
    for place, factor in product(range(params.size), (0.998, 1.002)):
        other = np.where(np.arange(params.size) == place, params * factor, params)
        if not results.at_bound.iloc[place]:
            rise = loss(other) - loss(params)
            assert rise > 0
            assert results.model.loss(other) - results.loss == pytest.approx(rise, rel=1e-3)


@pytest.mark.parametrize("change", ["continuous", "rounded"])
@pytest.mark.parametrize(("family", "dim"), names_by_dimension(2, 3))
def test_every_family_minimises_the_definition(family, dim, change):
    data = sample(family, dim, change)
    assert_minimises(fitted(data, family), QuadrantLoss(data, family, "beta"))


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("method", METHODS, ids=str)
def test_every_divergence_minimises_the_definition(method, change):
    data = sample("gumbel", change=change)
    assert_minimises(fitted(data, "gumbel", *method), QuadrantLoss(data, "gumbel", *method))


@pytest.mark.parametrize(
    ("family", "dim", "method", "change"),
    [
        *(("clayton", 2, ("beta", 0.1), change) for change in CHANGES),
        ("frank", 3, ("beta", 0.5), "rounded"),
        ("gaussian", 2, ("beta", 0), "levels"),
        ("gumbel", 2, ("gamma", 0.3), "continuous"),
    ],
)
def test_the_errors_are_the_infinitesimal_jackknife(family, dim, method, change):
    data = sample(family, dim, change, rows=50)
    results, loss = fitted(data, family, *method), QuadrantLoss(data, family, *method)
    expected = loss.covariance(results.params.to_numpy(), ~results.at_bound.to_numpy())
    assert_allclose(results.cov_params(), expected, rtol=2e-3)


@pytest.mark.parametrize("change", CHANGES)
def test_no_direction_and_no_order_of_rows_is_favoured(change):
    data = sample("gaussian", change=change)
    plain, mirrored = fitted(data, "gaussian"), fitted(data[::-1, ::-1] * [1, -1], "gaussian")
    assert_allclose([-mirrored.params, mirrored.bse], [plain.params, plain.bse], rtol=1e-6)


def test_two_binary_columns_give_the_tetrachoric_correlation():
    data = np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], [100, 300, 350, 250], axis=0)
    exact = brentq(lambda rho: mcde.Gaussian(rho).cdf([0.4, 0.45]) - 0.1, -0.99, 0.99)
    assert fitted(data, "gaussian").params.item() == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize("change", ["continuous", "zeros in one"])
def test_blocks_of_many_rows_change_nothing(change, monkeypatch):
    data = sample("clayton", change=change, rows=30_000)
    split = fitted(data, "clayton")
    found = split.params, split.bse
    monkeypatch.setattr(type(problem_of(split.model).family), "works_in_blocks", False)
    whole = fitted(data, "clayton")
    assert_allclose(found, [whole.params, whole.bse], rtol=1e-7)


def test_users_own_families_and_divergences_and_sgd_agree_with_ours():
    data = sample("clayton", change="rounded")
    family = mcde.ArchimedeanFamily(lambda u, theta: (u**-theta - 1) / theta, (0.01, 50))
    ours = fitted(data, "clayton", "beta", 1)
    own = fitted(data, family, "beta", 1)
    square = fitted(data, "clayton", mcde.UDivergence(lambda x: x**2 / 2))
    by_sgd = ours.model.fit(solver="sgd", rng=0)
    for other in own, square, by_sgd:
        assert_allclose([other.params, other.bse], [ours.params, ours.bse], rtol=1e-5)


def test_it_survives_saving_pickling_and_resampling():
    results = fitted(sample("frank", 3, "rounded"), "frank")
    expected = results.bootstrap(5, rng=0).params
    for other in mcde.from_json(results.to_json()), pickle.loads(pickle.dumps(results)):
        assert other.model.quadrants == "all"
        assert str(other.summary()) == str(results.summary())
        assert_allclose(other.model.fit().params, results.params)
        assert_allclose(other.bootstrap(5, rng=0).params, expected)


def test_the_choices_of_power_and_family_keep_it():
    data = sample("gumbel", change="levels", rows=300)
    chosen = mcde.select_power(data, "gumbel", powers=[0.1, 0.5], quadrants="all", rng=0)
    assert (chosen.fold_scores > 0).all(axis=None)
    assert_allclose(chosen.results.params, fitted(data, "gumbel", "beta", chosen.power).params)
    best = mcde.select_family(data, ["clayton", "gumbel"], rotations=0, quadrants="all", rng=0).best
    assert_allclose(best.params, fitted(data, "gumbel").params)


def test_bad_options_are_refused():
    data = sample("clayton")
    with pytest.raises(ValueError, match="quadrants"):
        mcde.MCDE(data, "clayton", quadrants="upper")
    with pytest.raises(ValueError, match="quadrants='lower'"):
        mcde.MCDE(data, "clayton", quadrants="all").fit(cov_type="known-margins")


OPPOSED = np.repeat([[0, 1], [1, 0], [1, 1]], [450, 450, 100], axis=0)


def skewed_ratings(seed):
    return np.digitize(mcde.Gaussian(-0.7).rvs(300, rng=seed), [0.02, 0.05, 0.1, 0.2])


@pytest.mark.parametrize("data", [OPPOSED, *map(skewed_ratings, range(10))], ids=lambda _: "")
def test_where_the_papers_loss_is_flat_it_says_so_and_all_quadrants_find_the_sign(data):
    with pytest.warns(mcde.ConvergenceWarning, match="flat.*quadrants='all'"):
        paper = mcde.MCDE(data, "gaussian").fit()
    assert not paper.converged
    assert paper.bse.isna().all()
    assert fitted(data, "gaussian").params.item() < (-0.99 if data is OPPOSED else -0.3)


def test_a_flat_loss_does_not_mislead_the_choice_of_family():
    with ignoring(mcde.MCDEWarning):
        table = mcde.select_family(skewed_ratings(0), ["frank", "gumbel"], rotations=0, rng=0).table
    assert table.index[0] == "frank"


@pytest.mark.parametrize(("family", "dim"), [("gumbel", 2), ("gumbel", 4), ("gaussian", 3)])
def test_the_paper_warns_when_it_is_far_from_all_quadrants(family, dim):
    data = mcde.Clayton(2.0, dim).rvs(1000, rng=0)
    with pytest.warns(mcde.DisagreementWarning, match="quadrants='all'") as caught:
        mcde.MCDE(data, family, pairwise=True).fit()
    words = str(caught.pop(mcde.DisagreementWarning).message).split()
    name, quoted = words[3], float(words[words.index("about") + 1])
    other = fitted(data, family)
    assert abs(quoted - other.params[name]) < 0.5 * other.bse[name]


def test_the_screen_hides_no_disagreement_and_invents_none():
    shifts, warned = [], []
    for seed in range(60):
        data = mcde.Gumbel(4.0).rvs(40, rng=seed)
        with ignoring(mcde.MCDEWarning):
            paper, other = mcde.MCDE(data, "gumbel").fit(), fitted(data, "gumbel")
        shifts.append(abs((paper.params - other.params) / other.bse).item())
        warned.append("estimators disagree" in str(paper.summary()))
    assert 3 < sum(warned) < 57
    assert warned == [shift > 2 for shift in shifts]


@pytest.mark.parametrize("change", ["continuous", "levels"])
def test_a_sample_of_the_tables_stands_for_all_pairs(change):
    data = sample("joe", 5, change, rows=600)
    exact, problem = fitted(data, "joe"), problem_of(mcde.MCDE(data, "joe"))
    rival, params = _Rival(problem, problem.estimator), exact.params.to_numpy()
    with np.errstate(all="ignore"):
        found = rival.solution(fit_of(exact), np.zeros(1))
        assert_allclose(found.params, params, atol=0.3 * exact.bse.item())
        assert_allclose(rival.errors(fit_of(exact).solution, None), exact.bse, rtol=0.1)


def test_neither_form_is_advised_where_the_ranks_are_too_coarse_for_both():
    with pytest.warns(mcde.MCDEWarning) as caught:
        mcde.MCDE(mcde.Gumbel(50.0).rvs(300, rng=0), "gumbel").fit()
    assert "span their intervals" in str(caught.pop(mcde.DisagreementWarning).message)
