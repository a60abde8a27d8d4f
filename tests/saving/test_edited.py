"""Files that someone has edited."""

import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pandas as pd
import pytest

import mcde

FOLDER = Path(__file__).with_name("formats")
WITH_ROWS, WITHOUT_ROWS = "1-reweighted.json", "1-likelihood-without-rows.json"
ODD_VALUES = [None, True, -5, 0.5, 10**30, float("inf"), "x", [], {}, [[1]]]


def edited(text, path, value):
    record = json.loads(text)
    reduce(getitem, path[:-1], record)[path[-1]] = value
    return json.dumps(record)


def paths(value, path=()):
    """Every field, and the first entry of every list."""
    if path:
        yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value[:1])):
            yield from paths(value[key], (*path, key))


def levels(*values):
    each = [{"name": None, "kind": "range", "values": each} for each in values]
    return {"kind": "levels", "levels": each}


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        *((WITHOUT_ROWS, ("data", "nobs"), value) for value in (-5, 0, 60.5, "60", True, 10**30)),
        (WITHOUT_ROWS, ("data", "n_dropped"), -1),
        (WITHOUT_ROWS, ("data", "tied_share", 0), 7),
        (WITHOUT_ROWS, ("data", "tied_share", 0), None),
        (WITHOUT_ROWS, ("data", "columns"), "abc"),
        (WITHOUT_ROWS, ("data", "columns"), ["a"] * 100_000),
        (WITHOUT_ROWS, ("params", "df"), 9.0),
        (WITHOUT_ROWS, ("covariance_root",), None),
        (WITHOUT_ROWS, ("covariance_root",), [[]] * 4),
        (WITHOUT_ROWS, ("covariance_root", 0, 0), 1e200),
        (WITHOUT_ROWS, ("solution", "iterations"), -1),
        (WITHOUT_ROWS, ("solution", "at_bound", 0), 0.5),
        (WITHOUT_ROWS, ("solution", "singular"), "false"),
        (WITHOUT_ROWS, ("solution", "trouble"), None),
        (WITH_ROWS, ("reweighting", "outliers"), -1),
        (WITH_ROWS, ("reweighting", "outliers"), 30),
        (WITH_ROWS, ("reweighting", "contamination"), 1.5),
        (WITH_ROWS, ("reweighting", "weights", 0), -1),
        (WITH_ROWS, ("reweighting", "scores", 0), -1),
        (WITH_ROWS, ("reweighting", "kept", 0), 2),
        (WITH_ROWS, ("data", "index"), levels([0, 10**12, 1], [0, 10**12, 1])),
        (WITH_ROWS, ("data", "index"), levels([0, 10**30, 1])),
        (WITH_ROWS, ("data", "index"), {"kind": "levels", "levels": [levels([0, 10**12, 1])]}),
        (WITH_ROWS, ("data", "index", "zone"), "dateutil/Europe/Oslo"),
        (WITH_ROWS, ("data", "index", "zone"), "Europe"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_impossible_value_is_refused(name, path, value):
    with pytest.raises(ValueError, match="is damaged"):
        mcde.from_json(edited((FOLDER / name).read_text(), path, value))


def test_a_short_file_cannot_ask_for_many_long_levels():
    text = (FOLDER / WITH_ROWS).read_text()
    whole = [0, json.loads(text)["data"]["nobs"], 1]
    assert mcde.from_json(edited(text, ("data", "index"), levels(whole, whole))).weights.size
    with pytest.raises(ValueError, match="too many levels"):
        mcde.from_json(edited(text, ("data", "index"), levels(*[whole] * 1000)))


def with_odd_labels():
    label = pd.Period("2020Q1"), pd.Timedelta(1), pd.Timestamp("2020", tz="Europe/Oslo")
    index = pd.MultiIndex.from_arrays(
        [pd.period_range("2020", periods=40, freq="M")], names=[label]
    )
    return mcde.MCDE(pd.DataFrame(mcde.Frank(4.0).rvs(40, rng=0), index), "frank").fit().to_json()


@pytest.mark.parametrize("name", [WITH_ROWS, WITHOUT_ROWS, None])
def test_any_edit_is_refused_or_leaves_a_result_that_can_be_saved(name):
    text = (FOLDER / name).read_text() if name else with_odd_labels()
    for path in paths(json.loads(text)):
        for value in ODD_VALUES:
            try:
                loaded = mcde.from_json(edited(text, path, value))
            except ValueError as error:
                assert str(error).startswith("The text "), (path, value)
            else:
                assert mcde.from_json(loaded.to_json()).nobs == loaded.nobs >= 5, (path, value)
