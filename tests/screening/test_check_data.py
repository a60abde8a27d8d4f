import pickle
from decimal import Decimal
from io import StringIO

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import mcde
from mcde.api._model import problem_of
from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks
from mcde.screening._gross import REASONS, gross_cells

U = mcde.Gumbel(2.0).rvs(400, rng=0)
FRAME = pd.DataFrame({"a": stats.norm.ppf(U[:, 0], 20, 3), "b": np.exp(stats.norm.ppf(U[:, 1]))})
ROWS = np.arange(400)
DAYS = pd.bdate_range("2020-01-01", periods=400)


def found(data, **options):
    table = mcde.check_data(data, **options)
    return list(zip(table.column, table.kind, strict=True))


def test_a_clean_table_has_no_rows_and_the_same_columns():
    clean, faulty = mcde.check_data(FRAME), mcde.check_data(FRAME.reset_index())
    assert clean.empty and clean.dtypes.equals(faulty.dtypes)
    assert list(clean) == ["column", "kind", "rows", "message"]


CLEAN = {
    "sorted": FRAME.sort_values("b"),
    "sorted and rounded": FRAME.round(1).sort_values(["a", "b"], ascending=False),
    "sorted, with tight dependence": np.array(sorted(mcde.Gumbel(30.0).rvs(400, rng=0).tolist())),
    "zeros in both": FRAME.where(U > 0.4, 0),
    "a cap at 999": FRAME.assign(b=(500 * FRAME.b).clip(upper=999)),
    "ratings from -1 and to 9": np.ceil(U * [3, 9]) - [2, 0],
    "uneven scales": np.array([[9, 12, 13, 14, 15], [0, 1, 2, 5, 9]]).T[
        (5 * U).astype(int), [0, 1]
    ],
    "percentiles to 99": np.floor(100 * U),
    "total losses": FRAME.assign(a=(FRAME.a / 100 - 0.2).mask(ROWS < 9, -1)),
    "prices that end in 9": FRAME.assign(b=np.ceil(10 * FRAME.b) * 100 - 1),
    "Pareto tails": (1 - U) ** -8,
    "ranks": FRAME.rank(),
    "ranks, one column tied": FRAME.assign(b=FRAME.b.round()).rank(),
    "some pseudo-observations": mcde.pseudo_observations(FRAME)[::3],
    "quasi-random": mcde.Gumbel(2.0).inverse_rosenblatt(stats.qmc.Sobol(2, rng=0).random(4096)),
    "ordered categories": FRAME.assign(a=pd.Categorical(FRAME.a, ordered=True)),
    "integers beyond floats": FRAME.assign(a=[int(1e9 * a) + 2**90 for a in FRAME.a]),
    "decimals": FRAME.assign(a=FRAME.a.map(Decimal)),
    "names of variables": FRAME.round().set_axis(["acid", "years"], axis=1),
    "an index of prices": FRAME.set_axis(["index", "time"], axis=1),
}


@pytest.mark.parametrize("name", CLEAN)
def test_what_is_no_fault(name):
    assert found(CLEAN[name]) == []


