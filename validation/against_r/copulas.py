"""The copulas that the checks are made of. A family's traits decide which it gets."""

from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import mcde
from mcde.families import _registry
from mcde.families._copula import copula_of
from mcde.families._family import Family
from mcde_rpy2._counterparts import has_df, most_columns, obstacle_in_r

Families = Iterable[type[Family]]

DIMENSIONS = (2, 3, 5, 10, 20)

_has_df = cache(has_df)


class Case(NamedTuple):
    """A copula by its Kendall's tau; for a structure, that of the strongest pair."""

    family: str
    tau: float
    dim: int = 2
    rotation: int = 0
    structure: str = "exchangeable"
    df: float = 4.0

    def __str__(self) -> str:
        parts = [self.family + f" {self.df:g} df" * _has_df(self.kind), f"tau {self.tau:g}"]
        parts += [f"d {self.dim}"]
        parts += [self.structure] * (self.kind.has_structures and self.dim > 2)
        parts += [f"rotated {self.rotation}"] * (self.rotation != 0)
        return ", ".join(parts)

    @property
    def kind(self) -> type[Family]:
        return _registry.find_family(self.family)

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of a model of this copula."""
        structure = {"structure": self.structure} if self.kind.has_structures else {}
        fixed = {"fixed": self.held} if self.held else {}
        return {"family": self.family, "rotation": self.rotation, **structure, **fixed}

    @property
    def held(self) -> dict[str, float]:
        """VineCopula's two types of Tawn copula each hold one psi. The rotations take turns."""
        return {"psi1" if self.rotation % 180 else "psi2": 1.0} if self.family == "tawn" else {}

    @property
    def known_df(self) -> dict[str, Any]:
        """The arguments of a model that hold any df at its true value."""
        return {"fixed": {self.member.param_names[-1]: self.df}} if _has_df(self.kind) else {}

    @property
    def member(self) -> Family:
        # Rounded, so that a recorded answer does not hang on the last bits of an inversion.
        template: Any = self.kind.template(2)
        pair = template.with_tau(self.tau, self.held) if self.held else template.with_tau(self.tau)
        params = [round(value, 3) for value in pair.params.tolist()]
        if _has_df(self.kind):
            params[-1] = self.df
        if not self.kind.has_structures:
            return self.kind.member(params, self.dim)
        spread = np.append(self._correlations(params[0]), params[1:])
        return self.kind.member(spread, self.dim, self.structure)

    @property
    def copula(self) -> mcde.Copula:
        plain = copula_of(self.member)
        flipped = {0: [], 90: [0], 180: range(self.dim), 270: [1]}[self.rotation]
        flip = [column in flipped for column in range(self.dim)]
        return mcde.Rotated(plain, flip) if self.rotation else plain

    def _correlations(self, rho: float) -> Any:
        if self.structure == "toeplitz":
            return rho * np.linspace(1, 0.5, self.dim - 1)
        if self.structure == "unstructured":
            signs = np.where(np.arange(self.dim) % 3 == 2, -1, 1)
            loadings = signs * np.append(1, np.linspace(1, 0.5, self.dim - 1))
            return rho * np.outer(loadings, loadings)[np.triu_indices(self.dim, 1)]
        return rho


def families() -> list[type[Family]]:
    """Those that R has too, and that have something to estimate."""
    return [
        each for each in _registry.FAMILIES if most_columns(each) and each.template(2).params.size
    ]


def names() -> list[str]:
    return [family.name for family in families()]


def cohorts() -> list[list[type[Family]]]:
    """Groups that no new family joins, for whatever depends on a case's place in a list."""
    standard = list(_registry.STANDARD)
    return [standard, *([family] for family in families() if family not in standard)]


def cases(
    chosen: Families,
    strengths: Iterable[float] = (0.5,),
    dims: Iterable[int] = (2,),
    rotations: Iterable[int] = (0,),
) -> list[Case]:
    """Each combination, as near as the family and R allow, and once.

    A strength is a share of the family's range of tau, on its side of 0.
    """
    found = []
    for family, strength, dim, rotation in product(chosen, strengths, dims, rotations):
        tau = round(strength * (family.taus.high if strength > 0 else -family.taus.low), 3)
        found.append(Case(family.name, tau, min(dim, most_columns(family)), rotation))
    return [case for case in distinct(found) if _is_within_r(case)]


@cache
def _is_within_r(case: Case) -> bool:
    try:
        return not obstacle_in_r(case.member)
    except ValueError:  # the family's search ends short of this tau
        return False


def distinct(found: Iterable[Case]) -> list[Case]:
    return list(dict.fromkeys(found))


def with_structures(chosen: Families) -> list[type[Family]]:
    return [family for family in chosen if family.has_structures]


def negative(chosen: Families) -> list[Case]:
    """Negative dependence without a rotation, in the families that can be fitted to it."""
    chosen = [family for family in chosen if _fits_negative(family)]
    found = cases(chosen, [-0.5]) + cases(with_structures(chosen), [-0.2], [3])
    return found + [Case(f.name, -0.5, 5, structure="ar1") for f in with_structures(chosen)]


def _fits_negative(family: type[Family]) -> bool:
    first = family.template(2).parameters()[0]
    return family.taus.low < 0 and first.search[0] < first.null


def rotated(chosen: Families) -> list[Case]:
    turned = cases(chosen, rotations=(90, 180, 270))
    return distinct(turned + cases(chosen, dims=[3], rotations=[180]))


def structured(chosen: Families, *dims: int) -> list[Case]:
    structures = ("ar1", "toeplitz", "unstructured")
    combinations = product(with_structures(chosen), dims, structures)
    return [Case(family.name, 0.5, dim, structure=s) for family, dim, s in combinations]
