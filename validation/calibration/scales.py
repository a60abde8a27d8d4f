"""Compare scales on which to form the interval of theta, by its coverage in small samples."""

import warnings
import zlib
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

import mcde
from mcde._repetitions import each
from mcde._types import Floats
from mcde.families._copula import copula_of
from mcde.families._registry import find_family
from validation.rates import read_options
from validation.reporting import markdown

UNITS = {"clayton": 2.0, "gumbel": 1.0, "frank": 4.0, "joe": 2.0}
# In units: the width within which the scale is linear. Beyond, it is logarithmic.
WIDTHS = {"symmetric": 1e9, "4 units (ours)": 4.0, "2 units": 2.0, "1/2 unit": 0.5}
CELLS = list(product(UNITS, ["MCDE", "PseudoMLE"], [40, 100], [0.15, 0.5, 0.75]))
_Z = ndtri(0.975)


def estimates(family: str, method: str, n: int, tau: float, count: int) -> Floats:
    """theta and its standard error, one sample a row."""
    copula = copula_of(find_family(family).template(2).with_tau(tau))
    rng = np.random.default_rng(zlib.crc32(repr((family, n, tau)).encode()))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)
        fits = [getattr(mcde, method)(copula.rvs(n, rng), family).fit() for _ in range(count)]
        return np.array([(fit.params.item(), fit.bse.item()) for fit in fits])


def figures(family: str, method: str, n: int, tau: float, count: int) -> list[dict[str, Any]]:
    found, template = estimates(family, method, n, tau, count), find_family(family).template(2)
    theta, error = found[np.isfinite(found[:, 1])].T
    theta, truth = theta - template.params[0], (template.with_tau(tau).params - template.params)[0]
    rows = []
    for scale, units in WIDTHS.items():
        width = units * UNITS[family]
        centre, margin = np.arcsinh(theta / width), _Z * error / np.hypot(width, theta)
        covers = np.abs(centre - np.arcsinh(truth / width)) <= margin
        differs = (np.abs(centre) > margin) != (np.abs(theta) > _Z * error)
        shares = {"coverage": covers.mean(), "differs from z": differs.mean()}
        rows.append({"method": method, "n": n, "tau": tau, "scale": scale} | shares)
    return rows


def main(arguments: list[str] | None = None) -> None:
    options = read_options("calibration.scales", __doc__, 400, arguments)
    found = each(
        lambda cell: figures(*cell, options.repetitions),
        CELLS,
        n_jobs=options.n_jobs,
        progress=True,
        label="cells",
    )
    table = pd.DataFrame([row for rows in found for row in rows])
    for figure in "coverage", "differs from z":
        means = table.pivot_table(figure, ["method", "n", "tau"], "scale", sort=False)
        print(f"\n{figure}\n\n{markdown(means.reset_index(), '.3f')}")
    print(f"\n{markdown(table.groupby('scale').coverage.agg(['min', 'max']).reset_index(), '.3f')}")


if __name__ == "__main__":
    main()
