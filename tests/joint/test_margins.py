"""Margins from the table of a fit."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mcde

U = mcde.Gumbel(2.0).rvs(400, rng=0)
DATA = pd.DataFrame({"a": stats.t.ppf(U[:, 0], 4), "b": stats.lognorm.ppf(U[:, 1], 1)})
FIT = mcde.PseudoMLE(DATA, "gumbel").fit()
LEVELS = ["low", "mid", "high"]


def estimates(joint, j=0):
    return joint._state.margins[j].parameters()


def fitted(data, **options):
    return mcde.MCDE(data, "gumbel", quadrants="all", **options).fit()


@pytest.mark.parametrize(
    ("truth", "held"),
    [
        (stats.genextreme(-0.2, 1e4, 3e3), {}),
        (stats.genextreme(0.3, 1e-4, 3e-5), {}),
        (stats.t(4, 0, 0.01), {}),
        (stats.pearson3(1, 5, 2), {}),
        (stats.laplace(), {}),
        (stats.lognorm(1.5, scale=1e4), {"floc": 0}),
        (stats.gamma(0.3), {"floc": 0}),
        (stats.beta(2, 5), {"floc": 0, "fscale": 1}),
    ],
    ids=lambda each: getattr(getattr(each, "dist", None), "name", ""),
)
def test_a_family_is_fitted_as_well_as_scipy_does_from_the_truth(truth, held):
    x, family = truth.ppf(U[:, 0]), truth.dist
    found = estimates(FIT.joint(DATA.assign(a=x), {"a": family}))
    start = {} if held else dict(zip(["loc", "scale"], truth.args[family.numargs :], strict=False))
    theirs = family.fit(x, *truth.args[: family.numargs], **start, **held)
    assert family.logpdf(x, **found).sum() > family.logpdf(x, *theirs).sum() - 1e-3
    assert_allclose(family.cdf(x, **found), family.cdf(x, *theirs), atol=2e-3)


def test_fixed_parameters_counts_and_ends_of_the_support():
    assert estimates(FIT.joint(DATA, {"a": (stats.t, {"df": 7})}))["df"] == 7
    counts = DATA.assign(a=stats.poisson.ppf(U[:, 0], 3))
    joint = fitted(counts).joint(counts, {"a": stats.poisson})
    assert estimates(joint)["mu"] == pytest.approx(counts["a"].mean())
    flat = FIT.joint(U, [stats.uniform, "empirical"])
    assert estimates(flat)["loc"] < U[:, 0].min()
    with pytest.warns(mcde.AccuracyWarning, match="meets the data"):
        flat.quantile("a", 0.5).conf_int()
    with pytest.raises(ValueError, match=r"Column 'a': lognorm with loc=0 cannot give"):
        FIT.joint(DATA, stats.lognorm)


def test_the_summary_shows_each_fit_and_names_a_poor_one():
    text = " ".join(str(FIT.joint(DATA, {"a": stats.t, "b": stats.norm}).summary()).split())
    assert "a: df" in text and "'b', norm, fits poorly" in text and "'a', t, fits" not in text
    distance = stats.kstest(DATA["b"], stats.norm(*stats.norm.fit(DATA["b"])).cdf).statistic
    assert f"{distance:.4f}" in text


def test_an_empirical_margin_interpolates():
    joint = FIT.joint(DATA)
    for q in 0.01, 0.337, 0.99:
        assert joint.quantile("a", q).value == pytest.approx(
            DATA["a"].pipe(np.quantile, q, method="hazen")
        )
    assert_allclose(
        joint.to_unit(DATA).clip(0.002, 0.998), ((DATA.rank() - 0.5) / 400).clip(0.002, 0.998)
    )
    assert_allclose(joint.from_unit(joint.to_unit(DATA)), DATA, rtol=1e-9)


@pytest.mark.parametrize("margins", ["empirical", "pareto-tails"])
@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame])
def test_atoms_whole_numbers_and_levels_are_kept(margins, library):
    u = mcde.Gumbel(2.0, 3).rvs(400, rng=1)
    grades = pd.cut(u[:, 2], 3, labels=LEVELS)
    if library is pl.DataFrame:
        grades = pl.Series(list(grades), dtype=pl.Enum(LEVELS))
    rain, count = np.maximum(stats.norm.ppf(u[:, 0]), 0), stats.nbinom.ppf(u[:, 1], 2, 0.1)
    data = library({"rain": rain, "count": count.astype(int), "grade": grades})
    joint = fitted(data).joint(data, margins)
    draws = joint.rvs(4096, 0, quasi=True)
    assert draws["rain"].min() == 0 and np.all(draws["count"] % 1 == 0)
    assert (draws["rain"] == 0).mean() == pytest.approx(np.mean(rain == 0), abs=1e-3)
    assert list(draws["grade"].cat.categories) == LEVELS
    found = joint.probability(above={"grade": "mid"}).value
    assert found == pytest.approx(np.mean(np.array(list(grades)) == "high"))
    assert joint.quantile("grade", 0.5, given={"rain": 2.0}).value == "high"
    assert set(joint.rvs(20, 0, given={"grade": "low", "rain": 0})["grade"]) == {"low"}


@pytest.mark.parametrize(
    "question",
    [
        lambda joint: joint.probability(above={"b": 1000}),
        lambda joint: joint.probability(above={"b": DATA["b"].max()}),
        lambda joint: joint.probability(below={"b": 1e-3}),
        lambda joint: joint.return_period({"a": 0, "b": 1000}, "or"),
        lambda joint: joint.quantile("b", 0.9999),
        lambda joint: joint.rvs(1, given={"b": 1000}),
        lambda joint: joint.design_event(10_000),
        lambda joint: joint.cdf([0, 1e-3]),
        lambda joint: joint.from_unit([0.5, 0.99999]),
        lambda joint: joint.risk(lambda x: x["b"], 0.999, size=2**15, rng=0),
    ],
)
def test_a_question_beyond_an_empirical_margin_names_the_tail_models(question):
    with pytest.raises((ValueError, mcde.AccuracyWarning), match=r"pareto-tails.*genextreme"):
        question(FIT.joint(DATA))


def test_pareto_tails_are_scipys_fit_to_the_excesses():
    joint, ordered = FIT.joint(DATA, "pareto-tails", tail_share=0.2), np.sort(DATA["b"])
    start = ordered[-81]
    excess = stats.genpareto(*stats.genpareto.fit(ordered[-80:] - start, floc=0))
    expected = 80.5 / 400 * excess.sf(100 - start)
    assert joint.probability(above={"b": 100}).value == pytest.approx(expected, rel=5e-3)
    assert joint.quantile("b", 1e-9).value > 0
    x = np.array([0.08, 0.7, 30.0])
    rows = np.column_stack([np.full(3, 0.123), x])
    slopes = (joint.to_unit(rows + 1e-7) - joint.to_unit(rows)) / 1e-7
    expected = joint.copula.pdf(joint.to_unit(rows)) * slopes.prod(axis=1)
    assert_allclose(np.exp(joint.logpdf(rows)), expected, rtol=1e-3)


@pytest.mark.parametrize(
    "other",
    [DATA[:-1], DATA[["a"]], DATA.assign(b=-DATA["b"]), DATA.to_numpy()[::-1], DATA.round(1)],
)
def test_other_data_are_refused(other):
    with pytest.raises(ValueError, match="table that was fitted"):
        FIT.joint(other)


def test_the_fits_rows_are_found_among_others():
    expected = FIT.joint(DATA).quantile("a", 0.9).value
    shuffled = DATA.assign(note="x")[["note", "b", "a"]].sample(frac=1, random_state=0)
    assert FIT.joint(shuffled).quantile("a", 0.9).value == expected
    longer = pd.concat([pd.DataFrame({"a": [np.nan, 50.0], "b": [1.0, 1.0]}), DATA])
    weights = np.append([1, 0], np.ones(400))
    fit = mcde.PseudoMLE(longer, "gumbel", missing="drop", weights=weights).fit()
    assert fit.joint(longer).quantile("a", 0.9).value == expected


def test_margins_use_the_weights():
    weights = 1 + U[:, 0]
    joint = mcde.PseudoMLE(DATA, "gumbel", weights=weights).fit().joint(DATA, {"a": stats.norm})
    assert estimates(joint)["loc"] == pytest.approx(np.average(DATA["a"], weights=weights))
    found = joint.probability(above={"b": 2}).value
    assert found == pytest.approx(np.average(DATA["b"] > 2, weights=weights), abs=2e-3)


def test_rows_that_were_set_aside_are_left_out():
    spoiled = DATA.copy()
    spoiled[:12] = np.linspace(1, 2, 12)[:, None] * [-1e3, 1e3]
    joint = mcde.PseudoMLE(spoiled, "gumbel").fit().reweight().joint(spoiled, {"a": stats.norm})
    assert estimates(joint)["scale"] == pytest.approx(DATA["a"].std(), rel=0.05)
    assert joint.rvs(2000, 0)["b"].max() <= DATA["b"].max()


def test_a_fit_on_the_unit_scale_takes_fixed_margins_only():
    fit = mcde.PseudoMLE(U, "gumbel", margins="uniform").fit()
    with pytest.raises(ValueError, match="margins are known"):
        fit.joint(U)
    assert fit.joint(margins=stats.norm()).quantile("x1", 0.5).value == 0


def test_a_tail_that_ends_abruptly_is_fitted_with_a_caveat():
    data = DATA.assign(a=-((1 - U[:, 0]) ** 4))
    joint = FIT.joint(data, "pareto-tails")
    assert "upper tail looks cut off" in " ".join(str(joint.summary()).split())
    assert joint.quantile("a", 0.95).value == pytest.approx(0, abs=1e-4)
