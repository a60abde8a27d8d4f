"""Models that the data could as well have given, from which every interval is read."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from mcde._progress import checkpoint, watched
from mcde._types import Floats
from mcde.estimation._dependence import Dependence, Serial
from mcde.estimation._fit import Fit
from mcde.estimation._linear import square_root
from mcde.families._family import Family
from mcde.families._law import Law
from mcde.families._rotated import Rotation
from mcde.joint._model import Model
from mcde.margins._margin import Estimate, widened_together

COUNT, FEW, FEWEST = 512, 128, 64  # the first few serve alone where each costs much

_VALUES_AT_ONCE = 2**24
_QUASI_RANDOM_AXES = 64


class Replicates(NamedTuple):
    """Errors of the copula's parameters and of each margin's coordinates, one replicate a row.

    They are NaN throughout if the copula has no standard errors.
    """

    copula: NDArray[np.float32]
    margins: list[NDArray[np.float32]]

    def model(self, fitted: Model, k: int, columns: Iterable[int]) -> Model:
        margins = {j: fitted.margins[j].moved(self.margins[j][k].astype(float)) for j in columns}
        return Model(_moved(fitted.law, self.copula[k].astype(float)), fitted.names, margins)


@dataclass(frozen=True)
class Estimation:
    """A fit with the margins from its rows. ``weights`` is 0 for a row that was set aside."""

    fit: Fit
    estimates: list[Estimate]
    rows: Floats
    weights: Floats

    @watched("intervals")
    def replicates(self) -> Replicates:
        """Normal errors with the joint covariance, bent to each margin's likelihood."""
        sizes = [self.fit.params.size, *(each.margin.size for each in self.estimates)]
        ends = np.cumsum(sizes)[:-1]
        root = self._root() if sum(sizes[1:]) else self._copula_root()
        if np.isnan(root).any():
            unknown = [np.full((COUNT, size), np.nan, np.float32) for size in sizes]
            return Replicates(unknown[0], unknown[1:])
        root = np.hstack(widened_together(self.estimates, root))
        own, *rest = np.split(_normal_errors(root), ends, axis=1)
        bent = [each.bent(shifts) for each, shifts in zip(self.estimates, rest, strict=True)]
        return Replicates(own.astype(np.float32), [each.astype(np.float32) for each in bent])

    def _copula_root(self) -> Floats:
        return np.where(self.fit.estimated[:, None], self.fit.covariance.root, 0.0)

    def _root(self) -> Floats:
        fit, size = self.fit, self.weights.size
        own = np.zeros((fit.params.size, size))
        if fit.estimated.any():
            own[fit.estimated] = fit.influence()
        if np.isnan(own).any() or np.isnan(fit.errors[fit.estimated]).any():
            return np.full((1, 1), np.nan)
        count = len(own) + sum(each.margin.size for each in self.estimates)
        if fit.dependence is not None:
            values = self._stacked(own, slice(None))
            is_moved = values.any(axis=1)
            found = _dependent_root(fit.dependence, values[is_moved])
            root = np.zeros((count, found.shape[1]))
            root[is_moved] = found
            return root
        step = max(count, _VALUES_AT_ONCE // count)
        if size <= step:
            return self._stacked(own, slice(None))
        blocks = (self._stacked(own, slice(at, at + step)) for at in range(0, size, step))
        return square_root(reduce(np.add, (block @ block.T for block in blocks)))

    def _stacked(self, own: Floats, rows: slice) -> Floats:
        weights = self.weights[rows]
        parts, is_used = [own[:, rows]], weights > 0
        for estimate, x in zip(self.estimates, self.rows, strict=True):
            checkpoint()
            parts.append(np.zeros((estimate.margin.size, weights.size)))
            parts[-1][:, is_used] = estimate.influence(x[rows][is_used]) * weights[is_used]
        return np.vstack(parts)


def _dependent_root(dependence: Dependence, values: Floats) -> Floats:
    """An empirical margin has many coordinates, which some of HAC's options are not made for."""
    if isinstance(dependence, Serial):
        dependence = replace(dependence, use_correction=False)
        if dependence.weights is not None:
            with suppress(ValueError):
                return dependence.root(values)[0]
            lags = max(dependence.maxlags, round(2 * sum(dependence.weights) - 2))
            dependence = replace(dependence, maxlags=lags, weights=None)  # Bartlett's, as heavy
    return dependence.root(values)[0]


def _normal_errors(root: Floats) -> Floats:
    """The same for the same data. Each block has the exact mean, and covariance if it can."""
    from scipy.stats import qmc

    if root.shape[1] > len(root):
        root = square_root(root @ root.T)[:, ::-1]
    rng, axes = np.random.default_rng(0), root.shape[1]
    scores = rng.standard_normal((COUNT, axes))
    leading = min(axes, _QUASI_RANDOM_AXES)
    scores[:, :leading] = ndtri(qmc.Sobol(leading, rng=rng).random(COUNT) + 2.0**-31)
    for block in np.split(scores, [FEWEST, FEW]):
        block -= block.mean(axis=0)
        matched = block[:, : len(block) // 2]
        left, _, right = np.linalg.svd(matched, full_matrices=False)
        matched[:] = np.sqrt(len(block)) * left @ right
    return scores @ root.T


def _moved(law: Law, errors: Floats) -> Law:
    """Each parameter moves as the ends of its own interval do."""
    if not errors.any():
        return law
    if isinstance(law, Rotation):
        return Rotation(_moved_member(law.plain, errors), law.flip)
    assert isinstance(law, Family)
    return _moved_member(law, errors)


def _moved_member(member: Family, errors: Floats) -> Family:
    params, start = member.params.copy(), 0
    for kind in member.parameters():
        at = slice(start, start := start + len(kind.names))
        moved = np.clip(kind.interval_end(params[at], errors[at]), *kind.search)
        params[at] = np.where(errors[at] == 0, params[at], moved)
    found = member.with_params(params)
    if not found.is_proper():
        found = found.made_proper(errors != 0)
    return found if found.is_proper() else _moved_member(member, errors / 2)
