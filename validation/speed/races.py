"""What is compared, and the targets. Each race gives a table of times and a list of targets."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._types import Floats
from mcde.families._registry import FAMILIES
from validation.speed.timing import Target, Timing, ask_r, in_python, in_r

Race = tuple[pd.DataFrame, list[Target]]

SIZES = [(200, 2), (2_500, 20), (25_000, 10), (100_000, 2), (1_000_000, 2), (100_000, 10)]
_ESTIMATORS = ("MCDE", "PseudoMLE")
_MOST_ROWS_FOR_R, _MOST_ROWS_FOR_RCOPULA = 2_500, 25_000  # their errors take time n^2


def draws(family: str, rows: int, dim: int) -> Floats:
    kind: Any = {each._name: each for each in FAMILIES}[family]
    shape = {"df": 5.0} if family == "t" else {}
    return kind.from_tau(0.5, dim=dim, **shape).rvs(rows, rng=0)


@cache
def _ours(estimator: str, family: str, size: tuple[int, int], errors: bool) -> Timing:
    data = draws(family, *size)
    return in_python("fit", data, estimator=estimator, errors=errors, family=family)


def _label(size: tuple[int, int]) -> str:
    return f"{size[0]:,} x {size[1]}"


def clayton() -> Race:
    times = {}
    for size in SIZES:
        data, (rows, dim) = draws("clayton", *size), size
        times[size] = {name: _ours(name, "clayton", size, True) for name in _ESTIMATORS} | {
            "R": in_r("clayton_fit", data) if rows <= _MOST_ROWS_FOR_R else Timing(),
            "rcopula": in_python("rcopula", data) if rows <= _MOST_ROWS_FOR_RCOPULA else Timing(),
            "pyvinecopulib": (
                in_python("pyvinecopulib", data, family="clayton") if dim == 2 else Timing()
            ),
            "sort": in_python("sort", data) if rows == 1_000_000 else Timing(),
        }
    targets = []
    for name in _ESTIMATORS:
        for size, peer, factor in [
            (SIZES[0], "R", 15),
            (SIZES[1], "R", 30),
            (SIZES[1], "rcopula", 30),
            (SIZES[2], "rcopula", 100),
            (SIZES[3], "pyvinecopulib", 1),
        ]:
            ratio = times[size][peer].seconds / times[size][name].seconds
            bound = factor if name == "MCDE" else 1
            targets.append(Target(f"{_label(size)}: {peer} / {name}", ratio, bound))
    long, wide = times[SIZES[4]], times[SIZES[5]]
    sorts = long["MCDE"].seconds / long["sort"].seconds
    targets += [
        Target(f"{_label(SIZES[4])}: MCDE / sort", sorts, 8, is_least=False),
        Target(f"{_label(SIZES[4])}: MCDE, MB", long["MCDE"].megabytes, 400, is_least=False),
        Target(f"{_label(SIZES[5])}: MCDE, MB", wide["MCDE"].megabytes, 1000, is_least=False),
    ]
    return pd.DataFrame([{"size": _label(size)} | row for size, row in times.items()]), targets


def families() -> Race:
    rows, targets, size = [], [], SIZES[3]
    for family in (each._name for each in FAMILIES):
        ours = {name: _ours(name, family, size, False) for name in _ESTIMATORS}
        peer = in_python("pyvinecopulib", draws(family, *size), family=family)
        rows.append({"family": family, **ours, "pyvinecopulib": peer})
        for name, timing in ours.items():
            bound = 3 if (family, name) == ("clayton", "MCDE") else 1
            ratio = peer.seconds / timing.seconds
            targets.append(Target(f"{family}: pyvinecopulib / {name}", ratio, bound))
    return pd.DataFrame(rows), targets


def growth() -> Race:
    rows = []
    for size in SIZES[:-1]:  # ten times the last would take the MCDE minutes; 25,000 x 10 shows why
        row: dict[str, Any] = {"from": _label(size)}
        for name in _ESTIMATORS:
            small, large = (_ours(name, "clayton", (k * size[0], size[1]), True) for k in (1, 10))
            row |= {
                f"{name}, 10 times the rows": large,
                f"{name} factor": large.seconds / small.seconds,
            }
        rows.append(row)
    return pd.DataFrame(rows), []


def elliptical() -> Race:
    returns = _stock_returns()
    wide = _portfolio(2_500, 50)

    def fit(estimator: str, data: Floats = returns, **options: Any) -> Timing:
        return in_python("fit", data, estimator=estimator, errors=True, **options)

    r_fit, pairwise = in_r("t_fit", returns), fit("MCDE", wide, family="t", pairwise=True)
    races = {
        "normal CDF": (in_python("cdf", returns, df=None), in_r("normal_cdf", returns), 10),
        "t CDF": (in_python("cdf", returns, df=7), in_r("t_cdf", returns), 10),
        "t pseudo-likelihood": (fit("PseudoMLE", family="t"), r_fit, 20),
        "full Gaussian MCDE": (fit("MCDE", family="gaussian"), r_fit, 1),
        "full t MCDE": (fit("MCDE", family="t"), r_fit, 1 / 3),
        "pairwise t MCDE, 2,500 x 50": (pairwise, r_fit, 1 / 10),
    }
    table, targets = _against_r(races)
    return table, [*targets, Target("pairwise t MCDE, MB", pairwise.megabytes, 2000, False)]


def goodness_of_fit() -> Race:
    data = draws("clayton", 500, 2)
    peer = in_r("goodness_of_fit", data)
    return _against_r(
        {
            name: (in_python("goodness_of_fit", data, estimator=name, replicates=200), peer, 20)
            for name in _ESTIMATORS
        }
    )


def _against_r(races: dict[str, Any]) -> Race:
    rows = [{"work": name, "mcde": ours, "R": peer} for name, (ours, peer, _) in races.items()]
    targets = [
        Target(f"{name}: R / mcde", peer.seconds / ours.seconds, round(bound, 3))
        for name, (ours, peer, bound) in races.items()
    ]
    return pd.DataFrame(rows), targets


def _stock_returns() -> Floats:
    """The log-returns of R's EuStockMarkets; without R, draws of the same shape."""
    text = ask_r("cat(t(EuStockMarkets))")
    if not text:
        return _portfolio(1_859, 4)
    return np.diff(np.log(np.array(text.split(), dtype=float).reshape(-1, 4)), axis=0)


def _portfolio(rows: int, dim: int) -> Floats:
    loadings = np.random.default_rng(0).uniform(0.4, 0.85, dim)
    corr = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    return mcde.StudentT(corr, 6.0).rvs(rows, rng=0)
