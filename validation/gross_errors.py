"""How many gross errors the screen of values finds, and how many good rows it flags."""

import argparse
import warnings
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import special, stats

import mcde
from mcde._types import Booleans, Floats
from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks
from mcde.screening._gross import gross_cells
from validation.reporting import machine, markdown
from validation.tables.clean import CLEAN, Maker

SHARE = 0.04
_MOST_ROWS, _MOST_COLUMNS = 1000, 3  # of a table whose fits are repeated
SIZES = 20, 50, 200, 1000, 10_000, 100_000
CODES = -999, -9999, 9999, 99999, -99, -1
MARGINS: dict[str, Callable[[Floats], Floats]] = {
    "t(3)": lambda z: special.stdtrit(3, special.ndtr(z)),
    "lognormal(1)": np.exp,
    "lognormal(2)": lambda z: np.exp(2 * z),
    "Pareto(1.5)": lambda z: special.ndtr(-z) ** (-1 / 1.5),
}
# The columns that are measurements, of the tables that statsmodels ships.
STATSMODELS = {
    "ccard": ["AVGEXP", "AGE", "INCOME"],
    "copper": ["WORLDCONSUMPTION", "COPPERPRICE", "ALUMPRICE"],
    "engel": ["income", "foodexp"],
    "fair": ["rate_marriage", "age", "yrs_married", "children", "affairs"],
    "grunfeld": ["invest", "value", "capital"],
    "macrodata": ["tbilrate", "unemp", "infl", "realint"],
    "randhie": ["mdvis", "lpi", "disea"],
    "stackloss": ["STACKLOSS", "AIRFLOW", "WATERTEMP", "ACIDCONC"],
    "star98": ["NABOVE", "NBELOW", "LOWINC", "PERASIAN", "AVSALK"],
    "statecrime": ["violent", "murder", "hs_grad", "poverty", "urban"],
}
ERRORS = [f"{kind}, {place}" for kind in ("code", "x 1000", "/ 1000") for place in ("row", "cell")]


def flag(frame: pd.DataFrame) -> Booleans:
    """Whether the screen sets each row aside."""
    table = read_table(frame)
    return gross_cells(table, Ranks.of(table.columns)).max(axis=0) > 0


def verdicts(x: Floats, with_peer: bool) -> dict[str, Booleans]:
    found = {"screen": flag(pd.DataFrame(x))}
    if with_peer:
        # Standard units keep the peer's covariance from looking singular.
        scale = stats.iqr(x, axis=0)
        x = (x - np.median(x, axis=0)) / np.where(scale > 0, scale, 1)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            peer = import_module("sklearn.covariance").MinCovDet(random_state=0).fit(x)
        for cut in 0.975, 0.999:
            found[f"MinCovDet {cut}"] = peer.dist_ > stats.chi2.ppf(cut, x.shape[1])
    return found


def spoil(x: Floats, error: str, turn: int, rng: Generator) -> tuple[Floats, Booleans]:
    """A copy with bad rows, and which they are. A cell is in a column drawn anew for each row.

    The codes take turns. Only columns without negative values get -1, and only positive ones are
    divided. A zero that is multiplied is no error.
    """
    kind, place = error.split(", ")
    code = CODES[turn % len(CODES)]
    suits = np.ones(x.shape[1], dtype=bool)
    if kind == "/ 1000":
        suits = x.min(axis=0) > 0
    elif kind == "code" and code == -1:
        suits = x.min(axis=0) >= 0
    cells = np.zeros(x.shape, dtype=bool)
    rows = rng.choice(len(x), round(SHARE * len(x)), replace=False)
    if place == "row":
        cells[rows] = suits
    elif suits.any():
        cells[rows, rng.choice(np.flatnonzero(suits), rows.size)] = True
    wrong = {"code": np.full(x.shape, float(code)), "x 1000": x * 1000, "/ 1000": x / 1000}
    dirty = np.where(cells, wrong[kind], x)
    return dirty, (dirty != x).any(axis=1)


def _generator(*labels: object) -> Generator:
    return np.random.default_rng(zlib.crc32(str(labels).encode()))


def shares(name: str, draw: Callable[[Generator], Floats], count: int, peer: int) -> pd.DataFrame:
    """For each method, the percent flagged: untouched, of bad rows, and of good ones among them."""
    lines = []
    for error in ERRORS:
        rng = _generator(name, error)
        for turn in range(count):
            dirty, is_bad = spoil(draw(rng), error, turn, rng)
            if is_bad.any():
                for method, rows in verdicts(dirty, turn < peer).items():
                    lines.append((method, error, rows[is_bad].mean()))
                    lines.append((method, "good rows", rows[~is_bad].mean()))
    for method, rows in verdicts(draw(_generator(name)), peer > 0).items():
        lines.append((method, "untouched", rows.mean()))
    means = pd.DataFrame(lines).groupby([0, 1], sort=False)[2].mean().unstack()
    table = 100 * means.reindex(columns=["untouched", *ERRORS, "good rows"])
    return table.rename_axis("method").reset_index().assign(table=name)


