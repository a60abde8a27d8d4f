import os
import subprocess
import sys

import pytest

import mcde_rpy2
from mcde_rpy2._session import call


@pytest.fixture(scope="session")
def with_r():
    """R, rpy2 and mvtnorm. CI sets MCDE_REQUIRE_R, which makes their absence a failure."""
    is_required = os.environ.get("MCDE_REQUIRE_R") or os.environ.get("MCDE_REQUIRE_COPULA")
    give_up = pytest.fail if is_required else pytest.skip
    try:
        versions = mcde_rpy2.versions()
    except mcde_rpy2.RUnavailableError as error:
        give_up(str(error))
    if not versions["mvtnorm"]:
        give_up("R lacks its package mvtnorm.")
    return versions


@pytest.fixture(scope="session")
def with_copula(with_r):
    """`make test-live` sets MCDE_REQUIRE_COPULA, which makes its absence a failure."""
    give_up = pytest.fail if os.environ.get("MCDE_REQUIRE_COPULA") else pytest.skip
    if not with_r["copula"]:
        give_up("R lacks its package copula. `make test-live` uses an R that has it.")


@pytest.fixture(scope="session")
def with_vinecopula(with_copula):
    give_up = pytest.fail if os.environ.get("MCDE_REQUIRE_COPULA") else pytest.skip
    if not call("version", "VineCopula"):
        give_up("R lacks its package VineCopula. `make test-live` uses an R that has it.")


@pytest.fixture
def run_python():
    def run(code, **environment):
        command = [sys.executable, "-W", "error", "-c", code]
        return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)

    return run
