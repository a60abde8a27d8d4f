"""Reading and checking the correlations that a caller gives."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mcde._arguments import dimension
from mcde._types import Floats
from mcde.families._structures import Structure, structure_name


def smallest_eigenvalue(matrix: Floats) -> float:
    return float(np.linalg.eigvalsh(matrix)[0])


def read_correlation(
    rho: ArrayLike, dim: int | None, structure: str | None
) -> tuple[Structure, Floats]:
    """The structure and parameters meant by a number, a vector of parameters or a matrix."""
    values = _real_array("rho", rho)
    name = structure_name(structure) if structure is not None else None
    name = name or ("exchangeable" if values.ndim == 0 else "unstructured")
    dim = dimension(_implied_dim(values, name) if dim is None else dim)
    layout = Structure(name if dim > 2 else "unstructured", dim)
    count = len(layout.param_names)
    if values.ndim >= 2:
        params = _from_matrix(values, layout)
    elif values.ndim == 0 or values.size == count:
        params = np.broadcast_to(values, count).copy()
    else:
        raise ValueError(
            f"rho must hold {count} values for dim={dim} and structure={name!r}; got {values.size}."
        )
    outside = params[(params <= layout.least) | (params >= 1)]
    if outside.size:
        raise ValueError(
            f"rho must lie strictly between {layout.least:.6g} and 1; got {outside[0]:g}."
        )
    smallest = smallest_eigenvalue(layout.matrix(layout.correlations(params)))
    if dim > 2 and smallest <= dim * np.finfo(float).eps:
        raise ValueError(
            f"rho must make a positive definite matrix, but an eigenvalue is {smallest:.3g}. "
            "statsmodels.stats.correlation_tools.corr_nearest finds the nearest valid one."
        )
    return layout, params


def correlation_from_tau(tau: ArrayLike) -> Floats:
    values = _real_array("tau", tau)
    off_diagonal = values - np.eye(len(values), values.shape[1]) if values.ndim == 2 else values
    if np.any(np.abs(off_diagonal) >= 1):
        raise ValueError(f"tau must lie strictly between -1 and 1; got {tau!r}.")
    return np.sin(np.pi / 2 * values)


def _real_array(name: str, value: ArrayLike) -> Floats:
    values = np.asarray(value)
    if values.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be a real number or a matrix of them; got {value!r}.")
    if not np.isfinite(values).all():
        raise ValueError(f"{name} must be finite; got {value!r}.")
    return values.astype(float)


def _implied_dim(values: Floats, structure: str) -> int:
    if values.ndim >= 2:
        return values.shape[0]
    if structure == "toeplitz":
        return values.size + 1
    return (1 + math.isqrt(1 + 8 * values.size)) // 2


def _from_matrix(matrix: Floats, layout: Structure) -> Floats:
    if matrix.shape != (layout.dim, layout.dim):
        raise ValueError(
            f"rho must be a {layout.dim} by {layout.dim} matrix; got shape {matrix.shape}."
        )
    tolerance = 1e-7  # admits a matrix that was computed in single precision
    if np.abs(matrix - layout.matrix(matrix[layout.pairs])).max() > tolerance:
        raise ValueError(
            "rho must be a correlation matrix: symmetric, with ones on its diagonal. "
            "Divide a covariance matrix by the standard deviations first."
        )
    params = layout.nearest(matrix)
    if np.abs(layout.correlations(params) - matrix[layout.pairs]).max() > tolerance:
        raise ValueError(f"rho does not have the {layout.name} structure. Leave structure out.")
    return params
