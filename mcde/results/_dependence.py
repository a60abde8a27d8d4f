"""Kendall's tau and tail dependence implied by a fit, with intervals."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mcde._types import Booleans, Floats
from mcde.families._family import Family

if TYPE_CHECKING:
    from mcde.results._results import CopulaResults

_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_LARGEST = 1e9  # stands in for an infinite df


def implied_dependence(
    results: CopulaResults, alpha: float, most_pairs: int | None = None
) -> pd.DataFrame:
    """Beyond ``most_pairs`` distinct pairs, only the two with the lowest and highest tau."""
    model = results.model
    margins = results._plain._bivariate_margins()
    columns = np.column_stack(np.triu_indices(model.dim, 1))
    flips = model._flip[columns]
    kinds = np.column_stack([margins.sources, margins.params, margins.slopes, flips])
    pairs = np.sort(np.unique(kinds, axis=0, return_index=True)[1])
    numbered = pairs.size > 1
    if most_pairs is not None and pairs.size > most_pairs:
        taus = [_measures(margins.pair(i), flips[i])[0] for i in pairs]
        pairs = pairs[[np.argmin(taus), np.argmax(taus)]]
    rows: dict[str, Floats] = {}
    for i in pairs:
        sources = margins.sources[i]
        root = margins.slopes[i][:, None] * results._covariance.root[sources]
        root[~model._space.free[sources]] = 0.0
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

    For one parameter that maps the ends of its interval; for two it agrees with the delta
    method in large samples, and unlike it stays in range.
    """
    known = np.isfinite(root.sum(axis=1))
    if not known[0]:
        return np.full((3, 2), np.nan)
    root = np.nan_to_num(root)
    covariance = root @ root.T
    directions = (
        np.array([np.cos(_ANGLES), np.sin(_ANGLES)]) if len(root) > 1 else np.array([[-1, 1]])
    )
    # A triangular factor moves the first parameter to the very ends of its own interval.
    first = covariance[:, 0] / np.sqrt(covariance[0, 0]) if covariance[0, 0] else 0 * root[:, 0]
    offsets = np.outer(first, directions[0])
    offsets[1:] += np.sqrt(np.abs(covariance.diagonal() - first**2))[1:, None] * directions[1:]
    moved = [
        np.minimum(kind.interval_end(value, radius * offset), _LARGEST)
        for kind, value, offset in zip(pair._parameters(), pair.params, offsets, strict=True)
    ]
    measures = np.array([_measures(pair._with(params), flip) for params in np.transpose(moved)])
    ends = np.column_stack([measures.min(axis=0), measures.max(axis=0)])
    if not known.all():  # tau does not depend on df, but the tails do
        ends[1:] = np.nan
    return ends
