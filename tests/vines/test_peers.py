"""Vines to and from pyvinecopulib. The live tests of the bridge do the same with VineCopula."""

import numpy as np
import pytest
import pyvinecopulib as pv
from numpy.testing import assert_allclose

import mcde
from tests.vines.samples import MIXED, SMALL, truncated

VINES = [truncated(MIXED, trees) for trees in (1, 2, 4)]


@pytest.mark.parametrize("vine", VINES, ids=lambda vine: f"{vine.truncation} trees")
def test_pyvinecopulib_has_the_same_density_and_transform(vine):
    peer, u = vine.to_pyvinecopulib(), vine.rvs(200, rng=0)
    assert_allclose(peer.pdf(u), vine.pdf(u), rtol=1e-8)
    assert_allclose(peer.rosenblatt(u), vine.rosenblatt(u), atol=1e-9)
    for back in (
        mcde.Vine.from_pyvinecopulib(peer),
        mcde.Vine.from_vinecopula(**vine.to_vinecopula()),
    ):
        assert (back.order, back.truncation) == (vine.order, vine.truncation)
        assert_allclose(back.logpdf(u), vine.logpdf(u), atol=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_any_structure_comes_from_pyvinecopulib(seed):
    rng, dim, depth = np.random.default_rng(seed), 7, 1 + seed
    # Python 3.10 gets a release in which the method has its older name.
    draw = getattr(pv.RVineStructure, "sample", None) or pv.RVineStructure.simulate
    structure = draw(dim, seeds=[seed])
    structure.truncate(depth)

    def pair():
        params = rng.uniform([0.3, 0.3, 1.1], [1, 1, 2])[:, None]
        return pv.Bicop.from_family(pv.BicopFamily.tawn, int(rng.choice([0, 90, 180, 270])), params)

    trees = [[pair() for _ in range(dim - 1 - level)] for level in range(depth)]
    peer = pv.Vinecop.from_structure(structure, pair_copulas=trees)
    vine = mcde.Vine.from_pyvinecopulib(peer)
    u = vine.rvs(50, rng)
    assert_allclose(vine.pdf(u), peer.pdf(u), rtol=1e-8)
    assert_allclose(mcde.Vine(vine.pairs).to_pyvinecopulib().pdf(u), peer.pdf(u), rtol=1e-8)


def test_a_vine_without_trees_is_independence():
    assert mcde.Vine.from_pyvinecopulib(pv.Vinecop.from_dimension(4)).pdf([0.1, 0.2, 0.3, 0.9]) == 1


@pytest.mark.parametrize("convert", ["to_pyvinecopulib", "to_vinecopula"])
@pytest.mark.parametrize("pair", [mcde.Plackett(3.0), mcde.Clayton(100.0)], ids=repr)
def test_the_pair_that_cannot_cross_is_named(convert, pair):
    with pytest.raises(ValueError, match=r"pair \(a, c \| b\).*families='portable'"):
        getattr(mcde.Vine(SMALL.pairs | {(0, 2, 1): pair}, SMALL.names), convert)()


def test_a_portable_fit_crosses_where_the_best_family_would_not():
    data = mcde.Tawn(0.5, 0.7, 6.0).rvs(500, rng=0)
    best, portable = (
        mcde.select_vine(data, each, estimator="likelihood") for each in (None, "portable")
    )
    with pytest.raises(ValueError, match="cannot cross"):
        best.copula.to_vinecopula()
    assert portable.copula.to_vinecopula()["family"].any()


def test_the_choice_is_as_likely_as_that_of_pyvinecopulib():
    u = mcde.pseudo_observations(truncated(MIXED, 2).rvs(300, rng=0)[:, [0, 1, 3]])
    ours = mcde.select_vine(u, estimator="likelihood")
    peer = ours.copula.to_pyvinecopulib()
    assert peer.loglik(u) == pytest.approx(ours.llf, rel=1e-9)
    peer.fit(u)
    assert peer.loglik(u) == pytest.approx(ours.llf, abs=0.05)
