"""That the benchmark runs and judges. No time is asserted."""

import numpy as np

from validation.speed import races, timing
from validation.speed.timing import Target, Timing


def test_a_contestant_is_timed_in_its_own_process(monkeypatch):
    monkeypatch.setattr(timing, "BUDGET_SECONDS", 0.01)
    data = races.draws("clayton", 200, 2)
    found = timing.in_python("fit", data, estimator="MCDE", errors=True, family="clayton")
    assert np.isfinite(found.seconds)


def test_a_missing_peer_gives_no_verdict():
    targets = [Target("", 2.0, 1), Target("", 2.0, 1, False), Target("", Timing().seconds, 1)]
    assert [target.row()["verdict"] for target in targets] == ["met", "MISSED", "no peer"]
