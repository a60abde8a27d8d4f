"""The families of two columns that vines are made of."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import mcde
from mcde import Tawn
from mcde.families._points import Points
from mcde.families._registry import FAMILIES
from mcde.families.bivariate._bivariate import Bivariate
from tests.families.instances import over


@over([Tawn(0.4, 0.9, 2.5), Tawn(0.9, 0.2, 6), Tawn(0.98, 0.99, 25), Tawn(0.05, 1, 60)])
def test_tawn_s_tau_and_rho_are_the_integrals_of_pickands_function(copula):
    """The generic test's rule cannot follow a ridge that lies off the diagonal."""
    psi1, psi2, theta = copula.params

    def norm(t):
        return ((psi1 * (1 - t)) ** theta + (psi2 * t) ** theta) ** (1 / theta)

    def pickands(t):
        return (1 - psi1) * (1 - t) + (1 - psi2) * t + norm(t)

    def tau(t):
        product = psi1 * (1 - t) * psi2 * t / norm(t) ** 2
        return (theta - 1) * norm(t) * product**theta / (t * (1 - t) * pickands(t))

    def integral(f):
        return integrate.quad(f, 0, 1, points=[psi1 / (psi1 + psi2)], epsabs=1e-13, epsrel=1e-13)[0]

    assert copula.kendall_tau() == pytest.approx(integral(tau), abs=1e-11)
    rho = 12 * integral(lambda t: (1 + pickands(t)) ** -2) - 3
    assert copula.spearman_rho() == pytest.approx(rho, abs=1e-11)


@over(
    [
        mcde.Clayton(-0.3),
        mcde.StudentT(0.5, 4.0),
        mcde.Rotated(mcde.Joe(2.0), [True, False]),
        mcde.Rotated(Tawn(0.4, 0.9, 2.5), [False, True]),
        mcde.Mixture([Tawn(0.3, 1, 3), mcde.Independence()], [0.7, 0.3]),
    ]
)
@pytest.mark.parametrize("given", [0, 1])
def test_each_conditional_distribution_is_a_slope_of_the_cdf(copula, given):
    u, step = np.array([[0.2, 0.65], [0.8, 0.4]]), 1e-5 * np.eye(2)[given]
    found = copula.conditional_cdf(u, given=given)
    assert_allclose(found, (copula.cdf(u + step) - copula.cdf(u - step)) / 2e-5, rtol=1e-7)
    levels = np.where(step > 0, u, found[:, None])
    assert_allclose(copula.conditional_ppf(levels, given=given), u[:, 1 - given], rtol=1e-11)
    assert copula.conditional_cdf(u[0], given=given) == pytest.approx(found[0])


def test_conditional_distributions_need_two_columns_and_one_of_them():
    with pytest.raises(ValueError, match="two columns, not 3"):
        mcde.Clayton(1, 3).conditional_cdf([0.5] * 3)
    with pytest.raises(ValueError, match="given must be 0 or 1"):
        mcde.Clayton(1).conditional_ppf([0.5] * 2, given=2)


@pytest.mark.parametrize("family", [each for each in FAMILIES if issubclass(each, Bivariate)])
def test_the_formulas_hold_at_the_corners_of_the_search(family):
    """Boxes of tied rows and rotations ask for the CDF and its gradient on the upper faces too."""
    inside = Points(np.array(list(product([1e-12, 0.3, 1 - 1e-12], repeat=2))).T)
    faces = Points(np.array([[1, 0.3, 1], [0.3, 1, 1]]))
    for params in product(*(kind.search for kind in family.kinds)):
        member = family.member(params)
        with np.errstate(all="ignore"):
            log_cdf, gradient, _ = member.log_cdf(faces, gradient=True)
            assert_allclose(log_cdf, np.log([0.3, 0.3, 1]), atol=1e-11)
            assert_allclose(gradient * np.minimum(params, 1)[:, None], 0, atol=1e-9)
            assert all(np.isfinite(part).all() for part in member.log_cdf(inside, True, True))
            assert np.isfinite(member.log_pdf(inside).value).all()
            assert not np.isnan(member.rosenblatt(inside) + member.inverse_rosenblatt(inside)).any()


@pytest.mark.parametrize(
    ("copula", "same"), [(Tawn(1, 1, 20), mcde.Gumbel(20)), (mcde.BB8(39, 1), mcde.Joe(39))]
)
def test_a_rotation_at_a_bound_keeps_the_digits_of_the_simpler_family(copula, same):
    found, expected = (mcde.Rotated(c, [True, False]).logcdf([1e-9, 0.3]) for c in (copula, same))
    assert found == pytest.approx(expected, rel=1e-12)
