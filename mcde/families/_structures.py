"""Correlation structures: how a few parameters fill a correlation matrix."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mcde._arguments import choice
from mcde._types import Floats, Integers

_STRUCTURES = ("unstructured", "exchangeable", "ar1", "toeplitz")
_ALIASES = {"un": "unstructured", "ex": "exchangeable", "ar(1)": "ar1", "toep": "toeplitz"}


def structure_name(value: Any) -> str:
    """The structure that ``value`` names; R's abbreviations are understood."""
    alias = _ALIASES.get(value.lower()) if isinstance(value, str) else None
    return alias or choice("structure", value, _STRUCTURES)


@dataclass(frozen=True)
class Structure:
    """Pairs follow ``np.triu_indices``, which is R's order; each depends on one parameter."""

    name: str
    dim: int

    @cached_property
    def pairs(self) -> tuple[Integers, Integers]:
        first, second = np.triu_indices(self.dim, 1)
        return first, second

    @cached_property
    def sources(self) -> Integers:
        """The parameter on which each pair depends."""
        first, second = self.pairs
        if self.name == "unstructured":
            return np.arange(first.size)
        return second - first - 1 if self.name == "toeplitz" else np.zeros_like(first)

    @cached_property
    def param_names(self) -> tuple[str, ...]:
        if self.dim == 2 or self.name in ("exchangeable", "ar1"):
            return ("rho",)
        if self.name == "toeplitz":
            return tuple(f"rho_{lag}" for lag in range(1, self.dim))
        return tuple(f"rho_{j + 1}_{k + 1}" for j, k in zip(*self.pairs, strict=True))

    @property
    def least(self) -> float:
        """The value that every parameter must exceed."""
        return -1 / (self.dim - 1) if self.name == "exchangeable" else -1.0

    @cached_property
    def _exponents(self) -> Integers:
        first, second = self.pairs
        return second - first if self.name == "ar1" else np.ones_like(first)

    def correlations(self, params: Floats) -> Floats:
        return params[self.sources] ** self._exponents

    def slopes(self, params: Floats) -> Floats:
        """The derivative of each pair's correlation by its parameter."""
        return self._exponents * params[self.sources] ** (self._exponents - 1)

    def matrix(self, pair_values: Floats, diagonal: float = 1.0) -> Floats:
        first, second = self.pairs
        matrix = diagonal * np.eye(self.dim)
        matrix[first, second] = matrix[second, first] = pair_values
        return matrix

    def directions(self, params: Floats) -> list[Floats]:
        """The derivative of the matrix by each parameter."""
        slopes = self.slopes(params)
        return [self.matrix(slopes * (self.sources == i), 0.0) for i in range(params.size)]

    def chain(self, params: Floats, by_pair: Floats) -> Floats:
        """Turn derivatives by pair, along the first axis, into derivatives by parameter."""
        if self.name == "unstructured":
            return by_pair
        total = np.zeros((params.size, *by_pair.shape[1:]))
        np.add.at(total, self.sources, (by_pair.T * self.slopes(params)).T)
        return total

    def nearest(self, matrix: Floats) -> Floats:
        """Parameters that roughly give ``matrix``, and exactly if it has this structure."""
        direct = self._exponents == 1
        sources = self.sources[direct]
        return np.bincount(sources, matrix[self.pairs][direct]) / np.bincount(sources)

    def information(self, params: Floats, precision: Floats) -> Floats:
        """tr(P dR P dR) / 2 for each two parameters: the Fisher information of a normal law."""
        if self.name == "unstructured":
            first, second = self.pairs
            rows, columns = precision[first], precision[second]
            return rows[:, first] * columns[:, second] + rows[:, second] * columns[:, first]
        products = [precision @ direction @ precision for direction in self.directions(params)]
        return np.array([self.chain(params, product[self.pairs]) for product in products])
