"""The sandwich covariance of a rank-based estimator."""

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import CovarianceWarning, warn
from mcde.estimation._criterion import Criterion
from mcde.estimation._dependence import Dependence
from mcde.estimation._limits import is_heavy
from mcde.estimation._linear import solver_for, square_root
from mcde.estimation._space import Space
from mcde.numerics._compiled import aside_if


class Covariance:
    """A covariance matrix held as ``root @ root.T``, so that parts of it come cheaply.

    A parameter with no variance to report has NaN in its row of ``root``.
    """

    dependence: Dependence | None = None  # which pickles of release 0.1.1 lack

    def __init__(self, name: str, root: Floats, dependence: Dependence | None = None) -> None:
        self.name, self.dependence = name, dependence
        if len(root) == 1:
            root = np.sqrt(np.einsum("ai,ai->a", root, root))[None] if root.size > 1 else root
        elif root.shape[1] > 2 * len(root):
            root = square_root(root @ root.T)
        self.root = root

    def standard_errors(self) -> Floats:
        return np.sqrt(np.einsum("ai,ai->a", self.root, self.root))

    def matrix(self) -> Floats:
        return self.root @ self.root.T


def sandwich(criterion: Criterion, space: Space, params: Floats, estimated: Booleans) -> Covariance:
    """Other parameters than the ``estimated`` ones are treated as known."""
    return covariance_of(influence(criterion, space, params, estimated), estimated)


def covariance_of(
    values: Floats, estimated: Booleans, dependence: Dependence | None = None
) -> Covariance:
    """From the influence values of the ``estimated`` parameters, or from differences of such."""
    if np.isnan(values[:, 0]).any():
        warn(
            "Standard errors are not available, because the loss does not curve upwards at the "
            "estimate: the data barely identify it. Use more rows, fix a parameter, or choose a "
            "power between 0 and 1.",
            CovarianceWarning,
        )
    elif dependence is not None and estimated.any():
        values, dependence = dependence.root(values)
    root = np.full((estimated.size, values.shape[1]), np.nan)
    root[estimated] = values
    return Covariance("rank sandwich" if dependence is None else dependence.name, root, dependence)


@aside_if(lambda criterion, space, *_, **__: is_heavy(space, criterion.nobs))
def influence(criterion: Criterion, space: Space, params: Floats, estimated: Booleans) -> Floats:
    """How far each row moves each ``estimated`` parameter; NaN if the loss does not curve up."""
    if estimated.any():
        with np.errstate(all="ignore"):
            hessian, effects = criterion.linearize(space, params, estimated)
            effects -= effects.sum(axis=1, keepdims=True) / criterion.nobs
            effects /= -criterion.nobs
            solve = solver_for(hessian)
            values = solve(effects) if solve else effects * np.nan
        if np.isfinite(values).all() and values.any(axis=1).all():
            return values
    return np.full((estimated.sum(), criterion.nobs), np.nan)
