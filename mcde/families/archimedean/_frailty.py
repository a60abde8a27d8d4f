"""Logs of the mixing variables of Archimedean copulas, which overflow under strong dependence."""

import numpy as np

from mcde._types import Floats
from mcde.numerics._special import cloglog_of_exp
from mcde.numerics._vector_math import exp, log, log1p


def log_exponential(rng: np.random.Generator, size: int | tuple[int, int]) -> Floats:
    return log(np.maximum(draws := rng.standard_exponential(size), 1e-300, out=draws))


def log_gamma(rng: np.random.Generator, shape: float, size: int) -> Floats:
    return log(rng.standard_gamma(shape + 1, size)) - rng.standard_exponential(size) / shape


def log_geometric(rng: np.random.Generator, log_success: Floats) -> Floats:
    """The log of the number of trials up to the first success."""
    log_wait = log_exponential(rng, log_success.size) - cloglog_of_exp(log_success)
    return np.where(log_wait < 37.0, log1p(np.floor(exp(log_wait))), log_wait)
