import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import mcde
from mcde.api._estimates import fit_of

ROWS = 200
U = mcde.Clayton(2.0, 3).rvs(ROWS, rng=0)
WEIGHTS = np.random.default_rng(1).lognormal(0, 0.5, ROWS)
FRAME = pd.DataFrame(U[:, :2], [f"day {i}" for i in range(ROWS)], ["a", "b"])


def tied(u):
    return np.column_stack([np.floor(5 * u[:, 0]), np.maximum(u[:, 1], 0.4)])


MIXED = tied(U)
MANY = mcde.Clayton(2.0, 3).rvs(2000, rng=0)  # an influence value is right to order 1 / n

ESTIMATORS = {
    "likelihood": lambda x, **more: mcde.PseudoMLE(x, "clayton", **more).fit(),
    "intervals": lambda x, **more: mcde.PseudoMLE(x, "clayton", ties="interval", **more).fit(),
    "gaussian": lambda x, **more: mcde.PseudoMLE(x, "gaussian", **more).fit(),
    "paper": lambda x, **more: mcde.MCDE(x, "clayton", **more).fit(),
    "gamma": lambda x, **more: mcde.MCDE(x, "clayton", "gamma", leave_one_out=True, **more).fit(),
    "quadrants": lambda x, **more: mcde.MCDE(x, "clayton", quadrants="all", **more).fit(),
    "reweighted": lambda x, **more: mcde.PseudoMLE(x, "clayton", **more).fit().reweight(),
}
every_estimator = pytest.mark.parametrize("fit", ESTIMATORS.values(), ids=ESTIMATORS)
pytestmark = pytest.mark.filterwarnings(
    "ignore::mcde.TiesWarning", "ignore::mcde.SelfCountingWarning"
)


def numbers(results):
    return [results.params, results.bse]


@every_estimator
def test_equal_weights_scale_and_zeros(fit):
    x = U[:, :2]
    assert_allclose(numbers(fit(x, weights=[3] * ROWS)), numbers(fit(x)), rtol=1e-12)
    weighted = numbers(fit(x, weights=WEIGHTS))
    for scale in 1e-300, 1e300:
        assert_allclose(numbers(fit(x, weights=scale * WEIGHTS)), weighted, rtol=1e-6)
    padded = np.vstack([[[np.nan, np.inf], [0.0, 1.0]], x])
    assert_allclose(numbers(fit(padded, weights=np.r_[0, 0, WEIGHTS])), weighted, rtol=1e-12)


@every_estimator
@pytest.mark.parametrize("x", [U[:, :2], MIXED], ids=["continuous", "tied"])
def test_nearly_equal_weights_give_nearly_the_unweighted_fit(fit, x):
    assert_allclose(numbers(fit(x, weights=1 + 1e-9 * WEIGHTS)), numbers(fit(x)), rtol=1e-5)


@pytest.mark.parametrize("name", ["likelihood", "paper", "quadrants"])
def test_a_tiny_weight_is_nearly_a_zero(name):
    fit, is_old = ESTIMATORS[name], np.arange(ROWS) < 80
    tiny, none = (fit(U[:, :2], weights=np.where(is_old, old, WEIGHTS)) for old in (1e-200, 0))
    assert_allclose(numbers(tiny), numbers(none), rtol=1e-5)


def test_the_estimates_are_those_of_their_definitions():
    x, w = U[:, :2], WEIGHTS * WEIGHTS.sum() / (WEIGHTS @ WEIGHTS)
    at_or_below, top = x[None] <= x[:, None], w.sum() + 1
    up_to = np.einsum("ikj,k->ij", at_or_below, w)

    def likelihood(theta):
        return -w @ mcde.Clayton(theta).logpdf((up_to - w[:, None] / 2 + 0.5) / top)

    def divergence(theta):
        model, counts = mcde.Clayton(theta).cdf(up_to / top), at_or_below.all(axis=2) @ w
        return w @ (model**1.1 / 1.1 - counts / top * model**0.1 / 0.1)

    for name, loss in ("likelihood", likelihood), ("paper", divergence):
        best = optimize.minimize_scalar(loss, bounds=(1, 4), options={"xatol": 1e-8}).x
        assert ESTIMATORS[name](x, weights=WEIGHTS).params.item() == pytest.approx(best, rel=1e-5)


