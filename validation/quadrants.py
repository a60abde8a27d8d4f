"""The four-quadrant MCDE beside the paper's form and the pseudo-likelihood."""

import argparse
import time
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.families._copula import copula_of, law_of
from mcde.families._registry import FAMILIES, STANDARD, find_family
from validation.rates import Source, trials
from validation.reporting import machine, markdown

_TAUS = (-0.5, 0.2, 0.5, 0.75)
_SIZES = (40, 50, 200, 2500)
_T_SHARE = 0.5  # of the repetitions, since its fits are slow
# Rows, columns, and the number of levels that each column is rounded to, if any.
_TIMED = [(200, 2, 0), (2500, 2, 0), (50_000, 2, 0), (500, 5, 0)]
_TIMED += [(200, 2, 200), (2500, 2, 2500), (50_000, 2, 1000), (2500, 2, 5)]


def _copula(name: str, tau: float, dim: int = 2) -> Any:
    return copula_of(find_family(name).template(dim, "exchangeable").with_tau(tau))


def _models(name: str, data: Any) -> dict[str, Any]:
    options: dict[str, Any] = {"structure": "exchangeable"}
    return {
        "likelihood": mcde.PseudoMLE(data, name, **options),
        "paper": mcde.MCDE(data, name, **options),
        "all": mcde.MCDE(data, name, quadrants="all", **options),
    }


def _trial(source: Source, rng: np.random.Generator) -> dict[str, Any]:
    """Errors of the first parameter. "clean" is the likelihood's, before any change to the rows."""
    name, truth = law_of(source.copula).name, source.copula.params[0]
    seed, found = rng.integers(2**63), {}
    for label, model in _models(name, source.draw(np.random.default_rng(seed))).items():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            results = model.fit()
        found[label] = results.params.iloc[0] - truth
        if label == "paper":
            found["disagrees"] = any(w.category is mcde.DisagreementWarning for w in caught)
    low, high = results.conf_int().iloc[0]
    found |= {"covers": np.nan if np.isnan(low) else low <= truth <= high, "warns": bool(caught)}
    if source.kind == "clean":
        return found | {"clean": found["likelihood"]}
    clean = source._replace(kind="clean").draw(np.random.default_rng(seed))
    return found | {"clean": _models(name, clean)["likelihood"].fit().params.iloc[0] - truth}


def measure(source: Source, repetitions: int, n_jobs: int) -> dict[str, Any]:
    share = _T_SHARE if isinstance(source.copula, mcde.StudentT) else 1
    found = trials(partial(_trial, source), source, max(2, round(share * repetitions)), n_jobs)
    rmse = np.sqrt((found[["clean", "likelihood", "paper", "all"]] ** 2).mean())
    rates = found[["covers", "warns", "disagrees"]].astype(float).mean()
    return source.labels | dict(rmse.iloc[1:] / rmse["clean"]) | dict(rates)


def _clean() -> Iterator[Source]:
    for rows in _SIZES:
        for family in STANDARD:
            template = family.template(2)
            for tau in _TAUS:
                if tau > 0 or template.absorbs_rotation:  # the others need a rotation for it
                    yield Source(_copula(family.name, tau), rows)


def _changed() -> Iterator[Source]:
    for kind in "5% corner", "5% independent", "5 levels", "half zeros":
        for name in "clayton", "gumbel", "frank", "gaussian":
            yield Source(_copula(name, 0.65), 500, kind)


def _further() -> Iterator[Source]:
    for name in "clayton", "gumbel", "frank":
        yield Source(_copula(name, 0.5, dim=5), 100)
    for name in "clayton", "gumbel", "gaussian":
        for tau in 0.9, 0.97:
            yield Source(_copula(name, tau), 500)
    for family in FAMILIES[len(STANDARD) :]:
        yield Source(_copula(family.name, min(0.5, 0.6 * family.taus.high)), 200)


def timings() -> pd.DataFrame:
    """The time of a fit with errors, over that of the default; by pairs above two columns."""
    table = []
    for rows, dim, levels in _TIMED:
        row: dict[str, Any] = {"table": f"{rows:,} x {dim}" + f", {levels:,} levels" * (levels > 0)}
        for family in STANDARD:
            data = _copula(family.name, 0.5, dim).rvs(rows, rng=0)
            data = np.ceil(levels * data) if levels else data
            rounds = [
                [_seconds(data, family.name, quadrants) for quadrants in ("all", "lower")]
                for _ in range(5)
            ]
            row[family.name] = np.divide(*np.min(rounds, axis=0))
        table.append(row)
    return pd.DataFrame(table)


def _seconds(data: Any, family: str, quadrants: str) -> float:
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)
        mcde.MCDE(data, family, pairwise=True, quadrants=quadrants).fit().cov_params()
    return time.process_time() - start


PARTS = {"clean": _clean, "changed": _changed, "further": _further}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.quadrants", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[*PARTS, "time"], default=[*PARTS, "time"])
    parser.add_argument("--repetitions", type=int, default=400)
    parser.add_argument("--n-jobs", type=int, default=1)
    options = parser.parse_args(arguments)
    print(machine())
    for part in options.only:
        if part == "time":
            table = timings()
        else:
            rows = [measure(each, options.repetitions, options.n_jobs) for each in PARTS[part]()]
            table = pd.DataFrame(rows)
        print(f"\n## {part}\n\n{markdown(table, '.3f')}", flush=True)


if __name__ == "__main__":
    main()
