import numpy as np
import pandas as pd
import pytest

from validation.paper import illustrations, printed, tables
from validation.paper.__main__ import main
from validation.paper.boundedness import boundedness_table
from validation.paper.designs import STUDIES
from validation.paper.errors import of_estimates, of_printed, rmse_ratio
from validation.paper.simulation import simulate


def test_a_small_run_shows_every_printed_number_and_figure(tmp_path, capsys):
    main(["--repetitions", "3", "--jobs", "1", "--figures", str(tmp_path)])
    text = capsys.readouterr().out
    for study in STUDIES:
        for design in study.designs:
            assert design.label in text
            assert all(f"{x:.4f} ±" in text for row in design.printed.rows.values() for x in row)
    assert "under a third" in text
    assert "nan" not in text
    assert len(list(tmp_path.glob("paper-*.png"))) == 5


def test_illustrations(tmp_path):
    illustrations.main(["--figures", str(tmp_path)])
    assert {path.stem for path in tmp_path.iterdir()} == {"influence", "power-selection"}


def test_the_correct_model_agrees_and_a_wrong_one_does_not():
    study = STUDIES[0]._replace(repetitions=40)
    design = study.designs[0]
    fits = {design.label: simulate(study, design, 1)}
    assert tables.comparison(study, fits)["verdict"].tolist() == ["agrees"] * 4 + [""]
    wrong = study._replace(designs=[design._replace(printed=printed.CASE_I)])
    assert tables.comparison(wrong, fits)["verdict"][:4].str.startswith("differs: mean").all()
    again = simulate(study._replace(repetitions=2), design, 1)
    pd.testing.assert_frame_equal(again, fits[design.label][: len(again)])


def test_only_the_clayton_corner_differs():
    differing = boundedness_table().query("verdict != 'agrees'")
    assert differing[["copula", "a"]].to_numpy().tolist() == [["Clayton 2", 0]]


def test_errors_are_the_spread_over_many_studies():
    noise = np.random.default_rng(0).standard_normal((2, 2000, 200))
    one, other = 0.4 + 0.1 * noise[0], 0.3 + 0.08 * noise[0] + 0.05 * noise[1]
    measured = [
        of_estimates(x, 0.5) | {"ratio": rmse_ratio(x, y, 0.5)}
        for x, y in zip(one, other, strict=True)
    ]
    implied = of_printed((0.4, 0.02**0.5, 0.1), 0.5, 200)
    for name in measured[0]:
        values, errors = np.transpose([each[name] for each in measured])
        assert errors.mean() == pytest.approx(values.std(), rel=0.06)
        if name != "ratio":
            assert implied[name].error == pytest.approx(values.std(), rel=0.06)
