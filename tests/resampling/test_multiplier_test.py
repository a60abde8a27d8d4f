import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize_scalar

import mcde
from mcde.api._estimates import fit_of
from mcde.api._model import problem_of
from mcde.estimation._dependence import Clusters, Serial
from mcde.estimation._fit import Fit
from mcde.families._registry import FAMILIES
from mcde.resampling import _multiplier_test
from mcde.resampling._multipliers import draw_multipliers

DATA = mcde.Clayton(2.0).rvs(200, rng=0)
WIDE = mcde.Gaussian([[1, 0.6, -0.2], [0.6, 1, 0.3], [-0.2, 0.3, 1]]).rvs(150, rng=0)
WEIGHTS = np.random.default_rng(0).uniform(0.3, 1, 200)


def multiplied(fit, count=19):
    return fit.goodness_of_fit(count, method="multiplier", rng=0)


@pytest.mark.parametrize(
    "model",
    [
        lambda: mcde.MCDE(DATA * [-1, 1], "clayton", rotation=90),
        lambda: mcde.MCDE(np.ceil(6 * DATA), "clayton", quadrants="all"),
        lambda: mcde.PseudoMLE(DATA, "gumbel", weights=WEIGHTS),
        lambda: mcde.PseudoMLE(DATA, "frank", margins="uniform"),
        lambda: mcde.PseudoMLE(WIDE, "gaussian"),
    ],
)
def test_the_statistic_is_that_of_the_bootstrap(model):
    fit = model().fit()
    assert multiplied(fit).statistic == pytest.approx(fit.goodness_of_fit(2, rng=0).statistic)


def residuals(data, weights, family, options):
    """By brute force, at the rows' upper corners."""
    copula = mcde.PseudoMLE(data, family, weights=weights, **options).fit().copula
    below, found = data[None] <= data[:, None], []
    u = data if "margins" in options else np.einsum("ijk,j->ik", below, weights) / weights.sum()
    for i, j in zip(*np.triu_indices(data.shape[1], 1), strict=True):
        at = np.where(np.isin(np.arange(u.shape[1]), [i, j]), np.minimum(u, 1), 1.0)
        pair = mcde.Gaussian(copula.corr[i, j]) if family == "gaussian" else None
        model = pair.cdf(at[:, [i, j]]) if pair else copula.cdf(at)
        found.append((below[..., i] & below[..., j]) @ weights / weights.sum() - model)
    return np.array(found)


@pytest.mark.parametrize(
    ("data", "weights", "family", "options"),
    [
        (DATA, np.ones(200), "clayton", {}),
        (DATA, WEIGHTS, "clayton", {}),
        (DATA, np.ones(200), "clayton", {"margins": "uniform"}),
        (DATA, np.ones(200), "clayton", {"fixed": {"theta": 2.0}}),
        (
            np.ceil(5 * mcde.Clayton(2.0).rvs(1000, rng=0)),
            np.ones(1000),
            "clayton",
            {"ties": "interval"},
        ),
        (WIDE, np.ones(150), "gaussian", {}),
    ],
)
def test_a_replicate_is_the_derivative_of_a_refit(data, weights, family, options, monkeypatch):
    signs, step = np.random.default_rng(1).choice([-1.0, 1.0], len(data)), 1e-3
    monkeypatch.setattr(_multiplier_test, "draw_multipliers", lambda *_: np.c_[signs, signs])
    low, high = (residuals(data, weights * (1 + s * signs), family, options) for s in (-step, step))
    expected = (((high - low) / (2 * step)) ** 2 @ weights).sum() * weights.sum()
    found = multiplied(mcde.PseudoMLE(data, family, weights=weights, **options).fit(), 2)
    # The test divides the ranks by n + 1, and this reference by n.
    assert_allclose(found.replicates, expected / (weights @ weights), rtol=0.03)


@pytest.mark.filterwarnings("ignore::mcde.MCDEWarning")
@pytest.mark.parametrize("kind", FAMILIES, ids=lambda kind: kind.name)
def test_every_family_passes_on_its_own_draws_and_fails_on_others(kind):
    own = kind.template(2).with_tau(min(0.5, 0.75 * kind.taus.high)).draws(300, 0)
    crossed = np.column_stack([DATA[:, 0], np.abs(DATA[:, 0] - 0.5) + 0.1 * DATA[:, 1]])
    right, wrong = (multiplied(mcde.PseudoMLE(x, kind.name).fit(), 499) for x in (own, crossed))
    assert right.pvalue > 0.002 and wrong.pvalue == 0.002


