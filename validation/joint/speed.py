"""The processor time of an interval, and of a million draws beside pyvinecopulib's Vinedist."""

import argparse
from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import mcde
from validation.reporting import machine, markdown

DIM = 10


def seconds(task: Callable[[], Any]) -> float:
    start = process_time()
    task()
    return process_time() - start


def interval_times() -> pd.DataFrame:
    """From the fit to the interval, so with the estimation of the margins."""
    rows = []
    for family, copula in {"gumbel": mcde.Gumbel(2.0), "t": mcde.StudentT(0.7, 5)}.items():
        x = stats.genextreme.ppf(copula.rvs(1000, rng=0), -0.1)
        fit = mcde.PseudoMLE(x, family).fit()

        def answer(margins: Any, fit: Any = fit, x: Any = x) -> None:
            fit.joint(x, margins).probability(above={"x1": 5, "x2": 5}).conf_int()

        answer("empirical")  # which loads what is compiled
        kinds = {"empirical": "empirical", "Pareto tails": "pareto-tails", "GEV": stats.genextreme}
        rows.append({"copula": family} | {n: seconds(partial(answer, m)) for n, m in kinds.items()})
    return pd.DataFrame(rows)


def vine_of(family: str) -> Any:
    """The C-vine that is the exchangeable copula of `draw_times`."""
    import pyvinecopulib as pv

    def pair(tree: int) -> Any:
        rho = 0.5 / (1 + 0.5 * tree)
        params = {"gaussian": [rho], "student": [rho, 5 + tree], "clayton": [2 / (1 + 2 * tree)]}
        kind = getattr(pv.BicopFamily, family)
        return pv.Bicop(family=kind, parameters=np.array(params[family], float)[:, None])

    pairs = [[pair(tree)] * (DIM - 1 - tree) for tree in range(DIM - 1)]
    return pv.Vinecop.from_structure(pv.CVineStructure(range(1, DIM + 1)), pair_copulas=pairs)


def draw_times(size: int, families: list[str]) -> pd.DataFrame:
    import pyvinecopulib as pv

    copulas = {
        "gaussian": mcde.Gaussian(0.5, DIM),
        "clayton": mcde.Clayton(2.0, DIM),
        "student": mcde.StudentT(0.5, 5, DIM),
    }
    margins, rows = [stats.norm(1, 2), stats.genextreme(-0.1)] * (DIM // 2), []
    for family in families:
        ours, theirs = mcde.Joint(copulas[family], margins), pv.Vinedist(vine_of(family), margins)
        some = ours.rvs(20, rng=0).to_numpy()
        np.testing.assert_allclose(theirs.logpdf(some), ours.logpdf(some), rtol=1e-6)
        tasks = {
            "mcde": partial(ours.rvs, size, 0),
            "mcde, quasi": partial(ours.rvs, size, 0, quasi=True),
            "Vinedist": partial(theirs.sample, size),
        }
        rows.append({"copula": family} | {name: seconds(task) for name, task in tasks.items()})
    return pd.DataFrame(rows)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.joint.speed", description=__doc__)
    parser.add_argument("--size", type=int, default=10**6)
    parser.add_argument("--families", nargs="*", default=["gaussian", "clayton"])
    options = parser.parse_args(arguments)
    print(machine(), markdown(interval_times(), ".2f"), sep="\n\n", flush=True)
    print("\n" + markdown(draw_times(options.size, options.families), ".2f"))


if __name__ == "__main__":
    main()
