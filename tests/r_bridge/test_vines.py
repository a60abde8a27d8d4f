"""Vines to and from VineCopula's RVineMatrix."""

import pytest
from numpy.testing import assert_allclose

import mcde_rpy2
from mcde_rpy2._session import evaluate
from tests.vines.samples import MIXED, truncated

pytestmark = pytest.mark.usefixtures("with_vinecopula")

DENSITY = "function(u, vine) VineCopula::RVinePDF(u, vine)"


@pytest.mark.parametrize("trees", [1, 2, 4])
def test_vinecopula_has_the_same_density(trees):
    vine = truncated(MIXED, trees)
    in_r, u = mcde_rpy2.to_r(vine), vine.rvs(200, rng=0)
    assert_allclose(evaluate(DENSITY, u, in_r), vine.pdf(u), rtol=1e-8)
    back = mcde_rpy2.from_r(in_r)
    assert (back.names, back.truncation) == (vine.names, trees)
    assert_allclose(back.logpdf(u), vine.logpdf(u), atol=1e-12)


def test_a_vine_that_vinecopula_chose_comes_back():
    u = MIXED.rvs(150, rng=0)
    in_r = evaluate("function(u) VineCopula::RVineStructureSelect(u, c(1, 3, 4, 104, 204))", u)
    assert_allclose(mcde_rpy2.from_r(in_r).pdf(u), evaluate(DENSITY, u, in_r), rtol=1e-8)
