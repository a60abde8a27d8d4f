"""Measure coverage and warnings where the dependence is very strong, up to Kendall's tau 0.97."""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.families._copula import copula_of, law_of
from mcde.families._registry import FAMILIES, find_family
from validation.rates import Source, rate, read_options, trials
from validation.reporting import markdown

METHODS: dict[str, Any] = {"MCDE": mcde.MCDE, "PseudoMLE": mcde.PseudoMLE}
_STRONG = [family.name for family in FAMILIES if 0.97 in family.taus]
_OF_MANY = ["clayton", "gumbel", "gaussian"]

# Families, columns, rows and tau. For each size: just short of the warning, and beyond it.
DESIGNS = [
    *((_STRONG, 2, n, tau) for n, tau in [(50, 0.8), (50, 0.97), (500, 0.9), (500, 0.97)]),
    *((_STRONG, 2, 2500, tau) for tau in (0.94, 0.97)),
    *((["frank", "gaussian"], 2, 500, tau) for tau in (-0.9, -0.97)),
    *((_OF_MANY, 5, 500, tau) for tau in (0.85, 0.95)),
]


def trial(source: Source, rng: np.random.Generator) -> dict[str, Any]:
    """Of the first parameter, by every method on one sample. No interval counts as a miss."""
    family, truth = law_of(source.copula), source.copula.params[0]
    data, ends = source.draw(rng), []
    found: dict[str, Any] = {}
    for name, method in METHODS.items():
        pairwise = family.has_costly_cdf and name != "PseudoMLE"
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                model = method(data, family.name, structure="exchangeable", pairwise=pairwise)
            except ValueError:  # the two columns have the same ranks
                return {}
            low, high = model.fit().conf_int().iloc[0]
        warns = any("too strong" in str(each.message) for each in caught)
        # Under negative dependence, rows that count themselves spoil the paper's form first.
        warns |= truth < 0 and any(each.category is mcde.SelfCountingWarning for each in caught)
        covers = low <= truth <= high
        silent = not (covers or warns or np.isnan(low))
        found |= {f"{name} covers": covers, f"{name} warns": warns, f"{name} silent miss": silent}
        ends += [low, high]
    return found | {"span covers": np.fmin.reduce(ends) <= truth <= np.fmax.reduce(ends)}


def main(arguments: list[str] | None = None) -> None:
    options, cells = read_options("calibration.strong", __doc__, 100, arguments), []
    for names, dim, rows, tau in DESIGNS:
        for name in names:
            family = find_family(name).template(dim, "exchangeable").with_tau(tau)
            is_slow = family.params.size > 1
            count = max(2, options.repetitions // (1 + 2 * is_slow) // (1 + (rows > 500)))
            source = Source(copula_of(family), rows)
            found = trials(partial(trial, source), source, count, options.n_jobs)
            cells.append(found.dropna().astype(bool).assign(family=name, d=dim, n=rows, tau=tau))
    table = pd.concat(cells)
    for keys in ["d", "n", "tau"], ["family"]:
        groups = table.groupby(keys, sort=False)
        shares = groups[list(table.select_dtypes(bool))].agg(partial(rate, digits=2))
        print(f"\n{markdown(shares.assign(samples=groups.size()).reset_index(), 'g')}")


if __name__ == "__main__":
    main()
