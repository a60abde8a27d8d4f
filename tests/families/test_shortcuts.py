"""Closed forms and blocks against the generic route through the generator."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from mcde.families._copula import law_of
from mcde.families._points import Points, RankPoints
from mcde.families.archimedean._archimedean import Archimedean

COPULAS = [mcde.Clayton(theta, dim) for theta in (0.0, 0.01, 2.0, 1999.0) for dim in (2, 20)]
COPULAS += [mcde.Frank(theta) for theta in (-3999, -300, -5, -0.01, 0.01, 5, 300, 3999)]
COPULAS += [kind(theta) for kind in (mcde.Gumbel, mcde.Joe) for theta in (1, 1.001, 2.5, 999)]
COPULAS += [mcde.AMH(*each) for each in [(-1.0,), (0.0,), (1.0,), (0.0, 3), (0.6, 20)]]


@pytest.mark.parametrize("slopes", [False, True])
@pytest.mark.parametrize("kernel", ["_block_log_cdf", "_block_log_pdf"])
@pytest.mark.parametrize("copula", COPULAS, ids=repr)
@pytest.mark.parametrize("ranked", [False, True])
def test_shortcuts_agree_with_the_generic_route(copula, kernel, slopes, ranked):
    u = np.vstack([copula.rvs(200, rng=0), np.random.default_rng(0).random((200, copula.dim))])
    points = RankPoints(np.ceil(10**6 * u.T.copy()), 10**6 + 1) if ranked else Points(u.T.copy())
    with np.errstate(all="ignore"):
        found = getattr(law_of(copula), kernel)(points, True, slopes)
        expected = getattr(Archimedean, kernel)(law_of(copula), points, True, slopes)
    for ours, generic, tolerance in zip(found, expected, (1e-10, 1e-9, 1e-7), strict=True):
        assert_allclose(ours, generic, rtol=tolerance, atol=tolerance)


SMALL = np.array([1e-280, 1e-40, 1e-12, 1e-4, 0.02, 0.3, 0.45])
PAIRS = [each for each in COPULAS if each.dim == 2] + [mcde.Gumbel(1 + 1e-9), mcde.Joe(1 + 1e-9)]


@pytest.mark.parametrize("upper", [False, True, np.arange(196) % 3 == 0], ids=np.ndim)
@pytest.mark.parametrize("transform", ["rosenblatt", "inverse_rosenblatt"])
@pytest.mark.parametrize("copula", PAIRS, ids=repr)
def test_the_transforms_of_a_pair_agree_with_the_generic_route(copula, transform, upper):
    sides = np.append(SMALL, 1 - SMALL), np.append(1 - SMALL, SMALL)
    points = Points(*(np.reshape(np.meshgrid(each, each), (2, -1)) for each in sides))
    with np.errstate(all="ignore"):
        found = getattr(law_of(copula), transform)(points, upper)
        expected = getattr(Archimedean, transform)(law_of(copula), points, upper)
    # The generic inverse searches no further out than this.
    assert_allclose(np.maximum(found, 1e-295), np.maximum(expected, 1e-295), rtol=1e-9)


@pytest.mark.parametrize(
    "method", ["logcdf", "logpdf", "logcdf_gradient", "logpdf_gradient", "rosenblatt"]
)
@pytest.mark.parametrize("copula", [mcde.Clayton(2.0), mcde.Joe(2.0, 3)], ids=repr)
def test_many_points_give_what_a_few_at_a_time_do(copula, method):
    u, evaluate = copula.rvs(70_001, rng=0), getattr(copula, method)
    in_parts = np.concatenate([evaluate(part) for part in np.array_split(u, 10)])
    assert_allclose(evaluate(u), in_parts, rtol=1e-13, atol=1e-13)
