"""The Kullback-Leibler loss of select_vine, over that of pyvinecopulib on the clean rows."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import mcde
from validation.rates import read_options, trials
from validation.reporting import markdown
from validation.vines.designs import BAD_SHARE, KINDS, random_vine, spoiled

ROWS, _TEST_ROWS = 1000, 10_000


class Size(NamedTuple):
    dim: int
    share: float  # of the repetitions, since large vines take long

    @property
    def labels(self) -> dict[str, Any]:
        return {"truth": f"{self.dim} columns"}


def trial(dim: int, kinds: tuple[str, ...], rng: np.random.Generator) -> dict[str, Any]:
    import pyvinecopulib as peer

    truth = random_vine(dim, rng)
    data, test = truth.rvs(ROWS, rng), truth.rvs(_TEST_ROWS, rng)
    clean = data[round(BAD_SHARE * ROWS) :]
    controls = peer.FitControlsVinecop(family_set=peer.families.parametric)
    found: dict[str, Any] = {"peer": peer.Vinecop.from_data(peer.to_pseudo_obs(clean), controls)}
    for estimator in ("likelihood", "mcde", "reweighted") if "clean" in kinds else ():
        found[f"clean, {estimator}"] = mcde.select_vine(clean, estimator=estimator).copula
    for kind in KINDS:
        bad = spoiled(data, kind, rng)
        for estimator in ("likelihood", "reweighted") if kind in kinds else ():
            found[f"{kind}, {estimator}"] = mcde.select_vine(bad, estimator=estimator).copula
    gaps = truth.logpdf(test) - np.array([each.logpdf(test) for each in found.values()])
    # The peer gives no density at a few extreme points, which are then left out for all.
    return dict(zip(found, gaps[:, np.isfinite(gaps[0])].mean(axis=1), strict=True))


def main(arguments: list[str] | None = None, kinds: tuple[str, ...] = ("clean", *KINDS)) -> None:
    options = read_options("vines.loss", __doc__, 12, arguments)
    for size in Size(4, 1), Size(8, 1 / 3), Size(15, 1 / 6):
        count = max(round(options.repetitions * size.share), 1)
        found = trials(partial(trial, size.dim, kinds), size, count, options.n_jobs)
        peer = found.pop("peer")
        ratios = found.div(peer, axis=0)
        table = {"Ratio of means": found.mean() / peer.mean(), "Median": ratios.median()}
        table = pd.DataFrame(table | {"Worst": ratios.max()}).rename_axis("Rows, estimator")
        print(f"\n{size.dim} columns, {count} vines; pyvinecopulib loses {peer.mean():.4f}\n")
        print(markdown(table.reset_index(), ".2f"), flush=True)


if __name__ == "__main__":
    main()
