"""The corrected intervals of theta follow from the estimates and errors of the release."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import mcde
from tests.release import cases, records
from tests.release.comparison import SEARCHED, quietly

VALUES = records.read("values.json")

# For each case: the family, theta at independence, and the width of the scale.
SCALES = {
    "MCDE-clayton": (mcde.Clayton, 0.0, 8.0),
    "PseudoMLE-gumbel": (mcde.Gumbel, 1.0, 4.0),
    "MCDE-negative-frank": (mcde.Frank, 0.0, 16.0),
    "PseudoMLE-joe-3": (mcde.Joe, 1.0, 8.0),
    "MCDE-few-rows": (mcde.Clayton, 0.0, 8.0),
    "reweight": (mcde.Clayton, 0.0, 8.0),
    "own-log-family": (mcde.Gumbel, 1.0, 4.0),
}


@pytest.mark.parametrize("name", SCALES)
def test_the_interval_of_theta(name):
    family, null, width = SCALES[name]
    (theta,), (error,) = VALUES[name]["params"]["values"], VALUES[name]["bse"]["values"]
    margins = norm.ppf([0.05, 0.95]) * error / np.hypot(width, theta - null)
    ends = null + width * np.sinh(np.arcsinh((theta - null) / width) + margins)
    ends = ends if family is mcde.Frank else np.maximum(ends, null)
    taus = [family(end).kendall_tau() for end in ends]

    results = quietly(cases.CASES[name])
    assert_allclose(results.conf_int(0.1).iloc[0], ends, rtol=10 * SEARCHED)
    assert_allclose(results.implied_dependence(0.1).iloc[0, 1:], taus, rtol=10 * SEARCHED)
    assert_allclose(results.summary2(alpha=0.1).tables[1].iloc[0, -2:], ends, rtol=10 * SEARCHED)
