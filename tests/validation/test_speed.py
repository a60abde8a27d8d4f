"""That the benchmark runs and takes its medians. No time is asserted."""

import numpy as np

from validation.speed import kernels, races, timing


def test_a_fit_is_timed():
    assert np.isfinite(races.fit("MCDE", races.draws("clayton", 200), "clayton")())


def test_the_kernels_of_every_shared_family_run(monkeypatch):
    monkeypatch.setattr(kernels, "POINTS", 10)
    monkeypatch.setattr(kernels, "peer", lambda _: None)
    for name in "ROUNDS", "SECONDS", "_TURN_SECONDS":
        monkeypatch.setattr(timing, name, 0)
    table = kernels.kernels()
    assert {"Clayton", "Student-t", "BB1", "Tawn"} < set(table["family"])
    assert table["its inverse"].str.endswith("s").all()


def test_contestants_take_turns_and_a_slow_or_missing_one_runs_once(monkeypatch):
    monkeypatch.setattr(timing, "SECONDS", 0)
    quick, turns = iter([0.3, 0.1, 0.2]), []

    def contestant(name, seconds):
        turns.append(name)
        return seconds

    found = timing.side_by_side(
        {
            "a": lambda: contestant("a", next(quick)),
            "b": lambda: contestant("b", 0.001),
            "c": lambda: contestant("c", 10.0),
            "d": lambda: contestant("d", np.nan),
        }
    )
    assert "".join(turns) == "abcd" + "ab" * 2
    assert list(map(str, found.values())) == ["200 ms", "1 ms", "10 s", ""]
