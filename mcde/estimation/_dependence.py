"""The ways in which rows may depend on each other, and the covariance that each implies."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeAlias

import numpy as np
from scipy.special import ndtri, stdtrit

from mcde._types import Booleans, Floats, Integers
from mcde.estimation._linear import square_root
from mcde.estimation._long_run import automatic_root, bartlett_root

_MOST_PARAMETERS_FOR_ANY_KERNEL = 1000


@dataclass(frozen=True, eq=False)
class Serial:
    """Rows depend on their neighbours in the table.

    Attributes
    ----------
    maxlags : as the user gave it, or as it was last chosen if ``is_automatic``
    weights : of each lag from 0, for any kernel but Bartlett's
    """

    name: ClassVar[str] = "HAC"

    maxlags: int = 0
    is_automatic: bool = True
    weights: tuple[float, ...] | None = None
    use_correction: bool = False

    @property
    def keywords(self) -> dict[str, Any]:
        shown = {"maxlags": self.maxlags, "automatic": self.is_automatic}
        kernel = "bartlett" if self.weights is None else np.array(self.weights)
        return shown | {"kernel": kernel, "use_correction": self.use_correction}

    @property
    def facts(self) -> list[tuple[str, str]]:
        return [("Lags", f"{self.maxlags}" + " (automatic)" * self.is_automatic)]

    def of_rows(self, rows: Booleans) -> Serial:
        return self

    def root(self, values: Floats) -> tuple[Floats, Serial]:
        """A root of the covariance of the sums of influence values, and the settings it took."""
        (count, size), lags = values.shape, self.maxlags
        if self.use_correction and count >= size:
            raise ValueError(
                f"use_correction needs more rows than parameters; got {size} and {count:,}. "
                "Leave it out."
            )
        if self.is_automatic:
            root, lags = automatic_root(values)
        elif self.weights is None:
            root = bartlett_root(values, lags)
        else:
            root = _weighted_root(values, np.array(self.weights))
        if self.use_correction:
            root *= np.sqrt(size / (size - count))
        return root, replace(self, maxlags=lags)


@dataclass(frozen=True, eq=False)
class Clusters:
    """Rows depend on the others of their group.

    ``codes`` has each row's group, from 0. It is empty for a fit that was saved without its rows.
    """

    name: ClassVar[str] = "cluster"

    codes: Integers
    count: int
    use_correction: bool = True
    df_correction: bool = True

    @property
    def keywords(self) -> dict[str, Any]:
        shown = {"groups": self.codes.copy(), "n_groups": self.count}
        return shown | {"use_correction": self.use_correction, "df_correction": self.df_correction}

    @property
    def facts(self) -> list[tuple[str, str]]:
        return [("No. Clusters", str(self.count))]

    def of_rows(self, rows: Booleans) -> Clusters:
        groups, codes = np.unique(self.codes[rows], return_inverse=True)
        return replace(self, codes=codes, count=groups.size)

    def root(self, values: Floats) -> tuple[Floats, Clusters]:
        """A root of the covariance of the sums of influence values, and the settings it took."""
        root: Floats = np.array([np.bincount(self.codes, series) for series in values], float)
        if self.df_correction:
            root *= _student_factors(root)[:, None]
        return root * np.sqrt(self.count / (self.count - self.use_correction)), self


Dependence: TypeAlias = Serial | Clusters


def _student_factors(sums: Floats) -> Floats:
    """What widens a normal 95% interval to Student's, on Satterthwaite's degrees of freedom.

    Those are often far fewer than the clusters, whose sums are products with heavy tails.
    """
    squares, count = sums**2, sums.shape[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        degrees = np.fmin(count - 1, 2 * count * squares.mean(axis=1) ** 2 / squares.var(axis=1))
    return stdtrit(degrees, 0.975) / ndtri(0.975)


def _weighted_root(values: Floats, weights: Floats) -> Floats:
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    if len(values) > _MOST_PARAMETERS_FOR_ANY_KERNEL:
        raise ValueError(
            f"Only Bartlett's kernel serves above {_MOST_PARAMETERS_FOR_ANY_KERNEL:,} parameters; "
            f"got {len(values):,}. Leave kernel out of cov_kwds."
        )
    matrix = S_hac_simple(values.T, weights.size - 1, lambda _: weights)
    sizes = np.linalg.norm(values, axis=1)
    spectrum = np.linalg.eigvalsh(matrix / np.outer(sizes, sizes))
    if spectrum[0] < -1e-9 or np.any(matrix.diagonal() < 1e-9 * sizes**2):
        raise ValueError(
            "With these data and lags, this kernel gives a variance that is not positive. Leave "
            "kernel out of cov_kwds: Bartlett's never does."
        )
    return square_root(matrix)
