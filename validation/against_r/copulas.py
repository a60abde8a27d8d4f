"""The copulas that the checks are made of."""

from typing import Any, NamedTuple

import numpy as np

import mcde
from mcde.families._registry import FAMILIES, find_family

NAMES = tuple(family._name for family in FAMILIES)
ELLIPTICAL = ("gaussian", "t")
DIMENSIONS = (2, 3, 5, 10, 20)


class Case(NamedTuple):
    """A copula by its Kendall's tau; for a structure, that of the strongest pair."""

    family: str
    tau: float
    dim: int = 2
    rotation: int = 0
    structure: str = "exchangeable"
    df: float = 4.0

    def __str__(self) -> str:
        parts = [self.family + f" {self.df:g} df" * (self.family == "t"), f"tau {self.tau:g}"]
        parts += [f"d {self.dim}"]
        parts += [self.structure] * (self.family in ELLIPTICAL and self.dim > 2)
        parts += [f"rotated {self.rotation}"] * (self.rotation != 0)
        return ", ".join(parts)

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of a model of this copula."""
        structure = {"structure": self.structure} if self.family in ELLIPTICAL else {}
        return {"family": self.family, "rotation": self.rotation, **structure}

    @property
    def copula(self) -> mcde.Copula:
        family: Any = find_family(self.family)
        if self.family in ELLIPTICAL:
            shape = [self.df] * (self.family == "t")
            plain = family(self._correlations(), *shape, self.dim, structure=self.structure)
        else:
            # Rounded, so that a recorded answer does not hang on the last bits of an inversion.
            plain = family(round(family.from_tau(self.tau).theta, 3), self.dim)
        flipped = {0: [], 90: [0], 180: range(self.dim), 270: [1]}[self.rotation]
        flip = [column in flipped for column in range(self.dim)]
        return mcde.Rotated(plain, flip) if self.rotation else plain

    def _correlations(self) -> Any:
        rho = round(np.sin(np.pi / 2 * self.tau), 3)
        if self.structure == "toeplitz":
            return rho * np.linspace(1, 0.5, self.dim - 1)
        if self.structure == "unstructured":
            signs = np.where(np.arange(self.dim) % 3 == 2, -1, 1)
            loadings = signs * np.append(1, np.linspace(1, 0.5, self.dim - 1))
            return rho * np.outer(loadings, loadings)[np.triu_indices(self.dim, 1)]
        return rho


def negative() -> list[Case]:
    """Negative dependence without a rotation, in the families that can be fitted to it."""
    cases = [Case(family, -0.5) for family in ("frank", *ELLIPTICAL)]
    cases += [Case(family, -0.2, 3) for family in ELLIPTICAL]
    return cases + [Case(family, -0.5, 5, structure="ar1") for family in ELLIPTICAL]


def rotated() -> list[Case]:
    cases = [Case(family, 0.5, 2, turn) for family in NAMES for turn in (90, 180, 270)]
    return cases + [Case(family, 0.5, 3, 180) for family in NAMES]


def structured(*dims: int) -> list[Case]:
    structures = ("ar1", "toeplitz", "unstructured")
    return [Case(f, 0.5, dim, structure=s) for f in ELLIPTICAL for dim in dims for s in structures]
