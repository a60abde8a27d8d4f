import numpy as np
import pytest

import mcde
from mcde.api._model import problem_of
from mcde.api._public import results_of
from mcde.estimation._fit import Fit
from mcde_rpy2 import cross_check

pytestmark = pytest.mark.filterwarnings("ignore::mcde.MCDEWarning")

DATA = mcde.StudentT(0.5, 3, dim=4).rvs(80, rng=0)
PAIR = DATA[:, :2]
MIXED = np.column_stack([DATA[:, 0], np.ceil(3 * DATA[:, 1]), DATA[:, 2].clip(0.4)])
ANGLES = np.array([0.0, 0.7, 1.6, 2.5])
COLLINEAR = mcde.Gaussian(0.98 * np.cos(ANGLES[:, None] - ANGLES) + 0.02 * np.eye(4)).rvs(
    150, rng=0
)
WEAK = mcde.AMH(0.6, dim=3).rvs(150, rng=0)


@pytest.mark.parametrize(
    "model",
    [
        mcde.PseudoMLE(PAIR, "t"),
        mcde.PseudoMLE(DATA, "clayton", rotation=180),
        mcde.PseudoMLE(DATA[:, :3], "gaussian", fixed={"rho_1_3": 0.4}),
        mcde.MCDE(np.ceil(8 * PAIR), "frank", "hellinger"),
        mcde.MCDE(PAIR, "t"),
        mcde.MCDE(DATA, "joe", "gamma", pairwise=True, leave_one_out=True),
        mcde.MCDE(MIXED, "gumbel", "gamma", 0.5, rotation=180, quadrants="all"),
        mcde.MCDE(PAIR, "t", quadrants="all"),
        mcde.PseudoMLE(WEAK[:, :2], "amh"),
        mcde.MCDE(WEAK[:, :2], "amh", rotation=180),
    ],
    ids=repr,
)
def test_fits_agree(with_copula, model):
    table = cross_check(model.fit())
    assert set(table.verdict) == {"agree"}
    assert {model.exog_names[0], "cdf", "logpdf"} <= set(table.index)
    np.testing.assert_array_equal(table.difference, table.mcde - table.r)


@pytest.mark.parametrize("family", ["clayton", "gumbel", "joe"])
def test_a_fit_at_its_bound_agrees_but_has_no_error_to_check(with_copula, family):
    table = cross_check(mcde.PseudoMLE(PAIR, family, rotation=90).fit())
    assert table.verdict["bse"] == "not checked"
    assert set(table.verdict.drop("bse")) == {"agree"}


@pytest.mark.parametrize("estimator", [mcde.MCDE, mcde.PseudoMLE])
def test_a_slightly_wrong_estimate_is_caught(with_copula, estimator):
    model = estimator(PAIR, "gumbel")
    problem = problem_of(model)
    solution = problem.solve()
    wrong = results_of(Fit(problem, solution._replace(params=solution.params * (1 + 1e-4))))
    assert cross_check(wrong).verdict["theta"] == "differ"


@pytest.mark.parametrize(("claimed", "used"), [("all", "lower"), ("lower", "all")])
def test_the_estimate_of_the_other_quadrants_is_caught(with_copula, claimed, used):
    one, other = (problem_of(mcde.MCDE(PAIR, "frank", quadrants=q)) for q in (claimed, used))
    assert cross_check(results_of(Fit(one, other.solve()))).verdict["theta"] == "differ"


@pytest.mark.parametrize(
    "model",
    [mcde.PseudoMLE(PAIR, "gumbel"), mcde.MCDE(PAIR, "t")],  # the second is refitted
    ids=repr,
)
@pytest.mark.parametrize(
    ("cov_type", "cov_kwds"), [("HAC", None), ("cluster", {"groups": np.arange(80) // 2})]
)
def test_errors_for_dependent_rows_are_not_compared(with_copula, model, cov_type, cov_kwds):
    table = cross_check(model.fit(cov_type=cov_type, cov_kwds=cov_kwds))
    assert list(table.filter(like="bse", axis=0).index) == ["bse"]
    assert table.verdict["bse"] == "not checked" and cov_type in table.note["bse"]
    assert set(table.verdict.drop("bse")) == {"agree"}


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (mcde.MCDE(DATA, "gaussian", structure="ar1"), "not exact above three"),
        (mcde.MCDE(PAIR, "joe", mcde.PsiDivergence(lambda t: (t - 1) ** 2)), "user-defined"),
        (mcde.MCDE(COLLINEAR, "gaussian", pairwise=True), "adjusted"),
        (mcde.MCDE(WEAK, "amh"), "at most 2 columns"),
    ],
)
def test_what_r_cannot_repeat_is_not_called_checked(with_copula, model, reason):
    row = cross_check(model.fit()).loc["params"]
    assert row.verdict == "not checked" and reason in row.note


def test_pairs_are_checked_where_r_lacks_the_whole_copula(with_copula):
    verdicts = cross_check(mcde.MCDE(WEAK, "amh", pairwise=True).fit()).verdict
    assert dict(verdicts) == {"theta": "agree", "cdf": "not checked", "logpdf": "not checked"}


def test_other_things_are_refused():
    model = mcde.MCDE(mcde.Clayton(2).rvs(300, rng=0), "clayton")
    with pytest.raises(TypeError, match=r"fit\(\) returns"):
        cross_check(model)
    with pytest.raises(TypeError, match="no counterpart"):
        cross_check(model.fit().reweight())
