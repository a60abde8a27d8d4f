"""The inverse of a rising function of a probability."""

from collections.abc import Callable

import numpy as np

from mcde._types import Floats
from mcde.numerics._vector_math import expm1, log

LOGITS = (-700.0, 690.0)


def logit_of_root(log_p: Callable[..., Floats], log_level: Floats, *arguments: Floats) -> Floats:
    """Where ``log_p(logit, *arguments)`` rises through ``log_level``, element by element."""
    from scipy.optimize.elementwise import find_root

    def excess(logit: Floats, target: Floats, *arguments: Floats) -> Floats:
        return _logit(log_p(logit, *arguments)) - target

    arguments = _logit(log_level), *arguments
    root = find_root(excess, LOGITS, args=arguments, tolerances={"xatol": 1e-14})
    # Without a sign change the root lies beyond the floats, at one end.
    return np.where(root.success, root.x, np.where(root.f_bracket[0] > 0, *LOGITS))


def _logit(log_p: Floats) -> Floats:
    """Both tails are nearly straight on this scale, which saves steps."""
    return log_p - log(np.maximum(-expm1(log_p), np.finfo(float).tiny))
