"""A tiny run of the study of dependent rows, and its processes."""

import numpy as np
import pytest

import mcde
from validation import dependent_rows


def test_the_study_runs(monkeypatch, capsys):
    monkeypatch.setattr(dependent_rows, "COVERAGE", dependent_rows.REWEIGHTED[-1:])
    monkeypatch.setattr(dependent_rows, "SIZES", [20])
    dependent_rows.main(["--repetitions", "2"])
    lines = capsys.readouterr().out.splitlines()
    assert sum(line.startswith("| 50 clusters") for line in lines) == 3
    assert lines[-1].startswith("| rare events")


def test_garch_columns_have_the_moments_of_their_model():
    x = dependent_rows.garch(0.1, 0.8, mcde.Gaussian(0.5), 200_000, np.random.default_rng(0))[:, 0]
    assert x.var() == pytest.approx(1, abs=0.03)
    first = 0.1 * (1 - 0.08 - 0.64) / (1 - 0.16 - 0.64)
    assert np.corrcoef(x[1:] ** 2, x[:-1] ** 2)[0, 1] == pytest.approx(first, abs=0.02)
