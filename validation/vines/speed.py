"""The processor time of select_vine and mcde.fit, beside pyvinecopulib's parametric selection."""

import argparse
import resource
import warnings
from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any

import numpy as np

import mcde
from mcde._types import Floats
from validation.real_data.tables import from_r
from validation.reporting import machine
from validation.vines.designs import random_vine


def seconds(task: Callable[..., Any], *arguments: Any) -> float:
    start = process_time()
    task(*arguments)
    return process_time() - start


def by_peer(data: Floats) -> None:
    import pyvinecopulib as peer

    controls = peer.FitControlsVinecop(family_set=peer.families.parametric)
    peer.Vinecop.from_data(peer.to_pseudo_obs(data), controls)


def race(label: str, tables: list[Floats], ours: dict[str, Callable[[Floats], Any]]) -> None:
    times = np.sum(
        [[seconds(task, x) for task in (by_peer, *ours.values())] for x in tables], axis=0
    )
    print(f"{label}: pyvinecopulib {times[0] / len(tables):.2f} s")
    for name, time in zip(ours, times[1:], strict=True):
        print(
            f"  {name}: {time / len(tables):.2f} s, {times[0] / time:.2f} times as fast", flush=True
        )


def of_dax() -> None:
    names = "likelihood", "reweighted", "mcde"
    ours = {name: partial(mcde.select_vine, estimator=name) for name in names}
    race("daxreturns", [from_r("VineCopula", "daxreturns").to_numpy()], dict(ours))


def of_fit() -> None:
    rng, ours = np.random.default_rng(0), {"mcde.fit": lambda x: mcde.fit(x, rng=0).summary()}
    pairs = mcde.Clayton(2.0), mcde.StudentT(0.6, 4.0), mcde.BB1(0.5, 1.5)
    for rows in 1000, 20_000:
        race(f"{rows:,} x 2", [each.rvs(rows, rng) for each in pairs], dict(ours))
    race("1,000 x 8", [random_vine(8, rng).rvs(1000, rng) for _ in range(2)], dict(ours))


def of_fifty() -> None:
    rng = np.random.default_rng(0)
    data, start = random_vine(50, rng).rvs(2500, rng), process_time()
    found = mcde.select_vine(data, estimator="likelihood")
    print(f"2,500 x 50: {process_time() - start:.0f} s for {found.copula.truncation} trees")
    print(f"  errors of {found.params.size} parameters: {seconds(found.cov_params):.0f} s")
    print(f"  peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def main() -> None:
    studies = {"dax": of_dax, "fit": of_fit, "fifty": of_fifty}
    parser = argparse.ArgumentParser("python -m validation.vines.speed", description=__doc__)
    parser.add_argument("study", choices=list(studies))
    chosen = studies[parser.parse_args().study]
    print(machine())
    warnings.simplefilter("ignore", mcde.MCDEWarning)
    warm = mcde.StudentT(0.6, 4.0, dim=3).rvs(300, rng=0)
    mcde.fit(warm).summary(), mcde.select_vine(warm), mcde.select_vine(warm, estimator="reweighted")
    chosen()


if __name__ == "__main__":
    main()