def test_a_fit_that_ties_bias_is_judged_at_the_nearest_member():
    tied = np.ceil(4 * mcde.Clayton(2.0).rvs(1000, rng=0))
    with pytest.warns(mcde.TiesWarning):
        fit = mcde.PseudoMLE(tied, "clayton").fit()
    u = mcde.pseudo_observations(tied)
    counts = mcde.EmpiricalCopula(tied).cdf(u)
    least = minimize_scalar(lambda t: ((mcde.Clayton(t).cdf(u) - counts) ** 2).sum(), bounds=(1, 4))
    assert multiplied(fit).statistic == pytest.approx(least.fun, rel=0.05)


@pytest.mark.filterwarnings("ignore::mcde.MCDEWarning")
def test_a_reweighted_fit_is_tested_without_its_outliers():
    rng = np.random.default_rng(0)
    data = mcde.Clayton(4.0).rvs(600, rng)
    data[:30], data[30:90] = [0, 1] + [1e-3, -1e-3] * rng.random((30, 2)), rng.random((60, 2))
    data = rng.permutation(data)
    right, wrong = (mcde.PseudoMLE(data, family).fit() for family in ("clayton", "frank"))
    tests = [multiplied(each, 199) for each in (right, right.reweight(), wrong.reweight())]
    assert [test.pvalue > 0.005 for test in tests] == [False, True, False]


def test_the_bias_of_ranks_under_strong_dependence_is_not_taken_for_misfit():
    rng, copula = np.random.default_rng(0), mcde.Gaussian.from_tau(0.95)
    fits = (Fit.of(problem_of(mcde.PseudoMLE(copula.rvs(100, rng), "gaussian"))) for _ in range(40))
    pvalues = [_multiplier_test.multiplier_test(fit, 19, rng).pvalue for fit in fits]
    assert np.mean(pvalues) == pytest.approx(0.525, abs=3 * np.sqrt(1 / 12 / 40))


def test_a_table_that_every_family_can_match_is_not_rejected():
    data = np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], [90, 20, 30, 60], axis=0)
    data = np.random.default_rng(0).permutation(data)
    assert multiplied(mcde.PseudoMLE(data, "frank", ties="interval").fit()).pvalue == 1


def test_copies_of_a_row_in_one_cluster_add_no_evidence():
    copies, groups = np.repeat(DATA, 4, axis=0), np.arange(800) // 4
    model = mcde.PseudoMLE(copies, "clayton", ties="interval")
    with pytest.warns(mcde.DataWarning):
        fit = model.fit(cov_type="cluster", cov_kwds={"groups": groups})
    single, test = multiplied(mcde.PseudoMLE(DATA, "clayton").fit(), 499), multiplied(fit, 499)
    assert test.replicates.mean() == pytest.approx(4 * single.replicates.mean(), rel=0.05)
    assert "cluster" in str(test.summary())


@pytest.mark.parametrize(
    ("dependence", "expected"),
    [
        (None, [1, 0, 0, 0, 0]),
        (Serial(3, is_automatic=False), np.array([4, 3, 2, 1, 0]) / 4 / (1 - 4 / 200)),
        (Clusters(np.arange(200) // 2, 100), np.array([1, 1, 0, 0, 0]) * 100 / 99),
    ],
)
def test_the_covariance_of_the_multipliers(dependence, expected):
    values = draw_multipliers(dependence, np.random.default_rng(0), 200, 20_000)
    assert_allclose(values[:5] @ values[0] / 20_000, expected, atol=0.04)


def test_pairs_that_are_not_kept_give_the_same_replicates(monkeypatch):
    fit = mcde.PseudoMLE(WIDE, "gaussian", pairwise=True).fit()
    kept = multiplied(fit, 150)
    monkeypatch.setattr(_multiplier_test, "_MOST_KEPT", 1000)
    assert_allclose(multiplied(fit, 150).replicates, kept.replicates)
    assert kept.pairwise and (kept.method, kept.n_boot, kept.n_failed) == ("multiplier", 150, 0)


def test_the_inner_entry_and_a_loaded_fit_give_the_same_test():
    fit = mcde.MCDE(DATA, "clayton").fit()
    inner = _multiplier_test.multiplier_test(fit_of(fit), 19, np.random.default_rng(0))
    loaded = multiplied(mcde.from_json(fit.to_json()))
    assert_array_equal(loaded.replicates, inner.replicates)
    assert (loaded.statistic, loaded.pvalue) == (inner.statistic, inner.pvalue)
    with pytest.raises(ValueError, match="remove_data=True"):
        multiplied(mcde.from_json(fit.to_json(remove_data=True)))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"method": "wild"}, "method"), ({"method": "multiplier", "divergence": "beta"}, "bootstrap")],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        mcde.MCDE(DATA, "clayton").fit().goodness_of_fit(**options)
