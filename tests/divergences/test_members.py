import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import mcde
from tests.divergences.definitions import MEMBERS, by_definition

DATA = mcde.Frank(5.0).rvs(200, rng=0)


@pytest.mark.filterwarnings("ignore::mcde.SelfCountingWarning")
@pytest.mark.filterwarnings("ignore:.*the few lowest rows dominate")
@pytest.mark.parametrize("name", MEMBERS)
def test_a_fit_minimises_the_named_divergence(name):
    u = mcde.pseudo_observations(DATA)
    empirical = (u[None] <= u[:, None]).all(axis=2).sum(axis=1) / (len(u) + 1)
    expected = minimize_scalar(
        lambda theta: by_definition(empirical, mcde.Frank(theta).cdf(u), np.mean, name),
        bounds=(0.5, 30),
    )
    results = mcde.MCDE(DATA, "frank", name).fit()
    assert results.params["theta"] == approx(expected.x, rel=1e-5)
    assert f"MCDE ({name})" in str(results.summary())
    assert mcde.from_json(results.to_json()).model.divergence == name


@pytest.mark.parametrize("spelling", ["Cramér-von Mises", "cramer_von_mises", "CvM"])
def test_spellings(spelling):
    model = mcde.MCDE(DATA, "frank", spelling)
    assert (model.divergence, model.power) == ("cramer-von-mises", 1)


def test_a_member_refuses_another_power():
    with pytest.raises(ValueError, match=r"is alpha with power 0\.5, which conflicts"):
        mcde.MCDE(DATA, "frank", "hellinger", 0.1)
