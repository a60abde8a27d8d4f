import datetime
from decimal import Decimal
from fractions import Fraction
from io import StringIO

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mcde

WHOLE = np.ceil(100 * mcde.Clayton(2.0).rvs(120, rng=0)).astype(np.int64)
FRAME = pd.DataFrame(WHOLE, columns=["a", "b"])
LEVELS = [f"level {101 - i}" for i in range(101)]  # their order is not that of the alphabet
WORDS = [LEVELS[i] for i in WHOLE[:, 0]]
ORDERED = FRAME.assign(a=pd.Categorical(WORDS, LEVELS, ordered=True))

FORMS = {
    **{dtype: WHOLE.astype(dtype) for dtype in ["i1", "u1", "u8", "f2", "f4", ">f8", "g", "O"]},
    "fortran": np.asfortranarray(WHOLE),
    "strided": np.repeat(WHOLE, 2, axis=1)[:, ::2],
    "masked": np.ma.array(WHOLE),
    "structured": FRAME.to_records(index=False),
    "beyond floats": WHOLE + 2**62,
    "beyond floats, in a list": [[int(a) + 2**70, float(b)] for a, b in WHOLE],
    "list": WHOLE.tolist(),
    "tuples": [tuple(row) for row in WHOLE],
    "records": FRAME.to_dict("records"),
    "mapping": FRAME.to_dict("list"),
    "nullable": FRAME.astype({"a": "Int64", "b": "Float32"}),
    "arrow-backed": FRAME.astype({"a": "int32[pyarrow]", "b": "double[pyarrow]"}),
    "sparse": FRAME.astype(pd.SparseDtype(float, 50.0)),
    "objects": FRAME.assign(a=[Decimal(int(a)) for a in FRAME.a], b=FRAME.b.map(Fraction)),
    "ordered": ORDERED,
    "same names": FRAME.set_axis(["a", "a"], axis=1),
    "arrow": pa.table(ORDERED),
    "polars": pl.DataFrame(WHOLE),
    "polars decimal": pl.DataFrame(WHOLE).cast(pl.Decimal(10, 2)),
    "polars enum": pl.DataFrame({"a": pl.Series(WORDS, dtype=pl.Enum(LEVELS)), "b": WHOLE[:, 1]}),
}


def estimate(data, **options):
    results = mcde.MCDE(data, "clayton", **options).fit()
    return results.params.item(), results.bse.item()


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_fit(form):
    assert estimate(FORMS[form]) == estimate(WHOLE.astype(float))


def test_booleans_are_two_levels():
    assert estimate(FRAME.assign(a=FRAME.a > 50)) == estimate(FRAME.assign(a=1 * (FRAME.a > 50)))


GAP = np.arange(120) == 7
GAPS = {
    "nan": FRAME.assign(b=FRAME.b.mask(GAP)),
    "nullable": FRAME.assign(b=FRAME.b.astype("Int64").mask(GAP)),
    "arrow-backed": FRAME.assign(b=FRAME.b.astype("int64[pyarrow]").mask(GAP)),
    "categorical": FRAME.assign(b=pd.Categorical(FRAME.b.mask(GAP), ordered=True)),
    "none": [[a, None if gap else b] for (a, b), gap in zip(WHOLE, GAP, strict=True)],
    "masked": np.ma.array(WHOLE, mask=np.outer(GAP, [False, True])),
    "polars null": pl.DataFrame(WHOLE, ["a", "b"]).with_columns(
        b=pl.Series(WHOLE[:, 1]).scatter(7, None)
    ),
    "polars nan": pl.DataFrame({"a": WHOLE[:, 0], "b": np.where(GAP, np.nan, WHOLE[:, 1])}),
}


@pytest.mark.parametrize("form", GAPS)
def test_missing_values(form):
    with pytest.raises(ValueError, match=r"'(b|x2)' has 1 missing.*row 7.*missing='drop'"):
        estimate(GAPS[form])
    assert estimate(GAPS[form], missing="drop") == estimate(WHOLE[~GAP])


def test_dropped_rows_are_reported():
    results = mcde.PseudoMLE(GAPS["nan"], "clayton", missing="drop").fit()
    assert results.nobs == 119 and 7 not in results.model.pseudo_observations().index
    assert "Rowsdropped(missing):1" in "".join(str(results.summary()).split())


DAYS = pd.date_range("2020-01-01", periods=120)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (DAYS, "dates or times.*index"),
        (DAYS.tz_localize("UTC"), "dates or times"),
        (DAYS.to_period(), "dates or times"),
        (DAYS.date, "dates or times"),
        (DAYS.strftime("%Y-%m-%d"), "dates or times"),
        (DAYS - DAYS[0], "dates or times"),
        (WORDS, "text, such as 'level"),
        (pd.array(WORDS, dtype="string[pyarrow]"), "text, such as 'level"),
        ([*range(119), "n/a"], "text, such as 'n/a'.*missing"),
        (FRAME.a.astype(str), "numbers as text.*to_numeric"),
        (pd.Categorical(WORDS), "categorical with no order"),
        (FRAME.a + 1j, "complex"),
        (np.where(GAP, np.inf, 1.0), "infinite"),
        (np.nan, "only missing values"),
        ([[1, 2]] * 120, "not a real number"),
    ],
)
def test_columns_that_are_not_numbers(column, message):
    with pytest.raises(ValueError, match=f"Column 'bad'.*{message}"):
        estimate(FRAME.assign(bad=column))


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (pl.Series([datetime.date(2020, 1, 1)] * 120), "dates or times"),
        (pl.Series(WORDS), "text"),
        (pl.Series(WORDS, dtype=pl.Categorical), "no order.*Enum"),
    ],
)
def test_polars_columns_that_are_not_numbers(column, message):
    with pytest.raises(ValueError, match=f"Column 'bad'.*{message}"):
        estimate(pl.DataFrame(WHOLE).with_columns(bad=column))


def test_decimal_commas():
    text = (FRAME / 4).to_csv(sep=";", decimal=",", index=False)
    with pytest.raises(ValueError, match=r"Column 'a'.*decimal=','"):
        estimate(pd.read_csv(StringIO(text), sep=";"))
    assert estimate(pd.read_csv(StringIO(text), sep=";", decimal=",")) == estimate(WHOLE)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("data.csv", "Read a file with pandas"),
        (pl.DataFrame(WHOLE).lazy(), r"\.collect\(\)"),
        ([[1, 2], [3]], "differ in length"),
        (np.zeros((5, 5, 5)), "two axes"),
        (FRAME[:0], "empty"),
        (np.broadcast_to(0.0, (2, 5000)), "limit of 1,000.*transposed"),
        (np.broadcast_to(0.0, (10**9, 2)), "limit of 200,000,000.*sample"),
    ],
)
def test_things_that_are_not_usable_tables(data, message):
    with pytest.raises((TypeError, ValueError), match=message):
        estimate(data)
