"""The inverse of a rising function of a probability."""

from collections.abc import Callable

import numpy as np

from mcde._types import Floats

_LOGITS = (-700.0, 40.0)


def logit_of_root(excess: Callable[..., Floats], *arguments: Floats) -> Floats:
    """Where ``excess(logit, *arguments)`` rises through 0, for each element of the arguments."""
    from scipy.optimize.elementwise import find_root

    root = find_root(excess, _LOGITS, args=arguments, tolerances={"xatol": 1e-14})
    # Without a sign change the root lies beyond the floats, at one end.
    return np.where(root.success, root.x, np.where(root.f_bracket[0] > 0, *_LOGITS))