def test_whole_weights_on_a_table_of_counts_give_the_fit_of_the_repeated_rows():
    x, counts = np.floor(4 * U[:, :2]), np.arange(ROWS) % 3 + 1
    fit = ESTIMATORS["intervals"]
    repeated = np.random.default_rng(0).permutation(x.repeat(counts, axis=0))
    assert_allclose(fit(x, weights=counts).params, fit(repeated).params, rtol=1e-6)


def assert_influence_is_the_slope_by_a_weight(fit, x, **options):
    weights = np.resize(WEIGHTS, len(x))
    influence = fit_of(fit(x, weights=weights, **options)).influence()[0]
    for row in np.argsort(-np.abs(influence))[[0, 300]]:
        moved = (weights * (1 + step * (np.arange(len(x)) == row)) for step in (-0.05, 0.05))
        below, above = (fit(x, weights=each, **options).params.iloc[0] for each in moved)
        assert (above - below) / 0.1 == pytest.approx(influence[row], rel=0.03)


@pytest.mark.parametrize("name", list(ESTIMATORS)[:-1])
@pytest.mark.parametrize("x", [MANY[:, :2], MANY, tied(MANY)], ids=["two", "three", "tied"])
def test_the_influence_of_a_row_is_the_slope_by_its_weight(name, x):
    assert_influence_is_the_slope_by_a_weight(ESTIMATORS[name], x)


@pytest.mark.parametrize("name", ["gaussian", "paper", "quadrants"])
def test_so_it_is_with_known_margins(name):
    assert_influence_is_the_slope_by_a_weight(ESTIMATORS[name], MANY, margins="uniform")


@pytest.mark.filterwarnings("ignore::mcde.SmallSampleWarning")
def test_an_adjusted_matrix_follows_the_weights():
    loads = np.random.default_rng(0).normal(size=(6, 2))
    scatter = loads @ loads.T + 0.02 * np.eye(6)
    x = mcde.Gaussian(scatter / np.sqrt(np.outer(*[scatter.diagonal()] * 2))).rvs(ROWS, rng=0)
    is_old = np.arange(ROWS) < 80
    tiny, none = (
        mcde.MCDE(x, "gaussian", pairwise=True, weights=np.where(is_old, old, WEIGHTS)).fit()
        for old in (1e-100, 0)
    )
    assert "adjusted" in tiny.summary().extra_txt
    assert_allclose(numbers(tiny), numbers(none), rtol=1e-4)


def informative(copula, rows, rng):
    u = copula.rvs(8 * rows, rng)
    chances = np.where(np.abs(u[:, 0] - u[:, 1]) > 0.2, 1.0, 0.2)
    chosen = np.flatnonzero(rng.random(len(u)) < chances)[:rows]
    return u[chosen], 1 / chances[chosen]


def test_weights_undo_informative_sampling_in_every_analysis():
    x, weights = informative(mcde.Clayton(2.0), 800, np.random.default_rng(0))
    plain, weighted = (mcde.PseudoMLE(x, "clayton", weights=w).fit() for w in (None, weights))
    assert plain.conf_int().iloc[0, 1] < 1.5
    assert abs(weighted.params.item() - 2) < 3 * weighted.bse.item()
    assert weighted.bootstrap(60, rng=0).bse.item() == pytest.approx(weighted.bse.item(), rel=0.3)
    assert weighted.goodness_of_fit(39, rng=0).pvalue > 0.025
    wrong = mcde.PseudoMLE(x, "gumbel", weights=weights).fit()
    assert wrong.goodness_of_fit(39, rng=0).pvalue == 0.025
    chosen = mcde.select_family(x, ["clayton", "frank"], rotations=0, weights=weights, rng=0)
    assert abs(chosen.best.params.item() - 2) < 3 * chosen.best.bse.item()
    assert mcde.select_power(x, "clayton", weights=weights, rng=0).results.effective_nobs < 600


