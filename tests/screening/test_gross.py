import numpy as np
import pandas as pd
import pytest
from scipy import special

from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks
from mcde.screening._gross import REASONS, gross_cells
from mcde.screening._gross_tails import _is_too_steep, sizes_of
from mcde.screening._levels import Levels
from validation import gross_errors as study

Z = np.random.default_rng(0).standard_normal((2, 500))
U, ROWS = special.ndtr(Z[0]), np.arange(500)
BAD = ROWS % 25 == 0
LENGTHS = 20 + 3 * Z[0]
CODE, ABOVE, BELOW, CLUSTER = OF_ONE_COLUMN = REASONS[1:5]


def cells_of(data):
    table = read_table(data)
    return gross_cells(table, Ranks.of(table.columns))


def reasons(column):
    cells = cells_of(pd.DataFrame({"a": column, "b": Z[1, : len(column)]}))
    assert cells.dtype == np.int8 and not cells[1].any()
    return np.array(REASONS)[cells[0]]


ERRORS = {
    "a code": (LENGTHS, -999, CODE),
    "-1 in amounts": (np.exp(Z[0]), -1, CODE),
    "-1 in a rating": (np.ceil(5 * U), -1, CODE),
    "a code amid the values": (np.rint(1e4 * np.exp(2 * Z[0])), 99999, CODE),
    "an unknown code": (LENGTHS, -4321, BELOW),
    "the largest float": (LENGTHS, np.finfo(float).max * (U / 2 + 0.5), ABOVE),
    "times 1,000": (LENGTHS, 1000 * LENGTHS, ABOVE),
    "times 100": (LENGTHS, 100 * LENGTHS, ABOVE),
    "two wrong units": (LENGTHS, LENGTHS * 1000.0 ** (1 + ROWS % 2), ABOVE),
    "over 1,000": (LENGTHS, LENGTHS / 1000, BELOW),
    "negative, over 1,000": (-LENGTHS, -LENGTHS / 1000, ABOVE),
    "among zeros": (np.where(Z[1] > 0, LENGTHS, 0), 1000 * LENGTHS, ABOVE),
    "small integers": (LENGTHS.astype("i2"), (1000 * LENGTHS).astype("i2"), ABOVE),
    "single precision": (LENGTHS.astype("f4"), (1000 * LENGTHS).astype("f4"), ABOVE),
}


@pytest.mark.parametrize("name", ERRORS)
@pytest.mark.parametrize("is_bad", [BAD, ROWS == 7, ROWS[:40] == 7], ids=["4%", "one", "of 40"])
def test_errors_and_their_reasons(name, is_bad):
    good, bad, reason = ERRORS[name]
    column = np.where(np.resize(is_bad, 500), bad, good)[: is_bad.size]
    found = reasons(column)
    np.testing.assert_array_equal(found != "", is_bad)
    if name != "the largest float":  # the last of those is also a fill value
        assert set(found[is_bad]) == {reason}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_remote_cluster_of_a_fifth(sign):
    is_bad = ROWS[:75] < 15
    column = 50 + sign * (U[:75] + 6 * is_bad)
    np.testing.assert_array_equal(reasons(column), np.where(is_bad, CLUSTER, ""))


def test_each_error_is_found_beside_the_others():
    kinds = [k == ROWS % 25 for k in range(4)]
    column = np.select(kinds, [-999, 1000 * LENGTHS, LENGTHS / 1000, LENGTHS + 150], LENGTHS)
    np.testing.assert_array_equal(reasons(column), np.select(kinds, OF_ONE_COLUMN, ""))


REAL = {
    "zeros far from the rest": np.where(ROWS % 10 == 0, 0, 100 + Z[0]),
    "mostly zeros": np.where(ROWS % 10 == 0, 100 + Z[0], 0),
    "a floor under a tenth": np.where(ROWS % 10 == 0, 0.001, np.exp(Z[0])),
    "a floor under most": np.where(ROWS % 10 == 0, np.exp(Z[0]), 0.001),
    "a cap": np.minimum(500 * np.exp(Z[0]), 999),
    "a scale from -1": np.floor(7 * U) - 1,
    "a scale with a far end": np.array([1, 2, 3, 4, 20])[(4.5 * U).astype(int)],
    "counts": np.floor(U**-1.0),
    "one digit": [float(f"{x:.0e}") for x in np.exp(3 * Z[0])],
    "two humps": Z[0] + 30 * (ROWS % 3 == 0),
    "a crash of 25 deviations": np.where(ROWS == 7, -25, Z[0]),
    "booleans": BAD,
    "integers that share floats": 2**60 + (150 * U).astype(np.int64),
    "unsigned": np.uint64(2**63) + (1e9 * U).astype(np.uint64),
    "categories": pd.Categorical(np.where(BAD, -999, LENGTHS), ordered=True),
    "constant": np.ones(500),
    "all zeros": np.zeros(500),
    "two rows": [1.0, 1e6],
}


