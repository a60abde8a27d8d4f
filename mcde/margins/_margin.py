"""What a joint distribution needs of each column."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.special import expit

from mcde._types import Floats


class Split(NamedTuple):
    """The probabilities on the two sides of a value, each with its relative accuracy."""

    below: Floats
    above: Floats

    @classmethod
    def of_logit(cls, logit: Floats) -> Split:
        return cls(expit(logit), expit(-logit))

    @property
    def logit(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self.below) - np.log(self.above)


class Margin(ABC):
    """It is never changed. Methods take arrays of one axis, and expect NumPy to be silenced.

    Attributes
    ----------
    levels : the labels of an ordered column, whose values are then their positions
    seen : the least and greatest values, at each end where the margin stops with the data
    resolved : the levels of probability between which the data determine a quantile
    """

    levels: tuple[Any, ...] | None = None
    seen: tuple[float, float] = (-np.inf, np.inf)
    resolved: tuple[float, float] = (0.0, 1.0)

    @property
    @abstractmethod
    def label(self) -> str: ...

    @property
    @abstractmethod
    def is_discrete(self) -> bool:
        """Whether it has no density even roughly."""

    @property
    def is_counted(self) -> bool:
        """Whether a value without mass cannot happen, even as a limit."""
        return False

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of coordinates that were estimated."""

    @abstractmethod
    def moved(self, shift: Floats) -> Margin:
        """The margin with this added to its coordinates."""

    @abstractmethod
    def split(self, x: Floats, strict: bool = False) -> Split:
        """P(X <= x) and its complement; with ``strict``, P(X < x)."""

    @abstractmethod
    def values(self, at: Split) -> Floats:
        """The quantiles."""

    @abstractmethod
    def log_density(self, x: Floats) -> Floats:
        """Where there is no atom."""

    def smooth_log_density(self, x: Floats) -> Floats:
        """A density whose peaks are not accidents of the sample."""
        return self.log_density(x)

    def rough_values(self, at: Split) -> Floats:
        """`values` to about four digits, where that is quicker."""
        return self.values(at)

    @abstractmethod
    def parameters(self) -> dict[str, float]:
        """What a summary shows."""


class Estimate:
    """A margin with what its rows say of its error. This one was given, so it has none."""

    def __init__(self, margin: Margin, notes: tuple[str, ...] = ()) -> None:
        self.margin, self.notes = margin, notes

    def influence(self, x: Floats) -> Floats:
        """How far a row of unit weight at each ``x`` (a column) moves each coordinate (a row)."""
        return np.empty((0, x.size))

    def widened(self, root: Floats) -> tuple[Floats, Floats]:
        """A root of the covariance, raised to the model's own, and one of what it still lacks."""
        return root, np.empty((len(root), 0))

    def bent(self, shifts: Floats) -> Floats:
        """Normal errors of the coordinates, one set a row, given the skew of the likelihood."""
        return shifts


def widened_together(estimates: list[Estimate], root: Floats) -> tuple[Floats, Floats]:
    """`Estimate.widened` of each, whose coordinates are the last rows of ``root``, in order."""
    sizes = [each.margin.size for each in estimates]
    first, *rest = np.split(root, np.cumsum([len(root) - sum(sizes), *sizes])[:-1])
    found = [each.widened(rows) for each, rows in zip(estimates, rest, strict=True)]
    roots, lacking = zip((first, np.empty((len(first), 0))), *found, strict=True)
    return np.vstack(roots), block_diag(*lacking)
