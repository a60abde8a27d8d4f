"""The sandwich covariance of a rank-based estimator."""

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import CovarianceWarning, warn
from mcde.estimation._criterion import Criterion
from mcde.estimation._linear import solver_for
from mcde.estimation._space import Space


class Covariance:
    """A covariance matrix held as ``root @ root.T``, so that parts of it come cheaply.

    A parameter with no variance to report has NaN in its row of ``root``.
    """

    def __init__(self, name: str, root: Floats) -> None:
        self.name = name
        if len(root) == 1:
            root = np.sqrt(np.einsum("ai,ai->a", root, root))[None] if root.size > 1 else root
        elif root.shape[1] > 2 * len(root):
            root = _square_root(root @ root.T)
        self.root = root

    def standard_errors(self) -> Floats:
        return np.sqrt(np.einsum("ai,ai->a", self.root, self.root))

    def matrix(self) -> Floats:
        return self.root @ self.root.T


def sandwich(criterion: Criterion, space: Space, params: Floats, estimated: Booleans) -> Covariance:
    """Other parameters than the ``estimated`` ones are treated as known."""
    influence = _influence(criterion, space, params, estimated) if estimated.any() else np.nan
    root = np.full((params.size, criterion.nobs), np.nan)
    root[estimated] = influence
    return Covariance("rank sandwich", root)


def _influence(
    criterion: Criterion, space: Space, params: Floats, estimated: Booleans
) -> Floats | float:
    """How far each row moves the estimate."""
    with np.errstate(all="ignore"):
        hessian, effects = criterion.linearize(space, params, estimated)
        effects -= effects.sum(axis=1, keepdims=True) / criterion.nobs
        effects /= criterion.nobs
        solve = solver_for(hessian)
        influence = solve(effects) if solve else effects * np.nan
    if np.isfinite(influence).all() and influence.any(axis=1).all():
        return influence
    warn(
        "Standard errors are not available, because the loss does not curve upwards at the "
        "estimate: the data barely identify it. Use more rows, fix a parameter, or choose a "
        "power between 0 and 1.",
        CovarianceWarning,
    )
    return np.nan


def _square_root(matrix: Floats) -> Floats:
    known = np.isfinite(matrix.diagonal())
    sizes = np.sqrt(matrix.diagonal()[known])
    scale = np.where(sizes > 0, sizes, 1.0)
    values, vectors = np.linalg.eigh(matrix[np.ix_(known, known)] / np.outer(scale, scale))
    root = np.full((len(matrix), max(sizes.size, 1)), np.nan)
    root[known] = sizes[:, None] * vectors * np.sqrt(np.maximum(values, 0.0)) if known.any() else 0
    return root
