"""What is compared, and the targets. Each race gives a table of times and a list of targets."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._types import Floats
from mcde.families._registry import FAMILIES, find_family
from validation.speed.timing import Target, Timing, ask_r, in_python, in_r, side_by_side

Race = tuple[pd.DataFrame, list[Target]]

SIZES = [(200, 2), (2_500, 20), (25_000, 10), (100_000, 2), (1_000_000, 2), (100_000, 10)]
_ESTIMATORS = ("MCDE", "PseudoMLE")
_MOST_ROWS_FOR_R, _MOST_ROWS_FOR_RCOPULA = 2_500, 25_000  # their errors take time n^2


def draws(family: str, rows: int, dim: int, tau: float = 0.5) -> Floats:
    return find_family(family).template(dim, "exchangeable").with_tau(tau).draws(rows, 0)


def _fit(estimator: str, data: Floats, family: str, **options: Any) -> Callable[[], Timing]:
    options = {"errors": True, "estimator": estimator, "family": family} | options
    return partial(in_python, "fit", data, **options)


def _label(size: tuple[int, int]) -> str:
    return f"{size[0]:,} x {size[1]}"


def clayton() -> Race:
    times = {}
    for size in SIZES:
        data, (rows, dim) = draws("clayton", *size), size
        contestants = {name: _fit(name, data, "clayton") for name in _ESTIMATORS}
        peers = {
            "R": (rows <= _MOST_ROWS_FOR_R, partial(in_r, "clayton_fit", data)),
            "rcopula": (rows <= _MOST_ROWS_FOR_RCOPULA, partial(in_python, "rcopula", data)),
            "pyvinecopulib": (
                dim == 2,
                partial(in_python, "pyvinecopulib", data, family="clayton"),
            ),
            "sort": (rows == 1_000_000, partial(in_python, "sort", data)),
        }
        contestants |= {name: peer if runs else Timing for name, (runs, peer) in peers.items()}
        times[size] = side_by_side(contestants)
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
    rows, targets = [], []
    for kind in FAMILIES:
        family, data = kind.name, draws(kind.name, *SIZES[3], min(0.5, 0.75 * kind.taus.high))
        contestants = {name: _fit(name, data, family, errors=False) for name in _ESTIMATORS}
        peer = partial(in_python, "pyvinecopulib", data, family=family)
        contestants["pyvinecopulib"] = peer if kind.vinecopula_code else Timing
        times = side_by_side(contestants)
        rows.append({"family": family, **times})
        for name in _ESTIMATORS:
            bound = 3 if (family, name) == ("clayton", "MCDE") else 1
            ratio = times["pyvinecopulib"].seconds / times[name].seconds
            targets.append(Target(f"{family}: pyvinecopulib / {name}", ratio, bound))
    return pd.DataFrame(rows), targets


def growth() -> Race:
    rows = []
    for size in SIZES:
        row: dict[str, Any] = {"from": _label(size)}
        tables = [draws("clayton", times * size[0], size[1]) for times in (1, 10)]
        for name in _ESTIMATORS:
            small, large = (_fit(name, data, "clayton")() for data in tables)
            row |= {
                f"{name}, 10 times the rows": large,
                f"{name} factor": large.seconds / small.seconds,
            }
        rows.append(row)
    return pd.DataFrame(rows), []


def elliptical() -> Race:
    returns = _stock_returns()
    r_fit, pairwise = (
        in_r("t_fit", returns),
        _fit("MCDE", _portfolio(2_500, 50), "t", pairwise=True)(),
    )
    races = {
        "normal CDF": (in_python("cdf", returns, df=None), in_r("normal_cdf", returns), 10),
        "t CDF": (in_python("cdf", returns, df=7), in_r("t_cdf", returns), 10),
        "t pseudo-likelihood": (_fit("PseudoMLE", returns, "t")(), r_fit, 20),
        "full Gaussian MCDE": (_fit("MCDE", returns, "gaussian")(), r_fit, 1),
        "full t MCDE": (_fit("MCDE", returns, "t")(), r_fit, 1 / 3),
        "pairwise t MCDE, 2,500 x 50": (pairwise, r_fit, 1 / 10),
    }
    table, targets = _against_r(races)
    return table, [*targets, Target("pairwise t MCDE, MB", pairwise.megabytes, 2000, False)]


def goodness_of_fit() -> Race:
    data = draws("clayton", 500, 2)
    test = partial(in_python, "goodness_of_fit", data, replicates=200)
    contestants = {name: partial(test, estimator=name) for name in _ESTIMATORS}
    times = side_by_side(contestants | {"R": partial(in_r, "goodness_of_fit", data)})
    return _against_r({name: (times[name], times["R"], 20) for name in _ESTIMATORS})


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
