"""Kinds of parameter that several bivariate families share."""

from dataclasses import replace

import numpy as np

from mcde.families._parameters import TOO_STRONG, AsinhScale, Parameters, ShareScale


def above_one(name: str, most: float, simpler: str) -> Parameters:
    """A power like Gumbel's and Joe's, which leaves the ``simpler`` family at 1."""
    scale = AsinhScale(1.0, 0.1, unit=1.0)
    return _nesting(name, scale, (1.0, most), simpler)


def above_zero(name: str, most: float, simpler: str) -> Parameters:
    """A power like Clayton's, which leaves the ``simpler`` family at 0."""
    return _nesting(name, AsinhScale(0.0, 0.2, unit=2.0), (0.0, most), simpler)


def power(name: str, most: float) -> Parameters:
    """It gives independence at 1, where the other parameters mean nothing. So z tests fail."""
    return replace(
        above_one(name, most, "independence"), null=np.nan, null_family="", one_sided=False
    )


def share(name: str, least: float, limit: float, advice: tuple[str, str]) -> Parameters:
    """It goes from ``limit`` to 1, and is searched from ``least``."""
    return Parameters((name,), ShareScale(0.02), (least, 1.0), (limit, 1.0), np.nan, advice=advice)


def _nesting(name: str, scale: AsinhScale, search: tuple[float, float], simpler: str) -> Parameters:
    return Parameters(
        names=(name,),
        scale=scale,
        search=search,
        limits=(search[0], np.inf),
        null=search[0],
        null_means=f"the {simpler} copula",
        null_family=simpler.lower(),
        one_sided=True,
        advice=(as_simpler(simpler), TOO_STRONG),
    )


def as_simpler(label: str) -> str:
    return f"That is the {label} copula, which fits as well: use family={label.lower()!r}."