@pytest.mark.parametrize("name", REAL)
def test_real_values_stay(name):
    assert set(reasons(REAL[name])) == {""}


@pytest.mark.parametrize("margin", study.MARGINS)
@pytest.mark.parametrize(("rows", "dim"), [(20, 10), (50, 2), (5000, 10)])
def test_heavy_tails_stay(margin, rows, dim):
    assert study.false_share(margin, study.with_margin(margin, dim), rows, 15) <= 0.3


def test_a_wrong_unit_that_overlaps_a_heavy_tail():
    x = np.exp(1.5 * np.random.default_rng(0).standard_normal((5000, 2)))
    x[:200] *= 1000
    is_flagged = cells_of(x) > 0
    # The best rule that knows both laws finds 94% of the cells, and flags 0.14% of the others.
    assert is_flagged[:, :200].mean() > 0.88 and is_flagged[:, 200:].mean() < 0.005


def test_a_wrong_unit_spares_the_real_values_near_zero():
    x = np.random.default_rng(0).random((5000, 2))
    x[:200] /= 1000
    is_flagged = cells_of(x) > 0
    assert is_flagged[:, :200].all() and is_flagged[:, 200:].mean() < 0.003


@pytest.mark.parametrize("error", study.ERRORS[2:])
def test_order_units_and_given_levels_change_nothing(error):
    rng = np.random.default_rng(0)
    x, _ = study.spoil(study.with_margin("lognormal(1)", 3)(300, rng), error, 0, rng)
    before, order, cells = x.copy(), rng.permutation(300), cells_of(x)
    assert cells.any()
    np.testing.assert_array_equal(cells_of(x[order] * [1e-200, 0.37, 1e5]), cells[:, order])
    table = read_table(x)
    ranks = Ranks.of(table.columns)
    levels = {1: Levels.of(table.columns[1], ranks.high[1])}
    np.testing.assert_array_equal(gross_cells(table, ranks, levels), cells)
    np.testing.assert_array_equal(x, before)


def test_most_rows_always_stay():
    x = np.column_stack([LENGTHS, 20 + Z[1], 30 + U])
    x[:200, 0], x[200:250, 1], x[250:260, 2] = -999, -999, -999
    assert np.count_nonzero(cells_of(x), axis=1).tolist() == [0, 50, 10]


@pytest.mark.parametrize("column", [Z[0], np.rint(3 * Z[0]), LENGTHS, -np.rint(LENGTHS)])
def test_sizes_against_a_sort(column):
    sizes = sizes_of(Levels.of(column, Ranks.of([column]).high[0]), column.size)
    np.testing.assert_array_equal(sizes, np.sort(abs(column[column != 0]))[::-1])


@pytest.mark.parametrize(("outer", "inner"), [(1, 2), (4, 5), (5, 15)])
def test_the_level_under_a_power_law(outer, inner):
    # So heavy a tail that the allowance for rounding is nothing.
    samples = np.sort(np.random.default_rng(0).random((4000, 100))) ** -40.0
    share = np.mean([_is_too_steep(sizes, outer, inner, 0.05) for sizes in samples])
    assert share == pytest.approx(0.05, abs=0.012)


def test_the_study_reads_a_folder(tmp_path, capsys):
    pd.DataFrame({"name": "x", "a": LENGTHS, "b": 20 + Z[1]}).to_csv(
        tmp_path / "t.csv", index=False
    )
    study.main(["--tables", str(tmp_path), "--repetitions", "6", "--peer", "0"])
    line, whole = [line for line in capsys.readouterr().out.splitlines() if line.startswith("| t ")]
    assert float(whole.split("|")[3]) == 0  # of the untouched rows
    assert [float(cell) for cell in line.split("|")[2:-1]] == [0, *[100] * 6, 0]
