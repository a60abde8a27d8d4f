"""What a bivariate family inherits, shown on one that has no symmetry and three parameters."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import mcde
from mcde.families import _registry
from mcde.families._law import TailDependence
from mcde.families._parameters import AsinhScale, Interval, Parameters
from mcde.families.bivariate._bivariate import Bivariate
from mcde.families.bivariate._copula import BivariateCopula
from mcde.numerics._formulas import exp, log
from tests.estimation.brute_force import ignoring


def kind(name, least, most):
    return Parameters((name,), AsinhScale(0.0, 0.3), (least, most), (least, most), null=least)


class SkewFamily(Bivariate):
    """C = uv (1 + theta (1 - u^a) (1 - v^b)), a copula for theta a b <= 1."""

    name, label, has_symmetric_pairs, is_exchangeable = "skew", "skew", False, False
    taus = Interval(0.0, 0.2)
    kinds = kind("theta", 0.0, 0.25), kind("a", 0.5, 2.0), kind("b", 0.5, 2.0)

    def _transposed(self):
        return self.with_params(self.params[[0, 2, 1]])

    def tail_dependence(self):
        return TailDependence(0.0, 0.0)

    @staticmethod
    def _log_cdf(u, v, params):
        theta, a, b = params
        return u.log + v.log + log(1 + theta * (1 - exp(a * u.log)) * (1 - exp(b * v.log)))

    @staticmethod
    def _log_conditional(u, v, params):
        theta, a, b = params
        return v.log + log(1 + theta * (1 - (1 + a) * exp(a * u.log)) * (1 - exp(b * v.log)))

    @staticmethod
    def _log_pdf(u, v, params):
        theta, a, b = params
        return log(1 + theta * (1 - (1 + a) * exp(a * u.log)) * (1 - (1 + b) * exp(b * v.log)))


class Skew(BivariateCopula, family=SkewFamily):
    def __init__(self, theta, a, b):
        super().__init__(theta, a, b)


SKEW = Skew(0.25, 0.5, 2.0)


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setattr(_registry, "FAMILIES", (*_registry.FAMILIES, SkewFamily))
    monkeypatch.setitem(_registry._BY_NAME, "skew", SkewFamily)


def test_concordance_needs_no_symmetry():
    rho = 3 * 0.25 * 0.5 * 2 / ((0.5 + 2) * (2 + 2))  # 12 times the integral of C - uv
    assert SKEW.spearman_rho() == pytest.approx(rho, abs=1e-11)
    assert SKEW.kendall_tau() == pytest.approx(2 * rho / 3, abs=1e-11)


@pytest.mark.parametrize("flip", [(True, False), (False, True), (True, True)])
def test_a_rotation_has_a_gradient_by_each_parameter(flip):
    u = np.array([[0.3, 0.6], [1e-9, 1e-7]])  # the second cancels, and takes more digits

    def logcdf(params):
        return mcde.Rotated(Skew(*params), flip).logcdf(u)

    params = np.array([0.2, 0.7, 1.6])
    expected = [(logcdf(params + h) - logcdf(params - h)) / 2e-5 for h in 1e-5 * np.eye(3)]
    rotated = mcde.Rotated(Skew(*params), flip)
    rounding = 40 * np.finfo(float).eps / 1e-5  # of the differences
    assert_allclose(rotated.logcdf_gradient(u).T, expected, rtol=1e-6, atol=rounding)
    mass = integrate.dblquad(lambda y, x: rotated.pdf([x, y]), 0, 0.3, 0, 0.6, epsabs=1e-7)[0]
    assert rotated.cdf(u[0]) == pytest.approx(mass, rel=1e-6)


def test_a_registered_family_is_fitted_summarised_and_saved(registered):
    data = SKEW.rvs(4000, rng=0)
    assert stats.kendalltau(*data.T).statistic == pytest.approx(SKEW.kendall_tau(), abs=0.03)
    with ignoring(mcde.BoundaryWarning):
        results = mcde.PseudoMLE(data, "skew").fit()
    assert results.converged and results.llf >= results.model.loglike(SKEW.params)
    assert "skew" in str(results.summary())
    assert mcde.from_json(results.to_json()).copula == results.copula


def test_a_registered_family_is_no_default_candidate(registered):
    table = mcde.select_family(SKEW.rvs(100, rng=0), rotations=[0], rng=0).table
    assert set(table["family"]) == {"clayton", "gumbel", "frank", "joe", "gaussian", "t"}
