"""The scale of the interval of theta, and the warning where the dependence is too strong."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import mcde
from mcde.families._copula import law_of

pytestmark = pytest.mark.filterwarnings("ignore:The estimators disagree")
both = pytest.mark.parametrize("estimator", [mcde.MCDE, mcde.PseudoMLE])


@pytest.mark.parametrize(("family", "null"), [("frank", 0), ("gumbel", 1), ("joe", 1)])
def test_a_weak_fit_reaches_independence_about_where_its_z_does(family, null):
    results = mcde.PseudoMLE(mcde.Gaussian(0.3).rvs(200, rng=0), family).fit()
    wide, narrow = (2 * norm.sf(share * results.tvalues.item()) for share in (1.01, 0.99))
    assert results.conf_int(wide).iloc[0, 0] <= null < results.conf_int(narrow).iloc[0, 0]


def test_a_large_error_of_a_strong_fit_does_not_reach_independence():
    (kind,) = law_of(mcde.Gumbel(8.9)).parameters()
    ends = kind.interval_end(np.array(8.9), 1.96 * np.array([-4.62, 4.62]))  # 8.9 - 9.06 < 1
    assert_allclose(1 - 1 / ends, [0.627, 0.959], atol=1e-3)


@both
@pytest.mark.parametrize("family", ["clayton", "gumbel", "frank", "joe", "gaussian"])
def test_too_strong_a_dependence_is_reported(estimator, family):
    copula = getattr(mcde, family.capitalize()).from_tau(0.97)
    with pytest.warns(mcde.SmallSampleWarning, match="too strong for the ranks of 500 rows"):
        estimator(copula.rvs(500, rng=0), family).fit()


def test_its_remedies_help():
    copula, rng, spans = mcde.Gaussian(0.999), np.random.default_rng(0), []
    for _ in range(30):
        data = copula.rvs(500, rng)
        with pytest.warns(mcde.SmallSampleWarning, match="span both intervals") as caught:
            fits = [each(data, "gaussian").fit() for each in (mcde.PseudoMLE, mcde.MCDE)]
        spans.append(np.concatenate([each.conf_int().iloc[0] for each in fits]))
    assert np.mean((np.min(spans, axis=1) < 0.999) & (np.max(spans, axis=1) > 0.999)) > 0.9
    rows = int(re.search(r"least ([\d,]+) rows", str(caught[0].message))[1].replace(",", ""))
    results = mcde.PseudoMLE(copula.rvs(2 * rows, rng), "gaussian").fit()
    assert abs(results.params.item() - 0.999) < 3 * results.bse.item()


def test_the_pair_is_named_unless_it_is_fixed():
    data = mcde.Gaussian([0.3, -0.999, -0.3]).rvs(500, rng=0)
    with pytest.warns(mcde.SmallSampleWarning, match="between 'x1' and 'x3'.*negate one"):
        mcde.PseudoMLE(data, "gaussian").fit()
    mcde.PseudoMLE(data, "gaussian", fixed={"rho_1_3": -0.999}).fit()


def test_ties_under_the_likelihood_name_the_four_quadrants():
    with pytest.warns(mcde.TiesWarning, match="or MCDE with quadrants='all'"):
        mcde.PseudoMLE(np.ceil(4 * mcde.Frank(3.0).rvs(200, rng=0)), "frank").fit()
