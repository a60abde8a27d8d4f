"""Parameters that the data cannot identify get no standard error."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from mcde.families import _registry
from mcde.families._law import TailDependence
from mcde.families._parameters import AsinhScale, Interval, Parameters
from mcde.families.bivariate._bivariate import Bivariate
from mcde.numerics._formulas import exp, log

pytestmark = pytest.mark.filterwarnings("ignore::mcde.TiesWarning")
both = pytest.mark.parametrize("estimator", [mcde.MCDE, mcde.PseudoMLE])


def table(*counts):
    return np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], counts, axis=0)


BINARY = table(900, 40, 40, 20)
LATENT = mcde.StudentT(0.5, 4.0, 3).rvs(1000, rng=0)


def test_very_different_copulas_give_the_same_table():
    cells = [mcde.StudentT(*params).cdf([0.94, 0.94]) for params in [(0.105, 1), (0.589, 30)]]
    assert_allclose(cells, 0.9, atol=1e-4)


@both
@pytest.mark.parametrize(("family", "names"), [("t", "rho and df"), ("bb1", "theta and delta")])
def test_one_free_cell_cannot_give_two_parameters(estimator, family, names):
    with pytest.warns(mcde.CovarianceWarning, match=f"{names} are not identified.*Fix one"):
        results = estimator(BINARY, family).fit()
    for each in results, mcde.from_json(results.to_json()):
        for part in each.bse, each.pvalues, each.conf_int(), each.implied_dependence().ci_low:
            assert np.isnan(part.to_numpy()).all()
        assert "not identified" in each.summary().extra_txt
    with pytest.raises(ValueError, match="not identified"):
        results.t_test(np.eye(2)[0])


def test_the_bootstrap_gives_no_error_either():
    with pytest.warns(mcde.CovarianceWarning):
        results = mcde.MCDE(BINARY[::5], "t").fit()
    boot = results.bootstrap(4, rng=0, progress=False)
    assert boot.bse.isna().all() and boot.conf_int(0.5).isna().all(axis=None)


def test_fixing_one_identifies_the_other():
    results = mcde.MCDE(BINARY, "t", fixed={"df": 30}).fit()
    assert abs(results.params["rho"] - 0.589) < results.bse["rho"] / 2 < 0.05


def test_a_split_at_the_medians_hides_df_alone():
    with pytest.warns(mcde.CovarianceWarning, match="^df is not identified"):
        results = mcde.MCDE(table(350, 150, 150, 350), "t").fit()
    # For every elliptical copula, C(1/2, 1/2) = 1/4 + arcsin(rho) / (2 pi).
    assert results.params["rho"] == pytest.approx(np.sin(0.2 * np.pi), abs=0.01)
    error = 2 * np.pi * np.cos(0.2 * np.pi) * np.sqrt(0.7 * 0.3 / 1000) / 2
    assert results.bse["rho"] == pytest.approx(error, rel=0.05) and np.isnan(results.bse["df"])


@both
def test_binary_pairs_cannot_give_a_matrix_and_df(estimator):
    with pytest.warns(mcde.CovarianceWarning, match="rho_2_3 and df are not identified"):
        results = estimator(LATENT > [0.8, 0.7, 0.9], "t", pairwise=True).fit()
    assert results.bse.isna().all()


@pytest.mark.filterwarnings("ignore::mcde.SmallSampleWarning")
@pytest.mark.parametrize(
    ("data", "family", "options"),
    [
        (BINARY, "gaussian", {}),
        (np.ceil(3 * LATENT[:, :2]), "t", {}),
        (np.ceil(3 * LATENT[:, :2]), "bb1", {"rotation": 180}),
        (LATENT[:300, :2], "bb1", {}),
        (np.c_[LATENT[:, :2] > 0.8, LATENT[:, 2]], "t", {"pairwise": True}),
    ],
)
def test_enough_cells_keep_their_errors(data, family, options):
    assert (mcde.MCDE(data, family, **options).fit().bse > 0).all()


class Redundant(Bivariate):
    """The Farlie-Gumbel-Morgenstern copula with the parameter a + b."""

    name = label = "redundant"
    taus = Interval(0.0, 0.2)
    kinds = tuple(Parameters((n,), AsinhScale(0.0, 0.3), (0, 0.5), (0, 0.5), 0.0) for n in "ab")

    def tail_dependence(self):
        return TailDependence(0.0, 0.0)

    @staticmethod
    def _log_cdf(u, v, params):
        a, b = params
        return u.log + v.log + log(1 + (a + b) * (1 - exp(u.log)) * (1 - exp(v.log)))

    @staticmethod
    def _log_conditional(u, v, params):
        a, b = params
        return v.log + log(1 + (a + b) * (1 - 2 * exp(u.log)) * (1 - exp(v.log)))

    @staticmethod
    def _log_pdf(u, v, params):
        a, b = params
        return log(1 + (a + b) * (1 - 2 * exp(u.log)) * (1 - 2 * exp(v.log)))


@both
def test_a_ridge_of_the_family_is_found_on_continuous_data(estimator, monkeypatch):
    monkeypatch.setitem(_registry._BY_NAME, "redundant", Redundant)
    with pytest.warns(mcde.CovarianceWarning, match="a and b are not identified"):
        results = estimator(mcde.Frank(1.0).rvs(1000, rng=0), "redundant").fit()
    assert results.bse.isna().all()
