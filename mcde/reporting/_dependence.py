"""Kendall's tau and tail dependence implied by a fit, with intervals."""

from __future__ import annotations

from itertools import compress

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mcde._types import Booleans, Floats
from mcde.estimation._fit import Fit
from mcde.families._family import Family

_ANGLES = np.linspace(0, np.pi, 17)
_LARGEST = 1e9  # stands in for an infinite df


def implied_dependence(fit: Fit, alpha: float, most_pairs: int | None = None) -> pd.DataFrame:
    """Beyond ``most_pairs`` distinct pairs, only the two with the lowest and highest tau."""
    problem = fit.problem
    margins = fit.plain.bivariate_margins()
    columns = np.column_stack(np.triu_indices(problem.dim, 1))
    flips = problem.flip[columns]
    kinds = np.column_stack([margins.sources, margins.params, margins.slopes, flips])
    pairs = np.sort(np.unique(kinds, axis=0, return_index=True)[1])
    numbered = pairs.size > 1
    if most_pairs is not None and pairs.size > most_pairs:
        taus = [_measures(margins.pair(i), flips[i])[0] for i in pairs]
        pairs = pairs[[np.argmin(taus), np.argmax(taus)]]
    rows: dict[str, Floats] = {}
    for i in pairs:
        sources = margins.sources[i]
        root = margins.slopes[i][:, None] * fit.covariance.root[sources]
        root[~problem.space.free[sources]] = 0.0
        ends = _range_over_region(margins.pair(i), flips[i], root, -ndtri(alpha / 2))
        table = np.column_stack([_measures(margins.pair(i), flips[i]), ends])
        suffix = f" {columns[i, 0] + 1}-{columns[i, 1] + 1}" * numbered
        rows |= {name + suffix: row for name, row in zip(_names(flips[i]), table, strict=True)}
    return pd.DataFrame.from_dict(rows, "index", columns=["estimate", "ci_low", "ci_high"])


def _names(flip: Booleans) -> list[str]:
    """With one column flipped, the tails that the family models are the discordant corners."""
    if flip[0] == flip[1]:
        return ["Kendall's tau", "lower tail", "upper tail"]
    return ["Kendall's tau", "low-high tail", "high-low tail"]


def _measures(pair: Family, flip: Booleans) -> list[float]:
    tau, (lower, upper) = pair.kendall_tau(), pair.tail_dependence()
    return [tau if flip[0] == flip[1] else -tau, *((upper, lower) if flip[0] else (lower, upper))]


def _range_over_region(pair: Family, flip: Booleans, root: Floats, radius: float) -> Floats:
    """The least and greatest measures over the Wald region of the pair's parameters.

    For one parameter that maps the ends of its interval; for more it agrees with the delta
    method in large samples, and unlike it stays in range.
    """
    if not len(root):
        return np.zeros((3, 2))
    known = np.isfinite(root.sum(axis=1))
    if not all(kind.is_shape for kind in compress(pair.parameters(), ~known)):
        return np.full((3, 2), np.nan)
    offsets = _triangular(np.nan_to_num(root)) @ _sphere(len(root))
    moved = [
        np.minimum(kind.interval_end(value, radius * offset), _LARGEST)
        for kind, value, offset in zip(pair.parameters(), pair.params, offsets, strict=True)
    ]
    measures = np.array(
        [_measures(pair.with_params(params), flip) for params in np.transpose(moved)]
    )
    ends = np.column_stack([measures.min(axis=0), measures.max(axis=0)])
    if not known.all():  # tau does not depend on a shape, but the tails do
        ends[1:] = np.nan
    return ends


def _triangular(root: Floats) -> Floats:
    """A lower factor of the same covariance. It moves the first parameter to its very ends."""
    rest, factor = root @ root.T, np.zeros((len(root), len(root)))
    for j in range(len(root)):  # Cholesky's routine would refuse a parameter that is fixed
        if rest[j, j] > 0:
            factor[j:, j] = rest[j:, j] / np.sqrt(rest[j, j])
            rest = rest - np.outer(factor[:, j], factor[:, j])
    return factor


def _sphere(dim: int) -> Floats:
    """Unit vectors, one a column."""
    if dim == 1:
        return np.array([[-1.0, 1.0]])
    rest = _sphere(dim - 1)
    return np.hstack(
        [np.vstack([np.full(rest.shape[1], np.cos(a)), np.sin(a) * rest]) for a in _ANGLES]
    )
