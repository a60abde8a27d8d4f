"""Samples with normal margins, one of which has a share of outliers."""

import numpy as np
from scipy.special import log_ndtr, ndtri

from mcde._arguments import choice, real_number, whole_number
from mcde._types import Floats, Seed
from mcde.families._copula import Copula


def sample_contaminated_margin(
    copula: Copula,
    size: int,
    *,
    share: float = 0.05,
    shift: float = 5.0,
    column: int = 0,
    how: str = "quantile",
    rng: Seed = None,
) -> Floats:
    """Draw rows with N(0, 1) margins, but (1 - share) N(0, 1) + share N(shift, 1) in one column.

    Parameters
    ----------
    copula : Copula
    size : int
    share, shift : float
        The weight and the mean of the outlying component.
    column : int
        The contaminated column, from 0.
    how : {"quantile", "shift", "replace"}
        All three give the same margins. "quantile" maps the column through the mixture's quantile
        function, which keeps the copula and the ranks. "shift" adds ``shift`` to a random share of
        its values, and "replace" draws those anew; both change the copula.
    rng : None, int or numpy.random.Generator

    Examples
    --------
    >>> import mcde
    >>> mcde.sample_contaminated_margin(mcde.Clayton(0.5), 200, how="shift", rng=0).shape
    (200, 2)
    """
    if not isinstance(copula, Copula):
        raise TypeError(f"copula must be a copula, such as Clayton(2.0); got {copula!r}.")
    share, shift = real_number("share", share), real_number("shift", shift)
    if not 0 <= share <= 1:
        raise ValueError(f"share must lie between 0 and 1, as 0.05 for 5%; got {share:g}.")
    column = whole_number("column", column, least=0, most=copula.dim - 1)
    how = choice("how", how, ("quantile", "shift", "replace"))
    rng = np.random.default_rng(rng)
    data = ndtri(copula.rvs(size, rng))
    normal = data[:, column]
    if how == "quantile":
        data[:, column] = _mixture_quantile(normal, share, shift)
    else:
        outlying = rng.random(normal.size) < share
        base = normal if how == "shift" else rng.standard_normal(normal.size)
        data[:, column] = np.where(outlying, base + shift, normal)
    return data


def _mixture_quantile(normal: Floats, share: float, shift: float) -> Floats:
    """The values of the mixture that have the probabilities of these standard normal ones."""
    from scipy.optimize.elementwise import find_root

    with np.errstate(divide="ignore"):
        log_clean, log_share = np.log1p(-share), np.log(share)

    def excess(x: Floats, normal: Floats) -> Floats:
        side = np.where(normal < 0, 1.0, -1.0)  # the smaller tail keeps its accuracy
        tails = log_clean + log_ndtr(side * x), log_share + log_ndtr(side * (x - shift))
        return np.logaddexp(*tails) - log_ndtr(side * normal)

    ends = normal + min(shift, 0) - 1, normal + max(shift, 0) + 1
    return find_root(excess, ends, args=(normal,)).x
