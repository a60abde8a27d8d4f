"""Each takes a raw training table, and gives the log-density of held-out pseudo-observations."""

import warnings
from collections.abc import Callable

import numpy as np

import mcde
from mcde._types import Floats
from validation.real_data.splits import pseudo_observations
from validation.real_data.tables import run_r


def by_mcde(training: Floats, held_out: Floats) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)
        return mcde.fit(training, rng=0, progress=False).copula.logpdf(held_out)


def by_pyvinecopulib(training: Floats, held_out: Floats) -> Floats:
    import pyvinecopulib as peer

    controls = peer.FitControlsVinecop(family_set=peer.families.parametric)
    return peer.Vinecop.from_data(pseudo_observations(training), controls).logpdf(held_out)


def by_vinecopula(training: Floats, held_out: Floats) -> Floats:
    def matrix(u: Floats) -> str:
        return f"matrix(c({(',' + chr(10)).join(map(repr, u.T.ravel().tolist()))}), {len(u)})"

    code = f"""fit <- VineCopula::RVineStructureSelect({matrix(pseudo_observations(training))})
        found <- VineCopula::RVineLogLik({matrix(held_out)}, fit, separate = TRUE)$loglik
        cat(sprintf("%.17g", found))"""
    return np.array(run_r(code).split(), dtype=float)


CONTESTANTS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "mcde": by_mcde,
    "pyvinecopulib": by_pyvinecopulib,
    "VineCopula": by_vinecopula,
}
