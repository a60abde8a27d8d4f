"""What a user does first, run and type-checked against an installed copy."""

import sys
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

import mcde
import mcde_rpy2

assert Path(mcde.__file__).resolve().is_relative_to(Path(sys.prefix).resolve())
assert find_spec("rpy2") is None, "The extras must be optional."
assert files(mcde_rpy2).joinpath("session.R").is_file()

data = mcde.Clayton(2.0).rvs(1000, rng=0)
results: mcde.CopulaResults = mcde.MCDE(data, "clayton").fit()
theta, error = results.params["theta"], results.bse["theta"]
assert results.converged and abs(theta - 2.0) < 4 * error < 1.0
assert "theta" in str(results.summary())

results.save("fit.json")
assert mcde.load("fit.json").copula == results.copula
print(f"mcde {mcde.__version__}: theta = {theta:.3f} ({error:.3f})")
