import numpy as np
import pytest

from validation.reweighting import __main__ as study
from validation.reweighting import against_mmd, cells, peer

CONTAMINATED = [cell for cell in cells.TARGETS if cell.percent]


def test_the_study_runs(monkeypatch, capsys):
    monkeypatch.setattr(study, "TARGETS", cells.TARGETS[2:3])
    monkeypatch.setattr(study, "OTHERS", {"Screened": cells.OTHERS["With screen=True"][-1:]})
    monkeypatch.setattr(study, "RESAMPLED", cells.RESAMPLED[:1])
    monkeypatch.setattr(study, "TIED", cells.TIED[3:4])
    study.main(["--repetitions", "2"])
    printed = capsys.readouterr().out
    assert printed.count("###") == 5
    assert "MMDCopula 0." in printed
    assert "nan" not in printed


def test_every_cell_has_samples_of_its_own():
    every = [
        *cells.TARGETS,
        *cells.TIED,
        *(cell for group in cells.OTHERS.values() for cell in group),
    ]
    assert len({cell.name for cell in every}) == len(every)
    for cell in every:
        assert cell.sample(0).shape == (cell.rows, cell.copula.dim)


@pytest.mark.parametrize("cell", CONTAMINATED, ids=lambda cell: cell.name)
def test_the_record_is_of_today_s_samples(cell):
    assert np.median(peer.recorded(cell)) == pytest.approx(cell.copula.params[0], rel=0.2)


def test_a_record_of_other_samples_is_refused(monkeypatch):
    monkeypatch.setattr(cells, "SEED", 1)
    with pytest.raises(RuntimeError, match="samples have changed"):
        peer.recorded(CONTAMINATED[0])


def test_recording_resumes_where_it_stopped(monkeypatch, tmp_path):
    path, cell = tmp_path / "record.csv", CONTAMINATED[0]
    monkeypatch.setattr(peer, "versions", lambda: "a stand-in")
    monkeypatch.setattr(peer, "run", lambda due, place: np.array([[place, 1e3]] * len(due)))
    peer.record([cell], 2, path)
    peer.record([cell], 3, path)
    assert peer.recorded(cell, path).tolist() == [0, 1, 2]
    assert against_mmd.speed([cell], 1)["MMD, s"].item() == 1e3


def test_the_parts_that_need_r_say_so(monkeypatch, capsys):
    monkeypatch.setattr(peer, "versions", lambda: None)
    with pytest.raises(SystemExit):
        study.main(["--part", "speed"])
    assert "install.packages" in capsys.readouterr().err
