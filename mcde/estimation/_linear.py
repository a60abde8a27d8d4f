"""Solving with a curvature matrix, dense or sparse, that should be positive definite."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import linalg, sparse

from mcde._types import Booleans, Floats
from mcde.numerics._compiled import HEAVY_VALUES, aside_if

Matrix: TypeAlias = Any  # an ndarray, or a sparse array when there are very many parameters


def restricted(matrix: Matrix, keep: Booleans) -> Matrix:
    if keep.all():
        return matrix
    places = np.flatnonzero(keep)
    return matrix[places][:, places]


def solver_for(matrix: Matrix, ridge: float = 0.0) -> Callable[[Floats], Floats] | None:
    """A function that solves ``matrix @ x = b``, or None if it is not positive definite.

    ``ridge`` adds that multiple of the diagonal.
    """
    diagonal = matrix.diagonal()
    if not (np.all(diagonal > 0) and np.isfinite(matrix.sum())):
        return None
    if diagonal.size == 1:
        return lambda right: right / diagonal[0]
    try:
        if not sparse.issparse(matrix):
            factor = linalg.cho_factor(matrix + np.diag(ridge * diagonal), check_finite=False)
            return lambda right: linalg.cho_solve(factor, right, check_finite=False)
        from scipy.sparse.linalg import splu

        # Without pivoting, the matrix is positive definite just if every pivot is positive.
        ridged = sparse.csc_array(matrix + sparse.diags_array(ridge * diagonal))
        factors = splu(ridged, permc_spec="NATURAL", diag_pivot_thresh=0.0)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
    return factors.solve if np.all(factors.U.diagonal() > 0) else None


@aside_if(lambda matrix: matrix.size > HEAVY_VALUES)
def square_root(matrix: Floats) -> Floats:
    """R such that R R' is this covariance, with NaN for a parameter that has none."""
    known = np.isfinite(matrix.diagonal())
    sizes = np.sqrt(matrix.diagonal()[known])
    scale = np.where(sizes > 0, sizes, 1.0)
    values, vectors = np.linalg.eigh(matrix[np.ix_(known, known)] / np.outer(scale, scale))
    root = np.full((len(matrix), max(sizes.size, 1)), np.nan)
    root[known] = sizes[:, None] * vectors * np.sqrt(np.maximum(values, 0.0)) if known.any() else 0
    return root
