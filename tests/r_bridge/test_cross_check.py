import numpy as np
import pytest

import mcde
from mcde_rpy2 import cross_check

pytestmark = pytest.mark.filterwarnings("ignore::mcde.MCDEWarning")

DATA = mcde.StudentT(0.5, 3, dim=4).rvs(80, rng=0)
PAIR = DATA[:, :2]


@pytest.mark.parametrize(
    "model",
    [
        mcde.PseudoMLE(PAIR, "t"),
        mcde.PseudoMLE(DATA, "clayton", rotation=180),
        mcde.PseudoMLE(DATA[:, :3], "gaussian", fixed={"rho_1_3": 0.4}),
        mcde.MCDE(np.ceil(8 * PAIR), "frank", "hellinger"),
        mcde.MCDE(PAIR, "t"),
        mcde.MCDE(DATA, "joe", "gamma", pairwise=True, leave_one_out=True),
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
    solution = model._solve()
    wrong = mcde.CopulaResults(model, solution._replace(params=solution.params * (1 + 1e-4)))
    assert cross_check(wrong).verdict["theta"] == "differ"


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (mcde.MCDE(DATA, "gaussian", structure="ar1"), "not exact above three"),
        (mcde.MCDE(PAIR, "joe", mcde.PsiDivergence(lambda t: (t - 1) ** 2)), "user-defined"),
    ],
)
def test_what_r_cannot_repeat_is_not_called_checked(with_copula, model, reason):
    row = cross_check(model.fit()).loc["params"]
    assert row.verdict == "not checked" and reason in row.note


def test_other_things_are_refused():
    model = mcde.MCDE(mcde.Clayton(2).rvs(300, rng=0), "clayton")
    with pytest.raises(TypeError, match=r"fit\(\) returns"):
        cross_check(model)
    with pytest.raises(TypeError, match="no counterpart"):
        cross_check(model.fit().reweight())