def test_plots_follow_the_weights():
    from mcde.plots._cdf import cdf_table
    from mcde.plots._tails import tail_table

    x, weights = informative(mcde.Clayton(2.0), 4000, np.random.default_rng(0))
    fit = fit_of(mcde.PseudoMLE(x, "clayton", weights=weights).fit())
    assert_allclose(*cdf_table(fit).to_numpy().T, atol=0.015)
    assert_allclose(*tail_table(fit).loc[0.1:0.9, ["model", "empirical"]].to_numpy().T, atol=0.07)


def test_the_summary_and_the_model_show_the_weights():
    weights = pd.Series(np.r_[0, 0, WEIGHTS[2:]], FRAME.index)
    results = mcde.PseudoMLE(FRAME, "clayton", weights=weights).fit()
    effective = weights.sum() ** 2 / (weights**2).sum()
    assert (results.nobs, results.effective_nobs) == (ROWS - 2, pytest.approx(effective))
    pd.testing.assert_series_equal(results.model.weights, weights[2:] / weights[2:].mean())
    text = " ".join(str(results.summary()).split())
    assert f"Effective rows (weights): {effective:.1f}" in text and "(weight 0): 2" in text
    assert results.llf == pytest.approx(results.model.loglike(results.params))


def test_groups_follow_rows_that_weights_and_gaps_leave_out():
    frame, groups, weights = FRAME.copy(), np.arange(ROWS) // 4, WEIGHTS.copy()
    frame.iloc[7, 0], weights[[3, 11]], weights[7] = np.nan, 0, np.nan
    kept = np.isfinite(weights) & (weights != 0)
    fits = [
        mcde.PseudoMLE(frame[rows], "clayton", weights=weights[rows], missing="drop").fit(
            cov_type="cluster", cov_kwds={"groups": groups[rows]}
        )
        for rows in (slice(None), kept)
    ]
    assert_allclose(*map(numbers, fits))


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (np.r_[-1, WEIGHTS[1:]], "1 negative value.*row day 0"),
        ([*WEIGHTS[1:], None], "1 missing value.*row day 199"),
        (np.ma.masked_greater(WEIGHTS, 2), "missing value"),
        (np.r_[np.inf, WEIGHTS[1:]], "infinite"),
        (WEIGHTS[1:], "199 values, but the table has 200 rows"),
        (pd.Series(WEIGHTS, FRAME.index[::-1]), "not aligned"),
        (pd.Series(WEIGHTS), "not aligned"),
        (np.zeros(ROWS), "all 0"),
        (np.arange(ROWS) < 3, "without the 197 of weight 0"),
        (np.r_[1e6, WEIGHTS[1:]], "count as 1.0"),
        (np.ones((ROWS, 2)), "one column"),
        (pd.Series(pd.Categorical([1, 2] * 100, ordered=True), FRAME.index), "categories"),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(ValueError, match=message):
        mcde.MCDE(FRAME, "clayton", weights=weights)


@pytest.mark.parametrize("weights", ["a", 2.0, {"day 0": 1}])
def test_weights_must_be_a_column(weights):
    with pytest.raises(TypeError, match="a number for each row"):
        mcde.MCDE(FRAME, "clayton", weights=weights)


def test_small_samples_are_judged_by_their_effective_rows():
    with pytest.warns(mcde.SmallSampleWarning, match="With 19 effective rows"):
        mcde.PseudoMLE(FRAME, "clayton", weights=0.9 ** np.arange(ROWS)).fit()


@every_estimator
def test_weights_are_saved(fit):
    results = fit(MIXED, weights=np.r_[0, WEIGHTS[1:]])
    for copy in mcde.from_json(results.to_json()), pickle.loads(pickle.dumps(results)):
        assert_allclose(numbers(copy.model.fit()), numbers(results), rtol=1e-9)
        assert str(copy.summary()) == str(results.summary())
    bare = results.to_json(remove_data=True)
    assert "weights" not in json.loads(bare)["data"]
    assert str(mcde.from_json(bare).summary()) == str(results.summary())
