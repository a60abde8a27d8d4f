"""Missing values neither hide under a mask nor round their neighbours."""

from io import StringIO

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy.stats import rankdata

import mcde

WHOLE = np.ceil(1000 * mcde.Clayton(2.0).rvs(60, rng=0)).astype(np.int64)
GAP = np.arange(60) == 7
RANKED = rankdata(WHOLE[~GAP], "max", axis=0) / 60
BIG, OTHER = WHOLE[:, 0] + 2**60, WHOLE[:, 1].tolist()


def listed(gap, shift=0):
    return [gap if is_gap else int(value) + shift for value, is_gap in zip(BIG, GAP, strict=True)]


TEXT = pd.DataFrame({"a": pd.array(listed(None, -(2**60))), "b": OTHER}).to_csv(index=False)
FORMS = {
    "None": {"a": listed(None), "b": OTHER},
    "NaN": {"a": listed(np.nan), "b": OTHER},
    "NA": {"a": listed(pd.NA), "b": OTHER},
    "beyond int64": {"a": listed(None, 2**70), "b": OTHER},
    "beyond floats": {"a": listed(None, 10**400), "b": OTHER},
    "records": [{"a": a, "b": b} for a, b in zip(listed(None), OTHER, strict=True)],
    "absent keys": [
        {"b": b} if a is None else {"a": a, "b": b}
        for a, b in zip(listed(None), OTHER, strict=True)
    ],
    "rows": list(zip(listed(np.nan), OTHER, strict=True)),
    "aligned series": {"a": pd.Series(BIG)[~GAP], "b": pd.Series(OTHER)},
    "nested mapping": {"a": pd.Series(BIG)[~GAP].to_dict(), "b": dict(enumerate(OTHER))},
    "masked column": {"a": np.ma.array(BIG, mask=GAP), "b": OTHER},
    "polars column": {"a": pl.Series(listed(None)), "b": OTHER},
    "arrow column": {"a": pa.array(listed(None)), "b": OTHER},
    "arrow table": pa.table({"a": listed(None), "b": OTHER}),
    "polars frame": pl.DataFrame({"a": listed(None), "b": OTHER}),
    "masked rows": list(np.ma.array(WHOLE, mask=np.outer(GAP, [True, False]))),
    **{
        f"genfromtxt, {dtype}": np.genfromtxt(
            StringIO(TEXT), dtype, delimiter=",", names=True, usemask=True
        )
        for dtype in (float, None)
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_ranks_are_exact(form):
    with pytest.raises(ValueError, match=r"'(a|x1)' has 1 missing"):
        mcde.MCDE(FORMS[form], "clayton")
    model = mcde.MCDE(FORMS[form], "clayton", missing="drop")
    found = model.pseudo_observations().sort_index()
    np.testing.assert_array_equal(found, RANKED)


def test_a_field_of_several_values():
    with pytest.raises(ValueError, match="'b' holds several values"):
        mcde.MCDE(np.zeros(9, [("a", float), ("b", float, 2)]), "clayton")


def sparse(kept):
    frame = pd.DataFrame(mcde.Clayton(2.0, dim=3).rvs(500, rng=0), columns=["a", "b", "c"])
    frame.loc[kept:, "b"] = frame.loc[400:, "a"] = np.nan
    return frame


def test_too_few_rows_name_the_sparse_column():
    with pytest.raises(ValueError, match=r"too few rows: 3 .*'b' lacks 497 of 500 values\. Leave"):
        mcde.MCDE(sparse(3), "clayton", missing="drop")


def test_no_complete_row():
    frame = sparse(250)
    frame.loc[:249, "c"] = np.nan
    with pytest.raises(ValueError, match=r"none is complete.*'b' lacks 250 of 500 values, 'c' 250"):
        mcde.pseudo_observations(frame, missing="drop")


def test_a_sparse_column_that_leaves_enough_rows_is_a_finding():
    found = mcde.check_data(sparse(40), missing="drop")
    assert found[["column", "kind", "rows"]].values.tolist() == [["b", "sparse column", 460]]
    assert mcde.check_data(sparse(300), missing="drop").empty
