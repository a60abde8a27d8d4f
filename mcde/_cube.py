"""The check of points at which a copula, parametric or empirical, is evaluated."""

import numpy as np
from numpy.typing import ArrayLike

from mcde._types import Floats


def points_in_cube(u: ArrayLike, dim: int) -> tuple[Floats, bool]:
    """``u`` as a (dim, n) view, and whether it was given as a single point."""
    if np.iscomplexobj(u) or np.ma.is_masked(u):
        raise ValueError("u must hold real numbers, none of them masked.")
    try:
        values = np.asarray(u, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"u must hold real numbers, none of them missing: {error}") from None
    if values.ndim not in (1, 2) or values.shape[-1] != dim:
        raise ValueError(
            f"u must have shape (n, {dim}), or ({dim},) for one point; got {values.shape}."
        )
    if not (values.min(initial=0) >= 0 and values.max(initial=1) <= 1):
        outside = ~((values >= 0) & (values <= 1))
        raise ValueError(
            f"u must lie between 0 and 1; got {values[outside][0]}. Remove missing values, "
            "and use pseudo_observations to rank raw data."
        )
    return np.atleast_2d(values).T, values.ndim == 1
