import numpy as np
import pytest

import mcde

OWN = mcde.ArchimedeanFamily(lambda u, theta: np.expm1(-theta * np.log(u)) / theta, (0, 10))(2.0)


def test_it_has_an_estimating_function():
    data = mcde.Clayton(2.0).rvs(50, rng=0)
    expected = mcde.estimating_function(mcde.Clayton(2.0), data)
    np.testing.assert_allclose(mcde.estimating_function(OWN, data), expected, rtol=1e-5)


def test_the_rest_is_refused_with_a_remedy():
    with pytest.raises(TypeError, match="fit again"):
        mcde.influence_function(OWN, [0.3, 0.4])
    with pytest.raises(TypeError, match="logcdf_gradient"):
        mcde.power_boundedness(OWN, 0.5)
