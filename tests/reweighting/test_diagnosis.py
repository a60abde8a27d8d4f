import numpy as np
import pytest

import mcde
from tests.reweighting.samples import reweighted, spoiled

CLEAN = mcde.Clayton(4.0).rvs(1000, 0)


@pytest.mark.parametrize(("kind", "bad"), [("independent", 240), ("corner", 165)])
def test_a_large_share_warns(kind, bad):
    start = mcde.MCDE(spoiled(mcde.Gaussian(0.95), kind, 600, bad), "gaussian").fit()
    with pytest.warns(mcde.ContaminationWarning, match="unreliable above 25%") as caught:
        found = start.reweight()
    assert caught[0].filename == __file__
    assert "rows for contamination" in " ".join(str(found.summary()).split())


@pytest.mark.parametrize(
    "data", [np.floor(CLEAN * 10), np.maximum(CLEAN, [0, 0.1])], ids=["rounded", "censored"]
)
def test_ties_that_bias_the_fit_warn(data):
    start = mcde.MCDE(data, "clayton").fit()
    with pytest.warns(mcde.TiesWarning, match="Ties bias this fit: in column 'x"):
        start.reweight()


def test_harmless_ties_do_not_warn():
    rounded, exact = reweighted(CLEAN.round(2), "clayton"), reweighted(CLEAN, "clayton")
    assert abs(rounded.params["theta"] - exact.params["theta"]) < exact.bse["theta"] / 2


def test_a_repeated_error_code_is_named_and_set_aside():
    data = CLEAN.copy()
    data[:50] = -999, 999
    with pytest.warns(mcde.DataWarning, match="999 in 50 of 1,000 rows"):
        assert reweighted(data, "clayton").outliers[:50].all()


@pytest.mark.parametrize("family", ["clayton", "frank", "t"])
def test_binary_columns_end_in_a_warning(family):
    with pytest.warns(mcde.MCDEWarning) as caught:
        mcde.MCDE(CLEAN[:200] > 0.5, family).fit().reweight()
    assert any(str(each.message).startswith("Ties bias") for each in caught)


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
        start = mcde.PseudoMLE(mcde.Gaussian(0.5, 6).rvs(59, 0), "gaussian").fit()
    with pytest.raises(ValueError, match=r"at least 60 rows.*structure="):
        start.reweight()


def test_a_family_without_a_density_is_refused():
    family = mcde.ArchimedeanFamily(lambda u, theta: np.log(theta + (1 - theta) / u), (-1, 1))
    start = mcde.MCDE(family(0.5).rvs(300, 0), family).fit()
    with pytest.raises(ValueError, match="no density"):
        start.reweight()