def _as_is(x: Floats, _: Generator) -> Floats:
    return x


def recovery(name: str, x: Floats) -> dict[str, object]:
    """For the best family: how far each error moves the estimate, in standard errors.

    Of several parameters it gives the root mean square.
    """
    x = x[:: -(-len(x) // _MOST_ROWS), :_MOST_COLUMNS]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)
        is_pair = x.shape[1] == 2
        chosen = mcde.select_family(
            x, None if is_pair else "t", folds=4, estimator="reweighted", rng=0
        ).best
        assert isinstance(chosen, mcde.ReweightedResults)
        options = {"family": chosen.model.family, "rotation": chosen.model.rotation}
        line: dict[str, object] = {"table": name, "family": chosen.model.family}
        line["untouched, % flagged"] = 100 * chosen.outliers.mean()
        for error in ERRORS[:4]:
            dirty = spoil(x, error, 0, _generator(name, error))[0]
            fit = mcde.PseudoMLE(dirty, **options).fit().reweight(screen=True)
            shifts = ((fit.params - chosen.params) / chosen.bse).drop("df", errors="ignore")
            line[error] = np.sqrt(np.mean(shifts**2))
    return line


def false_share(name: str, make: Maker, rows: int, count: int) -> float:
    """Small tables are cheap, and one flag is a large share of them: they are drawn more often."""
    rng, count = _generator(name, rows), max(2, 2000 * count // (rows + 100))
    return 100 * float(np.mean([flag(pd.DataFrame(make(rows, rng))).mean() for _ in range(count)]))


def with_margin(name: str, dim: int) -> Maker:
    """Normal scores with correlation 0.5 give the dependence."""

    def make(rows: int, rng: Generator) -> Floats:
        z = rng.standard_normal((rows, 1)) + rng.standard_normal((rows, dim))
        return MARGINS[name](z / np.sqrt(2))

    return make


def false_shares(makers: dict[str, Maker], sizes: tuple[int, ...], count: int) -> pd.DataFrame:
    lines = [
        [name, *(false_share(name, make, rows, count) for rows in sizes)]
        for name, make in makers.items()
    ]
    return pd.DataFrame(lines, columns=["table", *sizes])


def shipped_tables() -> Iterator[tuple[str, pd.DataFrame]]:
    for name, columns in STATSMODELS.items():
        yield name, import_module(f"statsmodels.datasets.{name}").load_pandas().data[columns]
    if find_spec("sklearn"):
        for name in "breast_cancer", "diabetes", "iris", "wine":
            load = getattr(import_module("sklearn.datasets"), f"load_{name}")
            yield name, load(as_frame=True).data.iloc[:, :10]


def tables_in(folder: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    for path in sorted(folder.glob("*.csv")):
        yield path.stem, pd.read_csv(path).select_dtypes("number").dropna()


def report(title: str, parts: list[pd.DataFrame]) -> None:
    lines = pd.concat(parts)
    own = lines[lines.method == "screen"].drop(columns="method").set_index("table")
    print(f"\n{title}: percent of rows flagged.\n\n{markdown(own.reset_index(), '.1f')}")
    methods = lines.drop(columns="table").groupby("method", sort=False)
    summary = methods.mean()
    summary.insert(0, "untouched, median", methods.untouched.median())
    print(f"\nMeans over these tables.\n\n{markdown(summary.reset_index(), '.1f')}", flush=True)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.gross_errors", description=__doc__)
    parser.add_argument("--repetitions", type=int, default=12, help="samples a cell")
    parser.add_argument("--tables", type=Path, help="study only the CSV files in this folder")
    parser.add_argument("--peer", type=int, default=1, help="of those, for the slow MinCovDet")
    options = parser.parse_args(arguments)
    count, peer = options.repetitions, options.peer if find_spec("sklearn") else 0
    frames = dict(tables_in(options.tables) if options.tables else shipped_tables())
    if not frames:
        parser.error(f"{options.tables} holds no CSV file")
    print(machine())
    real = {name: frame.to_numpy(float) for name, frame in frames.items()}
    report(
        "Real tables", [shares(name, partial(_as_is, x), count, peer) for name, x in real.items()]
    )
    table = pd.DataFrame([recovery(name, x) for name, x in real.items()])
    print(f"\nThe whole of reweight(screen=True).\n\n{markdown(table, '.2f')}", flush=True)
    if options.tables:
        return
    parts = [
        shares(f"{name}, {rows}", partial(with_margin(name, 3), rows), count, peer)
        for name in MARGINS
        for rows in (25, 1000)
    ]
    report("Simulated tables of 3 columns", parts)
    heavy = {
        f"{name}, {dim} columns": with_margin(name, dim) for name in MARGINS for dim in (2, 10)
    }
    for makers, sizes in (heavy, SIZES), (CLEAN, SIZES[:4]):
        table = markdown(false_shares(makers, sizes, count), ".3f")
        print(f"\nPercent of the rows of clean tables flagged, by rows.\n\n{table}", flush=True)


if __name__ == "__main__":
    main()
