"""The fit of a vine as JSON. It extends the format of the other fits, as docs/saving.md says."""

from __future__ import annotations

from typing import Any

from mcde.divergences._registry import find_divergence
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Problem
from mcde.estimation._space import Space, read_params
from mcde.families._copula import law_of
from mcde.families.vine._vine import Vine, vine_of
from mcde.saving._copulas import read_copula, write_copula
from mcde.saving._fields import field, flags
from mcde.saving._reading import read_fit
from mcde.saving._samples import read_sample
from mcde.saving._writing import to_json
from mcde.vines._estimators import ESTIMATORS, StepwiseDivergence, StepwiseReweighted, VineFit

FORMAT, VERSION = "mcde-vine", 1


def write_vine(fit: VineFit, remove_data: bool) -> str:
    copula = write_copula(vine_of(fit.plain))
    return to_json(fit, remove_data, format=FORMAT, version=VERSION, copula=copula)


def read_vine(record: dict[str, Any]) -> Fit:
    sample: Any = read_sample(record["data"])
    options, vine = record["options"], read_copula(record["copula"])
    if not isinstance(vine, Vine) or vine.names != sample.names:
        raise ValueError("its copula is not a vine of its columns.")
    kind, divergence = ESTIMATORS[record["estimator"]], None
    if kind is StepwiseDivergence:
        divergence = find_divergence(options["divergence"], options["power"])
    tied, screen = tuple(flags(options, "tied", vine.dim).tolist()), field(options, "screen", bool)
    law = law_of(vine)
    space = Space(law, read_params(law, options["fixed"], "fixed"))
    estimator = kind(tied=tied, screen=screen, divergence=divergence)
    problem = Problem(sample, space, 0, "unstructured", estimator)
    fit = read_fit(record, problem, VineFit, kind is StepwiseReweighted or "reweighting" in record)
    if fit.params.tolist() != law.params.tolist():
        raise ValueError("its params are not those of its copula.")
    return fit
