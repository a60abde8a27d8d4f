"""The families and rotations that a selection compares."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mcde.api._mcde import MCDE
from mcde.api._model import problem_of
from mcde.estimation._limits import check_pair_work
from mcde.estimation._problem import Estimator, Problem, read_rotation
from mcde.estimation._sample import Sample
from mcde.families._family import Family
from mcde.families._registry import FAMILIES, STANDARD, template_maker
from mcde.families._structures import structure_name


class Candidate(NamedTuple):
    """``options`` are the arguments of its model, but for the data."""

    name: str
    options: dict[str, Any]

    @property
    def rotation(self) -> int:
        return self.options["rotation"]

    @property
    def label(self) -> str:
        return self.name + f" {self.rotation}" * (self.rotation != 0)

    def problem(self, sample: Sample) -> Problem:
        return problem_of(MCDE(sample, **self.options)).checked()

    def problem_under(self, sample: Sample, estimator: Estimator) -> Problem:
        shared = {"family", "rotation", "structure", "fixed"} & set(self.options)
        options = {name: self.options[name] for name in shared}
        return Problem.pose(sample, estimator, **options).checked()


def list_candidates(
    families: Any, rotations: Any, dim: int, options: dict[str, Any]
) -> list[Candidate]:
    for name, plural in ("family", "families"), ("rotation", "rotations"):
        if name in options:
            raise TypeError(f"select_family chooses the {name}. List them as {plural}=[...].")
    if rotations is None:
        rotations = (0, 90, 180, 270) if dim == 2 else (0, 180)
    angles = [read_rotation(each) for each in _listed("rotations", rotations)]
    structure = structure_name(options.get("structure", "unstructured"))
    fixed = {} if options.get("fixed") is None else options["fixed"]
    if not hasattr(fixed, "items"):
        raise TypeError(f"fixed must map parameter names to values; got {fixed!r}.")
    unused, candidates = set(fixed.keys()), {}
    for family in _families(families, dim, structure):
        template = template_maker(family)(dim, structure)
        own = {name: value for name, value in fixed.items() if name in template.param_names}
        unused -= set(own)
        shared = {"pairwise": template.has_costly_cdf, **options, "family": family, "fixed": own}
        for angle in [0] if template.absorbs_rotation else angles:
            key = template.argument, angle
            candidates[key] = Candidate(_name_of(template), shared | {"rotation": angle})
    if unused:
        raise ValueError(f"fixed names {min(unused)!r}, which no candidate has. Leave it out.")
    return list(candidates.values())


def _families(families: Any, dim: int, structure: str) -> list[Any]:
    if not (isinstance(families, str) and families.lower() == "all"):
        return _listed("families", families, [kind.name for kind in STANDARD])
    is_plain = structure in ("unstructured", "exchangeable")
    kinds = [kind for kind in FAMILIES if kind.has_structures or is_plain]
    # Where several end at the same copula, the one that is listed first wins.
    kinds.sort(key=lambda kind: kind.template(2).params.size)
    return [kind.name for kind in kinds if dim <= kind.most_columns]


def check_work(candidates: list[Candidate], sample: Sample) -> None:
    """Refuse the whole selection, before any fit, if a candidate would take too long."""
    refused: dict[str, ValueError] = {}
    for candidate in candidates:
        try:
            problem = problem_of(MCDE(sample, **candidate.options))
        except ValueError:  # its row of the table will say why
            continue
        try:
            check_pair_work(problem.family, sample.size, problem.estimator.pairwise)
            problem.estimator.check_work(problem.space, sample.size)
        except ValueError as error:
            refused.setdefault(candidate.name, error)
    if refused:
        name, reason = next(iter(refused.items()))
        others = list(dict.fromkeys(each.name for each in candidates if each.name not in refused))
        raise ValueError(
            f"The data are too large for {', '.join(refused)}. For {name}: {reason}"
            + f" Or compare the others only, with families={others}." * bool(others)
        )


def _name_of(template: Family) -> str:
    return template.argument if isinstance(template.argument, str) else template.label


def _listed(name: str, given: Any, default: Any = None) -> list[Any]:
    listed = list(np.ravel(np.array(default if given is None else given, dtype=object)))
    if not listed:
        raise ValueError(f"{name} is empty. List at least one, or leave it out to try all.")
    return listed
