"""Weights, uniform margins and intervals of tied values, beside R."""

import numpy as np
import pytest

import mcde
from mcde.api._model import problem_of
from mcde.api._public import results_of
from mcde.estimation._fit import Fit
from mcde_rpy2 import cross_check
from mcde_rpy2._session import evaluate

pytestmark = [
    pytest.mark.filterwarnings("ignore::mcde.MCDEWarning"),
    pytest.mark.usefixtures("with_copula"),
]

U = mcde.StudentT(0.5, 4, dim=3).rvs(150, rng=0)
PAIR = U[:, :2]
OPPOSED = np.column_stack([1 - U[:, 0], U[:, 1]])
WEIGHTS = 1.0 + np.arange(150) % 3
ONE_TIE = np.vstack([U, [U[0, 0], 0.41, 0.52]])

# Nothing of mcde's estimate, or of the bridge's own search, enters.
FIT_COPULA = """function(u, code, lower, upper) {
  family <- eval(str2lang(code), asNamespace("copula"))
  search <- if (length(lower) == 1) {
    list(start = mean(c(lower, upper)), optim.method = "Brent", lower = lower, upper = upper,
         optim.control = list(reltol = 1e-12))
  } else {
    list(start = (lower + upper) / 2, optim.method = "L-BFGS-B", lower = lower, upper = upper,
         optim.control = list(factr = 1, ndeps = rep(1e-5, length(lower))))
  }
  options <- list(family, u, method = "ml", estimate.variance = FALSE)
  fit <- suppressWarnings(do.call(copula::fitCopula, c(options, search)))
  c(fit@estimate, fit@loglik)
}"""


@pytest.mark.parametrize(
    ("u", "family", "rotation", "in_r", "lower", "upper"),
    [
        (U, "clayton", 0, "claytonCopula(dim = 3)", [0.1], [5]),
        (PAIR, "gumbel", 0, "gumbelCopula()", [1.01], [5]),
        (OPPOSED, "gumbel", 90, "rotCopula(gumbelCopula(), c(TRUE, FALSE))", [1.01], [5]),
        (OPPOSED, "frank", 0, "frankCopula()", [-10], [-0.1]),
        (U, "joe", 180, "rotCopula(joeCopula(dim = 3))", [1.01], [5]),
        (U, "gaussian", 0, "normalCopula(dim = 3, dispstr = 'un')", [0.1] * 3, [0.7] * 3),
        (PAIR, "t", 0, "tCopula()", [0.1, 1], [0.9, 15]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_uniform_margins_give_the_ml_of_fit_copula(u, family, rotation, in_r, lower, upper):
    ours = mcde.PseudoMLE(u, family, rotation=rotation, margins="uniform").fit()
    *params, llf = evaluate(FIT_COPULA, u, in_r, np.array(lower, float), np.array(upper, float))
    np.testing.assert_allclose(ours.params, params, rtol=1e-6)
    assert ours.llf == pytest.approx(llf, abs=1e-9)


@pytest.mark.parametrize(
    ("u", "family", "options"),
    [
        (PAIR, "t", {}),
        (U, "clayton", {"rotation": 180}),
        (OPPOSED, "gumbel", {"rotation": 90}),
        (U, "gaussian", {"fixed": {"rho_1_3": 0.4}}),
        (np.ceil(20 * PAIR) / 21, "frank", {}),
    ],
)
def test_a_uniform_likelihood_agrees_with_its_sandwich(u, family, options):
    model = mcde.PseudoMLE(u, family, margins="uniform", **options)
    table, name = cross_check(model.fit()), model.exog_names[0]
    assert "inverse Hessian" in table.note["bse, R's formula"]
    assert set(table.verdict.drop("bse, R's formula")) == {"agree"}
    assert {name, "llf", f"bse {name}"} <= set(table.index)


def test_a_uniform_likelihood_agrees_at_its_bound():
    table = cross_check(mcde.PseudoMLE(OPPOSED, "gumbel", margins="uniform").fit())
    assert set(table.verdict.drop("bse")) == {"agree"}


def test_an_optimum_where_r_has_no_density_is_no_difference():
    # One row in the corner lifts the likelihood at theta = 1 above its maximum near 0.91.
    results = mcde.PseudoMLE([*PAIR, (2e-6, 2e-6)], "amh", margins="uniform").fit()
    assert results.params["theta"] == 1
    assert cross_check(results).verdict["theta"] == "not checked"


@pytest.mark.parametrize(("claimed", "used"), [("uniform", "ranks"), ("ranks", "uniform")])
def test_the_estimate_of_the_other_margins_is_caught(claimed, used):
    one, other = (problem_of(mcde.PseudoMLE(PAIR, "frank", margins=m)) for m in (claimed, used))
    assert cross_check(results_of(Fit(one, other.solve()))).verdict["theta"] == "differ"


@pytest.mark.parametrize(
    "model",
    [
        mcde.PseudoMLE(U, "joe", pairwise=True, margins="uniform"),
        mcde.PseudoMLE(PAIR, "joe", weights=7 * (WEIGHTS > 1)),
        mcde.MCDE(PAIR, "joe", weights=7 * (WEIGHTS > 1)),
        mcde.PseudoMLE(PAIR, "joe", ties="interval"),
        mcde.PseudoMLE(ONE_TIE, "joe", ties="interval"),
    ],
    ids=["pairwise", "equal weights", "equal weights, MCDE", "no ties", "slight ties"],
)
def test_options_that_leave_r_a_counterpart_are_checked(model):
    verdicts = cross_check(model.fit()).verdict
    assert "theta" in verdicts and set(verdicts) == {"agree"}


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (mcde.PseudoMLE(PAIR, "frank", weights=WEIGHTS), "weights"),
        (mcde.PseudoMLE(PAIR, "frank", weights=WEIGHTS, margins="uniform"), "weights"),
        (mcde.MCDE(PAIR, "frank", weights=WEIGHTS), "weights"),
        (mcde.MCDE(PAIR, "frank", margins="uniform"), "ranks only"),
        (mcde.PseudoMLE(np.ceil(5 * PAIR), "frank", ties="interval"), "intervals"),
        (mcde.PseudoMLE(np.ceil(5 * U), "frank", ties="interval"), "intervals"),
        (mcde.PseudoMLE([*PAIR, (1e-13, 0.1)], "joe", rotation=180, margins="uniform"), "digits"),
        (mcde.PseudoMLE([*PAIR, (1e-5, 1e-5)], "bb1", rotation=180, margins="uniform"), "digits"),
    ],
)
def test_what_r_lacks_is_not_checked(model, reason):
    table = cross_check(model.fit())
    assert dict(table.verdict) == {"params": "not checked", "cdf": "agree", "logpdf": "agree"}
    assert reason in table.note["params"]
