"""Copulas and tables, from Python to R and back."""

from typing import Any

import numpy as np

import mcde
from mcde._types import Floats
from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks
from mcde.families import _registry
from mcde.families._copula import copula_of, law_of
from mcde.families._family import Family
from mcde.families._peers import from_vinecopula, to_vinecopula
from mcde.families._rotated import Rotation
from mcde_rpy2._counterparts import needs_vinecopula, obstacle_in_r
from mcde_rpy2._session import RError, call

_DISPSTR = {"unstructured": "un", "exchangeable": "ex", "ar1": "ar1", "toeplitz": "toep"}


def to_r(copula: mcde.Copula) -> Any:
    """The same copula as an object of R's package ``copula``, wrapped by rpy2.

    R gives its ``indepCopula`` for an Archimedean family at independence. A family that
    ``copula`` lacks, such as BB1, becomes a ``BiCop`` of the package ``VineCopula``, and a vine
    becomes its ``RVineMatrix``.

    Parameters
    ----------
    copula : mcde.Copula
        Of a family that R has.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> mcde_rpy2.to_r(mcde.Gumbel(2.0)).rclass[0]
    'gumbelCopula'
    """
    if isinstance(copula, mcde.Vine):
        built = call("as_rvine", copula.to_vinecopula())
    elif "code" in (spec := describe(copula)):
        built = call("as_bicop", *to_vinecopula(law_of(copula)))
    else:
        built = call("as_copula", spec)
    from rpy2.robjects.methods import RS4
    from rpy2.robjects.vectors import ListVector

    return ListVector(built) if built.rclass[0] in ("BiCop", "RVineMatrix") else RS4(built)


def from_r(r_copula: Any) -> mcde.Copula:
    """The mcde copula of an R copula, a result of ``fitCopula``, a ``BiCop`` or an ``RVineMatrix``.

    R's ``indepCopula`` becomes ``Clayton(0)``, and its t with infinite df a `Gaussian`.

    Parameters
    ----------
    r_copula : rpy2 object
        Of a family that mcde has.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> mcde_rpy2.from_r(mcde_rpy2.to_r(mcde.Gumbel(2.0)))
    Gumbel(theta=2.0, dim=2)
    """
    if not hasattr(r_copula, "rclass"):
        raise TypeError(f"r_copula must be an R object from rpy2; got {r_copula!r}.")
    spec = call("describe", r_copula)
    if (parts := spec.get("rvine")) is not None:
        return mcde.Vine.from_vinecopula(**parts | {"names": parts["names"] or None})
    return build(spec)


def unrotated(copula: mcde.Copula) -> mcde.Copula:
    return copula.copula if isinstance(copula, mcde.Rotated) else copula


def member_of(copula: mcde.Copula) -> Family:
    """What a copula is before any rotation, if that is of a built-in family."""
    member = law_of(unrotated(copula)) if isinstance(copula, mcde.Copula) else None
    if not isinstance(member, _registry.FAMILIES):
        raise TypeError(f"copula must be of a family, such as mcde.Clayton(2.0); got {copula!r}.")
    return member


def describe(copula: mcde.Copula) -> dict[str, Any]:
    """The plain description of a copula that the R functions take."""
    member = member_of(copula)
    require_in_r(member)
    return describe_member(member, getattr(copula, "flip", None))


def require_in_r(member: Family) -> None:
    if obstacle := obstacle_in_r(member):
        raise ValueError(f"{obstacle}. Use mcde's own methods for this copula.")


def describe_member(member: Family, flip: Any) -> dict[str, Any]:
    spec = {"dim": member.dim, "params": member.params, "flip": flip}
    if needs_vinecopula(member):
        code, places = member.vinecopula_form()
        return spec | {"code": code, "places": np.add(places, 1.0)}
    return spec | {"class": member.r_class, "dispstr": _DISPSTR.get(member.structure or "")}


def build(spec: dict[str, Any]) -> mcde.Copula:
    """The copula of a description as it comes back from R."""
    if "bicop" in spec:
        return _of_bicop(*spec["bicop"])
    dim = int(spec["dim"][0])
    if spec.get("independent") is not None:
        member = _registry.STANDARD[0].template(dim)
    else:
        family = _family_of(spec)
        if np.isnan(spec["params"]).any():
            raise RError("The R copula has a parameter that is NA. Set or fit it.")
        member = family.member(spec["params"], dim, (spec.get("dispstr") or [None])[0])
    plain = copula_of(member)
    return plain if spec.get("flip") is None else mcde.Rotated(plain, spec["flip"] == 1)


def _of_bicop(code: float, par: float, par2: float) -> mcde.Copula:
    try:
        law: Any = from_vinecopula(int(code), par, par2)
    except ValueError as error:
        raise RError(str(error)) from None
    return (
        mcde.Rotated(copula_of(law.plain), law.flip)
        if isinstance(law, Rotation)
        else copula_of(law)
    )


def _family_of(spec: dict[str, Any]) -> type[Family]:
    classes = {family.r_class: family for family in _registry.FAMILIES if family.r_class}
    if (name := spec["class"][0]) in classes:
        return classes[name]
    raise RError(
        f"mcde has no copula like R's {name}. Use one of {', '.join(classes)}, "
        "or a rotCopula of one."
    )


def numeric_table(data: Any) -> Floats:
    """A matrix for R that orders its rows as ``data`` does, whatever the types of its columns."""
    columns = read_table(data).columns
    if all(column.dtype.kind == "f" and column.itemsize <= 8 for column in columns):
        return np.column_stack(columns).astype(float)
    return Ranks.of(columns).high.T.astype(float)