COUNTERS = {
    "from 0": ROWS,
    "downward": -ROWS,
    "in tenths": ROWS / 10,
    "with gaps, shuffled": np.random.default_rng(0).permutation(1000)[:400],
    "in blocks": ROWS % 50 + 10_000 * (ROWS // 50),
    "starting again": ROWS % 150,
    "objects": ROWS.astype(object),
    "spreadsheet days": (DAYS - pd.Timestamp("1899-12-30")).days,
    "months, in days": (pd.date_range("1950", periods=400, freq="MS") - DAYS[0]).days,
}
DATES = {
    "years": 1980 + ROWS * 7 % 40,
    "yyyymm": DAYS.strftime("%Y%m").astype(int),
    "yyyymmdd": DAYS.strftime("%Y%m%d").astype(int),
    "seconds": np.sort(np.rint(1.6e9 + 1e7 * np.random.default_rng(0).random(400))),
    "nanoseconds": DAYS.as_unit("ns").astype("int64"),
}


@pytest.mark.parametrize("name", [*COUNTERS, *DATES])
def test_counters_and_dates_by_their_values(name):
    data = FRAME.assign(c=(COUNTERS | DATES)[name])
    assert found(data) == [("c", "date" if name in DATES else "row counter")]


@pytest.mark.parametrize("name", ["Unnamed: 0", "id", "patient_id", "claimID", "index"])
def test_sparse_identifiers_by_their_name(name):
    sparse = np.random.default_rng(0).choice(10**7, 400, replace=False)
    assert found(FRAME.assign(**{name: sparse})) == [(name, "row counter")]
    assert found(FRAME.assign(amount=sparse)) == []


def test_a_counter_that_was_written_to_a_file():
    text = FRAME.mask(U < 0.1).to_csv()
    assert found(pd.read_csv(StringIO(text)), missing="drop") == [("Unnamed: 0", "row counter")]
    assert found(pl.read_csv(StringIO(text)), missing="drop") == [("", "row counter")]
    assert found(pd.read_csv(StringIO(text), index_col=0), missing="drop") == []


@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize("code", [-999, 9999, -99, 1e20, -9999.9, 999.9, -32768, 9.96921e36])
@pytest.mark.parametrize("rows", [1, 40, 240])
def test_codes_and_their_remedy(code, rows, dtype):
    data = FRAME.astype(dtype)
    data.iloc[:rows] = np.dtype(dtype).type(code)
    table = mcde.check_data(data)
    assert table[["column", "rows"]].values.tolist() == [["a", rows], ["b", rows]]
    named = float(table.message[0].split()[3])
    assert named == code
    model = mcde.MCDE(data.mask(data == named), "gumbel", missing="drop")
    assert model.nobs == 400 - rows and not problem_of(model).sample.findings


@pytest.mark.parametrize(
    ("column", "codes"),
    [
        (np.ceil(5 * U[:, 0]), [9]),
        (np.ceil(5 * U[:, 0]), [98, 99]),
        (U[:, 0] > 0.5, [-999]),
        (1e4 * FRAME.b, [-1]),
        (1e4 * FRAME.b, [9999]),  # amid the real values
        (FRAME.a, [-999, -99, 9999]),
        (FRAME.a, [-np.finfo(float).max, np.finfo(float).max]),
    ],
)
def test_the_cells_that_hold_codes(column, codes):
    is_coded = ROWS % 7 == 0
    table = read_table(FRAME.assign(a=np.where(is_coded, np.resize(codes, 400), column)))
    cells = gross_cells(table, Ranks.of(table.columns)) == REASONS.index("missing-value code")
    np.testing.assert_array_equal(cells, [is_coded, np.zeros(400)])


def test_prices_and_their_remedy():
    steps = np.random.default_rng(0).standard_t(4, (400, 2)) / 100
    prices = pd.DataFrame(np.round(80 * np.exp(steps.cumsum(axis=0)), 2), columns=["a", "b"])
    assert found(prices) == [("a", "random walk"), ("b", "random walk")]
    assert found(prices.reset_index())[1:] == found(prices)  # a counter is no sorted variable
    assert mcde.check_data(prices).message.str.contains('differencing.*cov_type="HAC"').all()
    assert found(prices.diff().dropna()) == found(np.log(prices).diff().dropna()) == []


LARGE = pd.DataFrame(mcde.Gumbel(2.0).rvs(20_000, rng=1))


@pytest.mark.parametrize(
    ("once", "again"), [(FRAME, 400), (FRAME.round(1), 400), (FRAME, 30), (LARGE, 1000)]
)
def test_repeated_rows(once, again):
    data = pd.concat([once, once[:again]])
    table = mcde.check_data(data)
    assert table[["kind", "rows"]].values.tolist() == [["repeated rows", data.duplicated().sum()]]
    assert found(data.drop_duplicates()) == found(once.round(2)) == []


def test_what_a_model_refuses_is_listed():
    data = FRAME.assign(c=1, d=-FRAME.a)
    assert found(data) == [("c", "constant"), ("d", "perfect dependence")]


def test_a_sample_keeps_one_finding_a_fault_and_its_resamples_none():
    data = np.tile(FRAME, 4) + np.random.default_rng(0).random((400, 8))
    data[:40] = -999
    before = data.copy()
    model = pickle.loads(pickle.dumps(mcde.PseudoMLE(data, "gumbel")))
    sample = problem_of(model).sample
    ((message, category),) = sample.findings
    assert category is mcde.DataWarning and "'x5' and 3 more" in message and "-999" in message
    assert sample.take(ROWS).findings == ()
    np.testing.assert_array_equal(data, before)
