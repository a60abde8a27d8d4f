"""A Joint against R's mvdc, cCopula and pK."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mcde
from mcde_rpy2._session import evaluate

pytestmark = pytest.mark.usefixtures("with_copula")

MARGINS = {"a": stats.gamma(2, scale=1 / 3), "b": stats.lognorm(0.5, scale=np.e)}
IN_R = "c('gamma', 'lnorm'), list(list(shape = 2, rate = 3), list(meanlog = 1, sdlog = 0.5))"
POINTS = np.array([[0.2, 1.5], [0.7, 3.0], [2.0, 7.5]])
ARCHIMEDEAN = [
    (mcde.Gumbel(2.5), "gumbelCopula(2.5)"),
    (mcde.Clayton(1.5), "claytonCopula(1.5)"),
    (mcde.Frank(6.0), "frankCopula(6)"),
    (mcde.Joe(2.0), "joeCopula(2)"),
]
OTHERS = [
    (mcde.Gaussian(0.6), "normalCopula(0.6)"),
    (mcde.StudentT(-0.4, 4), "tCopula(-0.4, df = 4)"),
]


def in_r(code):
    """In the code, ``x`` has the points and ``u`` their probabilities."""
    rows = ", ".join(f"c({a}, {b})" for a, b in POINTS)
    start = f"x <- rbind({rows}); u <- cbind(pgamma(x[, 1], 2, 3), plnorm(x[, 2], 1, 0.5))"
    scope = "new.env(parent = asNamespace('copula'))"
    return np.array(evaluate(f"function() with({scope}, {{ {start}; c({code}) }})"))


@pytest.mark.parametrize(("copula", "code"), ARCHIMEDEAN + OTHERS)
def test_distribution_density_and_conditionals(copula, code):
    joint, model = mcde.Joint(copula, MARGINS), f"mvdc({code}, {IN_R})"
    assert_allclose(joint.cdf(POINTS), in_r(f"pMvdc(x, {model})"), rtol=1e-8)
    assert_allclose(joint.logpdf(POINTS), in_r(f"log(dMvdc(x, {model}))"), rtol=1e-8)
    levels = in_r(f"cCopula(u, {code}, indices = 2)")
    for (a, b), level in zip(POINTS, levels, strict=True):
        assert joint.probability(below={"b": b}, given={"a": a}).value == pytest.approx(level)
        assert joint.quantile("b", level, given={"a": a}).value == pytest.approx(b)


@pytest.mark.parametrize(("copula", "code"), ARCHIMEDEAN)
def test_kendall_return_periods(copula, code):
    family = f"setTheta(getAcop({code}), {copula.params[0]})"
    expected = 1 / (1 - in_r(f"pK(pCopula(u, {code}), {family}, d = 2)"))
    joint = mcde.Joint(copula, MARGINS)
    found = [joint.return_period({"a": a, "b": b}, "kendall").value for a, b in POINTS]
    assert_allclose(found, expected, rtol=1e-7)
