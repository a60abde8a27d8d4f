"""A fit warns once of what the screen found, shows it, saves it, and gives the same numbers."""

import warnings

import numpy as np
import pytest

import mcde

DATA = mcde.Gumbel(2.0).rvs(200, rng=0)
DATA[:20, 0] = -999
CALLS = {
    "MCDE": lambda: mcde.MCDE(DATA, "gumbel").fit(),
    "PseudoMLE": lambda: mcde.PseudoMLE(DATA, "gumbel").fit(),
    "select_family": lambda: mcde.select_family(DATA, ["gumbel", "frank"], rng=0).best,
    "select_power": lambda: mcde.select_power(DATA, "gumbel", rng=0).results,
}


def caught(call):
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        result = call()
    return result, [warning for warning in given if warning.category is mcde.DataWarning]


@pytest.mark.parametrize("name", CALLS)
def test_one_warning_that_lasts(name):
    results, (warning,) = caught(CALLS[name])
    assert "'x1' holds -999 in 20 of 200 rows" in str(warning.message)
    assert warning.filename == __file__
    for kept in results, mcde.from_json(results.to_json(remove_data=True)):
        assert str(kept.summary()).count("-999") == 1


def test_no_estimate_changes_and_resampling_is_silent():
    results, _ = caught(CALLS["MCDE"])
    ranked, given = caught(mcde.MCDE(mcde.pseudo_observations(DATA), "gumbel").fit)
    np.testing.assert_array_equal(results.params, ranked.params)
    assert given == caught(lambda: results.bootstrap(20, rng=0))[1] == []
