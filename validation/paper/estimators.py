"""The estimators of the simulations, each a fit of the Clayton family."""

from collections.abc import Callable

import numpy as np

import mcde
from mcde._types import Floats

LIKELIHOOD, ALPHA, BETA, GAMMA = "pseudo-MLE", "alpha 0.1", "beta 0.1", "gamma 0.1"
BETA_ONE, CHOSEN, LEAVE_ONE_OUT = "beta 1", "beta by CV", "beta 0.1 LOO"

FITS: dict[str, Callable[[Floats, np.random.Generator], mcde.CopulaResults]] = {
    LIKELIHOOD: lambda x, _: mcde.PseudoMLE(x, "clayton").fit(),
    ALPHA: lambda x, _: mcde.MCDE(x, "clayton", "alpha", 0.1).fit(),
    BETA: lambda x, _: mcde.MCDE(x, "clayton", "beta", 0.1).fit(),
    GAMMA: lambda x, _: mcde.MCDE(x, "clayton", "gamma", 0.1).fit(),
    BETA_ONE: lambda x, _: mcde.MCDE(x, "clayton", "beta", 1).fit(),
    CHOSEN: lambda x, rng: (
        mcde.select_power(x, "clayton", rng=rng, n_jobs=1, progress=False).results
    ),
    LEAVE_ONE_OUT: lambda x, _: mcde.MCDE(x, "clayton", "beta", 0.1, leave_one_out=True).fit(),
}
