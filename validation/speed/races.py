"""Fits and tests beside those of the peers. Each race gives a table."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._types import Floats
from mcde.families._family import Family
from mcde.families._registry import FAMILIES, find_family
from validation.speed.timing import Contestant, absent, ask_r, in_python, in_r, side_by_side

_ESTIMATORS = ("MCDE", "PseudoMLE")
_FEW_ROWS = 150  # enough to load and compile the code


def draws(family: str, rows: int, dim: int = 2) -> Floats:
    return find_family(family).template(dim, "exchangeable").with_tau(0.5).draws(rows, 0)


def shared_families() -> list[type[Family]]:
    return [kind for kind in FAMILIES if kind.pyvinecopulib_name and kind.template(2).params.size]


def peer(name: str) -> Any:
    return import_module(name) if find_spec(name) else None


def on(data: Floats, work: Callable[[Floats], object]) -> Contestant:
    return in_python(lambda: work(data), lambda: work(data[:_FEW_ROWS]))


def fit(estimator: str, data: Floats, family: str, read: str = "bse", **options: Any) -> Contestant:
    model = getattr(mcde, estimator)
    return on(data, lambda x: getattr(model(x, family, **options).fit(), read))


def _vinecopulib_fit(data: Floats, family: str, is_tied: bool = False) -> Contestant:
    if (library := peer("pyvinecopulib")) is None:
        return absent
    kind = getattr(library.BicopFamily, str(find_family(family).pyvinecopulib_name))

    def work(x: Floats) -> None:
        if not is_tied:
            library.Bicop(family=kind).fit(library.to_pseudo_obs(x))
            return
        high, low = (mcde.pseudo_observations(x, ties) for ties in ("max", "min"))
        ends = np.hstack([high, np.maximum(low - 1 / (len(x) + 1), 0)])
        library.Bicop(family=kind, var_types=["d", "d"]).fit(ends)

    return on(data, work)


def _rcopula_fit(data: Floats) -> Contestant:
    if (library := peer("rcopula")) is None:
        return absent
    copula = library.ClaytonCopula(dim=data.shape[1])
    return on(data, lambda x: library.fit(copula, library.pseudo_obs(x)).bse)


def _with_ratios(labels: dict[str, str], contestants: dict[str, Contestant]) -> dict[str, Any]:
    """The last contestant is the peer."""
    times = side_by_side(contestants)
    *ours, other = times
    ratios = {f"peer / {name}": times[other] / times[name] for name in ours}
    return labels | {name: str(time) for name, time in times.items()} | ratios


def clayton() -> pd.DataFrame:
    rivals: dict[str, Callable[[Floats], Contestant]] = {
        "pyvinecopulib": lambda data: _vinecopulib_fit(data, "clayton"),
        "R's copula": lambda data: in_r("clayton_fit", data),
        "rcopula": _rcopula_fit,
    }
    cells = [("pyvinecopulib", rows, 2) for rows in (200, 2_000, 20_000, 100_000, 1_000_000)]
    cells += [(name, *size) for name in list(rivals)[1:] for size in [(200, 2), (2_500, 20)]]
    rows = []
    for name, size, dim in cells:
        data, labels = draws("clayton", size, dim), {"size": f"{size:,} x {dim}", "peer": name}
        ours = {estimator: fit(estimator, data, "clayton") for estimator in _ESTIMATORS}
        rows.append(_with_ratios(labels, ours | {"peer's time": rivals[name](data)}))
    return pd.DataFrame(rows)


def families() -> pd.DataFrame:
    rows = []
    for kind in shared_families():
        data = draws(kind.name, 20_000)
        ours = {name: fit(name, data, kind.name, "params") for name in _ESTIMATORS}
        theirs = {"pyvinecopulib": _vinecopulib_fit(data, kind.name)}
        rows.append(_with_ratios({"family": kind.label}, ours | theirs))
    return pd.DataFrame(rows)


def ties() -> pd.DataFrame:
    rows = []
    for family, levels in ("gumbel", 7), ("gumbel", 300), ("t", 7), ("t", 300):
        data = np.ceil(levels * draws(family, 2_000))
        ours = fit("PseudoMLE", data, family, "params", ties="interval")
        contestants = {"mcde": ours, "pyvinecopulib": _vinecopulib_fit(data, family, True)}
        labels = {"family": find_family(family).label, "levels": str(levels)}
        rows.append(_with_ratios(labels, contestants))
    return pd.DataFrame(rows)


def elliptical() -> pd.DataFrame:
    returns = _stock_returns()
    u = mcde.pseudo_observations(returns, "average")
    corr = np.corrcoef(u.T)
    return _against_r(
        {
            "Gaussian CDF": (on(u, mcde.Gaussian(corr).cdf), in_r("normal_cdf", u)),
            "t CDF": (on(u, mcde.StudentT(corr, 7).cdf), in_r("t_cdf", u)),
            "t pseudo-likelihood": (fit("PseudoMLE", returns, "t"), in_r("t_fit", returns)),
            "joint Gaussian MCDE": (fit("MCDE", returns, "gaussian"), absent),
            "joint t MCDE": (fit("MCDE", returns, "t"), absent),
            "pairwise t MCDE": (fit("MCDE", returns, "t", pairwise=True), absent),
        }
    )


def goodness_of_fit() -> pd.DataFrame:
    def test(data: Floats, family: str, replicates: int, method: str) -> Contestant:
        options: dict[str, Any] = {"method": method, "rng": 0, "progress": False}
        return on(
            data, lambda x: mcde.PseudoMLE(x, family).fit().goodness_of_fit(replicates, **options)
        )

    small, middle, large = (draws("clayton", rows) for rows in (500, 1_000, 20_000))
    return _against_r(
        {
            "bootstrap, Clayton, 500 x 2, 99 replicates": (
                test(small, "clayton", 99, "bootstrap"),
                in_r("bootstrap", small),
            ),
            "multiplier, Clayton, 1,000 x 2, 999 replicates": (
                test(middle, "clayton", 999, "multiplier"),
                in_r("multiplier", middle),
            ),
            "multiplier, Clayton, 20,000 x 2, 199 replicates": (
                test(large, "clayton", 199, "multiplier"),
                absent,
            ),
            "multiplier, t, 1,859 x 4, 999 replicates": (
                test(_stock_returns(), "t", 999, "multiplier"),
                absent,
            ),
        }
    )


def _against_r(races: dict[str, tuple[Contestant, Contestant]]) -> pd.DataFrame:
    return pd.DataFrame(
        _with_ratios({"work": name}, {"mcde": ours, "R's copula": theirs})
        for name, (ours, theirs) in races.items()
    )


def _stock_returns() -> Floats:
    """The log-returns of R's EuStockMarkets; without R, draws of the same shape."""
    text = ask_r("cat(t(EuStockMarkets))")
    if not text:
        return mcde.StudentT(0.65, 7.0, dim=4).rvs(1_859, rng=0)
    return np.diff(np.log(np.array(text.split(), dtype=float).reshape(-1, 4)), axis=0)
