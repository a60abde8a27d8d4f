"""The setting in which the public methods work."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

import numpy as np

from mcde._progress import Function, watched


def quietly(label: str) -> Callable[[Function], Function]:
    """As `watched`, with NumPy silenced: margins and kernels meet zeros and infinities."""

    def decorate(function: Function) -> Function:
        @wraps(function)
        def quiet(*arguments: Any, **options: Any) -> Any:
            with np.errstate(all="ignore"):
                return function(*arguments, **options)

        return watched(label)(cast(Function, quiet))

    return decorate
