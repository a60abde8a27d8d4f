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


def test_contestants_take_turns_and_a_slow_one_runs_once():
    quick, turns = iter([3.0, 1.0, 9.0, 2.0, 4.0]), []

    def contestant(name, seconds):
        turns.append(name)
        return Timing(seconds / 10, seconds)

    found = timing.side_by_side(
        {
            "a": lambda: contestant("a", next(quick)),
            "b": lambda: contestant("b", 1.0),
            "c": lambda: contestant("c", 100.0),
        }
    )
    assert "".join(turns) == "abc" + "ab" * 4
    assert found["a"] == (0.3, 9.0)
