"""Reading, checking and holding the correlations that a caller gives."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mcde._arguments import dimension
from mcde._types import Booleans, Floats, Integers
from mcde.families._structures import Structure, structure_name

_MOST_NEWTON_STEPS = 2000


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


class HeldEntries:
    """The correlation matrix nearest to ``start`` in which the ``held`` pairs are as in ``given``.

    Nearest is by the Kullback-Leibler divergence of normal laws, so the inverse changes only on
    the diagonal and in those pairs, and no eigenvalue comes nearer to 0 than it must.
    """

    def __init__(self, start: Floats, held: Booleans, given: Floats) -> None:
        self._pairs, columns = np.triu_indices(len(start), 1), range(len(start))
        self._entries = first, second = tuple(np.r_[each[held], columns] for each in self._pairs)
        self._start, self.matrix, precision = start, start, np.linalg.inv(start)
        for _ in range(_MOST_NEWTON_STEPS):
            excess = (self.matrix - given)[first, second]
            change = np.linalg.solve(self._response(first, second), excess)
            distance = np.sqrt(abs(2 * change @ excess))
            if distance < 1e-7:
                break
            # A step that is damped like this cannot leave the positive definite matrices.
            precision[first, second] += change / (1 + distance)
            precision[second, first] += change / (1 + distance)
            self.matrix = np.linalg.inv(precision)

    def moves(self, of_start: Floats) -> Floats:
        """The changes in all pairs, one a row, that follow from small changes in ``start``."""
        carry = np.linalg.solve(self._start, self.matrix)
        moves, excess = np.empty_like(of_start), np.empty((len(self._entries[0]), len(of_start.T)))
        upper = np.zeros_like(carry)
        for i, of_pairs in enumerate(of_start.T):
            upper[self._pairs] = of_pairs
            carried = carry.T @ (upper + upper.T) @ carry
            moves[:, i], excess[:, i] = carried[self._pairs], carried[self._entries]
        change = np.linalg.solve(self._response(*self._entries), excess)
        return moves - self._response(*self._pairs) @ change

    def _response(self, first: Integers, second: Integers) -> Floats:
        """How fast these entries fall as the held entries of the inverse rise."""
        left, right = (self.matrix[:, each] for each in self._entries)
        return left[first] * right[second] + right[first] * left[second]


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
