"""Files read with the wrong options: each error names an option, and that option mends it."""

import re
from io import StringIO

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.stats import rankdata

import mcde

FRAME = pd.DataFrame(np.round(9000 * mcde.Clayton(2.0).rvs(40, rng=0), 2), columns=["a", "b"])
RANKED = rankdata(FRAME, "max", axis=0) / 41
PLAIN = FRAME.to_csv(index=False)
HEADER, BODY = PLAIN.split("\n", 1)


def grouped(thousands, decimal, frame=FRAME):
    marks = str.maketrans({",": thousands, ".": decimal})
    return frame.map(lambda x: f"{x:,}".translate(marks)).to_csv(index=False)


FILES = {
    "semicolons": (PLAIN.replace(",", ";"), {"sep": ";"}),
    "tabs": (PLAIN.replace(",", "\t"), {"sep": "\t"}),
    "bars": (PLAIN.replace(",", "|"), {"sep": "|"}),
    "spaces": (FRAME.to_string(index=False), {"sep": r"\s+"}),
    "semicolons and decimal commas": (
        FRAME.to_csv(sep=";", decimal=",", index=False),
        {"sep": ";", "decimal": ","},
    ),
    "title and semicolons": ("Floods\n" + PLAIN.replace(",", ";"), {"sep": ";", "skiprows": 1}),
    "commas in thousands": (grouped(",", "."), {"thousands": ","}),
    "points in thousands": (grouped(".", ","), {"thousands": ".", "decimal": ","}),
    "spaces in thousands": (grouped(" ", ","), {"thousands": " ", "decimal": ","}),
    "apostrophes in thousands": (grouped("'", "."), {"thousands": "'"}),
    "title": ("Annual floods\n" + PLAIN, {"skiprows": 1}),
    "title with a comma": ("Floods, 2020\n" + PLAIN, {"skiprows": 1}),
    "padded title": ("Floods,\n,\n" + PLAIN, {"skiprows": 2}),
    "units": (f"{HEADER}\nm3/s,m\n{BODY}", {"skiprows": [1]}),
    "footer": (PLAIN + "Source: the survey,\n", {"nrows": 40}),
    "closing separators": (HEADER + "\n" + BODY.replace("\n", ",\n"), {"index_col": False}),
}


@pytest.mark.parametrize("name", FILES)
def test_the_error_names_the_options_that_read_the_file(name):
    text, options = FILES[name]
    with pytest.raises(ValueError) as caught:
        mcde.MCDE(pd.read_csv(StringIO(text)), "clayton")
    for option, value in options.items():
        shown = re.escape(repr(value)) if isinstance(value, str) and name != "spaces" else ""
        assert re.search(f"{option}={shown}", str(caught.value))
    mended = pd.read_csv(StringIO(text), **options)
    np.testing.assert_array_equal(mcde.pseudo_observations(mended), RANKED)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.read_csv(StringIO(PLAIN), sep=";"), "sep=','"),
        (pd.read_csv(StringIO(PLAIN), decimal=","), "decimal="),
        (pd.read_csv(StringIO(PLAIN), header=None), "header=0"),
        (pd.read_csv(StringIO(grouped(",", ".", FRAME.astype(int)))), "thousands=','.*decimal=','"),
        (pl.read_csv(StringIO(PLAIN.replace(",", ";"))), "sep=';'"),
        (np.genfromtxt(StringIO(PLAIN)), "delimiter="),
        (FRAME.assign(b=[*FRAME.b[:9], "?", *FRAME.b[10:]]), r"'b'.*na_values=\['\?'\]"),
        (FRAME.assign(b=["<0.5", *FRAME.b[1:]]), "'b'.*limit of detection"),
        (FRAME.assign(b=FRAME.b.map("${:,}".format)), "'b'.*currency"),
        (FRAME.assign(b=FRAME.b.map("{}%".format)), "'b'.*units"),
        (FRAME.assign(b="1.234.567"), r"'b'.*thousands='\.'"),
        (FRAME.to_numpy().astype("S"), r"numbers as text, such as '\d"),
    ],
)
def test_other_misreadings(table, message):
    with pytest.raises(ValueError, match=message):
        mcde.MCDE(table, "clayton")
