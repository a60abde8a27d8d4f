"""Tiny runs of the studies of the bootstrap, the goodness-of-fit test and the family's choice."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcde
from validation import bootstrap, family_selection, goodness_of_fit, multiplier_test
from validation.rates import Source, rate


def rows_of(text):
    lines = [line for line in text.splitlines() if line.startswith("|") and "---" not in line]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def test_bootstrap_study(monkeypatch, capsys):
    monkeypatch.setattr(bootstrap, "CELLS", bootstrap.CELLS[-1:])
    bootstrap.main(["--repetitions", "2"])
    header, row = rows_of(capsys.readouterr().out)
    assert row[:4] == ["Clayton, tau 0.5", "500", "serial", "20"]
    assert header[-1] == "failed" and row[-1] == "0"


def test_goodness_of_fit_study(monkeypatch, capsys):
    monkeypatch.setattr(goodness_of_fit, "SIZE", goodness_of_fit.SIZE[-1:])
    monkeypatch.setattr(goodness_of_fit, "POWER", goodness_of_fit.POWER[1:2])
    goodness_of_fit.main(["--repetitions", "2"])
    _, size, _, power = rows_of(capsys.readouterr().out)
    assert size[2] == "half zeros" and power[3:5] == ["clayton", "1.000 (0.000)"]


def test_multiplier_study(monkeypatch, capsys):
    designs = [cell for cell in multiplier_test.SIZE if cell.design]
    monkeypatch.setattr(multiplier_test, "SIZE", designs)
    monkeypatch.setattr(multiplier_test, "POWER", multiplier_test.POWER[:1])
    multiplier_test.main(["--repetitions", "2"])
    rows = rows_of(capsys.readouterr().out)
    assert len(rows) == len(designs) + 3 and rows[-1][3:] == ["gaussian, MCDE", "1.000 (0.000)"]


def test_family_selection_study(monkeypatch, capsys):
    monkeypatch.setattr(family_selection, "COPULAS", [mcde.Frank(10.0)])
    monkeypatch.setattr(family_selection, "KINDS", ["5% corner"])
    family_selection.main(["--repetitions", "2"])
    _, frank, _ = rows_of(capsys.readouterr().out)
    assert frank[:4] == ["5% corner", "frank", "1.00 (0.00)", "0.00 (0.00)"]


def test_serial_rows_keep_their_copula():
    u = Source(mcde.Clayton(2.0), 20_000, "serial").draw(np.random.default_rng(0))
    assert stats.kendalltau(*u.T).statistic == pytest.approx(0.5, abs=0.02)
    z = stats.norm.ppf(u[:, 0])
    assert np.corrcoef(z[1:], z[:-1])[0, 1] == pytest.approx(0.7, abs=0.02)


def test_a_rate_has_its_binomial_error():
    assert rate(pd.Series([True] * 20 + [False] * 80)) == "0.200 (0.040)"
