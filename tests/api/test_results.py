import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.contrast import ContrastResults

import mcde

DATA = mcde.StudentT(0.5, 3.0, 3).rvs(400, rng=0)


@pytest.fixture(scope="module")
def student():
    return mcde.PseudoMLE(DATA, "t").fit()


def test_labels(student):
    names = ["rho_1_2", "rho_1_3", "rho_2_3", "df"]
    for values in student.params, student.bse, student.tvalues, student.pvalues:
        assert isinstance(values, pd.Series) and list(values.index) == names
    assert list(student.conf_int().index) == list(student.cov_params().columns) == names
    assert_allclose(np.diag(student.cov_params()), student.bse**2)


@pytest.mark.parametrize(
    ("family", "null", "sides"),
    [("clayton", 0, 2), ("frank", 0, 2), ("gaussian", 0, 2), ("gumbel", 1, 1), ("joe", 1, 1)],
)
def test_z_tests_independence(family, null, sides):
    results = mcde.MCDE(mcde.Frank(1.0).rvs(300, rng=0), family).fit()
    z = (results.params.item() - null) / results.bse.item()
    assert results.tvalues.item() == pytest.approx(z)
    assert results.pvalues.item() == pytest.approx(sides * stats.norm.sf(z))
    assert f"= {null}, {['one', 'two'][sides - 1]}-sided" in str(results.summary())


def test_df_has_no_test(student):
    assert np.isnan(student.tvalues["df"]) and np.isnan(student.pvalues["df"])


def test_intervals_stay_in_range(student):
    ends = student.conf_int(1e-200)
    assert np.all(ends.abs()[:3] < 1) and ends.loc["df", 0] > 0
    assert mcde.MCDE(DATA[:, :2], "gumbel").fit().conf_int(1e-50).loc["theta", 0] == 1
    with pytest.raises(ValueError, match="alpha must lie between"):
        student.conf_int(95)


def test_narrow_intervals_are_wald_intervals(student):
    ends = student.conf_int(0.99)
    assert_allclose(ends[1] - ends[0], 2 * stats.norm.ppf(0.505) * student.bse, rtol=1e-4)


def test_contrasts(student):
    contrast = np.array([[1.0, -1, 0, 0], [0, 1, -1, 0]])
    effect, covariance = contrast @ student.params, contrast @ student.cov_params() @ contrast.T
    single = student.t_test("rho_1_2 = rho_1_3")
    assert isinstance(single, ContrastResults)
    assert single.tvalue.item() == pytest.approx(effect[0] / np.sqrt(covariance.iloc[0, 0]))
    assert student.t_test("df = 4").tvalue.item() == pytest.approx(
        (student.params["df"] - 4) / student.bse["df"]
    )
    statistic = effect @ np.linalg.solve(covariance, effect)
    for hypothesis in contrast, "rho_1_2 = rho_1_3, rho_1_3 = rho_2_3":
        joint = student.wald_test(hypothesis)
        assert joint.statistic == pytest.approx(statistic)
        assert joint.pvalue == pytest.approx(stats.chi2.sf(statistic, 2))


def test_a_fixed_parameter_cannot_be_tested_but_the_others_can():
    results = mcde.PseudoMLE(DATA[:, :2], "t", fixed={"df": 4}).fit()
    assert results.t_test("rho = 0").tvalue.item() == pytest.approx(results.tvalues["rho"])
    with pytest.raises(ValueError, match="fixed or at a bound: df"):
        results.wald_test("df = 3")


def test_information_criteria_belong_to_the_likelihood(student):
    llf = student.copula.logpdf(mcde.pseudo_observations(DATA, "average")).sum()
    expected = llf, 8 - 2 * llf, 4 * np.log(400) - 2 * llf
    assert_allclose([student.llf, student.aic, student.bic], expected, rtol=1e-12)
    for model in mcde.MCDE(DATA, "frank"), mcde.PseudoMLE(DATA, "frank", pairwise=True):
        with pytest.raises(AttributeError, match="Fit PseudoMLE"):
            _ = model.fit().aic


def test_implied_measures_of_one_parameter_map_its_interval():
    results = mcde.MCDE(DATA[:, :2], "clayton").fit()
    theta = np.array([results.params.item(), *results.conf_int(0.1).iloc[0]])
    expected = [theta / (theta + 2), 2 ** (-1 / theta), 0 * theta]
    assert_allclose(results.implied_dependence(0.1), expected)


@pytest.mark.parametrize(
    ("rotation", "signs", "tail"),
    [(90, [-1, 1], "high-low"), (270, [1, -1], "low-high"), (180, [-1, -1], "upper")],
)
def test_implied_measures_follow_the_rotation(rotation, signs, tail):
    results = mcde.MCDE(DATA[:, :2] * signs, "clayton", rotation=rotation).fit()
    implied = results.implied_dependence().estimate
    assert implied["Kendall's tau"] == pytest.approx(results.copula.kendall_tau())
    assert implied[f"{tail} tail"] == pytest.approx(2 ** (-1 / results.params.item()))


def test_the_tail_interval_of_a_t_copula_agrees_with_the_delta_method():
    results = mcde.PseudoMLE(mcde.StudentT(0.5, 3.0).rvs(20_000, rng=0), "t").fit()
    params = results.params.to_numpy()

    def tail(at):
        return mcde.StudentT(*at).tail_dependence().lower

    slope = np.array([(tail(params + h) - tail(params - h)) / 2e-5 for h in 1e-5 * np.eye(2)])
    _, low, high = results.implied_dependence().loc["lower tail"]
    error = np.sqrt(slope @ results.cov_params() @ slope)
    assert high - low == pytest.approx(2 * 1.959964 * error, rel=0.01)


@pytest.mark.parametrize("pairwise", [False, True])
@pytest.mark.parametrize("estimator", [mcde.MCDE, mcde.PseudoMLE])
def test_results_pickle_before_and_after_their_errors(estimator, pairwise):
    results = estimator(DATA, "gumbel", pairwise=pairwise, rotation=180).fit()
    early = pickle.dumps(results)
    text = str(results.summary())
    for saved in early, pickle.dumps(results):
        assert str(pickle.loads(saved).summary()) == text


def test_changing_what_a_result_returns_does_not_change_it(student):
    before = str(student.summary())
    for values in student.params, student.bse, student.cov_params():
        values.iloc[0] = 0
    assert str(student.summary()) == before


def test_the_interval_of_df_is_symmetric_in_its_reciprocal(student):
    df, error = student.params["df"], student.bse["df"]
    expected = 1 / df + np.array([1, -1]) * 1.959963984540054 * error / df**2
    assert_allclose(1 / student.conf_int().loc["df"], expected)
    assert student.conf_int(alpha=1e-300).loc["df", 1] == np.inf
