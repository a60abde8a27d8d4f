"""Copulas and tables, from Python to R and back."""

from typing import Any

import numpy as np

import mcde
from mcde._types import Floats
from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks
from mcde.families._registry import FAMILIES, find_family
from mcde.families.elliptical._elliptical import Elliptical
from mcde_rpy2._session import call

_DISPSTR = {"unstructured": "un", "exchangeable": "ex", "ar1": "ar1", "toeplitz": "toep"}


def to_r(copula: mcde.Copula) -> Any:
    """The same copula as an object of R's package ``copula``, wrapped by rpy2.

    R gives its ``indepCopula`` for an Archimedean family at independence.
    """
    built = call("as_copula", describe(copula))
    from rpy2.robjects.methods import RS4

    return RS4(built)


def from_r(r_copula: Any) -> mcde.Copula:
    """The mcde copula of an R copula, or of a result of ``fitCopula``, as rpy2 holds it.

    R's ``indepCopula`` becomes ``Clayton(0)``, and its t with infinite df a `Gaussian`.
    """
    if not hasattr(r_copula, "rclass"):
        raise TypeError(f"r_copula must be an R object from rpy2; got {r_copula!r}.")
    return build(call("describe", r_copula))


def unrotated(copula: mcde.Copula) -> mcde.Copula:
    return copula.copula if isinstance(copula, mcde.Rotated) else copula


def describe(copula: mcde.Copula) -> dict[str, Any]:
    """The plain description of a copula that the R functions take."""
    if isinstance(copula, mcde.Rotated):
        return {**describe(copula.copula), "flip": copula.flip}
    if not isinstance(copula, FAMILIES):
        raise TypeError(f"copula must be of a family, such as mcde.Clayton(2.0); got {copula!r}.")
    spec = {"family": copula._name, "dim": copula.dim, "params": copula.params}
    if isinstance(copula, Elliptical):
        spec["dispstr"] = _DISPSTR[copula.structure]
    return spec


def build(spec: dict[str, Any]) -> mcde.Copula:
    """The copula of a description as it comes back from R."""
    family: Any = find_family(spec["family"][0])
    dim, params = spec["dim"][0], spec["params"]
    if not issubclass(family, Elliptical):
        plain = family(params[0], dim)
    elif family is mcde.StudentT and params[-1] < np.inf:
        plain = family(params[:-1], params[-1], dim, structure=spec["dispstr"][0])
    else:
        plain = mcde.Gaussian(params[params < np.inf], dim, structure=spec["dispstr"][0])
    return plain if spec.get("flip") is None else mcde.Rotated(plain, spec["flip"] == 1)


def numeric_table(data: Any) -> Floats:
    """A matrix for R that orders its rows as ``data`` does, whatever the types of its columns."""
    columns = read_table(data).columns
    if all(column.dtype.kind == "f" and column.itemsize <= 8 for column in columns):
        return np.column_stack(columns).astype(float)
    return Ranks.of(columns).high.T.astype(float)
