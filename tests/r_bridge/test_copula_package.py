"""The functions over R's package copula."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import mcde
import mcde_rpy2
from mcde_rpy2._session import evaluate
from validation.against_r.__main__ import main as against_r

pytestmark = pytest.mark.usefixtures("with_copula")

SIX = [0.5, 0.4, -0.1, 0.3, 0.2, 0.1]
COPULAS = [
    *(kind(2.5, d) for kind in (mcde.Clayton, mcde.Gumbel, mcde.Frank, mcde.Joe) for d in (2, 9)),
    mcde.Frank(-3),
    mcde.AMH(0.7),
    mcde.AMH(-1),
    mcde.Rotated(mcde.AMH(0.9), [False, True]),
    mcde.Gaussian(SIX),
    mcde.Gaussian(0.4, 5),
    mcde.Gaussian(-0.6, 4, structure="ar1"),
    mcde.StudentT(0.5, 2.5),
    mcde.StudentT([0.5, 0.3, 0.1], 4.5, structure="toeplitz"),
    mcde.Rotated(mcde.Gumbel(2, 3), [True, False, False]),
    mcde.Rotated(mcde.Clayton(2, 8), [True, False] * 4),
    mcde.Rotated(mcde.StudentT(SIX, 3), [False, True, True, False]),
]


def in_r(code):
    return evaluate(f"function() with(asNamespace('copula'), {code})")


@pytest.mark.parametrize("copula", COPULAS, ids=repr)
def test_a_copula_is_the_same_in_r_and_comes_back(copula):
    assert mcde_rpy2.from_r(mcde_rpy2.to_r(copula)) == copula
    u = copula.rvs(5, rng=0)
    assert_allclose(mcde_rpy2.d_copula(copula, u), copula.pdf(u), rtol=1e-9)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("indepCopula(3)", mcde.Clayton(0, 3)),
        ("amhCopula(-0.4)", mcde.AMH(-0.4)),
        ("tCopula(0.5, df = Inf)", mcde.Gaussian(0.5)),
        ("tCopula(0.5, df = 7, df.fixed = TRUE)", mcde.StudentT(0.5, 7)),
        ("rotCopula(joeCopula(2, 3))", mcde.Rotated(mcde.Joe(2, 3), [True] * 3)),
        (
            "rotCopula(rotCopula(joeCopula(2)), c(TRUE, FALSE))",
            mcde.Rotated(mcde.Joe(2), [False, True]),
        ),
    ],
)
def test_copulas_made_in_r(code, expected):
    assert mcde_rpy2.from_r(in_r(code)) == expected


def test_what_cannot_be_converted_is_refused():
    with pytest.raises(mcde_rpy2.RError, match="no copula like R's fgmCopula"):
        mcde_rpy2.from_r(in_r("fgmCopula(0.5)"))
    with pytest.raises(ValueError, match="at most 2 columns, not 3"):
        mcde_rpy2.to_r(mcde.AMH(0.5, 3))
    with pytest.raises(mcde_rpy2.RError, match="parameter that is NA"):
        mcde_rpy2.from_r(in_r("claytonCopula()"))
    with pytest.raises(TypeError, match="R object"):
        mcde_rpy2.from_r(mcde.Clayton(2))
    with pytest.raises(TypeError, match="must be of a family"):
        mcde_rpy2.to_r("clayton")


def test_one_point_gives_one_number():
    assert mcde_rpy2.p_copula(mcde.Clayton(2), [0.5, 0.5]) == pytest.approx(7**-0.5, rel=1e-14)


@pytest.mark.parametrize(
    "copula",
    [
        mcde.Clayton(2, 3),
        mcde.StudentT(SIX, 4.5),
        mcde.Rotated(mcde.Clayton(2), [True, False]),
        mcde.Rotated(mcde.Clayton(2), [False, True]),
        mcde.Rotated(mcde.Gaussian(0.5, 3), [True, True, False]),
    ],
    ids=repr,
)
def test_the_rosenblatt_transform(copula):
    u = copula.rvs(5, rng=0)
    v = mcde_rpy2.c_copula(copula, u)
    flipped = np.array([False, *getattr(copula, "flip", [False] * copula.dim)[1:]])
    assert_allclose(np.where(flipped, 1 - v, v), copula.rosenblatt(u), rtol=1e-9)
    if not isinstance(copula, mcde.Rotated):
        assert_allclose(mcde_rpy2.c_copula(copula, v, inverse=True), u, rtol=1e-8)


def test_seeded_draws_are_those_of_r():
    expected = in_r("{ set.seed(4); rCopula(3, gumbelCopula(2)) }")
    assert_array_equal(mcde_rpy2.r_copula(mcde.Gumbel(2), 3, seed=4), expected)


@pytest.mark.parametrize("ties", ["average", "max", "min"])
def test_ranks_of_tied_data(ties):
    x = pd.DataFrame({"count": [2**60 + 1, 2**60, 5, 5], "size": [0.1, 0.1, -2.0, 3.0]})
    expected = np.column_stack([stats.rankdata(x[name], ties) for name in x]) / 5
    assert_allclose(mcde_rpy2.pobs(x, ties=ties), expected)


def test_the_empirical_copula_differs_by_its_divisor():
    x, u = mcde.Joe(2).rvs(50, rng=0), mcde.Joe(2).rvs(8, rng=1)
    assert_allclose(mcde_rpy2.empirical_copula(x, u) * 50, mcde.EmpiricalCopula(x).cdf(u) * 51)


def test_the_known_fit_to_insurance_claims():
    fit = mcde_rpy2.fit_copula(mcde_rpy2.dataset("loss")[["loss", "alae"]], "gumbel")
    assert fit.converged and fit.copula == mcde.Gumbel(fit.params["theta"])
    assert fit.params["theta"] == pytest.approx(1.441728, abs=1e-6)
    assert fit.bse["theta"] == pytest.approx(0.032, abs=5e-4)
    assert fit.llf == pytest.approx(206.574078, abs=1e-6)


def test_tau_inversion_with_a_rotation():
    x = mcde.Frank(-4).rvs(100, rng=0)
    fit = mcde_rpy2.fit_copula(x, "gumbel", method="itau", rotation=90)
    assert fit.copula.kendall_tau() == pytest.approx(stats.kendalltau(*x.T).statistic)


def test_dates_become_the_index():
    returns = mcde_rpy2.dataset("rdj")
    assert returns.shape == (1262, 3) and returns.index.is_monotonic_increasing
    assert isinstance(returns.index, pd.DatetimeIndex)


def test_the_examples_of_the_manual_run():
    page = (Path(__file__).parents[2] / "docs" / "r-from-python.md").read_text()
    names = {}
    exec("\n".join(re.findall(r"```py\n(.*?)```", page, re.DOTALL)), names)
    assert set(names["table"].verdict) == {"agree"}


def test_the_suite_runs_live_and_its_record_replays(tmp_path, capsys):
    options = ["--match", "gumbel, tau 0.5, d 2, rotated 90", "--file", str(tmp_path / "record")]
    assert against_r(["--record", *options]) == 0
    assert "**LIVE** against R" in capsys.readouterr().out
    assert against_r(["--replay", *options]) == 0


def test_kendalls_distribution():
    t = np.array([0.1, 0.9])
    assert_allclose(mcde_rpy2.p_kendall(mcde.Gumbel(2.0), t), t - t * np.log(t) / 2)
    for copula in (mcde.Gaussian(0.5), mcde.Frank(-3), mcde.Rotated(mcde.Joe(2), [True, True])):
        with pytest.raises(TypeError, match="positive dependence and no rotation"):
            mcde_rpy2.p_kendall(copula, t)
