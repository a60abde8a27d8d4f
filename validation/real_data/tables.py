"""Real tables, read from the packages that ship them. None is kept in this project."""

import io
import subprocess
from collections.abc import Callable
from functools import partial
from importlib import import_module

import pandas as pd


def run_r(code: str) -> str:
    done = subprocess.run(["Rscript", "-"], input=code, text=True, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"R failed. Put the R of `make r-env` first on the PATH.\n{done.stderr}")
    return done.stdout


def from_r(package: str, name: str, expression: str = "x") -> pd.DataFrame:
    code = (
        f"x <- get(data({name}, package = '{package}'))\nwrite.csv({expression}, row.names = FALSE)"
    )
    return pd.read_csv(io.StringIO(run_r(code))).dropna()


def _from_statsmodels(name: str, *columns: str) -> pd.DataFrame:
    return import_module(f"statsmodels.datasets.{name}").load_pandas().data[list(columns)].dropna()


def _from_sklearn(name: str, columns: slice, **options: bool) -> pd.DataFrame:
    load = getattr(import_module("sklearn.datasets"), f"load_{name}")
    return load(as_frame=True, **options).data.iloc[:, columns]


def _quarterly_changes() -> pd.DataFrame:
    levels = _from_statsmodels("macrodata", "realgdp", "realcons", "realinv", "realdpi")
    return levels.pct_change().dropna()


_RETURNS = "diff(log(as.matrix({})))"

# The rules of mcde.fit were chosen on the first group, and the second was scored afterwards.
TUNING: dict[str, Callable[[], pd.DataFrame]] = {
    "loss": partial(from_r, "copula", "loss", "x[c('loss', 'alae')]"),
    "uranium": partial(from_r, "copula", "uranium"),
    "rdj": partial(from_r, "copula", "rdj", "x[-1]"),
    "SMI": partial(from_r, "copula", "SMI.12", _RETURNS.format("x[, 1:10]")),
    "EuStockMarkets": partial(from_r, "datasets", "EuStockMarkets", _RETURNS.format("x")),
    "airquality": partial(from_r, "datasets", "airquality", "x[1:4]"),
    "faithful": partial(from_r, "datasets", "faithful"),
    "crabs": partial(from_r, "MASS", "crabs", "x[4:8]"),
    "Boston": partial(
        from_r, "MASS", "Boston", "x[c('crim', 'nox', 'rm', 'dis', 'lstat', 'medv')]"
    ),
    "wine": partial(_from_sklearn, "wine", slice(None)),
    "engel": partial(_from_statsmodels, "engel", "income", "foodexp"),
    "statecrime": partial(_from_statsmodels, "statecrime", "violent", "murder", "poverty", "urban"),
}
TESTING: dict[str, Callable[[], pd.DataFrame]] = {
    "daxreturns": partial(from_r, "VineCopula", "daxreturns", "x[1:6]"),
    "gasoil": partial(from_r, "copula", "gasoil", _RETURNS.format("x[-1]")),
    "quakes": partial(from_r, "datasets", "quakes", "x[c('mag', 'stations')]"),
    "LifeCycleSavings": partial(from_r, "datasets", "LifeCycleSavings"),
    "iris": partial(from_r, "datasets", "iris", "x[1:4]"),
    "cats": partial(from_r, "MASS", "cats", "x[-1]"),
    "Pima": partial(from_r, "MASS", "Pima.te", "x[c('glu', 'bp', 'skin', 'bmi', 'age')]"),
    "breast cancer": partial(_from_sklearn, "breast_cancer", slice(10)),
    "diabetes": partial(_from_sklearn, "diabetes", slice(2, 7), scaled=False),
    "macrodata": _quarterly_changes,
    "star98": partial(
        _from_statsmodels, "star98", "LOWINC", "PERASIAN", "PERHISP", "AVSALK", "PTRATIO"
    ),
    "grunfeld": partial(_from_statsmodels, "grunfeld", "invest", "value", "capital"),
}
