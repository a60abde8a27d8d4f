import pytest

from mcde.estimation import _descent
from validation.random_fits import outcome


@pytest.mark.parametrize("seed", range(60))
def test_a_random_fit_is_right_or_says_why_not(seed):
    assert not outcome(seed).startswith("FAULT")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("family", ["amh", "bb1", "independence", "galambos"])
def test_so_is_one_of_a_further_family(family, seed):
    assert not outcome(seed, family).startswith("FAULT")


def test_a_solver_that_stops_early_is_caught(monkeypatch):
    monkeypatch.setattr(_descent, "_share_left", lambda *_: 0.0)
    assert any(outcome(seed) == "FAULT: not the minimum" for seed in range(30))
