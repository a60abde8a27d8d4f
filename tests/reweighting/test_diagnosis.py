import re
import warnings

import numpy as np
import pytest

import mcde
from mcde.estimation import _limits
from tests.reweighting.samples import reweighted, spoiled

CLEAN = mcde.Clayton(4.0).rvs(1000, 0)


@pytest.mark.parametrize(("kind", "bad"), [("independent", 240), ("corner", 165)])
@pytest.mark.filterwarnings("ignore::mcde.DependentRowsWarning")  # the bad rows lie together
def test_a_large_share_warns(kind, bad):
    start = mcde.MCDE(spoiled(mcde.Gaussian(0.95), kind, 600, bad), "gaussian").fit()
    with pytest.warns(mcde.ContaminationWarning, match="unreliable above 25%") as caught:
        found = start.reweight()
    assert caught[0].filename == __file__
    assert "rows for contamination" in " ".join(str(found.summary()).split())


def test_harmless_ties_do_not_warn():
    rounded, exact = reweighted(CLEAN.round(2), "clayton"), reweighted(CLEAN, "clayton")
    assert abs(rounded.params["theta"] - exact.params["theta"]) < exact.bse["theta"] / 2


def test_a_repeated_error_code_is_named_and_set_aside():
    data = CLEAN.copy()
    data[:50] = -999, 999
    with pytest.warns(mcde.DataWarning, match="999 in 50 of 1,000 rows"):
        assert reweighted(data, "clayton").outliers[:50].all()


def test_a_fit_cut_short_warns():
    start = mcde.MCDE(spoiled(mcde.Clayton(4.0), "independent"), "clayton").fit()
    with pytest.warns(mcde.ConvergenceWarning, match="Raise maxiter"):
        assert not start.reweight(maxiter=1).converged
    with pytest.raises(ValueError, match="maxiter"):
        start.reweight(maxiter=0)


def test_too_few_rows_are_refused():
    with pytest.warns(mcde.SmallSampleWarning):
        start = mcde.PseudoMLE(CLEAN[:19], "clayton").fit()
    with pytest.raises(ValueError, match="at least 20 rows"):
        start.reweight()
    with pytest.warns(mcde.SmallSampleWarning):
        start = mcde.PseudoMLE(mcde.Gaussian(0.5, 6).rvs(29, 0), "gaussian").fit()
    with pytest.raises(ValueError, match=r"at least 30 rows.*structure="):
        start.reweight()


def test_a_family_without_a_density_is_refused():
    family = mcde.ArchimedeanFamily(lambda u, theta: np.log(theta + (1 - theta) / u), (-1, 1))
    start = mcde.MCDE(family(0.5).rvs(300, 0), family).fit()
    with pytest.raises(ValueError, match="no density"):
        start.reweight()


def test_a_small_table_is_fitted_with_a_caveat():
    with pytest.warns(mcde.SmallSampleWarning) as caught:
        reweighted(mcde.Gaussian(0.5, 4).rvs(21, 0), "gaussian")
    assert any("flags as hints" in str(each.message) for each in caught)


def test_a_wrong_family_is_blamed_and_its_remedy_helps():
    corr = np.kron(np.eye(2), np.full((3, 3), 0.7)) + 0.25 + 0.05 * np.eye(6)
    data = mcde.Gaussian(corr).rvs(300, 0)
    with pytest.warns(mcde.ContaminationWarning, match="family, and not.*family='gaussian'"):
        reweighted(data, "frank")
    assert reweighted(data, "gaussian").contamination < 0.02


def test_the_better_rotation_is_named():
    with pytest.warns(mcde.ContaminationWarning, match="may be at fault.*'clayton', rotation=90"):
        reweighted(mcde.Clayton(6.0).rvs(1500, 0) * [-1, 1], "gaussian")


def test_independent_rows_that_a_t_copula_hides_warn_and_the_remedy_helps():
    truth, helped = mcde.StudentT(0.85, 4.0), []
    for seed in range(3):
        data = truth.rvs(1000, seed)
        data[::10] = np.random.default_rng(seed + 100).random((100, 2))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = reweighted(data, "t")
        for each in caught:
            df = float(re.search(r"fixed=\{'df': ([\d.e+]+)\}", str(each.message))[1])
            again = reweighted(data, "t", fixed={"df": df})
            helped.append(abs(again.params["rho"] - 0.85) < abs(found.params["rho"] - 0.85))
    assert helped and all(helped)


def test_ties_in_a_table_too_large_for_intervals_warn(monkeypatch):
    monkeypatch.setattr(_limits, "_MOST_BOXES", 100)
    start = mcde.MCDE(np.floor(10 * mcde.Frank(5.0, 3).rvs(300, 0)), "frank", quadrants="all").fit()
    with pytest.warns(mcde.TiesWarning, match="too large"):
        start.reweight()


def test_rows_that_agree_perfectly_but_for_the_outliers_are_fitted():
    data = np.column_stack([np.arange(40.0), np.arange(40.0)]) ** 2
    data[:6, 1] = 2000 + np.arange(6)
    with pytest.warns(mcde.MCDEWarning):
        assert reweighted(data, "gumbel").outliers.tolist() == [True] * 6 + [False] * 34
