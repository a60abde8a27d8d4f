"""The families of two columns that vines are made of."""

import pytest
from scipy import integrate

from mcde import Tawn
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
