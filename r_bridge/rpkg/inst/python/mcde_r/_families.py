"""What R learns of the families, all of it from the registry."""

import json
from typing import Any

import numpy as np

import mcde
from mcde.families import _registry
from mcde.families._copula import copula_of
from mcde.saving import _copulas


def family_of(r_class: str) -> str:
    """The name of the family of a class of R's package copula."""
    names = {family.r_class: family.name for family in _registry.FAMILIES if family.r_class}
    if r_class not in names:
        raise ValueError(
            f"mcde has no family for the class {r_class}. Use one of {', '.join(names)}, "
            "or a rotCopula of one."
        )
    return names[r_class]


def parameters(family: str, dim: int, structure: str | None) -> dict[str, list[str]]:
    template = _registry.find_family(family).template(dim, structure or "unstructured")
    shapes = [name for kind in template.parameters() if kind.is_shape for name in kind.names]
    return {"names": list(template.param_names), "shapes": shapes}


def read_copula(record: dict[str, Any]) -> mcde.Copula:
    if "vine" in record:
        return _copulas.read_copula(json.loads(record["vine"]))
    family, params = _registry.find_family(record["family"]), np.array(record["params"], ndmin=1)
    plain = copula_of(family.member(params, record["dim"], record.get("structure")))
    return mcde.Rotated(plain, record["flip"]) if any(record["flip"]) else plain
