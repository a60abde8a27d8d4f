"""A family that R has only in its package VineCopula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mcde
import mcde_rpy2
from mcde_rpy2._session import evaluate

pytestmark = pytest.mark.usefixtures("with_vinecopula")

BB1 = mcde.BB1(0.8, 1.7)
# With VineCopula's code and parameters for each.
ROTATIONS = [
    (BB1, "7, 0.8, 1.7"),
    (mcde.Rotated(BB1, [True, True]), "17, 0.8, 1.7"),
    (mcde.Rotated(BB1, [True, False]), "27, -0.8, -1.7"),
    (mcde.Rotated(BB1, [False, True]), "37, -0.8, -1.7"),
    (mcde.Rotated(mcde.BB8(3, 0.7), [False, True]), "40, -3, -0.7"),
    (mcde.Tawn(0.4, 1, 2.5), "104, 2.5, 0.4"),
    (mcde.Rotated(mcde.Tawn(0.4, 1, 2.5), [True, False]), "224, -2.5, 0.4"),
]
DATA = BB1.rvs(150, rng=0)


def bicop(arguments):
    return evaluate(f"function() VineCopula::BiCop({arguments})")


@pytest.mark.parametrize(("copula", "arguments"), ROTATIONS)
def test_a_copula_is_the_same_in_r_and_comes_back(copula, arguments):
    assert mcde_rpy2.from_r(bicop(arguments)) == copula
    in_r, u = mcde_rpy2.to_r(copula), copula.rvs(5, rng=0)
    assert mcde_rpy2.from_r(in_r) == copula
    density = evaluate("function(u, b) VineCopula::BiCopPDF(u[, 1], u[, 2], b)", u, in_r)
    assert_allclose(density, copula.pdf(u), rtol=1e-9)


@pytest.mark.parametrize("copula", [copula for copula, _ in ROTATIONS], ids=repr)
def test_values_and_the_rosenblatt_transform(copula):
    u = copula.rvs(5, rng=0)
    assert_allclose(mcde_rpy2.d_copula(copula, u), copula.pdf(u), rtol=1e-9)
    v = mcde_rpy2.c_copula(copula, u)
    flipped = [False, getattr(copula, "flip", [False, False])[1]]
    assert_allclose(np.where(flipped, 1 - v, v), copula.rosenblatt(u), rtol=1e-9)
    assert_allclose(mcde_rpy2.c_copula(copula, v, inverse=True), u, rtol=1e-8)
    u = np.vstack([u, [[0, 0.3], [1, 0.3], [0.3, 0], [0.3, 1]]])
    assert_allclose(mcde_rpy2.p_copula(copula, u), copula.cdf(u), rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("0", mcde.Independence()),
        ("1, -0.5", mcde.Gaussian(-0.5)),
        ("2, 0.5, 4", mcde.StudentT(0.5, 4)),
        ("5, -3", mcde.Frank(-3)),
        ("24, -2", mcde.Rotated(mcde.Gumbel(2), [True, False])),
    ],
)
def test_other_families_come_from_a_bicop_too(arguments, expected):
    assert mcde_rpy2.from_r(bicop(arguments)) == expected


def test_seeded_draws_are_those_of_r():
    expected = evaluate("function() { set.seed(4); VineCopula::BiCopSim(3, 7, 0.8, 1.7) }")
    assert_array_equal(mcde_rpy2.r_copula(BB1, 3, seed=4), expected)


def test_the_fit_is_mcdes_and_no_worse_than_vinecopulas_own():
    fit, ours = mcde_rpy2.fit_copula(DATA, "bb1"), mcde.PseudoMLE(DATA, "bb1").fit()
    assert fit.converged and fit.bse.isna().all()
    assert_allclose(fit.params, ours.params, rtol=1e-5)
    own = "function(u) VineCopula::BiCopEst(u[, 1], u[, 2], 7)$logLik"
    assert -1e-9 < fit.llf - evaluate(own, mcde_rpy2.pobs(DATA))[0] < 1e-3


@pytest.mark.filterwarnings("ignore::mcde.MCDEWarning")
@pytest.mark.parametrize(
    "model",
    [
        mcde.PseudoMLE(DATA, "bb1"),
        mcde.PseudoMLE(1 - DATA, "bb1", rotation=180, fixed={"delta": 1.5}),
        mcde.MCDE(DATA, "bb1"),
        mcde.MCDE(DATA, "bb1", fixed={"theta": 1}),
    ],
    ids=repr,
)
def test_fits_agree(model):
    table = mcde_rpy2.cross_check(model.fit())
    is_rs_formula = table.index.str.endswith("R's formula")  # which only fitCopula has
    assert set(table.verdict[~is_rs_formula]) == {"agree"}
    assert {"theta", "delta", "cdf", "logpdf"} - set(model.fixed) <= set(table.index)


def test_beyond_vinecopulas_range_nothing_passes_for_an_answer():
    strong = mcde.BB1(1, 12)
    with pytest.raises(ValueError, match="needs delta"):
        mcde_rpy2.to_r(strong)
    x = strong.rvs(200, rng=0)
    with pytest.raises(mcde_rpy2.RError, match="stopped at delta = 7"):
        mcde_rpy2.fit_copula(x, "bb1")
    with pytest.warns(mcde.SmallSampleWarning, match="too strong"):
        results = mcde.PseudoMLE(x, "bb1").fit()
    assert set(mcde_rpy2.cross_check(results).verdict) == {"not checked"}


def test_what_vinecopula_cannot_do_is_refused():
    with pytest.raises(mcde_rpy2.RError, match="at least 1e-12"):
        mcde_rpy2.d_copula(BB1, [1e-14, 0.5])
    with pytest.raises(ValueError, match="no method='itau'"):
        mcde_rpy2.fit_copula(DATA, "bb1", method="itau")
    several = evaluate("function(b) replace(b, 'family', list(c(3, 4)))", bicop("3, 2"))
    with pytest.raises(mcde_rpy2.RError, match="several copulas"):
        mcde_rpy2.from_r(several)


def test_tawn_s_copula_is_fitted_in_r_only_with_one_psi_held():
    x = mcde.Tawn(1, 0.5, 3).rvs(150, rng=0)
    ours = mcde.PseudoMLE(x, "tawn", fixed={"psi1": 1}).fit()
    assert_allclose(
        mcde_rpy2.fit_copula(x, "tawn", fixed={"psi1": 1}).params, ours.params, rtol=1e-5
    )
    with pytest.raises(ValueError, match="need psi1 or psi2 at 1"):
        mcde_rpy2.fit_copula(x, "tawn")


@pytest.mark.parametrize("copula", [mcde.Galambos(1.2), mcde.HuslerReiss(2), mcde.Plackett(0.3)])
def test_the_pair_families_of_the_package_copula_go_there_and_back(copula):
    assert mcde_rpy2.from_r(mcde_rpy2.to_r(copula)) == copula


def test_independence_is_r_s_own():
    assert mcde_rpy2.p_copula(mcde.Independence(3), [0.5] * 3) == pytest.approx(0.125)
    table = mcde_rpy2.cross_check(mcde.PseudoMLE(DATA, "independence").fit())
    assert table.verdict["cdf"] == table.verdict["logpdf"] == "agree"
