"""A copula of the built-in families, rotated, mixed or in a vine, as JSON."""

from typing import Any

import numpy as np

from mcde._arguments import MAX_DIM
from mcde.families._copula import Copula, copula_of, law_of
from mcde.families._family import Family
from mcde.families._mixture import Mixture
from mcde.families._registry import find_family
from mcde.families._rotated import Rotated
from mcde.families.vine._vine import Vine
from mcde.saving._fields import count, field, list_of, numbers


def write_copula(copula: Copula) -> dict[str, Any]:
    if isinstance(copula, Rotated):
        return {"rotated": write_copula(copula.copula), "flip": copula.flip}
    if isinstance(copula, Mixture):
        return {"mixture": list(map(write_copula, copula.copulas)), "weights": copula.weights}
    if isinstance(copula, Vine):
        edges = [[key, write_copula(pair)] for key, pair in copula.pairs.items()]
        return {"vine": edges, "names": copula.names, "order": copula.order}
    law = law_of(copula)
    if not (isinstance(law, Family) and isinstance(law.argument, str)):
        raise TypeError(
            "A copula of a user-defined family cannot be saved as JSON, which holds no code. Use "
            "pickle."
        )
    shape = {"dim": law.dim, "structure": law.structure}
    return {"family": law.argument, "params": law.params.tolist(), **shape}


def read_copula(record: dict[str, Any]) -> Copula:
    if "rotated" in record:
        return Rotated(read_copula(record["rotated"]), list_of(record, "flip", bool))
    if "mixture" in record:
        return Mixture(list(map(read_copula, field(record, "mixture", list))), record["weights"])
    if "vine" in record:
        pairs = {tuple(key): read_copula(pair) for key, pair in field(record, "vine", list)}
        return Vine(pairs, list_of(record, "names", str), list_of(record, "order", int))
    params: Any = numbers(record, "params", (None,), (-np.inf, np.inf)) if record["params"] else []
    family, dim = find_family(record["family"]), count(record, "dim", 2, MAX_DIM)
    return copula_of(family.member(params, dim, record["structure"]))
