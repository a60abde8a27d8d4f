import datetime as dt
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import mcde

DATA = mcde.Frank(4.0).rvs(40, rng=0)
OSLO = ZoneInfo("Europe/Oslo")
LABELS = [
    2**60 + 1,
    2**70,
    0.1,
    -np.inf,
    1 + 2j,
    True,
    Decimal("0.10"),
    Fraction(1, 3),
    "12:30",
    dt.date(1066, 10, 14),
    dt.time(12, 30, 1, 5),
    dt.time(12, 30, tzinfo=dt.timezone(dt.timedelta(hours=2))),
    dt.time(12, 30, tzinfo=OSLO),
    dt.datetime(1500, 1, 2, 3),
    pd.Timestamp("2020-01-01 00:00:00.000000001"),
    pd.Timestamp("2020-10-25 01:30", tz="UTC").tz_convert(OSLO),
    pd.Period("2020Q3", "Q-MAR"),
    pd.Period("2020-02", "M"),
    pd.Period("2020-02-03", "W-WED"),
    pd.Period("2020-02-03 10:15", "15min"),
    dt.timedelta(days=-3, microseconds=1),
    dt.timedelta.max,
    pd.Timedelta(-1001, "ns"),
]


def restored(labels):
    index = pd.Index(labels * (len(DATA) // len(labels)), dtype=object, tupleize_cols=False)
    text = mcde.MCDE(pd.DataFrame(DATA, index), "frank").fit().to_json()
    return mcde.from_json(text).model.pseudo_observations().index.tolist()


@pytest.mark.parametrize("label", LABELS, ids=repr)
def test_a_label_keeps_its_type_alone_and_in_company(label):
    for found in (
        restored([label])[0],
        restored([label, 0.5])[0],
        restored([("a", (label,))])[0][1][0],
    ):
        assert found == label and isinstance(found, type(label))
        assert str(getattr(found, "tzinfo", None)) == str(getattr(label, "tzinfo", None))


def test_the_times_of_numpy_become_those_of_pandas():
    found = restored([(np.datetime64("2020-01-02"), np.timedelta64(5, "ns"))])[0]
    assert found == (pd.Timestamp("2020-01-02"), pd.Timedelta(5, "ns"))


def test_any_other_label_comes_back_as_its_text():
    assert restored([pd.Interval(0, 1), b"a"])[:2] == ["(0, 1]", "b'a'"]
