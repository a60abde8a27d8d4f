import pandas as pd

from validation import many_dimensions, pairwise_matrix
from validation.calibration import powers, scales, strong
from validation.calibration.__main__ import main
from validation.calibration.cells import CELLS, Cell
from validation.calibration.report import judged


def test_a_small_run_writes_and_renews_its_table(tmp_path, capsys):
    path = tmp_path / "cells.csv"
    for family, repetitions in [("frank", "4"), ("t", "2"), ("frank", "40")]:
        where = f"family == '{family}' and method == 'beta' and n == 500 and d == 2 and tau < 0.5"
        main(["--where", where, "--repetitions", repetitions, "--table", str(path), "--n-jobs=1"])
    table = pd.read_csv(path)
    frank = table.query("family == 'frank'")
    assert table["samples"].tolist() == [40] * 3 + [2] * 6
    assert table["parameter"].tolist() == ["theta"] * 3 + ["rho", "1/df"] * 3
    assert (frank["bias"].abs() < 4 * frank["bias_error"]).all()
    assert 0.87 < frank["coverage"].mean() <= 1
    assert "Coverage of df" in capsys.readouterr().out


def test_a_second_run_takes_the_doubtful_cells(tmp_path):
    first, second = tmp_path / "first.csv", tmp_path / "second.csv"
    verdicts = ["in range", "within chance", "warns", "too low", "too high"]
    pd.DataFrame(CELLS[:5]).assign(verdict=verdicts).to_csv(first, index=False)
    main(["--doubtful-in", str(first), "--repetitions=2", "--table", str(second), "--n-jobs=1"])
    taken = pd.read_csv(second)[list(Cell._fields)].itertuples(index=False)
    assert list(taken) == [CELLS[1], CELLS[3], CELLS[4]]


def test_verdicts():
    cases = [
        (950, 50, 0, "in range"),
        (915, 85, 0, "within chance"),
        (880, 120, 0, "too low"),
        (880, 10, 300, "warns"),
        (995, 5, 300, "too high"),
        (995, 1, 800, "warns"),
    ]
    table = pd.DataFrame(cases, columns=["covering", "silent_misses", "warned", "expected"])
    verdicts = judged(table.assign(intervals=1000, samples=1000))["verdict"]
    assert verdicts.tolist() == table["expected"].tolist()


def test_the_study_of_four_columns_runs(monkeypatch, capsys):
    monkeypatch.setattr(many_dimensions, "CELLS", many_dimensions.CELLS[:1])
    many_dimensions.main(["--repetitions", "2"])
    assert capsys.readouterr().out.count("| Gaussian") == len(many_dimensions.METHODS)


def test_the_study_of_powers_fits_at_each_power(monkeypatch, capsys):
    monkeypatch.setattr(powers, "DESIGNS", [Cell("clayton", "beta", 500, 2, 0.2, "continuous")])
    powers.main(["--repetitions=4", "--n-jobs=1"])
    assert capsys.readouterr().out.count("100% warn") == 2  # at -2 and -1


def test_the_studies_of_scales_strength_and_matrices_run(monkeypatch, capsys):
    monkeypatch.setattr(scales, "CELLS", [("gumbel", "MCDE", 40, 0.5)])
    monkeypatch.setattr(strong, "DESIGNS", [(["gumbel"], 2, 200, 0.97)])
    monkeypatch.setattr(pairwise_matrix, "CELLS", pairwise_matrix.CELLS[:1])
    for study, row in (scales, "| MCDE"), (strong, "1.00 (0.00)"), (pairwise_matrix, "| Gaussian"):
        study.main(["--repetitions=2"])
        assert row in capsys.readouterr().out
