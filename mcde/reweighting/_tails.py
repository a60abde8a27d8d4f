"""How rare a row's density is, and which rare rows are too many to be chance."""

import numpy as np

from mcde._types import Booleans, Floats
from mcde.families._copula import _inside
from mcde.families._family import Family
from mcde.families._points import Points

_LEAST_DRAWS = 8192
_VALUES_AT_ONCE = 2**21
_TAIL_DRAWS = 30
_DIGITS = 10  # at independence, rounding must not put the rows in an order
FALSE_DISCOVERY = 0.1


def log_tail(log_density: Floats, copula: Family, source: Family) -> Floats:
    """The log of the chance that a draw from ``source`` has at most this density of ``copula``."""
    reference = _reference(copula, source, max(_LEAST_DRAWS, 2 * log_density.size))
    log_density = log_density.round(_DIGITS)
    below = np.searchsorted(reference, log_density, side="right")
    # Too few draws reach further out than this edge, so an exponential tail stands in for them.
    edge = reference[_TAIL_DRAWS - 1]
    scale = max(edge - reference[: _TAIL_DRAWS - 1].mean(), 10.0**-_DIGITS)
    beyond = np.minimum(log_density - edge, 0.0) / scale
    return np.log(np.maximum(below, _TAIL_DRAWS) / reference.size) + beyond


def in_excess(chances: Floats) -> Booleans:
    """The rarest rows, as far as they lie ten times as densely as uniform ``chances`` would.

    On uniform chances that is usually none, and a handful at most however many rows there are.
    """
    ordered = np.sort(chances)
    excess = np.arange(1, ordered.size + 1) / ordered.size - ordered / FALSE_DISCOVERY
    return chances <= (ordered[excess.argmax()] if excess.max() > 0 else -1.0)


def _reference(copula: Family, source: Family, size: int) -> Floats:
    """Sorted log-densities at draws that are the same in every call."""
    rng = np.random.default_rng(0)
    batches = -(-size * copula.dim // _VALUES_AT_ONCE)
    draws = (Points(_inside(source._sample(-(-size // batches), rng))) for _ in range(batches))
    return np.sort(np.concatenate([copula._log_pdf(each).value for each in draws]).round(_DIGITS))
