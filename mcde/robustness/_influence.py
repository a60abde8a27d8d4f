"""Influence functions at the model, of the whole procedure that ranks the data and then fits."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mcde._arguments import choice, whole_number
from mcde._progress import watched
from mcde._types import Floats, Seed
from mcde._warnings import AccuracyWarning, warn
from mcde.divergences._alpha import Alpha
from mcde.divergences._divergence import Divergence
from mcde.divergences._psi import PsiDivergence
from mcde.divergences._registry import find_divergence
from mcde.divergences._u import UDivergence
from mcde.estimation._space import Space
from mcde.families._copula import Copula
from mcde.robustness._equations import (
    divergence_equation,
    likelihood_equation,
    quadrant_equation,
    solved,
)
from mcde.robustness._fitted import Fitted
from mcde.robustness._nodes import NEAREST_TO_FACE, draw_nodes

_LARGEST_ERROR = 0.1


@watched("influence")
def influence_function(
    copula: Copula,
    u: ArrayLike,
    divergence: str | PsiDivergence | UDivergence = "beta",
    power: float | None = None,
    *,
    quadrants: str = "lower",
    fixed: list[str] | tuple[str, ...] | set[str] = (),
    n_points: int | None = None,
    rng: Seed = 0,
) -> pd.DataFrame:
    """How the MCDE and the pseudo-likelihood estimate respond to contamination at each point.

    If the data come from ``copula``, but for a small share e of rows at the point u, an estimate
    moves by e times its influence. That includes the shift in the ranks of all the other rows.

    Parameters
    ----------
    copula : Copula
        The true copula, whose family is the one fitted. A `Rotated` one stands for a rotated fit.
    u : array_like
        Of shape (n, dim) or (dim,), on the scale of the clean margins, and at least 1e-10 from
        0 and 1.
    divergence, power, quadrants
        As for `MCDE`.
    fixed : list of str
        Parameters that the fits take as known, such as ``["df"]``.
    n_points : int, optional
        The number of quasi-Monte Carlo points of each integral: by default 2^16, or 2^13 for a
        Gaussian or t copula of more than two columns.
    rng : None, int or numpy.random.Generator
        The source of the scrambling of those points.

    Returns
    -------
    DataFrame
        One row for each point and parameter. The columns are ``mcde`` and ``pseudo_mle``, and
        their errors of integration ``mcde_std_err`` and ``pseudo_mle_std_err``.

    Examples
    --------
    >>> import mcde
    >>> table = mcde.influence_function(mcde.Gaussian(0.5), [0.001, 0.999])
    >>> round(table["pseudo_mle"].item())
    -14
    """
    fitted, loss = Fitted.of(copula, fixed), find_divergence(divergence, power)
    family, at = fitted.family, fitted.points(u)[0].T
    is_paper = choice("quadrants", quadrants, ("lower", "all")) == "lower"
    equation = divergence_equation if is_paper else quadrant_equation
    _check(fitted, loss, at)
    if n_points is None:
        n_points = 2**13 if family.has_costly_cdf else 2**16
    size = whole_number("n_points", n_points, least=2**10, most=2**24)
    rng = np.random.default_rng(rng)
    # Where all the coordinates are alike, one can stand for the others.
    leaders = range(1 if family.is_exchangeable else family.dim)
    nodes = [draw_nodes(family, leader, size, rng) for leader in leaders]
    with np.errstate(all="ignore"):
        information, pull = likelihood_equation(fitted, nodes, at)
        found = {
            "mcde": solved(*equation(fitted, loss, nodes[0], at)),
            "pseudo_mle": solved(information, pull),
        }
    columns = {name: values.T.ravel() for name, (values, _) in found.items()}
    columns |= {f"{name}_std_err": errors.T.ravel() for name, (_, errors) in found.items()}
    # An influence near 0 is judged beside a typical one: that of an efficient estimator.
    typical = np.sqrt(np.linalg.inv(information.sum(axis=0) / nodes[0].weights.size).diagonal())
    if not all(_is_accurate(*each, typical) for each in found.values()):
        warn(
            "Some influences have an error of integration above 10%; see the std_err columns. "
            "Raise n_points, or use a power between 0 and 1.",
            AccuracyWarning,
        )
    labels = [range(at.shape[1]), fitted.names]
    return pd.DataFrame(columns, pd.MultiIndex.from_product(labels, names=["point", "parameter"]))


def _check(fitted: Fitted, loss: Divergence, at: Floats) -> None:
    if not at.size or np.minimum(at, 1 - at).min() < 0.99 * NEAREST_TO_FACE:
        raise ValueError(
            f"u must hold points at least {NEAREST_TO_FACE:g} from 0 and 1. On a face of the cube "
            "the pseudo-likelihood has no influence function; use a point close to it."
        )
    if loss.power < -1 and not isinstance(loss, Alpha):
        raise ValueError(
            f"At power {loss.power:g} the integrals of the influence function have unbounded "
            "weights, and may not exist. Use a power of at least -1."
        )
    family, plain = fitted.family, fitted.plain
    if not family.has_density:
        raise TypeError(
            f"The influence function needs a density, which {plain!r} lacks. Add rows at the "
            "point to a large sample and fit again instead."
        )
    if (Space(family, {}).at_bound(family.params) & fitted.free).any():
        raise ValueError(
            f"{plain!r} lies at or beyond a bound of the range that a fit searches, where an "
            "estimate cannot move both ways. Use a copula inside it, or name that one in fixed."
        )


def _is_accurate(values: Floats, errors: Floats, typical: Floats) -> bool:
    return bool(np.all(errors <= _LARGEST_ERROR * np.maximum(np.abs(values), typical[:, None])))
