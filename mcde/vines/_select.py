"""`select_vine`: its arguments, checked and turned into a plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mcde._arguments import choice, flag, whole_number
from mcde._progress import watched
from mcde._types import Booleans, TableLike
from mcde._warnings import announce
from mcde.api._cov_options import read_cov_type, read_dependence
from mcde.data._table import read_table
from mcde.divergences._registry import find_divergence
from mcde.estimation._sample import Sample, check_shape
from mcde.families._copula import law_of
from mcde.families._family import Family
from mcde.families._independence import IndependenceFamily
from mcde.families._registry import FAMILIES, find_family
from mcde.families.archimedean.own._family import ArchimedeanFamily
from mcde.families.vine._cascade import Pair
from mcde.families.vine._trees import Trees
from mcde.families.vine._vine import Vine, read_edge, read_trees
from mcde.plots._columns import column_places
from mcde.vines._diagnosis import diagnosed
from mcde.vines._entrants import Field
from mcde.vines._estimators import ESTIMATORS, tied_columns
from mcde.vines._growth import Plan
from mcde.vines._limits import check_reweighting, check_size
from mcde.vines._results import VineResults, vine_results

_HANDICAP = 2.0  # in log-likelihood


@watched("vine")
def select_vine(
    data: TableLike,
    families: str | Sequence[str] | None = None,
    estimator: str = "mcde",
    truncation: int | None = None,
    *,
    structure: Vine | Sequence[Sequence[int | str]] | None = None,
    keep_families: bool = False,
    ties: str = "auto",
    missing: str = "raise",
    weights: Any = None,
    margins: str = "ranks",
    cov_type: str = "rank",
    cov_kwds: Mapping[str, Any] | None = None,
    divergence: Any = None,
    power: float | None = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> VineResults:
    """Choose the trees, the families and the truncation of a vine, and fit it tree by tree.

    Parameters
    ----------
    data, missing, weights, margins
        As for `MCDE`.
    families : sequence of str, "all" or "portable", optional
        Those that a pair may have, each with its rotations. Independence is always among them. The
        default is those of pyvinecopulib, and leans to parameters that it and VineCopula can take.
        "portable" keeps strictly to such pairs, and "all" takes every family.
    estimator : {"mcde", "likelihood", "reweighted"}
        The four-quadrant MCDE, the pseudo-likelihood, or the likelihood with each row weighed by
        the chance that it belongs. The last resists outliers best, and says which they are.
    truncation : int, optional
        The most trees. The search also ends where two in a row hold no dependent pair.
    structure : Vine or list of edges, optional
        The trees to use. An edge lists its two columns and then any that are given, by name or by
        position, as ``("a", "c", "b")``.
    keep_families : bool
        Keep the families and rotations of ``structure``, a `Vine`, and fit only its parameters.
    ties : {"auto", "interval", "average"}
        Whether a tied value stands for its interval of ranks, or for their average. "auto" takes
        intervals in the columns where averages would bias the fit.
    cov_type, cov_kwds
        As for `MCDE.fit`.
    divergence, power
        As for `MCDE`, with ``estimator="mcde"``.
    n_jobs : int, optional
        The number of joblib workers that share the pairs of a tree; -1 for every core. The result
        is the same for any number.
    progress : bool
        Show a progress bar if the work takes more than two seconds.

    Returns
    -------
    VineResults

    Examples
    --------
    >>> import mcde
    >>> truth = mcde.Vine({(0, 1): mcde.Clayton(3.0), (1, 2): mcde.Gumbel(2.0)})
    >>> res = mcde.select_vine(truth.rvs(500, rng=0), ["clayton", "gumbel", "frank"])
    >>> res.edges["family"].to_dict()
    {'x1, x2': 'clayton', 'x2, x3': 'gumbel'}
    """
    kind, cov_type = choice("estimator", estimator, ESTIMATORS), read_cov_type(cov_type)
    if kind != "mcde" and not (divergence is None and power is None):
        raise TypeError(f"estimator={kind!r} takes no divergence or power. Leave them out.")
    measure = (
        find_divergence("beta" if divergence is None else divergence, power)
        if kind == "mcde"
        else None
    )
    flag("progress", progress)
    sample = Sample.of(check_shape(read_table(data, missing, weights)), margins)
    dependence = read_dependence(cov_type, cov_kwds, sample)
    trees, pairs = _read_structure(structure, flag("keep_families", keep_families), sample.names)
    if pairs is not None and families is not None:
        raise TypeError("keep_families=True leaves no family to choose. Leave families out.")
    depth = len(sample.names) - 1 if trees is None else trees.depth
    if truncation is not None:
        depth = min(depth, whole_number("truncation", truncation, least=1))
    method = ESTIMATORS[kind](tied=(), screen=kind == "reweighted", divergence=measure)
    method = replace(method, tied=tied_under(ties, sample, method.barred(sample)))
    check_size(sample, depth, any(method.tied))
    if kind == "reweighted":
        check_reweighting(sample)
    plan = Plan(read_field(families), depth, trees, pairs, n_jobs=n_jobs)
    fit = diagnosed(method.fit(plan, sample), dependence)
    announce(fit.findings)
    return vine_results(fit)


def tied_under(ties: Any, sample: Sample, barred: Booleans) -> tuple[bool, ...]:
    """For each column, whether its tied values are to be intervals."""
    ties = choice("ties", ties, ("auto", "interval", "average"))
    if ties == "auto":
        return tied_columns(sample.ranks.take(~barred) if barred.any() else sample.ranks)
    if ties == "interval" and sample.margins != "ranks":
        raise ValueError(
            "ties='interval' takes its intervals from the ranks, so it cannot be used with "
            "margins='uniform'. Leave one of the two out."
        )
    return tuple(((sample.tied_share > 0) & (ties == "interval")).tolist())


def read_field(families: Any) -> Field:
    keyword, handicap = families.lower() if isinstance(families, str) else "", 0.0
    if keyword == "all":
        families = [family.name for family in FAMILIES]
    elif families is None or keyword == "portable":
        families = [family.name for family in FAMILIES if family.pyvinecopulib_name]
        handicap = np.inf if keyword else _HANDICAP
    listed = list(np.ravel(np.array(families, dtype=object)))
    if not listed:
        raise ValueError("families is empty. List at least one, or leave it out to try all.")
    templates = (with_density(each).template(2) for each in listed)
    return Field(tuple(dict.fromkeys([IndependenceFamily.template(2), *templates])), handicap)


def with_density(family: Any) -> type[Family]:
    if isinstance(family, ArchimedeanFamily):
        raise TypeError(
            "A family that is given by its generator has no density, which this needs. Fit it "
            "with mcde.MCDE, or name a built-in family."
        )
    return find_family(family)


def _read_structure(
    structure: Any, keeps: bool, names: tuple[str, ...]
) -> tuple[Trees | None, tuple[Pair, ...] | None]:
    if keeps and not isinstance(structure, Vine):
        raise TypeError("keep_families=True needs structure to be a Vine, which has families.")
    if structure is None:
        return None, None
    if isinstance(structure, Vine):
        law = law_of(structure)
        trees, pairs = law.trees, law.pairs if keeps else None
        if structure.names != names and sorted(structure.names) == sorted(names):
            raise ValueError(
                "data has the columns of structure in another order. Pass "
                "data[list(structure.names)]."
            )
    elif not isinstance(structure, list | tuple) or not structure:
        raise TypeError(
            "structure must be a Vine or a list of edges, as [('a', 'b'), ('b', 'c'), ('a', 'c', "
            f"'b')]; got {structure!r}."
        )
    else:
        keys = (
            column_places(list(names), key) if isinstance(key, tuple | list) else key
            for key in structure
        )
        trees, pairs = read_trees(map(read_edge, keys)), None
    if trees.dim != len(names):
        raise ValueError(f"structure has {trees.dim} columns, and data {len(names)}.")
    return trees, pairs
