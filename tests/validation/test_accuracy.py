import numpy as np
import pytest

import mcde
from validation.accuracy.__main__ import main
from validation.accuracy.measurement import scaled_gaps


def test_a_quick_run_meets_every_target(capsys):
    assert main(["--quick"]) == 0
    assert capsys.readouterr().out.count("| met ") == 39


@pytest.mark.parametrize(
    ("part", "family", "row", "fault"),
    [
        ("archimedean", mcde.Joe, "| Joe ", 1e-9),
        ("archimedean", mcde.Frank, "| Frank ", np.nan),
        ("by-definition", mcde.BB1, "| BB1 ", 1e-9),
        ("elliptical", mcde.Gaussian, "| Gaussian, d = 3, 4 ", 1e-5),
    ],
)
def test_a_planted_fault_fails_the_run(part, family, row, fault, monkeypatch, capsys):
    monkeypatch.setattr(family, "logcdf", lambda self, u: mcde.Copula.logcdf(self, u) + fault)
    assert main(["--quick", "--only", part]) == 1
    (missed,) = (line for line in capsys.readouterr().out.splitlines() if "MISSED" in line)
    assert missed.startswith(row)


def test_infinities_agree_only_with_themselves():
    found, expected = (
        np.array([-np.inf, -np.inf, -5.0, -202]),
        np.array([-np.inf, -5, -np.inf, -200]),
    )
    assert scaled_gaps(found, expected).tolist() == [0, np.inf, np.inf, 0.01]
