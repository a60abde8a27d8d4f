"""Vines, and the objects of R's package VineCopula."""

import json
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde.families import _peers
from mcde.families._copula import law_of
from mcde.families._rotated import Rotation
from mcde.families.vine._vine import vine_of
from mcde.saving._copulas import write_copula
from mcde.vines._plot import drawing, read_levels
from mcde_r._families import read_copula

Record = dict[str, Any]


def vine_fields(vine: mcde.Vine) -> Record:
    edges = vine.to_frame()
    edges["given"] = [", ".join(names) for names in edges["given"]]
    edges["params"] = [", ".join(f"{x:.4g}" for x in values) for values in edges["params"]]
    return {
        "edges": edges.rename(columns={"params": "parameters"}),
        "order": [vine.names[j] for j in vine.order],
        "vine": json.dumps(write_copula(vine)),
    }


def of_matrices(parts: Record, names: list[str] | None) -> Record:
    return _fixed_record(mcde.Vine.from_vinecopula(**parts, names=names))


def of_copula(copula: Record, names: list[str]) -> Record:
    return _fixed_record(_as_vine(read_copula(copula), names))


def to_matrices(copula: Record, names: list[str]) -> Record:
    return _as_vine(read_copula(copula), names).to_vinecopula()


def of_bicop(code: int, par: float, par2: float) -> Record:
    law = _peers.from_vinecopula(code, par, par2)
    plain, flip = (law.plain, law.flip) if isinstance(law, Rotation) else (law, np.zeros(2, bool))
    return {"family": getattr(plain, "name", ""), "dim": 2, "params": plain.params, "flip": flip}


def to_bicop(copula: Record) -> Record:
    code, par, par2 = _peers.to_vinecopula(law_of(read_copula(copula)))
    return {"family": code, "par": par, "par2": par2}


def drawings(copula: Record, trees: Any) -> tuple[Record, ...]:
    law: Any = law_of(read_copula(copula))

    def one(level: int) -> Record:
        found = drawing(law, level)
        return found._asdict() | {"ends": np.array(found.ends) + 1, "tree": level + 1}

    return tuple(map(one, read_levels(law, trees)))


def _fixed_record(vine: mcde.Vine) -> Record:
    coefficients = pd.Series(vine.params, list(vine.param_names), dtype=float)
    return {"columns": list(vine.names), "coefficients": coefficients} | vine_fields(vine)


def _as_vine(copula: mcde.Copula, names: list[str]) -> mcde.Vine:
    """The same copula, with each column joined to the later ones given all earlier ones."""
    if isinstance(copula, mcde.Vine):
        return copula
    if copula.dim == 2:
        return mcde.Vine({(0, 1): copula}, names)
    if isinstance(copula, mcde.Rotated):
        law: Any = law_of(_as_vine(copula.copula, names))
        return vine_of(law.rotated(np.array(copula.flip)))
    edges = combinations(range(copula.dim), 2)
    return mcde.Vine({(j, k, *range(j)): _given_earlier(copula, j, k) for j, k in edges}, names)


def _given_earlier(copula: mcde.Copula, first: int, second: int) -> mcde.Copula:
    """Only in these families is that copula the same for all values of the earlier columns."""
    if isinstance(copula, mcde.Gaussian | mcde.StudentT):
        places = [first, second, *range(first)]
        precision = np.linalg.inv(copula.corr[np.ix_(places, places)])
        rho = -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])
        if isinstance(copula, mcde.StudentT):
            return mcde.StudentT(rho, copula.df + first)
        return mcde.Gaussian(rho)
    if isinstance(copula, mcde.Clayton):
        return mcde.Clayton(copula.theta / (1 + first * copula.theta))
    if isinstance(copula, mcde.Independence):
        return mcde.Independence()
    raise ValueError(
        f"A {type(copula).__name__} copula of {copula.dim} columns is no vine. Use as_copula(), "
        "or fit a vine with select_vine()."
    )
