"""Whether the ties of a table bias its reweighted fit."""

import numpy as np

from mcde._types import Floats
from mcde.empirical._ranks import Ranks, with_ties_of
from mcde.estimation._likelihood import HEAVY_TIES
from mcde.estimation._solver import refine
from mcde.estimation._space import Space
from mcde.reweighting._mixture import MixtureCriterion


def ties_matter(ranks: Ranks, space: Space, params: Floats) -> bool:
    """Whether they are heavy, or move the fit of a trial sample by about a standard error.

    Their number alone does not tell: one block of ties in a tail can do more harm than rounding
    every value.
    """
    heaviest = ranks.tie_probability().max()
    if heaviest > HEAVY_TIES or not heaviest:
        return bool(heaviest)
    copula, pattern = space.template.with_params(params), ranks.pattern()
    draws = copula.draws(ranks.size, 0)
    untied = MixtureCriterion.of(Ranks.of(draws.T))
    best = refine(untied, space, params)
    moved = refine(MixtureCriterion.of(with_ties_of(pattern, draws)), space, best.params)
    with np.errstate(all="ignore"):
        deviance = 2 * ranks.size * (untied.value(copula.with_params(moved.params)) - best.value)
    return bool(deviance > space.free.sum())
